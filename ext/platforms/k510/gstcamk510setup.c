/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/k510/gstcamk510setup.h"

#include "ext/io/gstcamlog.h"
#include "ext/platforms/k510/gstcamk510outputs.h"

const GstCamK510Sensor *
gst_cam_k510_file_section (GstCamK510Camera *self)
{
  return self->port.file ? &self->port.file->sensors[self->port.pipeline]
                         : NULL;
}

GstCamK510Settings *
gst_cam_k510_resolve_keys (GstCamK510Camera *self)
{
  GstCamK510Tuning tuning = self->isp.tuning;

  if (self->port.pipeline == GST_CAM_K510_R2K &&
      gst_cam_k510_settings_get (tuning.base, GST_CAM_K510_WDR_KEY)) {
    gst_cam_camera_ignore (
        &self->camera, "wdr_mode", "only the K510's first ISP has WDR");
    tuning.wdr_mode = GST_CAM_WDR_OFF;
  }
  return gst_cam_k510_tuning_resolve (
      &tuning, self->bits, self->camera.warnings);
}

/* With the hub's lock. The sensor takes its nearest mode. */
static gboolean
set_sensor_size (GstCamK510Camera *self, guint width, guint height,
    GstCamK510Timing *timing, GError **error)
{
  const GstCamK510Sensor *section = gst_cam_k510_file_section (self);
  /* A video config means the mode that the vendor's library would get. */
  struct v4l2_mbus_framefmt format = {
    .width = section ? GST_ROUND_UP_16 (width) : width, .height = height
  };

  if (!gst_cam_k510_graph_set_input (&self->port.parts, self->camera.sys,
          self->port.pipeline, &format, error))
    return FALSE;

  if (MIN (format.width, format.height) < 1 ||
      MAX (format.width, format.height) > GST_CAM_MAX_SIZE) {
    gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%s: the sensor's driver reports a size of %ux%u, which cannot be "
        "right.",
        self->camera.label, format.width, format.height);
    return FALSE;
  }

  *timing = gst_cam_k510_sensor_get_timing (self->sensor, &format);
  self->bits = gst_cam_k510_sensor_bits (timing->code);
  if (section && (!timing->total_width || !timing->total_height)) {
    timing->total_width = section->total_width;
    timing->total_height = section->total_height;
  }
  if (!timing->total_width || !timing->total_height)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s does not tell its blanking, which the ISP needs.\nName a K510 "
        "video config with the total size in config=.",
        self->camera.label);
  return TRUE;
}

static gboolean
require_sensor_size (GstCamK510Camera *self, guint width, guint height,
    GstCamK510Timing *timing, GError **error)
{
  if (!set_sensor_size (self, width, height, timing, error))
    return FALSE;
  return (GST_ROUND_UP_16 (timing->width) == GST_ROUND_UP_16 (width) &&
             timing->height == height) ||
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "%s has no mode for a sensor%u_active_size of %ux%u; its nearest is "
          "%ux%u.",
          self->camera.label, self->port.pipeline, width, height, timing->width,
          timing->height);
}

static gboolean
is_listed (const GArray *modes, const GstCamK510Timing *timing)
{
  for (guint i = 0; i < modes->len; i++) {
    const GstCamMode *mode = &g_array_index (modes, GstCamMode, i);

    if (mode->sensor_width == timing->width &&
        mode->sensor_height == timing->height)
      return TRUE;
  }
  return FALSE;
}

/* With the hub's lock. Blanking can be read for the active mode only. */
static gboolean
try_sizes (GstCamK510Camera *self, GArray *modes, GError **error)
{
  const GstCamK510Sensor *section = gst_cam_k510_file_section (self);
  g_autoptr (GstCamK510Settings) keys = gst_cam_k510_resolve_keys (self);
  g_autoptr (GArray) sizes = NULL;
  GstCamK510Timing timing;

  if (section) {
    if (!require_sensor_size (self, section->active_width,
            section->active_height, &timing, error))
      return FALSE;
    gst_cam_k510_outputs_list (&self->port, &timing, keys, modes);
    return TRUE;
  }

  sizes = gst_cam_k510_sensor_list_sizes (self->sensor);
  for (guint i = 0; i < sizes->len; i++) {
    const GstCamMode *size = &g_array_index (sizes, GstCamMode, i);

    if (!set_sensor_size (
            self, size->width.max, size->height.max, &timing, error))
      return FALSE;
    if (!is_listed (modes, &timing) &&
        (!self->upside_down ||
            gst_cam_k510_sensor_can_flip (self->sensor, timing.width)))
      gst_cam_k510_outputs_list (&self->port, &timing, keys, modes);
  }
  return TRUE;
}

/* With the hub's lock. The sensor is left in the mode that it was in. */
static gboolean
probe_modes (GstCamK510Camera *self, GArray *modes, GError **error)
{
  GstCamK510Port *port = &self->port;
  struct v4l2_mbus_framefmt found = { 0 };
  gboolean ok;

  if (!gst_cam_k510_hub_check_idle (port, error) ||
      !gst_cam_k510_graph_set_input (
          &port->parts, port->sys, port->pipeline, &found, error))
    return FALSE;
  ok = try_sizes (self, modes, error);
  gst_cam_k510_graph_set_input (
      &port->parts, port->sys, port->pipeline, &found, NULL);
  return ok;
}

