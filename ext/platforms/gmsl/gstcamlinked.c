/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/gmsl/gstcamlinked.h"

#include "ext/platforms/generic/gstcambridge.h"
#include "ext/platforms/generic/gstcamgeneric.h"
#include "ext/platforms/gmsl/gstcamyuvmodule.h"

static gboolean
may_be_receiver (const GstCamLocation *location)
{
  return location->platform == &gst_cam_generic_platform && location->port &&
      !location->decoder && !gst_cam_bus_is_pluggable (location->port);
}

const GstCamLocation *
gst_cam_linked_find_node (GPtrArray *locations, guint slot)
{
  for (guint i = 0; i < locations->len; i++) {
    if (may_be_receiver (locations->pdata[i]) && slot-- == 0)
      return locations->pdata[i];
  }
  return NULL;
}

gboolean
gst_cam_linked_takes (
    const GstCamLocation *location, const GstCamOptions *options)
{
  return options->wiring && options->wiring->link &&
      location->platform == &gst_cam_generic_platform;
}

static GstCamCamera *
open_kernel_owned (GstCamSys *sys, const GstCamLocation *location,
    const GstCamOptions *options, GError **error)
{
  GstCamOptions plain = *options;

  /* Only the file knows what such a module sends. */
  if (!location->media_path && gst_cam_yuv_module_is_fixed (options->sensor))
    return gst_cam_yuv_module_open (sys, location, options, FALSE, error);

  plain.has_i2c_bus = FALSE;
  if (!location->media_path || gst_cam_yuv_module_knows (options->sensor))
    plain.sensor = NULL;
  return location->platform->open (sys, location, &plain, error);
}

GstCamCamera *
gst_cam_linked_open (GstCamSys *sys, const GstCamLocation *location,
    const GstCamOptions *options, GError **error)
{
  GstCamCamera *camera;

  if (gst_cam_link_is_kernel_owned (sys, options->wiring->link))
    camera = open_kernel_owned (sys, location, options, error);
  else if (gst_cam_yuv_module_knows (options->sensor))
    camera = gst_cam_yuv_module_open (sys, location, options, TRUE, error);
  else
    camera = gst_cam_bridge_open (sys, location, options, error);

  if (camera && options->has_i2c_bus)
    gst_cam_camera_ignore (
        camera, "i2c-bus", "behind a GMSL link the bus is the deserializer's");
  return camera;
}
