/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/cam/gstcamstats.h"

G_DEFINE_BOXED_TYPE (
    GstCamStats, gst_cam_stats, gst_cam_stats_ref, gst_cam_stats_unref)

/**
 * gst_cam_stats_new:
 *
 * Returns: (transfer full): statistics without zones. Fill them before they
 *   go into a meta; from then on they are shared and read-only.
 */
GstCamStats *
gst_cam_stats_new (void)
{
  return g_atomic_rc_box_new0 (GstCamStats);
}

/**
 * gst_cam_stats_ref:
 * @stats: statistics from gst_cam_stats_new()
 *
 * Returns: (transfer full): @stats
 */
GstCamStats *
gst_cam_stats_ref (GstCamStats *stats)
{
  return g_atomic_rc_box_acquire (stats);
}

/**
 * gst_cam_stats_unref:
 * @stats: (transfer full): statistics from gst_cam_stats_new()
 */
void
gst_cam_stats_unref (GstCamStats *stats)
{
  g_atomic_rc_box_release (stats);
}