gboolean
gst_cam_k510_list_modes (GstCamCamera *camera, GArray *modes, GError **error)
{
  GstCamK510Camera *self = (GstCamK510Camera *) camera;
  /* A caller that only lists modes has asked nothing of the ISP. */
  g_autoptr (GstCamTuning) tuning = self->isp.tuning.whole
      ? gst_cam_tuning_ref (self->isp.tuning.whole)
      : camera->ops->load_tuning (camera, NULL, NULL, error);
  gboolean ok;

  if (!tuning)
    return FALSE;

  gst_cam_k510_hub_lock (&self->port);
  ok = probe_modes (self, modes, error);
  gst_cam_k510_hub_unlock (&self->port);
  return ok;
}

static gboolean
check_input (GstCamK510Camera *self, const GstCamK510Video *video,
    const GstCamK510Settings *keys, gdouble fps, GError **error)
{
  gchar *warning;

  if (!gst_cam_k510_video_check (video, self->port.pipeline, error))
    return FALSE;
  warning = self->port.abi == GST_CAM_K510_ABI_1_5
      ? NULL
      : gst_cam_k510_video_check_rate (video, keys, self->port.pipeline, fps);
  if (warning)
    g_ptr_array_add (self->camera.warnings, warning);
  return TRUE;
}

static gboolean
set_up_outputs (GstCamK510Camera *self, GstCamCaptureConfig *config,
    const GstCamK510Video *video, GError **error)
{
  G_GNUC_UNUSED const GstCamK510Branch *branch =
      &self->port.parts.branches[self->port.pipeline];

  for (guint i = 0; i < config->n_streams; i++) {
    GstCamStream *stream = &config->streams[i];

    stream->node = self->nodes[stream->output];
    GST_CAM_INFO (GRAPH, "link \"%s\":%u -> \"%s\":0 carries %ux%u %s",
        branch->isp->name, 1 + stream->output,
        branch->nodes[stream->output]->name, stream->width, stream->height,
        gst_video_format_to_string (stream->mode.format->video_format));
    if (!gst_cam_k510_outputs_set_up (stream,
            &video->sensors[self->port.pipeline], self->isp.file, error))
      return FALSE;
  }
  return TRUE;
}

static void
set_sensor_wdr (GstCamK510Camera *self, guint wdr_mode)
{
  if (self->port.pipeline == GST_CAM_K510_F2K &&
      !gst_cam_k510_sensor_set_wdr (self->sensor, wdr_mode) && wdr_mode)
    g_ptr_array_add (self->camera.warnings,
        g_strdup_printf ("%s refuses wdr_mode %u, which the ISP is set to.",
            self->camera.label, wdr_mode));
}

/* With the hub's lock. */
static gboolean
program (GstCamK510Camera *self, GstCamCaptureConfig *config, GError **error)
{
  const GstCamMode *mode = &config->streams[0].mode;
  g_autoptr (GstCamK510Settings) keys = NULL;
  g_autoptr (GstCamK510Video) video = NULL;
  GstCamK510Timing timing;
  GstCamK510Input input;

  if (!require_sensor_size (
          self, mode->sensor_width, mode->sensor_height, &timing, error))
    return FALSE;
  gst_cam_k510_graph_log_input (&self->port.parts, self->port.pipeline,
      &(struct v4l2_mbus_framefmt){
          timing.width, timing.height, .code = timing.code });
  keys = gst_cam_k510_resolve_keys (self);
  video = gst_cam_k510_outputs_describe (&self->port, &timing, config);
  input = (GstCamK510Input){ video, self->bits,
    gst_cam_k510_settings_get (keys, GST_CAM_K510_WDR_KEY) };

  if (!check_input (self, video, keys, timing.fps, error) ||
      !gst_cam_k510_hub_link (&self->port, &input, error) ||
      !set_up_outputs (self, config, video, error))
    return FALSE;
  set_sensor_wdr (self, input.wdr_mode);
  return gst_cam_k510_isp_program (
             &self->isp, video, keys, timing.fps, error) &&
      gst_cam_k510_hub_program (&self->port, error) &&
      gst_cam_k510_sensor_prepare (
          self->sensor, &timing, &config->sensor, error);
}

gboolean
gst_cam_k510_configure (
    GstCamCamera *camera, GstCamCaptureConfig *config, GError **error)
{
  GstCamK510Camera *self = (GstCamK510Camera *) camera;
  gboolean ok;

  gst_cam_k510_hub_lock (&self->port);
  ok = gst_cam_k510_hub_check_idle (&self->port, error) &&
      program (self, config, error);
  gst_cam_k510_hub_unlock (&self->port);

  config->isp_properties = gst_cam_k510_isp_properties;
  config->isp_bits = self->bits;
  config->needs_pixels = TRUE;
  config->sensor_resets = config->sensor != NULL;
  return ok;
}
