/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/k510/gstcamk510.h"

#include "ext/io/gstcamv4l2control.h"
#include "ext/platforms/common/gstcamv4l2settings.h"
#include "ext/platforms/k510/gstcamk510outlines.h"

#define MODEL "CANAAN K510 ISP"
#define NODE_DRIVER "k510isp-video"

static void
k510_starting (GstCamCamera *camera)
{
  GstCamK510Camera *self = (GstCamK510Camera *) camera;

  gst_cam_k510_hub_lock (&self->port);
  self->starting = TRUE;
}

static void
set_streaming (GstCamK510Camera *self, gboolean streaming)
{
  if (!self->starting)
    gst_cam_k510_hub_lock (&self->port);
  self->starting = FALSE;
  self->streaming = streaming;
  gst_cam_k510_hub_set_streaming (&self->port, streaming);
  gst_cam_k510_hub_unlock (&self->port);
}

static gboolean
k510_started (GstCamCamera *camera, GError **error)
{
  GstCamK510Camera *self = (GstCamK510Camera *) camera;

  set_streaming (self, TRUE);
  /* STREAMON has undone the crop that keeps the Bayer order, and V4L2 would
   * skip the write of the same value. */
  return !self->upside_down ||
      (gst_cam_settings_set (camera, GST_CAM_SETTING_FLIP, 0, error) &&
          gst_cam_settings_set (
              camera, GST_CAM_SETTING_FLIP, GST_CAM_FLIP_VERTICAL, error));
}

static void
k510_stopped (GstCamCamera *camera)
{
  for (guint i = 0; i < GST_CAM_K510_N_OUTPUTS; i++)
    gst_cam_k510_draw_outlines (
        camera, &(GstCamStream){ .output = i }, NULL, 0);
  set_streaming ((GstCamK510Camera *) camera, FALSE);
}

/* The sensors' HFLIP does nothing, so the ISP mirrors. */
static gboolean
set_flip (GstCamK510Camera *self, guint flips, GError **error)
{
  const GstCamK510Sensor *section = gst_cam_k510_file_section (self);
  guint vertical = flips & GST_CAM_FLIP_VERTICAL;
  gboolean possible = !vertical || !section ||
      gst_cam_k510_sensor_can_flip (
          self->sensor, GST_ROUND_UP_16 (section->active_width));

  self->upside_down = self->isp.tuning.mirror = FALSE;
  if (!gst_cam_settings_set (
          &self->camera, GST_CAM_SETTING_FLIP, possible ? vertical : 0, error))
    return FALSE;
  if (!possible)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "upside down, %s has the right colours only at an active width of 1920",
        self->camera.label);
  self->upside_down = vertical != 0;
  self->isp.tuning.mirror = (flips & GST_CAM_FLIP_HORIZONTAL) != 0;
  return TRUE;
}

static gboolean
set_wdr (GstCamK510Camera *self, GstCamWdrMode mode, GError **error)
{
  const gchar *obstacle = NULL;

  if (mode > GST_CAM_WDR_THREE_FRAME)
    obstacle = "the K510 merges two or three frames";
  else if (mode && self->port.pipeline != GST_CAM_K510_F2K)
    obstacle = "only the K510's first ISP has WDR";
  else if (mode && !gst_cam_k510_sensor_set_wdr (self->sensor, mode))
    obstacle = "the sensor's driver has no such WDR mode";

  self->isp.tuning.wdr_mode = obstacle ? -1 : (gint) mode;
  return !obstacle ||
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG, "%s", obstacle);
}

/* The drivers apply a pattern when the stream starts. */
static gboolean
set_test_pattern (GstCamK510Camera *self, gdouble pattern, GError **error)
{
  gint32 before = 0, after = 0;

  gst_cam_v4l2_control_get (self->sensor_file, V4L2_CID_TEST_PATTERN, &before);
  if (!gst_cam_settings_set (
          &self->camera, GST_CAM_SETTING_TEST_PATTERN, pattern, error))
    return FALSE;
  gst_cam_v4l2_control_get (self->sensor_file, V4L2_CID_TEST_PATTERN, &after);
  if (self->streaming && before != after)
    g_atomic_int_set (&self->camera.wants_restart, TRUE);
  return TRUE;
}

