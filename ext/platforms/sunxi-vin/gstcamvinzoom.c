/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/gstcamvinzoom.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "ext/io/gstcamlog.h"
#include "ext/platforms/sunxi-vin/gstcamvinsysfs.h"
#include "gst/cam/gstcamsensor.h"
#include "gst/isp/gstcamisplayout.h"

/* A scaler's ratio counts in these. */
#define RATIO_UNIT 256

/* Older drivers take a crop at any time, but use it from the next start on. */
static gboolean
crops_while_streaming (GstCamSys *sys)
{
  g_autofree gchar *chip = gst_cam_vin_read_compatible (sys);

  return chip &&
      (strstr (chip, "sun55iw3") || strstr (chip, "sun60iw2") ||
          strstr (chip, "sun300iw1"));
}

/* The frame's pixels for one of scaler number @index, without zoom. */
static gdouble
find_step (const GstCamVinZoom *self, guint index)
{
  const guint *size = self->scalers[index].size;

  return fmin (
      (gdouble) self->frame[0] / size[0], (gdouble) self->frame[1] / size[1]);
}

/* As in the software ISP, all outputs share a centre, which moves as far as the
 * widest of them allows. The size is one that the driver leaves as it is. */
static GstCamIspRect
find_crop (const GstCamVinZoom *self, guint index, GstCamIspAim aim)
{
  const gdouble step = fmax (
      floor (RATIO_UNIT * find_step (self, index) / aim.zoom) / RATIO_UNIT, 1);
  const gdouble moves[] = {
    self->flips & GST_CAM_FLIP_HORIZONTAL ? -aim.pan : aim.pan,
    self->flips & GST_CAM_FLIP_VERTICAL ? aim.tilt : -aim.tilt,
  };
  GstCamIspRect crop;

  for (guint axis = 0; axis < 2; axis++) {
    const gdouble whole = self->frame[axis];
    const gdouble size = fmin (
        2 * ceil (floor (step * self->scalers[index].size[axis]) / 2), whole);
    gdouble widest = 0, origin;

    for (guint i = 0; i < self->n_scalers; i++)
      widest = fmax (widest, find_step (self, i) * self->scalers[i].size[axis]);
    origin = (whole - size + moves[axis] * widest * (1 - 1 / aim.zoom)) / 2;
    crop.origin[axis] = 2 * floor (CLAMP (origin + 1, 0, whole - size) / 2);
    crop.size[axis] = size;
  }
  return crop;
}

/* The scalers only reduce. A new crop also sets them to 4:2:0. */
void
gst_cam_vin_zoom_init (GstCamVinZoom *self, GstCamCaptureConfig *config,
    const guint frame[2], guint flips)
{
  gboolean is_able = crops_while_streaming (config->streams[0].node->file->sys);

  *self = (GstCamVinZoom){ config->n_streams, .frame = { frame[0], frame[1] },
    .flips = flips, .max = G_MAXDOUBLE };
  for (guint i = 0; i < config->n_streams; i++) {
    const GstCamStream *stream = &config->streams[i];
    const GstVideoFormatInfo *format =
        gst_video_format_get_info (stream->mode.format->video_format);

    self->scalers[i].file = stream->node->file;
    self->scalers[i].output = stream->output;
    memcpy (self->scalers[i].size, stream->written, sizeof stream->written);
    self->max = fmin (self->max, find_step (self, i));
    is_able &= format->n_components == 1 || format->h_sub[1] == 1;
  }
  for (guint i = 0; i < config->n_streams; i++)
    self->scalers[i].crop = find_crop (self, i, (GstCamIspAim){ .zoom = 1 });

  if (!is_able || self->max <= 1)
    *self = (GstCamVinZoom){ .max = 1 };
  config->max_zoom = self->max;
  GST_CAM_INFO (GRAPH, "the scalers zoom up to %.2f", self->max);
}

gboolean
gst_cam_vin_zoom_set (GstCamVinZoom *self, GstCamIspAim aim, GError **error)
{
  aim.zoom = fmin (aim.zoom, self->max);
  for (guint i = 0; i < self->n_scalers; i++) {
    const GstCamIspRect crop = find_crop (self, i, aim);
    struct v4l2_selection selection = { V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE,
      V4L2_SEL_TGT_CROP,
      .r = { (gint32) crop.origin[0], (gint32) crop.origin[1],
          (guint32) crop.size[0], (guint32) crop.size[1] } };
    GstCamFile *file = self->scalers[i].file;
    int code;

    if (gst_cam_isp_rect_equal (&crop, &self->scalers[i].crop))
      continue;
    code = gst_cam_file_try (file, VIDIOC_S_SELECTION, &selection);
    if (code == ENODEV)
      return gst_cam_file_check (file, "VIDIOC_S_SELECTION", code, error);
    if (code)
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "the driver refuses the crop (errno %d)", code);
    self->scalers[i].crop = crop;
  }
  return TRUE;
}

gboolean
gst_cam_vin_zoom_get_view (
    const GstCamVinZoom *self, guint output, GstCamIspRect *view)
{
  const gboolean flipped[] = { (self->flips & GST_CAM_FLIP_HORIZONTAL) != 0,
    (self->flips & GST_CAM_FLIP_VERTICAL) != 0 };

  for (guint i = 0; i < self->n_scalers; i++) {
    const GstCamIspRect plain =
        find_crop (self, i, (GstCamIspAim){ .zoom = 1 });

    if (self->scalers[i].output != output ||
        gst_cam_isp_rect_equal (&plain, &self->scalers[i].crop))
      continue;
    for (guint axis = 0; axis < 2; axis++) {
      const gdouble origin =
          self->scalers[i].crop.origin[axis] / self->frame[axis];

      view->size[axis] = self->scalers[i].crop.size[axis] / self->frame[axis];
      view->origin[axis] =
          flipped[axis] ? 1 - origin - view->size[axis] : origin;
    }
    return TRUE;
  }
  return FALSE;
}
