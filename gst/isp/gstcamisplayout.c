/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamisplayout.h"

#include <math.h>

/* Input pixels for one of the picture, from which each route pays. */
#define SHRUNK_FROM 1.15
/* From here, the scaler hides which demosaic it was. */
#define COARSE_FROM 1.45
#define BINNED_FROM 1.999

bool
gst_cam_isp_rect_equal (const GstCamIspRect *a, const GstCamIspRect *b)
{
  return a->origin[0] == b->origin[0] && a->origin[1] == b->origin[1] &&
      a->size[0] == b->size[0] && a->size[1] == b->size[1];
}

static double
side (const GstCamIspPicture *picture, int axis)
{
  return axis ? picture->height : picture->width;
}

/* Input pixels for one of @picture, without zoom. */
static double
step_of (const GstCamIspFormat *format, const GstCamIspPicture *picture)
{
  return fmin (
      format->width / side (picture, 0), format->height / side (picture, 1));
}

/* Half a pixel would blur a picture that is only cut out. */
static double
snap (double origin, double step)
{
  return step == 1 ? 2 * floor (origin / 2) : origin;
}

/* Along one @axis. @step is that of the finest picture. */
static void
place_view (GstCamIspLayout *self, const GstCamIspFormat *format,
    const GstCamIspParams *params, int axis, double step)
{
  const double whole = axis ? format->height : format->width;
  /* The widest packed group, so that packing does not change the picture. */
  const double group = axis ? 2 : 4;
  const bool flipped = axis ? params->flip_vertical : params->flip_horizontal;
  const double aim =
      (axis ? -params->settings.aim.tilt : params->settings.aim.pan) *
      (flipped ? -1 : 1);
  double widest = 0, size, origin, first;

  for (int i = 0; i < format->n_pictures; i++)
    widest = fmax (widest,
        step_of (format, &format->pictures[i]) *
            side (&format->pictures[i], axis));
  size = fmin (widest, whole) / params->settings.aim.zoom;
  origin = snap (fmax ((whole - size + aim * (widest - size)) / 2, 0), step);
  first = group * floor (origin / group);

  self->view.origin[axis] = origin;
  self->view.size[axis] = size;
  self->window.origin[axis] = first;
  self->window.size[axis] =
      fmin (2 * ceil ((origin + size) / 2), whole) - first;
}

static GstCamIspRoute
choose_route (
    const GstCamIspFormat *format, const GstCamIspParams *params, double step)
{
  const bool any_demosaic =
      format->order != GST_CAM_BAYER_MONO && !params->kept.demosaic;

  if (any_demosaic && step >= BINNED_FROM)
    return GST_CAM_ISP_ROUTE_BINNED;
  /* Tone mapping needs the colours of each pixel. */
  if (any_demosaic && params->settings.quality != GST_CAM_ISP_QUALITY_HIGH &&
      params->settings.tone_mapping <= 0)
    return GST_CAM_ISP_ROUTE_CELLS;
  return step >= SHRUNK_FROM ? GST_CAM_ISP_ROUTE_SHRUNK
                             : GST_CAM_ISP_ROUTE_WHOLE;
}

static void
place_parts (GstCamIspLayout *self, const GstCamIspFormat *format,
    const GstCamIspParams *params, int axis, double step)
{
  const bool shrunk = self->route >= GST_CAM_ISP_ROUTE_SHRUNK;
  const double view = self->view.size[axis];
  const double canvas =
      shrunk ? 2 * fmax (round (view / step / 2), 1) : self->window.size[axis];
  const double scale = shrunk ? canvas / view : 1;
  const double margin =
      shrunk ? 0 : self->view.origin[axis] - self->window.origin[axis];

  self->canvas[axis] = (int) canvas;
  for (int i = 0; i < format->n_pictures; i++) {
    const double pixels = side (&format->pictures[i], axis);
    const double exact = scale * pixels *
        step_of (format, &format->pictures[i]) / params->settings.aim.zoom;
    const double size = fabs (exact - pixels) < 1e-6 ? pixels : exact;
    const double origin =
        snap (margin + fmax (scale * view - size, 0) / 2, size / pixels);

    self->parts[i].origin[axis] =
        axis == 0 && params->flip_horizontal ? canvas - origin - size : origin;
    self->parts[i].size[axis] = size;
  }
}

/* Nothing that changes brightness or colour is left out. */
static void
leave_out (GstCamIspParams *params, GstCamIspRoute route, double step)
{
  GstCamIspSettings *settings = &params->settings;
  const bool low = params->settings.quality == GST_CAM_ISP_QUALITY_LOW;

  if (!params->kept.demosaic &&
      params->settings.quality != GST_CAM_ISP_QUALITY_HIGH) {
    if (low || step >= COARSE_FROM)
      settings->demosaic = GST_CAM_ISP_DEMOSAIC_FAST;
    else if (settings->demosaic == GST_CAM_ISP_DEMOSAIC_BEST)
      settings->demosaic = GST_CAM_ISP_DEMOSAIC_GOOD;
  }
  if (!params->kept.defect_correction && low)
    settings->defect_correction = 0;
  /* Binning averages more pixels than the filter would. */
  if (!params->kept.denoise && (low || route == GST_CAM_ISP_ROUTE_BINNED))
    settings->denoise = 0;
  if (!params->kept.temporal_denoise && low)
    settings->temporal_denoise = 0;
  if (!params->kept.sharpness && low)
    settings->sharpness = 0;
}

GstCamIspLayout
gst_cam_isp_layout (const GstCamIspFormat *format, GstCamIspParams *params)
{
  GstCamIspLayout self = { .finest = 0 };
  double step;

  for (int i = 1; i < format->n_pictures; i++) {
    if (step_of (format, &format->pictures[i]) <
        step_of (format, &format->pictures[self.finest]))
      self.finest = i;
  }
  step = step_of (format, &format->pictures[self.finest]) /
      params->settings.aim.zoom;
  self.route = choose_route (format, params, step);
  for (int axis = 0; axis < 2; axis++) {
    place_view (&self, format, params, axis, step);
    place_parts (&self, format, params, axis, step);
  }
  leave_out (params, self.route, step);
  return self;
}

GstCamIspRect
gst_cam_isp_layout_get_shown (
    const GstCamIspLayout *self, int index, bool flip_horizontal)
{
  const GstCamIspRect *whole =
      self->route >= GST_CAM_ISP_ROUTE_SHRUNK ? &self->view : &self->window;
  GstCamIspRect rect = self->parts[index];

  if (flip_horizontal)
    rect.origin[0] = self->canvas[0] - rect.origin[0] - rect.size[0];
  for (int axis = 0; axis < 2; axis++) {
    const double step = whole->size[axis] / self->canvas[axis];

    rect.origin[axis] = whole->origin[axis] + step * rect.origin[axis];
    rect.size[axis] *= step;
  }
  return rect;
}
