/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/k510/gstcamk510outputs.h"

#define MIN_SCALED_SIZE 32
/* The last buffer in the queue never comes back, and the one before it is being
 * filled. */
#define MIN_QUEUED 3
#define YUV_SCALERS (1U << GST_CAM_K510_DS0 | 1U << GST_CAM_K510_DS1)

typedef struct
{
  const gchar *name;
  gboolean ds2;
  guint32 out_format;
  guint32 pad_code;
  /* It only sizes the buffers. */
  guint32 fourcc;
} Format;

static const Format formats[] = {
  { "NV12", FALSE, GST_CAM_K510_FORMAT_NV12, MEDIA_BUS_FMT_Y12_1X12,
      V4L2_PIX_FMT_NV12 },
  { "NV16", FALSE, GST_CAM_K510_FORMAT_NV16, MEDIA_BUS_FMT_YUYV8_2X8,
      V4L2_PIX_FMT_NV16 },
  { "GBR", TRUE, GST_CAM_K510_FORMAT_PLANAR_RGB, MEDIA_BUS_FMT_RGB888_1X24,
      V4L2_PIX_FMT_RGB24 },
  /* Taken for little-endian words; the order of the bytes is not known. */
  { "BGRA", TRUE, GST_CAM_K510_FORMAT_ARGB, MEDIA_BUS_FMT_ARGB8888_1X32,
      V4L2_PIX_FMT_ABGR32 },
};

static const GstCamFormat *
pixel_format (const Format *format)
{
  g_autoptr (GstStructure) s = gst_structure_new (
      "video/x-raw", "format", G_TYPE_STRING, format->name, NULL);

  return gst_cam_format_from_structure (s);
}

static const Format *
find_format (const GstCamStream *stream)
{
  const Format *format = formats;

  while (pixel_format (format) != stream->mode.format)
    format++;
  return format;
}

static void
add_mode (GArray *modes, GstCamMode mode, guint outputs, guint width,
    guint height, gboolean scaled)
{
  guint step = scaled ? 2 : 1;

  mode.outputs = outputs;
  if (outputs &&
      gst_cam_range_init (
          &mode.width, scaled ? MIN_SCALED_SIZE : width, width, step) &&
      gst_cam_range_init (
          &mode.height, scaled ? MIN_SCALED_SIZE : height, height, step))
    g_array_append_val (modes, mode);
}

static void
list_file (const GstCamK510Sensor *sensor, GstCamMode mode, GArray *modes)
{
  for (guint i = 0; i < GST_CAM_K510_N_OUTPUTS; i++) {
    const GstCamK510Output *output = &sensor->outputs[i];
    gboolean ds2 = i == GST_CAM_K510_DS2;

    for (guint f = 0; output->used && f < G_N_ELEMENTS (formats); f++) {
      if (formats[f].ds2 != ds2 || formats[f].out_format != output->format)
        continue;
      mode.format = pixel_format (&formats[f]);
      add_mode (modes, mode, 1U << i, output->width,
          gst_cam_k510_output_lines (sensor, i), FALSE);
    }
  }
}

static gboolean
scalers_keep_up (const GstCamK510Port *port, const GstCamK510Timing *timing,
    const GstCamK510Settings *isp)
{
  g_autoptr (GstCamK510Video) video =
      gst_cam_k510_outputs_describe (port, timing, &(GstCamCaptureConfig){ 0 });
  g_autofree gchar *warning = NULL;

  video->sensors[port->pipeline].outputs[GST_CAM_K510_DS0].used = TRUE;
  warning =
      gst_cam_k510_video_check_rate (video, isp, port->pipeline, timing->fps);
  return !warning || port->abi == GST_CAM_K510_ABI_1_5;
}

