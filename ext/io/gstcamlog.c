/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamlog.h"

static GPrivate current_object;

GstDebugCategory *
gst_cam_log_category (GstCamLogTopic topic)
{
  G_GNUC_UNUSED static const gchar *const texts[GST_CAM_N_LOG_TOPICS][2] = {
    [GST_CAM_LOG_IO] = { "cam", "System calls on camera devices" },
    [GST_CAM_LOG_DISCOVER] = { "camdiscover", "Finding and opening cameras" },
    [GST_CAM_LOG_GRAPH] = { "camgraph", "Links and formats of the route" },
    [GST_CAM_LOG_NEGOTIATE] = { "camnegotiate", "The choice of mode and caps" },
    [GST_CAM_LOG_CAPTURE] = { "camcapture", "Buffers, frames and restarts" },
    [GST_CAM_LOG_SENSOR] = { "camsensor", "Sensors and their links" },
    [GST_CAM_LOG_ISP] = { "camisp", "Tunings and ISP settings" },
    [GST_CAM_LOG_CONTROL] = { "camcontrol", "Who sets which value, and when" },
  };
  static GstDebugCategory *categories[GST_CAM_N_LOG_TOPICS];
  static gsize done;

  if (g_once_init_enter (&done)) {
    for (guint i = 0; i < GST_CAM_N_LOG_TOPICS; i++)
      GST_DEBUG_CATEGORY_INIT (categories[i], texts[i][0], 0, texts[i][1]);
    g_once_init_leave (&done, 1);
  }
  return categories[topic];
}

void
gst_cam_log_set_object (gpointer object)
{
  g_private_set (&current_object, object);
}

gpointer
gst_cam_log_get_object (void)
{
  return g_private_get (&current_object);
}
