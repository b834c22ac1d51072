/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/gstcamvinstreams.h"

#include <string.h>

#include "ext/io/gstcamcolorimetry.h"
#include "ext/io/gstcamlog.h"

#define FRAMES_LOST_TO_FLIP 3

static gboolean
issue (GstCamVinCamera *self, guint index, GstCamVinCall call, GError **error)
{
  return gst_cam_vin_params_issue (
      &self->params, call, self->nodes[index]->file, error);
}

static gboolean
open_stream (GstCamVinCamera *self, GstCamCaptureConfig *config, guint index,
    GError **error)
{
  GstCamStream *stream = &config->streams[index];

  if (!gst_cam_vin_camera_open_node (
          self, index, self->outputs[stream->output], error))
    return FALSE;
  stream->node = self->nodes[index];
  return index > 0 || issue (self, index, GST_CAM_VIN_VE_ONLINE, error);
}

/* Older DMA blocks are known to be right only for multiples of 16 pixels, so a
 * few more are captured where the sensor has them. */
static guint
captured_width (const GstCamStream *stream)
{
  guint padded = GST_ROUND_UP_16 (stream->width);

  return padded <= stream->mode.width.max ? padded : stream->width;
}

/* The driver names JPEG's full range whatever it delivers; its default matrix
 * is BT.601 with the limited range. Only the vendor's software may follow the
 * name. GREY is the luma of that picture, and would pass for full-range raw
 * data if the caps said nothing. */
static GstVideoColorimetry
find_colorimetry (
    GstCamVinCamera *self, const struct v4l2_pix_format_mplane *got)
{
  GstVideoColorimetry colorimetry = { 0 };

  if (self->is_raw)
    return colorimetry;
  if (self->isp_owner >= GST_CAM_VIN_ISP_BY_SERVER && got->colorspace)
    return gst_cam_colorimetry_from_v4l2 (
        gst_cam_format_from_fourcc (V4L2_PIX_FMT_NV12), got);
  gst_video_colorimetry_from_string (&colorimetry, GST_VIDEO_COLORIMETRY_BT601);
  return colorimetry;
}

static gboolean
format_stream (GstCamVinCamera *self, GstCamCaptureConfig *config, guint index,
    GError **error)
{
  GstCamStream *stream = &config->streams[index];
  const GstCamFormat *format = stream->mode.format;
  guint n_memories = format->separate ? gst_cam_format_n_planes (format) : 1;
  GstCamLayout wanted = { format, captured_width (stream), stream->height,
    { { 0 } } };
  GstCamRate rate = stream->mode.max_rate;
  struct v4l2_pix_format_mplane got;

  if (!gst_cam_vin_node_set_format (stream->node, &self->params, self->wdr,
          rate.n * gst_cam_vin_camera_divisor (self) / rate.d, &wanted, &got,
          error))
    return FALSE;

  if (got.width != wanted.width || got.height != wanted.height ||
      got.num_planes != n_memories)
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%s turns %" GST_FOURCC_FORMAT " at %ux%u into %ux%u in %u planes.\n"
        "Ask for that size, or stop the program that holds the sensor in "
        "another mode.",
        stream->node->file->path, GST_FOURCC_ARGS (format->fourcc),
        wanted.width, wanted.height, got.width, got.height, got.num_planes);

  /* The driver's bytesperline counts the chroma too; the DMA pads no row. */
  gst_cam_layout_init (&stream->format.layout, format, stream->width,
      stream->height, gst_cam_format_row_size (format, 0, wanted.width));
  gst_cam_stream_centre (stream, wanted.width, wanted.height);
  stream->format.colorimetry = find_colorimetry (self, &got);
  stream->format.field = V4L2_FIELD_NONE;
  return TRUE;
}

static gboolean
redo_stream (GstCamVinCamera *self, GstCamCaptureConfig *config, guint index,
    GError **error)
{
  return open_stream (self, config, index, error) &&
      format_stream (self, config, index, error);
}

/* Each S_FMT chooses the sensor's mode anew, and leaves the other scalers set
 * for the old one. Only a streaming sensor keeps its mode on every kernel, so
 * the @leader streams while the others are set, and then starts over. */
