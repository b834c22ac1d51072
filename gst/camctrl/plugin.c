/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "gst/camctrl/gstcamctrl.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  return gst_element_register (
      plugin, "camctrl", GST_RANK_NONE, GST_TYPE_CAM_CTRL);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, camctrl,
    "Automatic exposure, white balance and focus", plugin_init, VERSION,
    GST_LICENSE, GST_PACKAGE_NAME, GST_PACKAGE_ORIGIN)
