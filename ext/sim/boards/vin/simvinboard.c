/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Allwinner boards with sunxi-vin: the graph that their device tree gives. */

#include <string.h>

#include "ext/sim/boards/simboards.h"
#include "ext/sim/boards/vin/simvin.h"

#define VARIANTS "a733, t507, v853, t113, t527, v821, a133, v833"
#define FAULTS \
  "settle, raw-stalls, isp-stalls, isp-ignores, isp-refuses, isp-no-tables, " \
  "isp-swaps-gains, isp-transposes, isp-coarse-black, stats-none, " \
  "stats-late, stats-repacked, stats-turned, stats-early-counts"
#define PARALLEL_CSI 3
#define NONE VIN_N_PORTS

static const struct
{
  const gchar *variant, *die;
} chips[] = {
  [VIN_T507] = { "t507", "sun50iw9p1" },
  [VIN_V833] = { "v833", "sun8iw19p1" },
  [VIN_V853] = { "v853", "sun8iw21p1" },
  [VIN_T113] = { "t113", "sun8iw20p1" },
  [VIN_T527] = { "t527", "sun55iw3p1" },
  [VIN_A133] = { "a133", "sun50iw10p1" },
  [VIN_A733] = { "a733", "sun60iw2p1" },
  [VIN_V821] = { "v821", "sun300iw1p1" },
};

/* A video node and its sensor. */
typedef struct
{
  guint number, port;
} Route;

typedef struct
{
  const gchar *name;
  gboolean online;
  guint n_ports;
  /* The second sensor is the first one's front sensor. */
  gboolean has_front;
  guint n_routes;
  Route routes[VIN_MAX_NODES];
} Tree;

/* clang-format off */
static const Tree trees[] = {
  { "pair", FALSE, 2, FALSE, 8, { { 0, 0 }, { 1, 1 }, { 4, 0 }, { 5, 1 },
      { 8, 0 }, { 9, 1 }, { 12, 0 }, { 13, 1 } } },
  { "pair", TRUE, 2, FALSE, 6, { { 0, 0 }, { 4, 0 }, { 8, 1 }, { 12, 1 },
      { 16, NONE }, { 17, NONE } } },
  { "single", FALSE, 1, FALSE, 4, { { 0, 0 }, { 1, 0 }, { 4, 0 }, { 5, 0 } } },
  { "single", TRUE, 1, FALSE, 2, { { 0, 0 }, { 4, 0 } } },
  { "trio", FALSE, 3, FALSE, 5, { { 0, 0 }, { 1, 1 }, { 2, 2 }, { 4, 0 },
      { 5, 1 } } },
  { "trio", TRUE, 3, FALSE, 5, { { 0, 0 }, { 4, 0 }, { 8, 1 }, { 12, 2 },
      { 16, 0 } } },
  { "front", FALSE, 2, TRUE, 2, { { 0, 0 }, { 4, 0 } } },
  { "front", TRUE, 2, TRUE, 2, { { 0, 0 }, { 4, 0 } } },
};
/* clang-format on */

typedef struct
{
  Vin *vin;
  const Tree *tree;
  SimMedia *media;
  SimEntity *isps[VIN_N_ISPS];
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
  SimEntity *statistics = NULL;

  if (self->isps[number])
    return self->isps[number];

  self->isps[number] = add_block (self, "sunxi_isp", number, 2);
  if (!self->vin->has_server) {
    statistics = add_block (self, "sunxi_h3a", number, 0);
    sim_media_link (self->isps[number], 2, statistics, 0,
        MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE);
  }
  vin_isp_add (self->vin, number, self->isps[number], statistics);
  return self->isps[number];
}

static void
link_to_isp (Builder *self, VinPort *port, guint isp)
{
  if (!port->outputs[isp])
    port->outputs[isp] =
        sim_media_link (port->last, 1, get_isp (self, isp), 0, 0);
}

static void
add_receiver (Builder *self, VinPort *port)
{
  const Vin *vin = self->vin;
  SimEntity *first;

  if (port->model && !port->model->bayer) {
    port->csi = PARALLEL_CSI - port->index % 2;
    port->isp = VIN_FIRST_ROUTING_ISP + port->index;
    first = port->last = add_block (self, "sunxi_csi", port->csi, 1);
  } else {
    port->mipi = port->csi = port->index;
    port->isp = vin->online ? 0 : port->index;
    port->has_tdm = !vin->online && vin->generation != VIN_T507;
    first = add_block (self, "sunxi_mipi", port->mipi, 1);
    port->last = append_block (self, first, "sunxi_csi", port->csi);
  }
  if (port->has_tdm)
    port->last = append_block (self, port->last, "sunxi_tdm_rx", port->index);

  if (port->sensor)
    port->input = sim_media_link (port->sensor, 0, first, 0, 0);
  link_to_isp (self, port, port->isp);
}

static void
share_receiver (VinPort *front, const VinPort *rear)
{
  front->has_tdm = rear->has_tdm;
  memcpy (front->outputs, rear->outputs, sizeof (front->outputs));
  if (front->sensor && rear->input)
    front->input = sim_media_link (front->sensor, 0, rear->input->sink, 0, 0);
  else
    front->model = NULL;
}

