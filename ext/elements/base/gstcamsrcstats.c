/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/base/gstcamsrcstats.h"

void
gst_cam_src_stats_add (
    GstCamSrcStats *self, const GstCamFrameSet *set, gboolean usable)
{
  guint64 interval = set->interval_ns;

  self->lost += set->n_lost + !usable;
  self->errors += set->n_incomplete + (set->corrupt ? 1 : 0);
  if (set->interval_ns <= 0)
    return;

  if (self->n_intervals++ == 0 || interval < self->interval_min_ns)
    self->interval_min_ns = interval;
  self->interval_max_ns = MAX (self->interval_max_ns, interval);
  self->interval_sum_ns += interval;
}

GstStructure *
gst_cam_src_stats_to_structure (
    const GstCamSrcStats *self, const GstStructure *others)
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
