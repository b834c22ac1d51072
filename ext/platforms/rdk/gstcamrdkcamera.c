/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/rdk/gstcamrdkcamera.h"

#include <errno.h>

#include "ext/io/gstcamv4l2control.h"
#include "ext/platforms/common/gstcamv4l2settings.h"
#include "ext/platforms/rdk/gstcamrdkmodes.h"
#include "ext/io/gstcamlog.h"

/* As many as a mode's `outputs` has room for. */
#define MAX_OUTPUTS 31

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

static gboolean
configure_stream (GstCamRdkCamera *self, GstCamStream *stream, GError **error)
{
  if (stream->output >= self->nodes->len)
    return gst_cam_fail (
        error, GST_CAM_ERROR_FORMAT, "%s has lost a node.", self->camera.label);

  stream->node = self->nodes->pdata[stream->output];
  stream->min_queued = 2;
  /* The X5 numbers the buffers that it delivers, not the frames. */
  if (self->chain->board == GST_CAM_RDK_X5)
    stream->quirks = GST_CAM_QUIRK_BAD_SEQUENCE;
  self->uses_isp |= !stream->mode.raw &&
      g_array_index (self->chain->outputs, GstCamRdkOutput, stream->output)
              .block != GST_CAM_RDK_CAPTURE;

  GST_CAM_INFO (GRAPH, "route %s -> %s -> %s", self->camera.label,
      block_names[g_array_index (
          self->chain->outputs, GstCamRdkOutput, stream->output)
                      .block],
      stream->node->file->path);
  /* The driver hands the format upstream; links and pads need no setting. */
  return gst_cam_node_set_format (stream->node, stream->mode.format,
      stream->width, stream->height, &stream->format, error);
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

  if (first->mode.raw && self->sensor.host)
    return gst_cam_sensor_pad_configure (&self->sensor, config, error);

  if (self->uses_isp && self->chain->board == GST_CAM_RDK_S100 &&
      !may_be_running (camera->sys, "isp_service"))
    g_ptr_array_add (camera->warnings,
        g_strdup ("isp_service is not running, and the S100's ISP needs it. "
                  "Start it, or load `vid_v4l2 scene=0` for raw capture."));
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
  g_ptr_array_unref (self->nodes);
  gst_cam_rdk_chain_unref (self->chain);
}

static const GstCamCameraOps rdk_ops = {
  .list_modes = gst_cam_rdk_list_modes,
  .configure = rdk_configure,
  .set = rdk_set,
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
    if (!gst_cam_node_claim (node, error))
      return FALSE;
    if (!location->alternative || g_str_equal (path, location->video_path))
      self->offered |= 1U << i;
  }
  return TRUE;
}

/* The X5's old driver, known by its lack of G_PARM, takes any control and does
 * nothing. */
static gboolean
forwards_controls (GstCamRdkCamera *self, GstCamNode *node)
{
  struct v4l2_streamparm parm = { .type = node->type };

  return self->chain->board != GST_CAM_RDK_X5 ||
      gst_cam_file_try (node->file, VIDIOC_G_PARM, &parm) != ENOTTY;
}

static gboolean
open_sensor (
    GstCamRdkCamera *self, const GstCamOptions *options, GError **error)
{
  GstCamCamera *camera = &self->camera;
  const GstCamRdkChain *chain = self->chain;
  /* The raw node, if there is one. */
  GstCamNode *node = self->nodes->pdata[self->nodes->len - 1];
  gboolean forwards = forwards_controls (self, node);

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
  take_options (self, options);
  if (!open_nodes (self, location, error) ||
      !open_sensor (self, options, error))
    return NULL;
  return g_steal_pointer (&camera);
}
