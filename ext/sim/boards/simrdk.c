/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* D-Robotics RDK X5 and S100: their graphs and kernel modules. */

#include "ext/sim/boards/simboards.h"
#include "ext/sim/boards/simrdknode.h"
#include "ext/sim/sensors/simsensors.h"

#define N_SENSORS 2
#define N_X5_PORTS 4
#define N_S100_GMSL_NODES 4
#define N_CHANNELS 6

typedef struct
{
  SimBoard *board;
  SimMedia *media;
  RdkDriver driver;
  /* Of the port that is being built; NULL if it is empty. */
  SimEntity *sensor;
  guint n_nodes;
} Builder;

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
  const RdkWiring wiring = { self->driver, kind, pad - 1, self->sensor };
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
begin_port (Builder *self, guint port, guint bus)
{
  g_autofree gchar *name = g_strdup_printf ("imx219 %u-0010", bus);

  self->sensor =
      port < N_SENSORS ? sim_imx219_driver_new (self->media, name) : NULL;
}

static void
add_x5_port (Builder *self, guint port)
{
  SimEntity *block;

  begin_port (self, port, 4 + 2 * port);
  block = add_block (self, self->sensor, "vs-snps-csi", port, 0, 1);
  block = add_block (self, block, "vs-sif", port, 0, 2);
  add_node (self, block, 1, RDK_RAW, port);
  if (!self->sensor)
    return;

  block = add_block (self, block, "vs-isp", 0, port, 2);
  add_node (self, block, 1, RDK_ISP, 4 + port);
  block = add_block (self, block, "vs-vse", 0, port, N_CHANNELS);
  for (guint i = 0; i < N_CHANNELS; i++)
    add_node (self, block, 1 + i, RDK_SCALER, 8 + N_CHANNELS * port + i);
}

static void
build_x5 (SimBoard *board, const gchar *variant)
{
  Builder builder = { .board = board };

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

  begin_port (self, port, 1 + port);
  block = add_block (self, self->sensor, "mipi", port, 0, 1);
  block = add_block (self, block, "cim", port, 0, 1);
  if (raw) {
    add_node (self, block, 1, RDK_RAW, 0);
    return;
  }

  block = add_block (self, block, "isp", port, 0, 1);
  block = add_block (self, block, "pym", port, 0, N_CHANNELS);
  for (guint i = 0; i < N_CHANNELS; i++)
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

const SimBoardType sim_rdk_x5_board = {
  .name = "rdk-x5",
  .vocabulary = { .variants = "new, old, hbn" },
  .build = build_x5,
};

const SimBoardType sim_rdk_s100_board = {
  .name = "rdk-s100",
  .vocabulary = { .variants = "default, raw, hbn, no-scene" },
  .build = build_s100,
};
