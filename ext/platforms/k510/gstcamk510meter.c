/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/k510/gstcamk510meter.h"

#include <math.h>

#include "ext/config/vendor/k510/gstcamtuningk510.h"

#define COLUMNS 24
#define ROWS 16
#define WHITE 255.0
#define CLIPPED_CODE 250
/* Darker codes are too coarse to compare. */
#define MIN_CODE 12
/* Nearer than this, the two kinds of luma cannot be told apart. */
#define MIN_DISTANCE 30
#define DECIDING_VOTES 8

/* The mean of luma, or of green, as it is coded and linear. */
static void
sample (GstCamK510Meter *self, const GstCamFrame *frame, gdouble *coded,
    gdouble *linear)
{
  const GstCamLayout *layout = &frame->layout;
  const GstVideoFormatInfo *info =
      gst_video_format_get_info (layout->format->video_format);
  guint component = GST_VIDEO_FORMAT_INFO_IS_RGB (info) ? GST_VIDEO_COMP_G : 0;
  const guint8 *data =
      gst_cam_frame_plane (frame, 0) + info->poffset[component];
  const gdouble weight = 1.0 / (COLUMNS * ROWS);

  *coded = *linear = self->clipped = 0;
  for (guint i = 0; i < COLUMNS * ROWS; i++) {
    gsize x = (2 * (i % COLUMNS) + 1) * layout->width / (2 * COLUMNS);
    gsize y = (2 * (i / COLUMNS) + 1) * layout->height / (2 * ROWS);
    guint8 code =
        data[y * layout->planes[0].stride + x * info->pixel_stride[component]];

    *coded += weight * code;
    *linear += weight * gst_cam_k510_linearize (code);
    self->clipped += code >= CLIPPED_CODE ? weight : 0;
  }
}

void
gst_cam_k510_meter_read (GstCamK510Meter *self, const GstCamFrame *frame,
    gboolean has_gamma, gint hardware_luma)
{
  gdouble coded, linear, luma;

  sample (self, frame, &coded, &linear);
  if (!has_gamma)
    linear = coded;
  if (hardware_luma >= 0 && coded - linear > MIN_DISTANCE &&
      ABS (self->votes) < DECIDING_VOTES)
    self->votes += hardware_luma > sqrt (coded * linear) ? 1 : -1;

  if (hardware_luma < MIN_CODE || (has_gamma && self->votes == 0)) {
    luma = linear * (self->ratio > 0 ? self->ratio : 1);
  } else {
    luma = has_gamma && self->votes > 0 ? gst_cam_k510_linearize (hardware_luma)
                                        : hardware_luma;
    if (linear >= MIN_CODE)
      self->ratio = luma / linear;
  }
  self->luma = fmin (luma / WHITE, 1);
}

GstCamZone
gst_cam_k510_meter_get_zone (const GstCamK510Meter *self, gdouble gain)
{
  gfloat grey = (gfloat) (gain > 0 ? self->luma / gain : 0);

  return (GstCamZone){ grey, grey, grey, (gfloat) self->clipped, 0 };
}
