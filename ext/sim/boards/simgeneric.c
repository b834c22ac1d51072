/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Boards with mainline drivers: raw sensors in a media graph, and cameras that
 * are one plain video node. */

#include "ext/sim/boards/simboards.h"
#include "ext/sim/sensors/simsensors.h"
#include "ext/sim/simcfa.h"
#include "ext/sim/simlens.h"
#include "ext/sim/simsubdev.h"
#include "ext/sim/simvideo.h"

#define MAX_PORTS 2

typedef struct
{
  guint n_ports;
  SimEntity *sensors[MAX_PORTS];
  SimEntity *receivers[MAX_PORTS];
  SimVideo *videos[MAX_PORTS];
  SimLink *inputs[MAX_PORTS];
  /* By receiver, then by how many ports further on the video node is. */
  SimLink *outputs[MAX_PORTS][MAX_PORTS];
} Graph;

static const SimVideoSize yuv_sizes[] = {
  { 1920, 1080, { 30, 15 } },
  { 1280, 720, { 60, 30, 15 } },
  { 640, 480, { 60, 30, 15 } },
  { 360, 270, { 60, 30, 15 } },
  { 320, 240, { 60, 30, 15 } },
  { 0 },
};

static const SimVideoSize webcam_sizes[] = {
  { 640, 480, { 30, 15 } },
  { 320, 240, { 30, 15 } },
  { 0 },
};

static const SimControl picture_controls[] = {
  SIM_CONTROL (BRIGHTNESS, "Brightness", INTEGER, 0, 255, 128),
  SIM_CONTROL (CONTRAST, "Contrast", INTEGER, 0, 255, 128),
  SIM_CONTROL (SATURATION, "Saturation", INTEGER, 0, 255, 128),
  SIM_CONTROL (HFLIP, "Horizontal Flip", BOOLEAN, 0, 1, 0),
  SIM_CONTROL (VFLIP, "Vertical Flip", BOOLEAN, 0, 1, 0),
};

/* What a program that was killed leaves behind. */
static void
leave_stale_state (gpointer data, SimHandle *handle)
{
  static const guint32 values[][2] = {
    { V4L2_CID_HFLIP, 1 },
    { V4L2_CID_VBLANK, 9000 },
    { V4L2_CID_EXPOSURE, 9000 },
    { V4L2_CID_ANALOGUE_GAIN, 200 },
    { V4L2_CID_DIGITAL_GAIN, 1000 },
    { V4L2_CID_TEST_PATTERN, 1 },
  };
  Graph *graph = data;

  if (sim_options_number (handle->options, "stale", 0) == 0)
    return;

  for (guint i = 0; i < graph->n_ports; i++) {
    SimControls *controls = graph->sensors[i]->controls;

    graph->inputs[i]->flags = MEDIA_LNK_FL_ENABLED;
    graph->outputs[i][0]->flags = 0;
    graph->outputs[i][graph->n_ports - 1]->flags = MEDIA_LNK_FL_ENABLED;
    sim_subdev_set_format (
        graph->sensors[i], 0, MEDIA_BUS_FMT_SRGGB8_1X8, 640, 480);
    sim_subdev_set_format (
        graph->receivers[i], 0, MEDIA_BUS_FMT_SGBRG12_1X12, 1234, 566);
    sim_video_set_format (graph->videos[i], V4L2_PIX_FMT_GREY, 322, 98);
    for (guint j = 0; j < G_N_ELEMENTS (values); j++) {
      if (sim_controls_find (controls, values[j][0]))
        sim_controls_set (controls, values[j][0], values[j][1]);
    }
  }
}