void
gst_cam_k510_outputs_list (const GstCamK510Port *port,
    const GstCamK510Timing *timing, const GstCamK510Settings *isp,
    GArray *modes)
{
  GstCamRate rate = gst_cam_rate_from_fps (timing->fps);
  guint width = timing->width, height = timing->height, scalers;
  GstCamMode mode = {
    .min_rate = rate,
    .max_rate = rate,
    .view = (guint64) width * height,
    .sensor_code = timing->code,
    .sensor_width = width,
    .sensor_height = height,
  };

  if (port->file) {
    list_file (&port->file->sensors[port->pipeline], mode, modes);
    return;
  }

  scalers = scalers_keep_up (port, timing, isp) ? YUV_SCALERS : 0;
  for (guint f = 0; f < G_N_ELEMENTS (formats); f++) {
    mode.format = pixel_format (&formats[f]);
    if (!formats[f].ds2)
      add_mode (modes, mode, 1U << GST_CAM_K510_MAIN, width, height, FALSE);
    add_mode (modes, mode, formats[f].ds2 ? 1U << GST_CAM_K510_DS2 : scalers,
        width, height, TRUE);
  }
}

/* The even height at which @width has the shape of @model. */
static guint
height_for (guint width, const GstCamK510Output *model)
{
  return 2 *
      (guint) gst_util_uint64_scale_round (
          width, model->height, 2 * (guint64) model->width);
}

/* The largest crop with the shape of what the scaler makes for @stream. */
static void
fit_crop (GstCamK510Sensor *sensor, const GstCamStream *stream)
{
  GstCamK510Output *crop = &sensor->outputs[GST_CAM_K510_MAIN];
  const GstCamK510Output scaled = {
    .width = gst_cam_k510_sensor_round_width (sensor, stream->width),
    .height = stream->height,
  };
  guint width =
      (guint) gst_util_uint64_scale (crop->height, scaled.width, scaled.height);

  if (width < crop->width)
    crop->width = GST_ROUND_DOWN_16 (width);
  crop->height = MIN (height_for (crop->width, &scaled), crop->height);
}

/* The smallest size with the crop's shape that covers @stream. */
static GstCamK510Output
fit_output (const GstCamK510Sensor *sensor, const GstCamStream *stream)
{
  const GstCamK510Output *crop = &sensor->outputs[GST_CAM_K510_MAIN];
  guint width = gst_cam_k510_sensor_round_width (sensor, stream->width);

  while (width < crop->width && height_for (width, crop) < stream->height)
    width = gst_cam_k510_sensor_round_width (sensor, width + 1);
  return (GstCamK510Output){
    .width = width,
    .height = width < crop->width ? height_for (width, crop) : crop->height,
    .format = find_format (stream)->out_format,
  };
}

static void
describe_sensor (GstCamK510Sensor *sensor, const GstCamK510Timing *timing,
    const GstCamCaptureConfig *config)
{
  GstCamK510Output *crop = &sensor->outputs[GST_CAM_K510_MAIN];

  sensor->total_width = timing->total_width;
  sensor->total_height = timing->total_height;
  sensor->active_width = timing->width;
  sensor->active_height = timing->height;
  sensor->exact = TRUE;
  *crop = (GstCamK510Output){
    .width = timing->width, .height = timing->height, .format = 1
  };
  /* All scalers share the crop. */
  if (config->n_streams == 1 && config->streams[0].output != GST_CAM_K510_MAIN)
    fit_crop (sensor, &config->streams[0]);

  /* Unused outputs need a size too: the kernel divides by it. */
  for (guint i = GST_CAM_K510_DS0; i < GST_CAM_K510_N_OUTPUTS; i++)
    sensor->outputs[i] = (GstCamK510Output){
      .width = GST_ROUND_UP_2 (crop->width / 2),
      .height = GST_ROUND_UP_2 (crop->height / 2),
      .format = 1,
    };
}

