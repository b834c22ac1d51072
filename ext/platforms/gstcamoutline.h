/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A rectangle that is drawn into a picture, by the hardware or by us. */

#pragma once

#include <gst/video/video.h>

/* As many as any hardware draws. */
#define GST_CAM_MAX_OUTLINES 32

typedef struct
{
  /* In pixels and within the picture; its corner is even. */
  GstVideoRectangle area;
  /* Even, and inwards. */
  guint thickness;
  /* 0xRRGGBB */
  guint32 color;
} GstCamOutline;

void gst_cam_outline_get_yuv (
    guint32 color, const GstVideoColorimetry *colorimetry, guint8 yuv[3]);