static void
add_port (
    Graph *graph, SimMedia *media, SimEntity *sensor, gboolean multiplanar)
{
  const SimVideoInfo info = {
    .driver = "sim-csi",
    .card = "Simulated CSI-2 capture",
    .bus_info = "platform:sim-csi",
    .multiplanar = multiplanar,
    .row_alignment = 64,
    .row_padding = 32,
  };
  guint i = graph->n_ports++;
  g_autofree gchar *receiver_name = g_strdup_printf ("sim-csi2 %u", i);
  g_autofree gchar *video_name = g_strdup_printf ("sim-capture %u", i);
  SimEntity *receiver = sim_media_add_entity (
      media, receiver_name, MEDIA_ENT_F_VID_IF_BRIDGE, 1, 1);

  sim_subdev_register (receiver, &sim_subdev_bridge_ops, NULL);
  sim_subdev_set_format (receiver, 0, MEDIA_BUS_FMT_SBGGR8_1X8, 800, 600);
  graph->sensors[i] = sensor;
  graph->receivers[i] = receiver;
  graph->inputs[i] = sim_media_link (sensor, 0, receiver, 0, 0);
  graph->videos[i] = sim_video_new (sim_entity_board (sensor), i, &info);
  sim_video_add_entity (graph->videos[i], media, video_name);
}

static void
build_graph (SimBoard *board, const gchar *variant, gboolean multiplanar)
{
  static const SimPartOps ops = { .attach = leave_stale_state, .free = g_free };
  SimMedia *media = sim_media_new (
      board, 0, "sim-csi", "Simulated CSI-2 capture", "platform:sim-csi");
  Graph *graph = g_new0 (Graph, 1);

  sim_board_add_part (board, &ops, graph);
  if (g_str_equal (variant, "mono")) {
    add_port (
        graph, media, sim_mono_driver_new (media, "xm400 10-0060"), FALSE);
  } else if (g_str_equal (variant, "rgbir") || g_str_equal (variant, "quad")) {
    g_autofree gchar *name = g_strdup_printf ("imx219_sim_%s 10-0010", variant);

    add_port (graph, media, sim_imx219_driver_new (media, name), FALSE);
    graph->sensors[0]->camera->cfa =
        g_str_equal (variant, "quad") ? SIM_CFA_QUAD : SIM_CFA_RGB_IR;
  } else {
    add_port (graph, media, sim_imx219_driver_new (media, "imx219 10-0010"),
        multiplanar);
    add_port (graph, media, sim_imx219_driver_new (media, "imx219 11-0010"),
        multiplanar);
  }

  for (guint i = 0; i < graph->n_ports; i++) {
    for (guint j = 0; j < graph->n_ports; j++)
      graph->outputs[i][j] = sim_media_link (graph->receivers[i], 1,
          graph->videos[(i + j) % graph->n_ports]->entity, 0, 0);
    if (sim_lens_is_wanted (board->caller->options))
      sim_lens_driver_add (graph->sensors[i], 10 + i);
  }
}

static gdouble
picture_control (const SimVideo *video, guint32 id)
{
  return (gdouble) sim_controls_get (video->controls, id) / 128;
}

static void
sample_plain (gpointer data, SimShot *shot)
{
  const SimVideo *video = data;
  const SimLayout *layout = &video->queue->layout;

  sim_shot_set_automatic (shot, layout->width, layout->height, video->rate);
  shot->view.hflip = sim_controls_get (video->controls, V4L2_CID_HFLIP) != 0;
  shot->view.vflip = sim_controls_get (video->controls, V4L2_CID_VFLIP) != 0;
  shot->isp.brightness = (picture_control (video, V4L2_CID_BRIGHTNESS) - 1) / 2;
  shot->isp.contrast = picture_control (video, V4L2_CID_CONTRAST);
  shot->isp.saturation = picture_control (video, V4L2_CID_SATURATION);
}

static int
count_write (gpointer data, G_GNUC_UNUSED const SimControl *control)
{
  SimCamera *camera = data;

  camera->writes += camera->powered ? 1 : 0;
  return 0;
}

static void
build_plain (SimBoard *board, const SimVideoInfo *info)
{
  static const SimSensorOps ops = { sample_plain, 1, 1, 1, 0 };
  SimVideo *video = sim_video_new (board, 0, info);

  video->camera = sim_camera_new (board, &ops, video);
  video->controls = sim_controls_new (board, picture_controls,
      G_N_ELEMENTS (picture_controls), count_write, video->camera);
}

