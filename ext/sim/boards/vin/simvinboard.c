/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Allwinner boards with sunxi-vin: the graph that their device tree gives. */

#include "ext/sim/boards/simboards.h"
#include "ext/sim/boards/vin/simvin.h"

#define VARIANTS "a733, t507, v853, t113, t527, v821"
#define SENSORS "imx219, gc2053, ov5640, none"
/* From here on an ISP only routes. */
#define FIRST_ROUTING_ISP 4
#define PARALLEL_CSI 3

static const struct
{
  const gchar *variant, *die;
} chips[] = {
  [VIN_T507] = { "t507", "sun50iw9p1" },
  [VIN_V853] = { "v853", "sun8iw21p1" },
  [VIN_T113] = { "t113", "sun8iw20p1" },
  [VIN_T527] = { "t527", "sun55iw3p1" },
  [VIN_A733] = { "a733", "sun60iw2p1" },
  [VIN_V821] = { "v821", "sun300iw1p1" },
};

typedef struct
{
  Vin *vin;
  SimMedia *media;
  SimEntity *isps[FIRST_ROUTING_ISP + VIN_N_PORTS];
} Builder;

static SimEntity *
add_block (Builder *self, const gchar *prefix, guint number, guint n_sources)
{
  static const SimEntityOps ops = { 0 };
  g_autofree gchar *name = g_strdup_printf ("%s.%u", prefix, number);
  SimEntity *entity = sim_media_add_entity (
      self->media, name, MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN, 1, n_sources);

  sim_subdev_register (entity, &ops, NULL);
  return entity;
}

static SimEntity *
append_block (
    Builder *self, SimEntity *source, const gchar *prefix, guint number)
{
  SimEntity *entity = add_block (self, prefix, number, 1);

  if (source)
    sim_media_link (source, 1, entity, 0, MEDIA_LNK_FL_ENABLED);
  return entity;
}

static SimEntity *
get_isp (Builder *self, guint number)
{
  if (!self->isps[number]) {
    self->isps[number] = add_block (self, "sunxi_isp", number, 2);
    sim_media_link (self->isps[number], 2,
        add_block (self, "sunxi_h3a", number, 0), 0,
        MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE);
  }
  return self->isps[number];
}

static void
add_port (Builder *self, guint index, const gchar *sensor)
{
  Vin *vin = self->vin;
  VinPort *port = &vin->ports[index];
  SimEntity *first, *last;

  *port = (VinPort){ .vin = vin, .index = index };
  vin_port_add_sensor (port, self->media, sensor);

  if (port->model && !port->model->bayer) {
    port->csi = PARALLEL_CSI - index;
    port->isp = FIRST_ROUTING_ISP + index;
    first = last = add_block (self, "sunxi_csi", port->csi, 1);
  } else {
    port->csi = index;
    port->isp = vin->online ? 0 : index;
    port->has_tdm = !vin->online && vin->generation != VIN_T507;
    first = add_block (self, "sunxi_mipi", index, 1);
    last = append_block (self, first, "sunxi_csi", port->csi);
  }
  if (port->has_tdm)
    last = append_block (self, last, "sunxi_tdm_rx", index);

  if (port->sensor)
    port->links[0] = sim_media_link (port->sensor, 0, first, 0, 0);
  port->links[1] = sim_media_link (last, 1, get_isp (self, port->isp), 0, 0);
}

static void
add_node (Builder *self, guint number, VinPort *port)
{
  VinNode *node = &self->vin->nodes[self->vin->n_nodes++];
  g_autofree gchar *name = g_strdup_printf ("vin_video%u", number);
  SimEntity *last = NULL, *video;

  node->vin = self->vin;
  node->number = number;
  node->port = port && port->model ? port : NULL;

  if (port)
    last = append_block (self, self->isps[port->isp], "sunxi_scaler", number);
  last = append_block (self, last, "vin_cap", number);
  video = sim_media_add_entity (self->media, name, MEDIA_ENT_F_IO_V4L, 1, 0);
  video->node = vin_node_register (node);
  sim_media_link (last, 1, video, 0, MEDIA_LNK_FL_ENABLED);
}

