/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/gstcamvincamera.h"

#include "ext/platforms/sunxi-vin/gstcamvingraph.h"

#define LEAVE_STANDBY 2

static void
close_node (GstCamVinCamera *self, guint index)
{
  if (self->nodes[index])
    g_ptr_array_remove (self->camera.control_files, self->nodes[index]->file);
  g_clear_pointer (&self->nodes[index], gst_cam_node_free);
}

void
gst_cam_vin_camera_release (GstCamVinCamera *self)
{
  self->zoom = (GstCamVinZoom){ 0 };
  guint32 command = LEAVE_STANDBY;

  if (self->in_standby)
    gst_cam_vin_call (self->nodes[0]->file, GST_CAM_VIN_STANDBY, &command);
  self->in_standby = self->lens_ready = FALSE;
  for (guint i = 0; i < GST_CAM_MAX_STREAMS; i++)
    close_node (self, i);
}

gboolean
gst_cam_vin_camera_start_over (GstCamVinCamera *self, GError **error)
{
  g_autoptr (GstCamGraph) graph = NULL;
  const GstCamEntity *node;

  gst_cam_vin_camera_release (self);
  graph = gst_cam_graph_open (self->camera.sys, self->media_path, error);
  if (!graph)
    return FALSE;
  node = gst_cam_graph_find_path (graph, self->outputs[0]->path);
  return !node ||
      gst_cam_vin_graph_check_free (graph, node, self->camera.label, error);
}

gboolean
gst_cam_vin_camera_open_node (GstCamVinCamera *self, guint index,
    const GstCamVinPort *port, GError **error)
{
  close_node (self, index);
  self->nodes[index] = gst_cam_vin_node_open (
      self->camera.sys, port->path, port->input, &self->params, error);
  if (!self->nodes[index])
    return FALSE;

  if (index == 0)
    g_ptr_array_add (
        self->camera.control_files, gst_cam_file_ref (self->nodes[0]->file));
  return TRUE;
}

guint
gst_cam_vin_camera_divisor (const GstCamVinCamera *self)
{
  return (gst_cam_vin_params_word (&self->params, GST_CAM_VIN_FPS_DS, 0) + 1) *
      (gst_cam_vin_params_word (&self->params, GST_CAM_VIN_PARSER_FPS, 0) + 1);
}
