/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The rectangles that the scalers of the newer chips draw. */

#pragma once

#include "ext/platforms/gstcamcamera.h"

#define GST_CAM_VIN_MAX_OUTLINES 16

/* Of one output. */
typedef struct
{
  /* What `clipcount` counts for each rectangle; 0 if it draws none. */
  guint clips_each;
  /* Borrowed from the stream. */
  GstCamFile *file;
  guint count;
  /* The rectangles, then their colours. */
  struct v4l2_clip clips[2 * GST_CAM_VIN_MAX_OUTLINES];
  /* The scaler has any; it has yet to get these. */
  gboolean is_on, is_due;
} GstCamVinOutlines;

/* For vin_video@number, before a stream. */
void gst_cam_vin_outlines_init (
    GstCamVinOutlines *self, GstCamFile *file, guint number);

/* They wait for the next call. FALSE if the scaler cannot draw them; it then
 * has to draw none. */
gboolean gst_cam_vin_outlines_set (GstCamVinOutlines *self,
    const GstCamStream *stream, const GstCamOutline *outlines, guint count);

/* Hands over what waits. After a failure it draws no more. */
gboolean gst_cam_vin_outlines_send (GstCamVinOutlines *self);