static void
add_node (Builder *self, const Route *route)
{
  Vin *vin = self->vin;
  VinNode *node = &vin->nodes[vin->n_nodes++];
  VinPort *port = route->port == NONE ? NULL : &vin->ports[route->port];
  g_autofree gchar *name = g_strdup_printf ("vin_video%u", route->number);
  SimEntity *last = NULL, *video;

  node->vin = vin;
  node->number = route->number;
  node->port = node->inputs[0] = node->inputs[1] =
      port && port->model ? port : NULL;
  if (self->tree->has_front && vin->ports[1].model)
    node->inputs[1] = &vin->ports[1];

  if (port) {
    /* Offline, the four nodes of a scaler belong to the four ISP instances. */
    node->isp =
        port->isp < VIN_FIRST_ROUTING_ISP ? node->number % 4 : port->isp;
    link_to_isp (self, port, node->isp);
    last = append_block (
        self, self->isps[node->isp], "sunxi_scaler", node->number);
  }
  last = append_block (self, last, "vin_cap", node->number);
  video = sim_media_add_entity (self->media, name, MEDIA_ENT_F_IO_V4L, 1, 0);
  video->node = vin_node_register (node);
  sim_media_link (last, 1, video, 0, MEDIA_LNK_FL_ENABLED);
}

static void
add_graph (Builder *self, const SimOptions *options)
{
  Vin *vin = self->vin;

  vin->n_ports = self->tree->n_ports;
  for (guint i = 0; i < vin->n_ports; i++) {
    g_autofree gchar *key = g_strdup_printf ("sensor%u", i);

    vin->ports[i] = (VinPort){ .vin = vin,
      .index = i,
      .skips_isp = g_str_equal (sim_options_text (options, "no-isp", 0), key) };
    vin_port_add_sensor (
        &vin->ports[i], self->media, sim_options_text (options, key, 0));
  }
  for (guint i = 0; i < vin->n_ports; i++) {
    if (i > 0 && self->tree->has_front)
      share_receiver (&vin->ports[i], &vin->ports[0]);
    else
      add_receiver (self, &vin->ports[i]);
  }
  for (guint i = 0; i < self->tree->n_routes; i++)
    add_node (self, &self->tree->routes[i]);

  /* As on a board, the graph at rest then tells no node's sensor. */
  for (guint isp = 0; vin->n_ports == VIN_N_PORTS && isp < VIN_N_ISPS; isp++) {
    for (guint i = 0; self->isps[isp] && i < vin->n_ports; i++)
      link_to_isp (self, &vin->ports[i], isp);
  }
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
  Builder builder = { .vin = vin, .tree = trees };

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
  vin->has_server =
      g_str_equal (sim_options_text (options, "isp-owner", 0), "server");
  vin->debugs = g_str_equal (sim_options_text (options, "kernel", 0), "debug");
  while (builder.tree->online != vin->online ||
      !g_str_equal (builder.tree->name, sim_options_text (options, "tree", 0)))
    builder.tree++;

  builder.media = sim_media_new (board, 0, "sunxi-vin", "Allwinner Vin", "");
  add_graph (&builder, options);
  vin_debug_add_files (vin);
  sim_board_add_text (board, "/proc/sys/kernel/osrelease",
      VIN_IS_LINUX_4 (vin)          ? "4.9.191\n"
          : VIN_IS_LINUX_5_15 (vin) ? "5.15.147\n"
                                    : "5.4.61\n");
  sim_board_add_node (
      board, "/proc/device-tree/compatible", &compatible_ops, vin);
}

static const SimKey keys[] = {
  { "sensor0", SIM_KEY_CHOICE, FALSE, "imx219", 0, 0, VIN_SENSORS },
  { "sensor1", SIM_KEY_CHOICE, FALSE, "gc2053", 0, 0, VIN_SENSORS },
  { "sensor2", SIM_KEY_CHOICE, FALSE, "ov5640", 0, 0, VIN_SENSORS },
  { "tree", SIM_KEY_CHOICE, FALSE, "pair", 0, 0, "pair, single, trio, front" },
  { "no-isp", SIM_KEY_CHOICE, FALSE, "none", 0, 0,
      "none, sensor0, sensor1, sensor2" },
  { "kernel", SIM_KEY_CHOICE, FALSE, "plain", 0, 0, "plain, debug" },
  { "mode", SIM_KEY_CHOICE, FALSE, "offline", 0, 0, "offline, online" },
  { "flip", SIM_KEY_CHOICE, FALSE, "dma", 0, 0, "dma, sensor" },
  { "tree-flip", SIM_KEY_CHOICE, FALSE, "none", 0, 0, "none, horiz, vert" },
  { "lacks", SIM_KEY_CHOICE, FALSE, "none", 0, 0, "none, exp-gain, cfg-req" },
  { "isp-owner", SIM_KEY_CHOICE, FALSE, "kernel", 0, 0, "kernel, server" },
  { "isp-delay", SIM_KEY_INTEGER, TRUE, "2", 1, 2, NULL },
  { "focus", SIM_KEY_NUMBER, TRUE, NULL, 0, 1, NULL },
  { 0 },
};

const SimBoardType sim_vin_board = {
  .name = "vin",
  .vocabulary = { .variants = VARIANTS, .faults = FAULTS, .keys = keys },
  .build = build,
  .built_from_keys = TRUE,
};