GstCamK510Video *
gst_cam_k510_outputs_describe (const GstCamK510Port *port,
    const GstCamK510Timing *timing, const GstCamCaptureConfig *config)
{
  GstCamK510Video *video = port->file ? gst_cam_k510_video_copy (port->file)
                                      : gst_cam_k510_video_new ();
  GstCamK510Sensor *sensor = &video->sensors[port->pipeline];

  if (!port->file)
    describe_sensor (sensor, timing, config);
  for (guint i = 0; i < GST_CAM_K510_N_OUTPUTS; i++)
    sensor->outputs[i].used = FALSE;

  for (guint i = 0; i < config->n_streams; i++) {
    const GstCamStream *stream = &config->streams[i];
    GstCamK510Output *output = &sensor->outputs[stream->output];

    if (!port->file)
      *output = fit_output (sensor, stream);
    output->used = TRUE;
    /* The first drivers know no pitch. */
    if (port->abi == GST_CAM_K510_ABI_1_5)
      output->pitch = output->width;
  }
  return video;
}

/* The driver's bytesperline is its buffer size divided by the height. */
static void
lay_out (GstCamStream *stream, guint pitch, guint plane_height)
{
  const GstCamFormat *format = stream->mode.format;
  GstCamLayout *layout = &stream->format.layout;

  gst_cam_layout_init (layout, format, stream->width, plane_height,
      gst_cam_format_row_size (format, 0, pitch));
  layout->height = stream->height;

  if (format->video_format == GST_VIDEO_FORMAT_GBR) {
    GstCamPlane red = layout->planes[0];

    layout->planes[0] = layout->planes[1];
    layout->planes[1] = layout->planes[2];
    layout->planes[2] = red;
  }
}

gboolean
gst_cam_k510_outputs_set_up (GstCamStream *stream,
    const GstCamK510Sensor *sensor, GstCamFile *isp, GError **error)
{
  const GstCamK510Output *output = &sensor->outputs[stream->output];
  const GstCamK510Output *crop = &sensor->outputs[GST_CAM_K510_MAIN];
  const Format *format = find_format (stream);
  guint width = gst_cam_k510_sensor_round_width (sensor, output->width);
  guint pitch = gst_cam_k510_output_pitch (sensor, stream->output);
  /* The first drivers want the node's width here. */
  struct v4l2_mbus_framefmt pad = { GST_ROUND_UP_16 (width), output->height,
    .code = format->pad_code, .field = V4L2_FIELD_NONE };

  /* With any less than the pitch, the DMA would overrun the buffers. */
  if (!gst_cam_subdev_set_format (isp, 1 + stream->output, &pad, error) ||
      !gst_cam_node_set_format (stream->node,
          gst_cam_format_from_fourcc (format->fourcc), pitch, output->height,
          &stream->format, error))
    return FALSE;

  lay_out (stream, pitch, output->height);
  gst_cam_stream_centre (
      stream, width, gst_cam_k510_output_lines (sensor, stream->output));
  stream->shown[0] =
      (gdouble) gst_cam_k510_sensor_round_width (sensor, crop->width) /
      gst_cam_k510_sensor_round_width (sensor, sensor->active_width);
  stream->shown[1] = (gdouble) crop->height / sensor->active_height;
  stream->format.field = V4L2_FIELD_NONE;
  stream->format.colorimetry = (GstVideoColorimetry){
    GST_VIDEO_COLOR_RANGE_0_255,
    format->ds2 ? GST_VIDEO_COLOR_MATRIX_RGB : GST_VIDEO_COLOR_MATRIX_BT601,
    GST_VIDEO_TRANSFER_SRGB,
    GST_VIDEO_COLOR_PRIMARIES_BT709,
  };
  stream->min_queued = MIN_QUEUED;
  /* STREAMON sends the first frame to the scratch block. */
  stream->skip_frames = 1;
  stream->quirks = GST_CAM_QUIRK_BAD_SEQUENCE | GST_CAM_QUIRK_READ_ONLY;
  return TRUE;
}
