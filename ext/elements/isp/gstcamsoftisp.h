/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the software ISP on GStreamer's frames, steered by the ISP properties.
 * An instance belongs to one streaming thread. */

#pragma once

#include "ext/elements/isp/gstcamispresolver.h"
#include "ext/elements/isp/gstcamtuningguide.h"
#include "ext/io/gstcamformat.h"
#include "gst/cam/gstcammeta.h"

#define GST_CAM_SOFT_ISP_FORMATS \
  "{ NV12, NV21, I420, RGB, BGR, RGBx, BGRx, RGBA, BGRA, YV12, YUY2, UYVY, " \
  "GRAY8, GRAY16_LE }"

/* Range, matrix, then the sRGB curve and primaries; GStreamer has no names for
 * these. */
#define GST_CAM_LIMITED_709 "2:3:7:1"
#define GST_CAM_LIMITED_601 "2:4:7:1"
#define GST_CAM_FULL_601 "1:4:7:1"
/* For YUV. Encoders know only the named ones, whose curves are shown like sRGB.
 */
#define GST_CAM_SOFT_ISP_COLORIMETRY \
  "{ " GST_CAM_LIMITED_709 ", " GST_CAM_LIMITED_601 \
  ", 1:3:7:1, " GST_CAM_FULL_601 ", bt709, bt601, 1:3:5:1, 1:4:0:0 }"

typedef struct _GstCamSoftIsp GstCamSoftIsp;

/* Fixes `colorimetry` and `chroma-site` in @s, whose format and size are fixed,
 * to what the ISP will then produce. */
void gst_cam_soft_isp_fixate_color (GstStructure *s);

gboolean gst_cam_soft_isp_check_size (gint width, gint height, GError **error);

/* Each of the @n_outputs @out shows the middle of the @size that the crop
 * leaves of @in, as far as its shape allows. @hints may be NULL. */
GstCamSoftIsp *gst_cam_soft_isp_new (GstCamIspProps *props,
    const GstCamLayout *in, const guint size[2], const GstVideoInfo *out,
    guint n_outputs, const GstCamIspHints *hints, GError **error);

void gst_cam_soft_isp_free (GstCamSoftIsp *self);

/* What the crop leaves of the input. */
GstCamIspRect gst_cam_soft_isp_get_crop (GstCamSoftIsp *self);

/* What output number @index has shown in the last frame. */
GstCamIspView gst_cam_soft_isp_get_view (GstCamSoftIsp *self, guint index);

/* For a still: keeps the settings of this moment, and develops at high whatever
 * the level. From then on it may belong to any one thread. */
void gst_cam_soft_isp_freeze (GstCamSoftIsp *self);

/* Has each @length frames, 2 or 3, merged into one; 0 is none. */
void gst_cam_soft_isp_set_bracket (GstCamSoftIsp *self, guint length);

/* With a bracket, this comes first for every frame, and returns whether that is
 * one to process. @meta is NULL if the frame has none. */
gboolean gst_cam_soft_isp_collect (GstCamSoftIsp *self, const guint8 *raw,
    guint stride, const GstCamFrameMeta *meta);

/* @raw is the first row; no byte past the last row's end is read. @out has a
 * frame for each output, or NULL for one that is not wanted; with none, only
 * the statistics are taken. Takes the sensor's gain and gaps in the sequence
 * from @meta, and fills in its statistics, guide, white balance, digital gain
 * and its limit. */
void gst_cam_soft_isp_process (GstCamSoftIsp *self, const guint8 *raw,
    guint stride, GstVideoFrame *const *out, GstCamFrameMeta *meta);

/* Fills an empty @shot with what the last frame was developed with. */
void gst_cam_soft_isp_describe (GstCamSoftIsp *self, GstCamAsShot *shot);
