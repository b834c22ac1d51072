/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the `stats` property reports. */

#pragma once

#include "ext/capture/gstcamframeset.h"

typedef struct
{
  guint64 frames;
  guint64 lost;
  guint64 errors;
  guint64 restarts;

  guint64 n_intervals;
  guint64 interval_sum_ns;
  guint64 interval_min_ns;
  guint64 interval_max_ns;
} GstCamSrcStats;

void gst_cam_src_stats_add (
    GstCamSrcStats *self, const GstCamFrameSet *set, gboolean usable);

/* A copy of @others with the counters added. */
GstStructure *gst_cam_src_stats_to_structure (
    const GstCamSrcStats *self, const GstStructure *others);