/* A program that died may have left flips or a pattern set. */
static gboolean
take_over (GstCamK510Camera *self, GError **error)
{
  if (self->taken_over)
    return TRUE;

  gst_cam_k510_hub_lock (&self->port);
  self->taken_over = gst_cam_k510_hub_check_idle (&self->port, error);
  gst_cam_k510_hub_unlock (&self->port);
  if (self->taken_over) {
    set_flip (self, 0, NULL);
    set_test_pattern (self, GST_CAM_TEST_PATTERN_OFF, NULL);
  }
  return self->taken_over;
}

static gboolean
k510_set (
    GstCamCamera *camera, GstCamSetting setting, gdouble value, GError **error)
{
  GstCamK510Camera *self = (GstCamK510Camera *) camera;

  if (!take_over (self, error))
    return FALSE;
  if ((setting == GST_CAM_SETTING_EXPOSURE ||
          setting == GST_CAM_SETTING_GAIN) &&
      gst_cam_k510_sensor_is_deaf (self->sensor))
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "the sensor's driver accepts exposure and gain, but applies neither");

  switch (setting) {
    case GST_CAM_SETTING_FLIP:
      return set_flip (self, (guint) value, error);
    case GST_CAM_SETTING_WDR:
      return set_wdr (self, (GstCamWdrMode) value, error);
    case GST_CAM_SETTING_TEST_PATTERN:
      return set_test_pattern (self, value, error);
    default:
      return gst_cam_settings_set (camera, setting, value, error);
  }
}

static gboolean
k510_set_vendor_params (
    GstCamCamera *camera, const GstStructure *params, GError **error)
{
  GstCamK510Camera *self = (GstCamK510Camera *) camera;

  self->isp.tuning.external_awb = FALSE;
  for (gint i = 0; params && i < gst_structure_n_fields (params); i++) {
    const gchar *name = gst_structure_nth_field_name (params, i);
    const gchar *value = gst_structure_get_string (params, name);

    if (!g_str_equal (name, "awb"))
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "vendor-params: the K510 has no \"%s\", only \"awb\". The ISP's keys "
          "go into isp-params.",
          name);
    self->isp.tuning.external_awb = g_strcmp0 (value, "camctrl") == 0;
    if (!self->isp.tuning.external_awb && g_strcmp0 (value, "hardware") != 0)
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "vendor-params: awb must be hardware or camctrl.");
  }
  return TRUE;
}

static GstCamTuning *
k510_load_tuning (GstCamCamera *camera, const gchar *path,
    const GstStructure *params, GError **error)
{
  GstCamK510Camera *self = (GstCamK510Camera *) camera;
  const GstCamK510Sensor *section = gst_cam_k510_file_section (self);

  return gst_cam_k510_tuning_load (&self->isp.tuning,
      !path && section ? section->isp_file : path, params, camera->warnings,
      error);
}

static gboolean
k510_set_isp (GstCamCamera *camera, const GstCamIspState *state, GError **error)
{
  GstCamK510Camera *self = (GstCamK510Camera *) camera;
  g_autoptr (GstCamK510Settings) keys = NULL;
  gboolean restart = FALSE;

  self->isp.tuning.state = *state;
  if (!self->isp.keys)
    return TRUE;
  keys = gst_cam_k510_resolve_keys (self);
  if (!gst_cam_k510_isp_retune (
          &self->isp, keys, self->streaming, &restart, error))
    return FALSE;
  if (restart)
    g_atomic_int_set (&camera->wants_restart, TRUE);
  return TRUE;
}

static void
k510_inspect (GstCamCamera *camera, guint64 sequence, const GstCamFrame *frame)
{
  GstCamK510Camera *self = (GstCamK510Camera *) camera;

  gst_cam_k510_isp_inspect (&self->isp, sequence, frame);
  gst_cam_k510_isp_check_exposure (&self->isp, camera->warnings);
}