static gboolean
follow_leader (GstCamVinCamera *self, GstCamCaptureConfig *config, guint leader,
    GError **error)
{
  GstCamStream *stream = &config->streams[leader];
  g_autoptr (GstCamQueue) queue = NULL;

  GST_CAM_DEBUG (GRAPH,
      "stream %u holds the sensor's mode while the others are set", leader);
  if (!redo_stream (self, config, leader, error))
    return FALSE;
  queue = gst_cam_vin_node_run (stream->node, &stream->format.layout, error);
  if (!queue)
    return FALSE;

  for (guint i = 0; i < config->n_streams; i++) {
    if (i != leader && !redo_stream (self, config, i, error))
      return FALSE;
  }

  gst_cam_queue_stop (queue);
  return redo_stream (self, config, leader, error);
}

/* The area of the sensor's present mode. Without the sensor's word, each size
 * has to count as a mode of its own. */
static guint64
mode_area (GstCamVinCamera *self, const GstCamStream *stream)
{
  GstCamVinWindow window;

  if (self->subdev && gst_cam_vin_sensor_get_window (self->subdev, &window))
    return (guint64) window.width * window.height;
  return (guint64) stream->width * stream->height;
}

static gboolean
format_streams (
    GstCamVinCamera *self, GstCamCaptureConfig *config, GError **error)
{
  guint64 least = G_MAXUINT64, most = 0;
  guint leader = 0;

  for (guint i = 0; i < config->n_streams; i++) {
    if (!open_stream (self, config, i, error))
      return FALSE;
  }
  for (guint i = 0; i < config->n_streams; i++) {
    guint64 area;

    if (!format_stream (self, config, i, error))
      return FALSE;
    area = mode_area (self, &config->streams[i]);
    leader = area > most ? i : leader;
    least = MIN (least, area);
    most = MAX (most, area);
  }
  return least == most || follow_leader (self, config, leader, error);
}

/* An earlier program's divider may still be set. */
static gboolean
set_divider (
    GstCamVinCamera *self, guint index, GstCamVinCall call, GError **error)
{
  guint32 none[4] = { 0 };

  if (!self->params.calls[call].asked_by)
    gst_cam_vin_call (self->nodes[index]->file, call, none);
  return issue (self, index, call, error);
}

static gboolean
finish_stream (
    GstCamVinCamera *self, GstCamStream *stream, guint index, GError **error)
{
  GST_CAM_INFO (GRAPH, "route %s%s", self->outputs[stream->output]->route,
      self->is_raw ? "; raw, so the ISP and the scaler are bypassed" : "");
  GST_CAM_INFO (GRAPH, "%s stores %ux%u %" GST_FOURCC_FORMAT ", stride %u",
      stream->node->file->path, stream->width, stream->height,
      GST_FOURCC_ARGS (stream->mode.format->fourcc),
      stream->format.layout.planes[0].stride);
  self->numbers[index] = self->outputs[stream->output]->number;
  if (!self->is_raw && !self->refuses_outlines)
    gst_cam_vin_outlines_init (&self->outlines[stream->output],
        stream->node->file, self->numbers[index]);
  stream->undone_flips = self->undone_flips;
  stream->min_queued = GST_CAM_VIN_MIN_QUEUED;
  stream->skip_frames = self->flips_late ? FRAMES_LOST_TO_FLIP : 0;
  /* Some kernels count the frames that are left out, and others do not. */
  stream->quirks = GST_CAM_QUIRK_HOLDS_BACK |
      (gst_cam_vin_camera_divisor (self) > 1 ? GST_CAM_QUIRK_BAD_SEQUENCE : 0);

  if (self->dma_flips &&
      !gst_cam_file_check (stream->node->file, "VIDIOC_S_CTRL for the flips",
          gst_cam_vin_node_set_flips (stream->node, self->mosaic_flips), error))
    return FALSE;
  return issue (self, index, GST_CAM_VIN_VIPP_SHRINK, error) &&
      issue (self, index, GST_CAM_VIN_TDM_SPEED, error) &&
      issue (self, index, GST_CAM_VIN_TOP_CLK, error) &&
      set_divider (self, index, GST_CAM_VIN_FPS_DS, error) &&
      set_divider (self, index, GST_CAM_VIN_PARSER_FPS, error) &&
      issue (self, index, GST_CAM_VIN_SYNC, error);
}