static void
add_nodes (Builder *self)
{
  VinPort *ports = self->vin->ports;

  for (guint scaler = 0; scaler < 4; scaler++) {
    if (self->vin->online) {
      add_node (self, 4 * scaler, &ports[scaler / 2]);
    } else {
      for (guint i = 0; i < VIN_N_PORTS; i++)
        add_node (self, 4 * scaler + i, &ports[i]);
    }
  }
  for (guint number = 16; self->vin->online && number <= 17; number++)
    add_node (self, number, NULL);
}

static int
open_compatible (SimFile *file)
{
  const Vin *vin = file->node->data;

  g_string_printf (file->text, "allwinner,%s", chips[vin->generation].variant);
  g_string_append_c (file->text, '\0');
  g_string_append_printf (file->text, "%s,%s",
      vin->generation == VIN_V821 ? "riscv" : "arm",
      chips[vin->generation].die);
  g_string_append_c (file->text, '\0');
  return 0;
}

static void
describe (gpointer data, GString *state)
{
  const Vin *vin = data;

  for (guint i = 0; i < VIN_N_PORTS; i++) {
    if (vin->ports[i].model)
      vin_port_describe (&vin->ports[i], state);
  }
  for (guint i = 0; i < vin->n_nodes; i++)
    vin_node_describe (&vin->nodes[i], state);
}

static void
free_vin (gpointer data)
{
  Vin *vin = data;

  for (guint i = 0; i < vin->n_nodes; i++) {
    for (guint j = 0; j < VIN_N_PRIVATE; j++)
      g_clear_pointer (&vin->nodes[i].payloads[j], g_bytes_unref);
  }
  g_free (vin);
}

static void
build (SimBoard *board, const gchar *variant)
{
  static const SimPartOps part_ops = { .describe = describe, .free = free_vin };
  static const SimNodeOps compatible_ops = { .open = open_compatible };
  const SimOptions *options = board->caller->options;
  const gchar *lacks = sim_options_text (options, "lacks", 0);
  const gchar *tree_flip = sim_options_text (options, "tree-flip", 0);
  Vin *vin = g_new0 (Vin, 1);
  Builder builder = { .vin = vin };

  sim_board_add_part (board, &part_ops, vin);
  vin->board = board;
  while (!g_str_equal (chips[vin->generation].variant, variant))
    vin->generation++;
  vin->online = g_str_equal (sim_options_text (options, "mode", 0), "online");
  vin->sensor_flips =
      g_str_equal (sim_options_text (options, "flip", 0), "sensor");
  vin->lacks_exp_gain = g_str_equal (lacks, "exp-gain");
  vin->lacks_cfg_req = g_str_equal (lacks, "cfg-req");
  vin->tree_flips = g_str_equal (tree_flip, "horiz") ? 1
      : g_str_equal (tree_flip, "vert")              ? 2
                                                     : 0;

  builder.media = sim_media_new (board, 0, "sunxi-vin", "Allwinner Vin", "");
  add_port (&builder, 0, sim_options_text (options, "sensor0", 0));
  add_port (&builder, 1, sim_options_text (options, "sensor1", 0));
  add_nodes (&builder);
  vin_debug_add_files (vin);
  sim_board_add_node (
      board, "/proc/device-tree/compatible", &compatible_ops, vin);
}

static const SimKey keys[] = {
  { "sensor0", SIM_KEY_CHOICE, FALSE, "imx219", 0, 0, SENSORS },
  { "sensor1", SIM_KEY_CHOICE, FALSE, "gc2053", 0, 0, SENSORS },
  { "mode", SIM_KEY_CHOICE, FALSE, "offline", 0, 0, "offline, online" },
  { "flip", SIM_KEY_CHOICE, FALSE, "dma", 0, 0, "dma, sensor" },
  { "tree-flip", SIM_KEY_CHOICE, FALSE, "none", 0, 0, "none, horiz, vert" },
  { "lacks", SIM_KEY_CHOICE, FALSE, "none", 0, 0, "none, exp-gain, cfg-req" },
  { "focus", SIM_KEY_NUMBER, TRUE, NULL, 0, 1, NULL },
  { 0 },
};

const SimBoardType sim_vin_board = {
  .name = "vin",
  .vocabulary = { .variants = VARIANTS, .faults = "settle", .keys = keys },
  .build = build,
  .built_from_keys = TRUE,
};
