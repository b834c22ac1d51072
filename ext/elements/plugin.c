/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/elements/camautosrc/gstcamautoplug.h"
#include "ext/elements/camautosrc/gstcamautosrc.h"
#include "ext/elements/camisp/gstcamispfilter.h"
#include "ext/elements/camsrc/gstcamdeviceprovider.h"
#include "ext/elements/camsrc/gstcamsrc.h"
#include "ext/elements/camwarp/gstcamwarp.h"
#include "ext/elements/dng/gstcamdngdec.h"
#include "ext/elements/dng/gstcamdngenc.h"
#include "ext/elements/tvdsrc/gsttvdsrc.h"
#include "ext/io/gstcamlog.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  gst_cam_log_category (GST_CAM_LOG_IO);
#if HAVE_CAMWARP
  if (!gst_element_register (
          plugin, "camwarp", GST_RANK_NONE, GST_TYPE_CAM_WARP))
    return FALSE;
#endif
#if HAVE_DNG
  if (!gst_element_register (
          plugin, "camdngdec", GST_RANK_NONE, GST_TYPE_CAM_DNG_DEC) ||
      !gst_element_register (
          plugin, "camdngenc", GST_RANK_NONE, GST_TYPE_CAM_DNG_ENC))
    return FALSE;
#endif
  return gst_element_register (
             plugin, "camisp", GST_RANK_NONE, GST_TYPE_CAM_ISP) &&
      gst_element_register (
          plugin, "camsrc", GST_RANK_NONE, GST_TYPE_CAM_SRC) &&
      gst_element_register (
          plugin, "camautosrc", GST_CAM_AUTOPLUG_RANK, GST_TYPE_CAM_AUTO_SRC) &&
      gst_element_register (
          plugin, "tvdsrc", GST_RANK_NONE, GST_TYPE_TVD_SRC) &&
      gst_device_provider_register (plugin, "camdeviceprovider",
          GST_RANK_SECONDARY, GST_TYPE_CAM_DEVICE_PROVIDER);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, cam,
    "Camera capture and image processing for embedded boards", plugin_init,
    VERSION, GST_LICENSE, GST_PACKAGE_NAME, GST_PACKAGE_ORIGIN)