static gboolean
check_request (
    GstCamVinCamera *self, const GstCamCaptureConfig *config, GError **error)
{
  static const gchar bypassed[] =
      "raw capture bypasses the ISP and the scaler; set isp=hardware";
  const GstCamVinParams *params = &self->params;

  for (guint i = 0; i < config->n_streams; i++) {
    /* After a restart there may be fewer nodes than the streams count on. */
    if (config->streams[i].output >= self->n_outputs)
      return gst_cam_fail (error, GST_CAM_ERROR_FORMAT, "%s has lost a node.",
          self->camera.label);
    if (!self->outputs[config->streams[i].output]->has_tdm &&
        !gst_cam_vin_params_refuse (params, GST_CAM_VIN_TDM_SPEED,
            "this pipeline has no TDM stage", error))
      return FALSE;
  }
  return !self->is_raw ||
      (gst_cam_vin_params_refuse (
           params, GST_CAM_VIN_VIPP_SHRINK, bypassed, error) &&
          gst_cam_vin_params_refuse (params, GST_CAM_VIN_DMA_MERGE,
              "the driver misplaces the right half of a raw frame; set "
              "isp=hardware",
              error) &&
          gst_cam_vin_params_refuse (
              params, GST_CAM_VIN_ISP_ATTR, bypassed, error));
}

static void
check_forced_mode (GstCamVinCamera *self, const GstCamVinWindow *window)
{
  GstCamCamera *camera = &self->camera;
  g_autofree gchar *reason = g_strdup_printf (
      "the driver takes the mode nearest to the largest output, %ux%u",
      window->width, window->height);

  if (camera->forced_width &&
      !self->params.calls[GST_CAM_VIN_DMA_MERGE].asked_by &&
      (camera->forced_width != window->width ||
          camera->forced_height != window->height))
    gst_cam_camera_ignore (camera, "sensor-mode", reason);
}

/* A scaler takes the middle of the sensor's picture, in its own shape. */
static void
note_shown (GstCamStream *stream, const GstCamVinWindow *window)
{
  const gdouble shape = (gdouble) stream->written[0] * window->height /
      ((gdouble) stream->written[1] * MAX (window->width, 1));

  stream->shown[0] = MIN (shape, 1);
  stream->shown[1] = shape > 1 ? 1 / shape : 1;
}

static void
note_views (GstCamVinCamera *self, GstCamCaptureConfig *config,
    const GstCamVinWindow *window)
{
  gboolean zooms = !self->params.calls[GST_CAM_VIN_DMA_MERGE].asked_by &&
      !self->params.calls[GST_CAM_VIN_SENSOR_ISP_CFG].payload[1];

  config->max_zoom = 1;
  if (self->params.calls[GST_CAM_VIN_VIPP_SHRINK].asked_by)
    return;
  for (guint i = 0; i < config->n_streams; i++) {
    note_shown (&config->streams[i], window);
    zooms &= self->numbers[i] < GST_CAM_VIN_FIRST_UNSCALED_NODE;
  }
  if (!zooms)
    return;
  gst_cam_vin_zoom_init (&self->zoom, config,
      (guint[]){ window->width, window->height },
      self->dma_flips ? self->mosaic_flips : 0);
  /* For the first frame; a failure shows when the stream sets it again. */
  gst_cam_vin_zoom_set (&self->zoom, self->aim, NULL);
}

/* The scaler cuts the frame to the first output's shape, unless it shrinks it.
 */
static void
attach_isp (GstCamVinCamera *self, GstCamCaptureConfig *config,
    const GstCamVinWindow *window)
{
  GstCamStream *first = &config->streams[0];
  const GstCamFormat *bus = gst_cam_format_from_bus_code (window->bus_code);
  const gdouble aspect = self->params.calls[GST_CAM_VIN_VIPP_SHRINK].asked_by
      ? (gdouble) window->width / window->height
      : (gdouble) first->width / first->height;
  GstCamVinIspFormat format = {
    .size = { window->width, window->height },
    .bits = bus && bus->bits ? bus->bits : 10,
    .view = { MIN (window->width, (guint) (window->height * aspect + 0.5)),
        MIN (window->height, (guint) (window->width / aspect + 0.5)) },
    .flips = self->dma_flips ? self->mosaic_flips : 0,
  };

  for (guint i = 0; i < config->n_streams; i++)
    format.isps |= 1U << self->outputs[config->streams[i].output]->isp;
  /* The driver has had its say in the mode. */
  first->mode.sensor_width = window->width;
  first->mode.sensor_height = window->height;
  gst_cam_vin_isp_configure (self->isp, &format, config);
}

