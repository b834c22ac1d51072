/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/rdk/gstcamrdkcamera.h"

#include <errno.h>

#include "ext/io/gstcamv4l2control.h"
#include "ext/platforms/common/gstcamv4l2settings.h"
#include "ext/platforms/rdk/gstcamrdkmodes.h"
#include "ext/io/gstcamlog.h"

/* As many as a mode's `outputs` has room for. */
#define MAX_OUTPUTS 31
#define IDLE_BUFFERS 2

/* FALSE only if processes can be seen and @name is not among them. */
static gboolean
may_be_running (GstCamSys *sys, const gchar *name)
{
  g_auto (GStrv) processes = gst_cam_sys_list_numbered (sys, "/proc", "");

  for (guint i = 0; processes[i]; i++) {
    g_autofree gchar *path = g_build_filename (processes[i], "comm", NULL);
    g_autofree gchar *command = gst_cam_sys_read_text (sys, path);

    if (g_strcmp0 (command, name) == 0)
      return TRUE;
  }
  return !processes[0];
}

G_GNUC_UNUSED static const gchar *const block_names[] = {
  [GST_CAM_RDK_ISP] = "ISP",
  [GST_CAM_RDK_SCALER] = "ISP -> scaler",
  [GST_CAM_RDK_UNKNOWN] = "unknown block",
  [GST_CAM_RDK_CAPTURE] = "capture block",
};

/* The X5's old driver is known by its lack of G_PARM. */
static gboolean
is_old_x5 (GstCamRdkCamera *self, GstCamNode *node)
{
  struct v4l2_streamparm parm = { .type = node->type };

  return self->chain->board == GST_CAM_RDK_X5 &&
      gst_cam_file_try (node->file, VIDIOC_G_PARM, &parm) == ENOTTY;
}

static const GstCamRdkOutput *
nth_output (const GstCamRdkCamera *self, guint index)
{
  return &g_array_index (self->chain->outputs, GstCamRdkOutput, index);
}

/* Asks for the next width that the scaler really writes, in the same shape; the
 * frame is the middle of that. */
static gboolean
set_x5_scaler (GstCamRdkCamera *self, GstCamStream *stream, GError **error)
{
  GstCamLayout *layout = &stream->format.layout;
  guint width = GST_ROUND_UP_N (stream->width, GST_CAM_RDK_X5_WIDTH_STEP);
  guint height = GST_ROUND_DOWN_2 (stream->height * width / stream->width);
  GstCamRdkSize min, max;

  gst_cam_rdk_get_scaler_limits (
      self, nth_output (self, stream->output), &stream->mode, &min, &max);
  height = MIN (height, MIN (max.height, stream->mode.height.max));
  height = MAX (height, stream->height);
  if (!gst_cam_node_set_format (stream->node, stream->mode.format, width,
          height, &stream->format, error))
    return FALSE;
  layout->width = stream->width;
  layout->height = stream->height;
  gst_cam_stream_centre (stream, width, height);
  return TRUE;
}

/* The driver hands the format upstream; links and pads need no setting. */
static gboolean
set_format (GstCamRdkCamera *self, GstCamStream *stream, GError **error)
{
  const GstCamFormat *format = stream->mode.format;
  GstCamRdkBlock block = nth_output (self, stream->output)->block;
  gboolean x5 = self->chain->board == GST_CAM_RDK_X5;

  stream->node = self->nodes->pdata[stream->output];
  if (x5 && block == GST_CAM_RDK_SCALER)
    return set_x5_scaler (self, stream, error);
  if (!gst_cam_node_set_format (stream->node, format, stream->width,
          stream->height, &stream->format, error))
    return FALSE;

  /* The capture block does not round its rows up, as its node says it does. */
  if (x5 && block == GST_CAM_RDK_CAPTURE &&
      gst_cam_format_n_planes (format) == 1)
    stream->format.layout.planes[0].stride =
        gst_cam_format_row_size (format, 0, stream->width);
  return TRUE;
}

