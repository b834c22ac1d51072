/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/camtune/gstcamtune.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  return gst_element_register (
      plugin, "camtune", GST_RANK_NONE, GST_TYPE_CAM_TUNE);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, camtune,
    "Tunes a running camera from a browser", plugin_init, VERSION, GST_LICENSE,
    GST_PACKAGE_NAME, GST_PACKAGE_ORIGIN)
