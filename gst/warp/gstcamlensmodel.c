/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/warp/gstcamlensmodel.h"

#include <math.h>

#define FOLD_STEP 0.01
#define FOLD_STEPS 2000
/* A rational fit often has a pole next to a zero, which is no fold. */
#define FOLD_MIN_STEPS 10

void
gst_cam_lens_model_scale (GstCamLensModel *self, double x, double y)
{
  self->fx *= x;
  self->skew *= x;
  self->cx = (self->cx + 0.5) * x - 0.5;
  self->fy *= y;
  self->cy = (self->cy + 0.5) * y - 0.5;
}

/* By how much the lens multiplies the @tangent of a ray's angle to the axis. */
static double
radial_factor (const GstCamLensModel *lens, double tangent)
{
  const double *k = lens->k;
  const double r = lens->fisheye ? atan (tangent) : tangent, s = r * r;

  if (!lens->fisheye)
    return (1 + s * (k[0] + s * (k[1] + s * k[2]))) /
        (1 + s * (k[3] + s * (k[4] + s * k[5])));
  if (tangent < 1e-8)
    return 1;
  return r / tangent * (1 + s * (k[0] + s * (k[1] + s * (k[2] + s * k[3]))));
}

static double
find_fold (const GstCamLensModel *lens)
{
  double previous = 0;
  int last_rise = 0;

  for (int i = 1; i <= FOLD_STEPS; i++) {
    const double radius = i * radial_factor (lens, i * FOLD_STEP);

    if (radius > previous && radius > 0)
      last_rise = i;
    else if (i - last_rise >= FOLD_MIN_STEPS)
      return last_rise * FOLD_STEP;
    previous = radius;
  }
  return INFINITY;
}

void
gst_cam_lens_view_init (
    GstCamLensView *self, const GstCamLensModel *lens, double zoom)
{
  *self = (GstCamLensView){ *lens, zoom, find_fold (lens) };
}

void
gst_cam_lens_view_trace (const GstCamLensView *self, double point[2])
{
  const GstCamLensModel *lens = &self->lens;
  const double y = (point[1] - lens->cy) / (lens->fy * self->zoom);
  const double x =
      ((point[0] - lens->cx) / self->zoom - lens->skew * y) / lens->fx;
  const double s = x * x + y * y;
  /* Beyond the fold, the polynomial would show the picture again, mirrored. */
  const double factor = radial_factor (lens, fmin (sqrt (s), self->fold));
  const double bent_x =
      x * factor + 2 * lens->p[0] * x * y + lens->p[1] * (s + 2 * x * x);
  const double bent_y =
      y * factor + 2 * lens->p[1] * x * y + lens->p[0] * (s + 2 * y * y);

  point[0] = lens->fx * bent_x + lens->skew * bent_y + lens->cx;
  point[1] = lens->fy * bent_y + lens->cy;
}