static void
k510_annotate (GstCamCamera *camera, GstCamFrameMeta *meta)
{
  gst_cam_k510_isp_annotate (&((GstCamK510Camera *) camera)->isp, meta);
}

static void
k510_close (GstCamCamera *camera)
{
  GstCamK510Camera *self = (GstCamK510Camera *) camera;

  gst_cam_k510_hub_leave (&self->port);
  for (guint i = 0; i < GST_CAM_K510_N_OUTPUTS; i++)
    g_clear_pointer (&self->nodes[i], gst_cam_node_free);
  gst_cam_k510_isp_clear (&self->isp);
  g_clear_pointer (&self->sensor, gst_cam_k510_sensor_free);
  g_clear_pointer (&self->sensor_file, gst_cam_file_unref);
  g_clear_pointer (&self->port.graph, gst_cam_graph_free);
}

static const GstCamCameraOps k510_ops = {
  .list_modes = gst_cam_k510_list_modes,
  .configure = gst_cam_k510_configure,
  .set = k510_set,
  .starting = k510_starting,
  .started = k510_started,
  .stopped = k510_stopped,
  .set_vendor_params = k510_set_vendor_params,
  .load_tuning = k510_load_tuning,
  .set_isp = k510_set_isp,
  .inspect = k510_inspect,
  .annotate = k510_annotate,
  .draw_outlines = gst_cam_k510_draw_outlines,
  .close = k510_close,
};

static gboolean
find_port (GstCamK510Port *port, const GstCamLocation *location,
    const GstCamOptions *options, GError **error)
{
  const GstCamK510BoardCamera *wired = options->wiring->vendor;
  const GstCamEntity *second;

  port->graph = gst_cam_graph_open (port->sys, location->media_path, error);
  if (!port->graph ||
      !gst_cam_k510_graph_init (&port->parts, port->graph, error))
    return FALSE;
  second = port->parts.branches[GST_CAM_K510_R2K].sensor;
  port->pipeline = second && g_str_equal (second->name, location->name)
      ? GST_CAM_K510_R2K
      : GST_CAM_K510_F2K;
  if (!port->parts.branches[port->pipeline].sensor)
    return gst_cam_fail (
        error, GST_CAM_ERROR_LOST, "%s has gone.", location->name);

  port->file = wired ? wired->video : NULL;
  return !wired || gst_cam_k510_video_is_active (port->file, port->pipeline) ||
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "The video config enables no output of sensor%u (%s).\nSet one of "
          "its videoN_used keys to 1.",
          port->pipeline, location->name);
}

static gboolean
open_devices (GstCamK510Camera *self, GError **error)
{
  const GstCamK510Branch *branch =
      &self->port.parts.branches[self->port.pipeline];
  GstCamSys *sys = self->camera.sys;

  for (guint i = 0; i < GST_CAM_K510_N_OUTPUTS; i++) {
    self->nodes[i] = gst_cam_node_open (sys, branch->nodes[i]->path, error);
    if (!self->nodes[i] || !gst_cam_node_claim (self->nodes[i], error))
      return FALSE;
  }
  /* Without it, the gains are merely unknown. */
  if (branch->awb && branch->awb->path)
    self->isp.awb_file = gst_cam_file_open (sys, branch->awb->path, NULL);
  self->isp.file = gst_cam_file_open (sys, branch->isp->path, error);
  if (self->isp.file)
    self->sensor_file = gst_cam_file_open (sys, branch->sensor->path, error);
  return self->sensor_file != NULL;
}