static gboolean
attach_sensor (
    GstCamVinCamera *self, GstCamCaptureConfig *config, GError **error)
{
  GstCamVinWindow window;

  if (!self->subdev || !gst_cam_vin_sensor_get_window (self->subdev, &window))
    return TRUE;
  GST_CAM_INFO (SENSOR,
      "the driver has set %s to %ux%u %s (0x%04x) at %u fps: hts %u, vts %u, "
      "pixel clock %u Hz, WDR mode %u",
      self->camera.label, window.width, window.height,
      gst_cam_format_bus_name (window.bus_code), window.bus_code,
      gst_cam_vin_window_fps (&window), window.hts, window.vts, window.pclk,
      window.wdr_mode);
  check_forced_mode (self, &window);
  if (!self->is_raw)
    note_views (self, config, &window);
  if (!self->sensor ||
      (self->isp_owner >= GST_CAM_VIN_ISP_BY_SERVER && !self->is_raw))
    return TRUE;

  config->sensor = self->sensor;
  if (!gst_cam_vin_sensor_init (
          self->sensor, &window, gst_cam_vin_camera_divisor (self), error))
    return FALSE;

  if (gst_cam_vin_sensor_gain_is_fixed (self->sensor))
    gst_cam_camera_ignore (&self->camera, "gain",
        "the sensor's driver lacks VIDIOC_VIN_SENSOR_EXP_GAIN, and its gain "
        "control cannot go down to 1");

  if (self->is_raw && self->isp_owner == GST_CAM_VIN_ISP_BY_LIBRARY)
    gst_cam_camera_ignore (&self->camera, "vendor-params: isp-library",
        "raw capture bypasses the ISP");
  else if (!self->is_raw && self->isp_owner == GST_CAM_VIN_ISP_BY_US)
    attach_isp (self, config, &window);
  else if (!self->is_raw && !gst_cam_vin_isp_has_failed (self->isp))
    g_ptr_array_add (self->camera.warnings,
        g_strdup ("The ISP runs without Allwinner's libAWIspApi.so, and so "
                  "without tuning and white balance; on this chip or in this "
                  "mode only vendor-params=\"p,isp-library=true\" or the "
                  "software ISP has them."));
  return TRUE;
}

gboolean
gst_cam_vin_configure (
    GstCamCamera *camera, GstCamCaptureConfig *config, GError **error)
{
  GstCamVinCamera *self = (GstCamVinCamera *) camera;
  const GstCamMode *mode = &config->streams[0].mode;

  gst_cam_vin_isp_stopped (self->isp);
  self->is_raw = mode->raw;
  self->n_streams = config->n_streams;
  self->n_frames = 0;
  self->first_output = config->streams[0].output;
  memset (self->outlines, 0, sizeof self->outlines);
  config->rate = mode->max_rate;
  config->sensor_resets = TRUE;
  if (!gst_cam_vin_camera_start_over (self, error) ||
      !check_request (self, config, error) ||
      !format_streams (self, config, error))
    return FALSE;

  for (guint i = 0; i < config->n_streams; i++) {
    if (!finish_stream (self, &config->streams[i], i, error))
      return FALSE;
  }
  if (self->params.calls[GST_CAM_VIN_VE_ONLINE].payload[0])
    g_ptr_array_add (camera->warnings,
        g_strdup ("vendor-params: with ve-online the frames go to the "
                  "encoder, and may never reach camsrc."));
  return attach_sensor (self, config, error);
}

gboolean
gst_cam_vin_started (GstCamCamera *camera, GError **error)
{
  GstCamVinCamera *self = (GstCamVinCamera *) camera;

  gst_cam_vin_isp_started (self->isp);
  for (guint i = 0; !self->is_raw &&
       self->isp_owner == GST_CAM_VIN_ISP_BY_LIBRARY && i < self->n_streams;
       i++) {
    if (!gst_cam_vin_library_start (&self->library, self->numbers[i],
            self->params.calls[GST_CAM_VIN_DMA_MERGE].asked_by != NULL, error))
      return FALSE;
  }
  if (self->flips_late &&
      gst_cam_vin_node_set_flips (self->nodes[0], self->flips) != 0)
    gst_cam_camera_ignore (
        camera, "video-direction", "the driver rejects the flip");
  return issue (self, 0, GST_CAM_VIN_ISP_ATTR, error);
}
