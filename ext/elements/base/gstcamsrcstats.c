/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/base/gstcamsrcstats.h"

void
gst_cam_counters_add (GstCamCounters *self, const GstCamShot *shot)
{
  guint64 interval = shot->interval_ns;

  self->frames++;
  self->lost += shot->n_lost;
  self->errors += shot->n_incomplete + (shot->corrupt ? 1 : 0);
  if (shot->interval_ns <= 0)
    return;

  if (self->n_intervals++ == 0 || interval < self->interval_min_ns)
    self->interval_min_ns = interval;
  self->interval_max_ns = MAX (self->interval_max_ns, interval);
  self->interval_sum_ns += interval;
}

GstStructure *
gst_cam_counters_to_structure (
    const GstCamCounters *self, const GstStructure *others)
{
  GstStructure *stats = gst_structure_copy (others);

  /* clang-format off */
  gst_structure_set (stats,
      "frames", G_TYPE_UINT64, self->frames,
      "lost", G_TYPE_UINT64, self->lost,
      "errors", G_TYPE_UINT64, self->errors,
      "restarts", G_TYPE_UINT64, self->restarts,
      "interval-min", G_TYPE_UINT64, self->interval_min_ns,
      "interval-avg", G_TYPE_UINT64,
          self->interval_sum_ns / MAX (self->n_intervals, 1),
      "interval-max", G_TYPE_UINT64, self->interval_max_ns, NULL);
  /* clang-format on */
  return stats;
}