static gboolean
configure_stream (GstCamRdkCamera *self, GstCamStream *stream, GError **error)
{
  GstCamRdkBlock block;

  if (stream->output >= self->nodes->len)
    return gst_cam_fail (
        error, GST_CAM_ERROR_FORMAT, "%s has lost a node.", self->camera.label);

  block = nth_output (self, stream->output)->block;
  stream->min_queued = 2;
  stream->quirks = GST_CAM_QUIRK_READ_ONLY;
  /* The X5 numbers the buffers that it delivers, not the frames. */
  if (self->chain->board == GST_CAM_RDK_X5)
    stream->quirks |= GST_CAM_QUIRK_BAD_SEQUENCE;
  self->uses_isp |= !stream->mode.raw && block != GST_CAM_RDK_CAPTURE;

  GST_CAM_INFO (GRAPH, "route %s -> %s -> %s", self->camera.label,
      block_names[block], nth_output (self, stream->output)->path);
  return set_format (self, stream, error);
}

/* The X5's old driver starts a scaler only once all its channels stream. */
static gboolean
configure_idle_channels (
    GstCamRdkCamera *self, const GstCamCaptureConfig *config, GError **error)
{
  const GstCamStream *scaled = NULL;
  guint used = 0;

  g_array_set_size (self->idle_streams, 0);
  for (guint i = 0; i < config->n_streams; i++) {
    used |= 1U << config->streams[i].output;
    if (nth_output (self, config->streams[i].output)->block ==
        GST_CAM_RDK_SCALER)
      scaled = &config->streams[i];
  }
  if (!scaled || !is_old_x5 (self, scaled->node))
    return TRUE;

  for (guint i = 0; i < self->nodes->len; i++) {
    GstCamStream idle = { .mode = scaled->mode, .output = i };
    GstCamRdkSize min, max;

    if (used >> i & 1 || nth_output (self, i)->block != GST_CAM_RDK_SCALER)
      continue;
    gst_cam_rdk_get_scaler_limits (
        self, nth_output (self, i), &idle.mode, &min, &max);
    idle.width = min.width;
    idle.height = min.height;
    GST_CAM_INFO (GRAPH, "%s runs idle, as the old driver demands",
        nth_output (self, i)->path);
    if (!set_format (self, &idle, error))
      return FALSE;
    g_array_append_val (self->idle_streams, idle);
  }
  return TRUE;
}

static gboolean
rdk_started (GstCamCamera *camera, GError **error)
{
  GstCamRdkCamera *self = (GstCamRdkCamera *) camera;

  for (guint i = 0; i < self->idle_streams->len; i++) {
    const GstCamStream *idle =
        &g_array_index (self->idle_streams, GstCamStream, i);
    GstCamQueue *queue = gst_cam_queue_new (
        idle->node, &idle->format.layout, IDLE_BUFFERS, 1, error);

    if (!queue)
      return FALSE;
    g_ptr_array_add (self->idle_queues, queue);
    if (!gst_cam_queue_start (queue, error))
      return FALSE;
  }
  return TRUE;
}

static void
free_idle_queue (gpointer queue)
{
  gst_cam_queue_stop (queue);
  gst_cam_queue_unref (queue);
}

static void
rdk_stopped (GstCamCamera *camera)
{
  g_ptr_array_set_size (((GstCamRdkCamera *) camera)->idle_queues, 0);
}

/* A raw stream leaves its frame length in the sensor's driver. */
static void
reset_frame_length (GstCamFile *sensor)
{
  GstCamV4l2Control vblank;

  if (gst_cam_v4l2_control_query (sensor, V4L2_CID_VBLANK, &vblank) &&
      vblank.writable)
    gst_cam_v4l2_control_set (sensor, V4L2_CID_VBLANK, vblank.initial);
}

