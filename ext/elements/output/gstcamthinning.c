/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/output/gstcamthinning.h"

#include <math.h>

gboolean
gst_cam_thinning_takes (
    GstCamThinning *self, GstCamRate pad, GstCamRate sensor, gint64 start_ns)
{
  const gdouble interval = 1e9 / gst_cam_rate_to_fps (pad);
  const gdouble period = 1e9 / gst_cam_rate_to_fps (sensor);
  const gdouble late = (gdouble) (start_ns - self->due_ns);
  const gboolean divides = fabs (remainder (interval, period)) < period / 1000;

  /* Off the middle between two frames, where simple ratios would put it. */
  if (self->has_begun && late < -0.45 * period && late > -2 * interval)
    return FALSE;

  /* A sensor is never quite at its stated rate. Going by its frames keeps every
   * Nth from turning into an N+1st now and then. */
  if (!self->has_begun || fabs (late) >= interval ||
      (divides && fabs (late) < period / 4))
    self->due_ns = start_ns;
  self->due_ns += (gint64) interval;
  self->has_begun = TRUE;
  return TRUE;
}
