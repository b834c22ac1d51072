/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* D-Robotics RDK X5, S100 and S600: their graphs and kernel modules. */

#include "ext/sim/boards/simboards.h"
#include "ext/sim/boards/simrdknode.h"
#include "ext/sim/sensors/simsensors.h"

#define N_SENSORS 2
#define N_X5_PORTS 4
#define N_S100_GMSL_NODES 4
#define N_S600_NODES 18
#define LAST_INSTANCE 3

typedef struct
{
  SimBoard *board;
  SimMedia *media;
  RdkDriver driver;
  /* Of the port that is being built; NULL if it is empty. */
  SimEntity *sensor;
  SimVideo **channels;
  guint n_nodes;
  const gchar *graph, *lacks;
} Builder;

/* A sensor's driver with a mode less. */
typedef struct
{
  SimEntityOps ops;
  const SimEntityOps *whole;
} Lacking;

static int
skip_1080p (SimEntity *entity, SimFile *file, guint32 request, void *arg)
{
  const SimEntityOps *whole = ((const Lacking *) entity->ops)->whole;
  struct v4l2_subdev_frame_size_enum *size = arg;
  guint skipped = request == VIDIOC_SUBDEV_ENUM_FRAME_SIZE && size->index > 0;
  int result;

  if (skipped)
    size->index++;
  result = whole->ioctl (entity, file, request, arg);
  if (skipped)
    size->index--;
  return result;
}

static void
add_modules (SimBoard *board, const gchar *names)
{
  g_auto (GStrv) list = g_strsplit (names, " ", -1);

  for (guint i = 0; list[i]; i++) {
    g_autofree gchar *path =
        g_strdup_printf ("/sys/module/%s/initstate", list[i]);

    sim_board_add_text (board, path, "live\n");
  }
}

/* A block called @prefix<hw>-<instance> behind the last pad of @source. */
static SimEntity *
add_block (Builder *self, SimEntity *source, const gchar *prefix, guint hw,
    guint instance, guint n_sources)
{
  g_autofree gchar *name = g_strdup_printf ("%s%u-%u", prefix, hw, instance);
  SimEntity *entity = sim_media_add_entity (
      self->media, name, MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN, 1, n_sources);

  if (source)
    sim_media_link (
        source, source->n_pads - 1, entity, 0, MEDIA_LNK_FL_ENABLED);
  return entity;
}

static void
add_node (
    Builder *self, SimEntity *source, guint pad, RdkKind kind, guint number)
{
  const RdkWiring wiring = { self->driver, kind, pad - 1, self->sensor,
    self->channels, self->lacks };
  g_autofree gchar *name = NULL;
  SimVideo *video;

  if (self->driver != RDK_X5_NEW)
    number = self->n_nodes++;
  name = g_strdup_printf (
      "%svideo%u", self->driver == RDK_S100 ? "" : "vs-", number);
  video = rdk_node_new (self->board, number, &wiring);
  sim_media_link (source, pad, sim_video_add_entity (video, self->media, name),
      0, MEDIA_LNK_FL_ENABLED);
}

static void
begin_port (Builder *self, gboolean fitted, guint bus)
{
  g_autofree gchar *name = g_strdup_printf ("imx219 %u-0010", bus);

  self->channels =
      sim_board_alloc (self->board, RDK_N_CHANNELS * sizeof (SimVideo *));
  self->sensor = fitted ? sim_imx219_driver_new (self->media, name) : NULL;
  if (fitted && g_strcmp0 (self->lacks, "1080p") == 0) {
    Lacking *driver = sim_board_alloc (self->board, sizeof (Lacking));

    *driver = (Lacking){ *self->sensor->ops, self->sensor->ops };
    driver->ops.ioctl = skip_1080p;
    self->sensor->ops = &driver->ops;
  }
}

/* Frames follow a link that the graph does not show. */
static SimEntity *
add_hidden_link (Builder *self, SimEntity *source)
{
  SimEntity *hop = add_block (self, source, "hidden", 0, 0, 1);

  hop->node = sim_board_alloc (self->board, sizeof (SimNode));
  hop->node->hidden = TRUE;
  return hop;
}

static void
add_x5_port (Builder *self, guint port)
{
  gboolean shifted = g_str_equal (self->graph, "shifted");
  guint instance = shifted ? LAST_INSTANCE : 0;
  SimEntity *block;

  begin_port (self, shifted ? port % 2 == 0 : port < N_SENSORS, 4 + 2 * port);
  block = self->sensor;
  if (block && shifted)
    block = add_hidden_link (
        self, add_block (self, block, "vs-snps-csi", port, 0, 1));
  if (block && g_str_equal (self->graph, "sensorless"))
    block->node->hidden = TRUE;
  block = add_block (self, block, "vs-snps-csi", port, instance, 1);
  block = add_block (self, block, "vs-sif", port, instance, 2);
  add_node (self, block, 1, RDK_RAW, port);
  if (!self->sensor)
    return;

  block = add_block (self, block, "vs-isp", 0, port, 2);
  add_node (self, block, 1, RDK_ISP, 4 + port);
  block = add_block (self, block, "vs-vse", 0, port, RDK_N_CHANNELS);
  for (guint i = 0; i < RDK_N_CHANNELS; i++)
    add_node (self, block, 1 + i, RDK_SCALER, 8 + RDK_N_CHANNELS * port + i);
}

