/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamlog.h"

GstDebugCategory *
gst_cam_log_category (void)
{
  static GstDebugCategory *category;
  static gsize done;

  if (g_once_init_enter (&done)) {
    GST_DEBUG_CATEGORY_INIT (category, "cam", 0, "Camera capture");
    g_once_init_leave (&done, 1);
  }
  return category;
}
