/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camautosrc/gstcamautoplug.h"

#include <string.h>

#include "ext/elements/camsrc/gstcamdeviceprovider.h"
#include "ext/io/gstcamlog.h"
#include "ext/platforms/gstcamdiscover.h"

#define V4L2SRC_NODE "/dev/video0"

/* The name that it gives its candidates is the only sign of autovideosrc. */
static gboolean
is_on_trial (GstElement *source)
{
  g_autofree gchar *name = gst_element_get_name (source);
  g_autoptr (GstObject) parent = gst_element_get_parent (source);

  return !parent && name && strstr (name, "-actual-src-");
}

static gboolean
is_plain_node (GstCamSys *sys)
{
  g_autoptr (GPtrArray) locations = gst_cam_discover_all (sys);

  for (guint i = 0; i < locations->len; i++) {
    const GstCamLocation *location = locations->pdata[i];

    if (g_str_equal (location->video_path, V4L2SRC_NODE))
      return location->plain;
  }
  return FALSE;
}

static gboolean
has_only_raw_modes (GstCamSys *sys)
{
  const GstCamOptions options = { 0 };
  g_autoptr (GError) error = NULL;
  g_autoptr (GstCamCamera) camera =
      gst_cam_discover_open (sys, V4L2SRC_NODE, 0, &options, &error);
  g_autoptr (GArray) modes =
      camera ? gst_cam_camera_list_modes (camera, &error) : NULL;

  for (guint i = 0; modes && i < modes->len; i++) {
    if (!g_array_index (modes, GstCamMode, i).raw)
      return FALSE;
  }
  return modes != NULL;
}

gboolean
gst_cam_autoplug_accepts (GstElement *source)
{
  const gchar *system = g_getenv (GST_CAM_PROVIDER_DEVICE_VARIABLE), *name;
  g_autoptr (GstElementFactory) rival = NULL;
  g_autoptr (GError) error = NULL;
  g_autoptr (GstCamSys) sys = NULL;
  gboolean declines;

  if (!is_on_trial (source))
    return TRUE;

  if (system)
    g_object_set (source, "device", system, NULL);
  rival = gst_element_factory_find ("v4l2src");
  sys = rival ? gst_cam_sys_for_device (system, &name, &error) : NULL;
  declines = sys && is_plain_node (sys) && !has_only_raw_modes (sys);
  GST_CAM_INFO (DISCOVER, "autovideosrc: %s",
      declines ? V4L2SRC_NODE
          " delivers pictures by itself, and is left to v4l2src"
               : "there is no v4l2src, or no picture for it on " V4L2SRC_NODE);
  return !declines;
}
