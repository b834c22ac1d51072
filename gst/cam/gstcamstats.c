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

/**
 * gst_cam_stats_get_zone:
 * @stats: statistics
 * @column: from the left
 * @row: from the top
 *
 * For languages that cannot read the array `zones`, as Python cannot.
 *
 * Returns: (transfer none) (nullable): the zone, if there is one
 */
const GstCamZone *
gst_cam_stats_get_zone (const GstCamStats *stats, guint column, guint row)
{
  guint64 index;

  g_return_val_if_fail (stats != NULL, NULL);

  index = (guint64) row * stats->columns + column;
  return column < stats->columns && row < stats->rows &&
          index < GST_CAM_STATS_MAX_ZONES
      ? &stats->zones[index]
      : NULL;
}