static void
build_x5 (SimBoard *board, const gchar *variant)
{
  const SimOptions *options = board->caller->options;
  Builder builder = { .board = board,
    .graph = sim_options_text (options, "graph", 0),
    .lacks = g_intern_string (sim_options_text (options, "lacks", 0)) };

  if (g_str_equal (variant, "hbn")) {
    add_modules (board, "hobot_isp hobot_mipidbg hobot_mipicsi hobot_gdc");
    return;
  }

  builder.driver = g_str_equal (variant, "old") ? RDK_X5_OLD : RDK_X5_NEW;
  builder.media = sim_media_new (board, 0, "vs-video", "vs-media", "");
  for (guint port = 0; port < N_X5_PORTS; port++)
    add_x5_port (&builder, port);
}

static void
add_s100_port (Builder *self, guint port, gboolean raw)
{
  SimEntity *block;

  begin_port (self, port < N_SENSORS, 1 + port);
  block = add_block (self, self->sensor, "mipi", port, 0, 1);
  block = add_block (self, block, "cim", port, 0, 1);
  if (raw) {
    add_node (self, block, 1, RDK_RAW, 0);
    return;
  }

  block = add_block (self, block, "isp", port, 0, 1);
  block = add_block (self, block, "pym", port, 0, RDK_N_CHANNELS);
  for (guint i = 0; i < RDK_N_CHANNELS; i++)
    add_node (self, block, 1 + i, RDK_SCALER, 0);
}

static void
build_s100 (SimBoard *board, const gchar *variant)
{
  Builder builder = { .board = board, .driver = RDK_S100 };
  gboolean raw = g_str_equal (variant, "raw");

  sim_board_add_text (
      board, "/sys/module/hobot_camsys_adapter/parameters/mops", "ion\n");
  if (g_str_equal (variant, "hbn")) {
    add_modules (board,
        "hobot_isp hobot_cim hobot_mipidbg hobot_mipicsi hobot_pym_jplus "
        "hobot_gdc hobot_ynr");
    return;
  }

  add_modules (board,
      "videobuf2_common v4l2_mem2mem imx219 v4l_mipicsi v4l2_cim "
      "hobot_isp_v4l2 pym_v4l_drv gdc_v4l_drv hobot_ynr_v4l2");
  if (g_str_equal (variant, "no-scene"))
    return;

  add_modules (board, "vid_v4l2");
  sim_board_add_text (
      board, "/sys/module/vid_v4l2/parameters/scene", raw ? "0\n" : "3\n");
  builder.media = sim_media_new (board, 0, "sim-s100", "sim-s100", "");
  for (guint port = 0; port < N_SENSORS; port++)
    add_s100_port (&builder, port, raw);

  builder.sensor = NULL;
  for (guint i = 0; raw && i < N_S100_GMSL_NODES; i++)
    add_node (
        &builder, add_block (&builder, NULL, "cim", 4, i, 1), 1, RDK_RAW, 0);
}

/* Scene 0 without a media device: CIM4, CIM5, then four channels of RX0 to RX3.
 */
static void
build_s600 (SimBoard *board, const gchar *variant)
{
  Builder builder = { .board = board, .driver = RDK_S100 };

  sim_board_add_text (board, "/proc/device-tree/model", "D-Robotics RDK S600");
  if (g_str_equal (variant, "hbn"))
    return;

  add_modules (board, "vid_v4l2");
  sim_board_add_text (board, "/sys/module/vid_v4l2/parameters/scene", "0\n");
  builder.media = sim_media_new (board, 0, "sim-s100", "sim-s100", "");
  sim_board_find_node (board, "/dev/media0")->hidden = TRUE;
  for (guint port = 0; port < N_S600_NODES; port++)
    add_s100_port (&builder, port, TRUE);
}

static const SimKey x5_keys[] = {
  { "graph", SIM_KEY_CHOICE, FALSE, "direct", 0, 0,
      "direct, shifted, sensorless" },
  { "lacks", SIM_KEY_CHOICE, FALSE, "none", 0, 0, "none, 1080p, sizes, rates" },
  { 0 },
};

const SimBoardType sim_rdk_x5_board = {
  .name = "rdk-x5",
  .vocabulary = { .variants = "new, old, hbn", .keys = x5_keys },
  .build = build_x5,
  .built_from_keys = TRUE,
};

const SimBoardType sim_rdk_s100_board = {
  .name = "rdk-s100",
  .vocabulary = { .variants = "default, raw, hbn, no-scene" },
  .build = build_s100,
};

const SimBoardType sim_rdk_s600_board = {
  .name = "rdk-s600",
  .vocabulary = { .variants = "raw, hbn" },
  .build = build_s600,
};