static GstCamCamera *
k510_open (GstCamSys *sys, const GstCamLocation *location,
    const GstCamOptions *options, GError **error)
{
  g_autoptr (GstCamCamera) camera = gst_cam_camera_new (
      sizeof (GstCamK510Camera), &k510_ops, sys, location->name);
  GstCamK510Camera *self = (GstCamK510Camera *) camera;

  self->port.sys = sys;
  self->port.wants_restart = &camera->wants_restart;
  self->isp.port = &self->port;
  self->isp.tuning.wdr_mode = -1;
  self->bits = gst_cam_k510_sensor_bits (0);
  if (!find_port (&self->port, location, options, error) ||
      !open_devices (self, error) ||
      !gst_cam_k510_hub_join (&self->port, error))
    return NULL;
  self->sensor = gst_cam_k510_sensor_new (
      options->sensor ? options->sensor : location->name, self->sensor_file,
      camera->warnings, error);
  if (!self->sensor)
    return NULL;

  g_ptr_array_add (camera->control_files, gst_cam_file_ref (self->sensor_file));
  if (options->has_i2c_bus)
    gst_cam_camera_ignore (
        camera, "i2c-bus", "the K510's kernel drives the sensor");
  if (options->use_libv4l2)
    gst_cam_camera_ignore (
        camera, "use-libv4l2", "libv4l2 cannot drive the K510");
  return g_steal_pointer (&camera);
}

static void
add_locations (
    GstCamInventory *inventory, GstCamGraph *graph, GPtrArray *locations)
{
  GstCamK510Graph parts;
  GError *failure = NULL;

  if (!gst_cam_k510_graph_init (&parts, graph, &failure)) {
    g_clear_error (&inventory->obstacle);
    inventory->obstacle = failure;
    return;
  }

  for (guint p = 0; p < GST_CAM_K510_N_PIPELINES; p++) {
    const GstCamK510Branch *branch = &parts.branches[p];

    for (guint i = 0; branch->sensor && i < GST_CAM_K510_N_OUTPUTS; i++)
      gst_cam_location_add (locations, &gst_cam_k510_platform,
          branch->sensor->name, branch->nodes[i]->path, graph->file->path)
          ->alternative = i != GST_CAM_K510_MAIN;
  }
}

static void
k510_find (GstCamInventory *inventory, GPtrArray *locations)
{
  for (guint i = 0; i < inventory->graphs->len;) {
    GstCamGraph *graph = inventory->graphs->pdata[i];

    if (g_str_equal (graph->model, MODEL)) {
      add_locations (inventory, graph, locations);
      gst_cam_inventory_claim_graph (inventory, graph);
    } else {
      i++;
    }
  }

  /* The video nodes are there even if the graph is not. */
  for (guint i = inventory->nodes->len; i-- > 0;) {
    const GstCamNodeInfo *node = inventory->nodes->pdata[i];

    if (!g_str_equal (node->driver, NODE_DRIVER))
      continue;
    if (!inventory->obstacle)
      gst_cam_fail (&inventory->obstacle, GST_CAM_ERROR_NOT_FOUND,
          "%s has no media device and no "
          "sub-devices.\n" GST_CAM_K510_MISSING_SENSOR,
          node->path);
    g_ptr_array_remove_index (inventory->nodes, i);
  }
}

/* The K510's kernel reserves no CMA area. */
static void
k510_amend_error (GError *error)
{
  gchar *advice =
      error ? strstr (error->message, "enlarge the kernel's cma=") : NULL;
  gchar *message;

  if (!advice)
    return;
  *advice = '\0';
  message = g_strconcat (error->message,
      "another format: the K510's kernel has no frame of more than 4 MiB.",
      NULL);
  g_free (error->message);
  error->message = message;
}

/* Reads the ISP file that a video config names for @camera. */
static gboolean
k510_check (const GstCamBoardCamera *camera,
    G_GNUC_UNUSED GstCamLinkStream *stream, GPtrArray *warnings, GError **error)
{
  const GstCamK510BoardCamera *k510 = camera->vendor;
  g_autoptr (GstCamK510Settings) isp = gst_cam_k510_settings_load_isp (
      k510->video->sensors[k510->pipeline].isp_file, warnings, error);

  return isp != NULL;
}

const GstCamPlatform gst_cam_k510_platform = {
  .name = "k510",
  .find = k510_find,
  .open = k510_open,
  .check = k510_check,
  .amend_error = k510_amend_error,
};