static void
build_yuv (SimBoard *board, gboolean multiplanar)
{
  static const guint32 single[] = { V4L2_PIX_FMT_NV12, V4L2_PIX_FMT_YUYV, 0 };
  static const guint32 multi[] = { V4L2_PIX_FMT_NV12M, 0 };
  const SimVideoInfo info = {
    .driver = "sim-yuv",
    .card = "Simulated YUV camera",
    .bus_info = "platform:sim-yuv",
    .multiplanar = multiplanar,
    .fourccs = multiplanar ? multi : single,
    .sizes = yuv_sizes,
    .row_alignment = 64,
    .row_padding = 32,
  };

  build_plain (board, &info);
}

static void
build_webcam (SimBoard *board)
{
  static const guint32 native[] = { V4L2_PIX_FMT_SN9C10X, 0 };
  static const guint32 emulated[] = { V4L2_PIX_FMT_RGB24, V4L2_PIX_FMT_YUV420,
    0 };
  const SimVideoInfo info = {
    .driver = "sim-webcam",
    .card = "Simulated webcam",
    .bus_info = "usb-sim-1",
    .fourccs = native,
    .emulated = emulated,
    .sizes = webcam_sizes,
  };

  build_plain (board, &info);
}

/* A coded frame is its start marker, filling, and its number. It is no picture.
 */
static gsize
coded_size (const SimShot *shot)
{
  return 100 + shot->frame % 256;
}

static void
complete_coded (SimQueue *queue, SimBuffer *buffer)
{
  if (queue->layout.format->packing != SIM_PACKING_COMPRESSED)
    return;
  buffer->used[0] = coded_size (&buffer->shot);
  if (queue->layout.format->fourcc == V4L2_PIX_FMT_H264)
    buffer->flags |=
        buffer->shot.frame % 4 ? V4L2_BUF_FLAG_PFRAME : V4L2_BUF_FLAG_KEYFRAME;
}

static void
paint_coded (SimQueue *queue, G_GNUC_UNUSED guint index, const SimShot *shot,
    const SimLayout *layout, guint8 *const memory[])
{
  static const guint8 jpeg[] = { 0xff, 0xd8, 0xff, 0xfe },
                      h264[] = { 0, 0, 0, 1 };

  if (layout->format->packing != SIM_PACKING_COMPRESSED) {
    sim_painter_paint (queue->painter, shot, layout, memory);
    return;
  }
  memset (memory[0], (guint8) shot->frame, coded_size (shot));
  memcpy (memory[0], layout->format->fourcc == V4L2_PIX_FMT_H264 ? h264 : jpeg,
      sizeof (jpeg));
}

static void
build_uvc (SimBoard *board)
{
  static const guint32 fourccs[] = { V4L2_PIX_FMT_MJPEG, V4L2_PIX_FMT_H264,
    V4L2_PIX_FMT_YUYV, 0 };
  SimQueueOps *ops = sim_board_alloc (board, sizeof (SimQueueOps));
  const SimVideoInfo info = {
    .driver = "sim-uvc",
    .card = "Simulated UVC camera",
    .bus_info = "usb-sim-1",
    .fourccs = fourccs,
    .sizes = webcam_sizes,
    .queue_ops = ops,
  };

  *ops = sim_video_queue_ops;
  ops->complete = complete_coded;
  ops->paint = paint_coded;
  build_plain (board, &info);
}

static void
build (SimBoard *board, const gchar *variant)
{
  gboolean multiplanar = g_str_has_suffix (variant, "mplane");

  if (g_str_has_prefix (variant, "yuv"))
    build_yuv (board, multiplanar);
  else if (g_str_equal (variant, "webcam"))
    build_webcam (board);
  else if (g_str_equal (variant, "uvc"))
    build_uvc (board);
  else if (!g_str_equal (variant, "none"))
    build_graph (board, variant, multiplanar);
}

static const SimKey keys[] = {
  { "focus", SIM_KEY_NUMBER, TRUE, NULL, 0, 1, NULL },
  { "stale", SIM_KEY_INTEGER, FALSE, "0", 0, 1, NULL },
  { 0 },
};

const SimBoardType sim_generic_board = {
  .name = "generic",
  .vocabulary = {
      .variants = "default, mplane, yuv, yuv-mplane, mono, rgbir, quad, webcam, uvc, none",
      .keys = keys,
  },
  .build = build,
};