static gboolean
rdk_configure (
    GstCamCamera *camera, GstCamCaptureConfig *config, GError **error)
{
  GstCamRdkCamera *self = (GstCamRdkCamera *) camera;
  const GstCamStream *first = &config->streams[0];

  self->uses_isp = FALSE;
  /* Listing the modes has left the sensor in any of them. */
  if (first->mode.sensor_width &&
      !gst_cam_rdk_set_sensor_mode (self, &first->mode, error))
    return FALSE;
  for (guint i = 0; i < config->n_streams; i++) {
    if (!configure_stream (self, &config->streams[i], error))
      return FALSE;
  }
  if (!configure_idle_channels (self, config, error))
    return FALSE;

  if (first->mode.raw && self->sensor.host)
    return gst_cam_sensor_pad_configure (&self->sensor, config, error);

  if (self->uses_isp && self->chain->board == GST_CAM_RDK_S100 &&
      !may_be_running (camera->sys, "isp_service"))
    g_ptr_array_add (camera->warnings,
        g_strdup ("isp_service is not running, and the S100's ISP needs it. "
                  "Start it, or load `vid_v4l2 scene=0` for raw capture."));
  gst_cam_sensor_pad_begin (&self->sensor);
  reset_frame_length (self->sensor.file);
  return gst_cam_node_set_rate (first->node, &config->rate, error);
}

static gboolean
rdk_set (
    GstCamCamera *camera, GstCamSetting setting, gdouble value, GError **error)
{
  GstCamRdkCamera *self = (GstCamRdkCamera *) camera;

  if (self->uses_isp &&
      (setting == GST_CAM_SETTING_EXPOSURE || setting == GST_CAM_SETTING_GAIN))
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "the RDK's ISP exposes the sensor by itself; isp=software takes over, "
        "in a scene with a raw node");
  return gst_cam_settings_set (camera, setting, value, error);
}

static void
rdk_close (GstCamCamera *camera)
{
  GstCamRdkCamera *self = (GstCamRdkCamera *) camera;

  g_clear_pointer (&self->sensor.host, gst_cam_sensor_host_free);
  g_clear_pointer (&self->sensor.file, gst_cam_file_unref);
  g_ptr_array_unref (self->idle_queues);
  g_array_unref (self->idle_streams);
  g_ptr_array_unref (self->nodes);
  gst_cam_rdk_chain_unref (self->chain);
}

static const GstCamCameraOps rdk_ops = {
  .list_modes = gst_cam_rdk_list_modes,
  .configure = rdk_configure,
  .set = rdk_set,
  .started = rdk_started,
  .stopped = rdk_stopped,
  .close = rdk_close,
};

/* The X5's driver initialises itself while formats and sizes are listed, so
 * that has to come before any other call. */
static void
wake_up (GstCamNode *node)
{
  g_autoptr (GPtrArray) formats = gst_cam_platform_list_formats (node, 0);
  g_autoptr (GArray) sizes = g_array_new (FALSE, TRUE, sizeof (GstCamMode));

  for (guint i = 0; i < formats->len; i++)
    gst_cam_node_list_sizes (node, formats->pdata[i], sizes);
}

static gboolean
claim (GstCamRdkCamera *self, GstCamNode *node, GError **error)
{
  g_autoptr (GError) failure = NULL;

  return gst_cam_node_claim (node, &failure) ||
      gst_cam_fail (error, failure->code, "%s%s", failure->message,
          failure->code == GST_CAM_ERROR_BUSY && is_old_x5 (self, node)
              ? " If its user was killed, this driver keeps it busy until a "
                "reboot."
              : "");
}

