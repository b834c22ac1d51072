/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the software ISP on GStreamer's frames, steered by the ISP properties.
 * An instance belongs to one streaming thread. */

#pragma once

#include "ext/elements/isp/gstcamispresolver.h"
#include "ext/io/gstcamformat.h"
#include "gst/cam/gstcammeta.h"

#define GST_CAM_SOFT_ISP_FORMATS \
  "{ NV12, NV21, I420, RGB, BGR, RGBx, BGRx, RGBA, BGRA, GRAY8 }"

typedef struct _GstCamSoftIsp GstCamSoftIsp;

/* The `colorimetry` values that the ISP can produce. @list is an empty list, or
 * not initialised yet. */
void gst_cam_soft_isp_list_colorimetry (gboolean yuv, GValue *list);

/* Fixes `colorimetry` and `chroma-site` in @s, whose format and size are fixed,
 * to what the ISP will then produce. */
void gst_cam_soft_isp_fixate_color (GstStructure *s);

gboolean gst_cam_soft_isp_check_size (gint width, gint height, GError **error);

/* @out has the size that the crop leaves of @in. @hints may be NULL. */
GstCamSoftIsp *gst_cam_soft_isp_new (GstCamIspProps *props,
    const GstCamLayout *in, const GstVideoInfo *out,
    const GstCamIspHints *hints, GError **error);

void gst_cam_soft_isp_free (GstCamSoftIsp *self);

/* @raw is the first row; no byte past the last row's end is read. Takes
 * the sensor's gain and gaps in the sequence from @meta, and fills in its
 * statistics, guide, white balance, digital gain and its limit. */
void gst_cam_soft_isp_process (GstCamSoftIsp *self, const guint8 *raw,
    guint stride, GstVideoFrame *out, GstCamFrameMeta *meta);