/* All are claimed, since a format on any of them changes the sensor's. */
static gboolean
open_nodes (
    GstCamRdkCamera *self, const GstCamLocation *location, GError **error)
{
  GArray *outputs = self->chain->outputs;

  for (guint i = 0; i < MIN (outputs->len, MAX_OUTPUTS); i++) {
    const gchar *path = g_array_index (outputs, GstCamRdkOutput, i).path;
    GstCamNode *node = gst_cam_node_open (self->camera.sys, path, error);

    if (!node)
      return FALSE;
    g_ptr_array_add (self->nodes, node);
    wake_up (node);
    if (!claim (self, node, error))
      return FALSE;
    if (!location->alternative || g_str_equal (path, location->video_path))
      self->offered |= 1U << i;
  }
  return TRUE;
}

static gboolean
open_sensor (
    GstCamRdkCamera *self, const GstCamOptions *options, GError **error)
{
  GstCamCamera *camera = &self->camera;
  const GstCamRdkChain *chain = self->chain;
  /* The raw node, if there is one. */
  GstCamNode *node = self->nodes->pdata[self->nodes->len - 1];
  /* The old driver takes any control and does nothing. */
  gboolean forwards = !is_old_x5 (self, node);

  self->sensor.pad = chain->sensor_pad;
  self->sensor.file = chain->sensor_path
      ? gst_cam_file_open (camera->sys, chain->sensor_path, error)
      : gst_cam_file_ref (node->file);
  if (!self->sensor.file)
    return FALSE;

  if (chain->sensor_path)
    g_ptr_array_add (
        camera->control_files, gst_cam_file_ref (self->sensor.file));
  for (gint i = -1; forwards && (i = g_bit_nth_lsf (self->offered, i)) >= 0;)
    g_ptr_array_add (camera->control_files,
        gst_cam_file_ref (((GstCamNode *) self->nodes->pdata[i])->file));

  return (!chain->sensor_path && !forwards) ||
      gst_cam_sensor_pad_open (
          &self->sensor, camera, chain->name, options, error);
}

/* The vendor's names go on after the chip's: ar0820std. */
static gboolean
is_same_chip (const gchar *name, const gchar *entity)
{
  return g_ascii_strncasecmp (
             name, entity, MIN (strlen (name), strcspn (entity, " "))) == 0;
}

static void
take_options (GstCamRdkCamera *self, const GstCamOptions *options)
{
  GstCamCamera *camera = &self->camera;

  if (options->use_libv4l2)
    gst_cam_camera_ignore (
        camera, "use-libv4l2", "libv4l2 is kept away from vendors' drivers");
  if (options->has_i2c_bus)
    gst_cam_camera_ignore (
        camera, "i2c-bus", "in V4L2 mode the RDK's kernel drives the sensor");

  self->port = options->wiring->vendor;
  for (guint i = 0; self->port && i < self->port->notes->len; i++)
    g_ptr_array_add (camera->warnings, g_strdup (self->port->notes->pdata[i]));
  if (self->port && options->sensor && self->chain->sensor_path &&
      !is_same_chip (options->sensor, self->chain->name))
    g_ptr_array_add (camera->warnings,
        g_strdup_printf ("The board file is for %s, but the camera is %s.",
            options->sensor, camera->label));
}

GstCamCamera *
gst_cam_rdk_camera_open (GstCamSys *sys, const GstCamLocation *location,
    const GstCamOptions *options, GError **error)
{
  g_autoptr (GstCamCamera) camera = gst_cam_camera_new (
      sizeof (GstCamRdkCamera), &rdk_ops, sys, location->name);
  GstCamRdkCamera *self = (GstCamRdkCamera *) camera;

  self->chain = gst_cam_rdk_chain_ref (location->details);
  self->nodes =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_cam_node_free);
  self->idle_streams = g_array_new (FALSE, TRUE, sizeof (GstCamStream));
  self->idle_queues = g_ptr_array_new_with_free_func (free_idle_queue);
  take_options (self, options);
  if (!open_nodes (self, location, error) ||
      !open_sensor (self, options, error))
    return NULL;
  return g_steal_pointer (&camera);
}
