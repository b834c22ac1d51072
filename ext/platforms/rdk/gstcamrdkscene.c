/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/rdk/gstcamrdkscene.h"

#include <stdlib.h>

#include "ext/config/vendor/rdk/gstcamrdkfile.h"

/* Also ends the walk through a graph with a circle. */
#define MAX_DEPTH 16
#define N_DIRECT_RECEIVERS 2
#define S600_CHANNELS 4
#define S600_FIRST_DIRECT 4
#define S100_MODULE "/sys/module/vid_v4l2"

/* Parts of entities' names. The S100's are those of its `scene_table`. */
static const struct
{
  const gchar *word;
  GstCamRdkBlock block;
} block_names[] = {
  { "vse", GST_CAM_RDK_SCALER },
  { "pym", GST_CAM_RDK_SCALER },
  { "isp", GST_CAM_RDK_ISP },
  { "sif", GST_CAM_RDK_CAPTURE },
  { "cim", GST_CAM_RDK_CAPTURE },
};

/* The S100's scenes, for a driver without a media device. The cameras are on
 * RX0, RX1 and the four channels of RX4, as far as there are nodes. */
static const struct
{
  const gchar *number;
  GstCamRdkBlock block;
  guint nodes_per_camera;
  gboolean denoised;
} s100_scenes[] = {
  { "0", GST_CAM_RDK_CAPTURE, 1, FALSE },
  { "1", GST_CAM_RDK_ISP, 1, FALSE },
  { "2", GST_CAM_RDK_SCALER, 1, FALSE },
  { "3", GST_CAM_RDK_SCALER, 6, FALSE },
  { "4", GST_CAM_RDK_ISP, 1, FALSE },
  { "5", GST_CAM_RDK_SCALER, 1, FALSE },
  { "6", GST_CAM_RDK_ISP, 1, FALSE },
  { "9", GST_CAM_RDK_SCALER, 1, TRUE },
};

static void
clear_output (gpointer output)
{
  g_free (((GstCamRdkOutput *) output)->path);
}

static void
clear_chain (gpointer data)
{
  GstCamRdkChain *chain = data;

  g_array_unref (chain->outputs);
  g_free (chain->name);
  g_free (chain->sensor_path);
  g_free (chain->media_path);
}

GstCamRdkChain *
gst_cam_rdk_chain_ref (GstCamRdkChain *chain)
{
  return g_atomic_rc_box_acquire (chain);
}

void
gst_cam_rdk_chain_unref (gpointer chain)
{
  g_atomic_rc_box_release_full (chain, clear_chain);
}

static GstCamRdkChain *
add_chain (GPtrArray *chains, GstCamRdkBoard board, const gchar *name)
{
  GstCamRdkChain *chain = g_atomic_rc_box_new0 (GstCamRdkChain);

  chain->board = board;
  chain->name = g_strdup (name);
  chain->receiver = chain->virtual_channel = -1;
  chain->outputs = g_array_new (FALSE, TRUE, sizeof (GstCamRdkOutput));
  g_array_set_clear_func (chain->outputs, clear_output);
  g_ptr_array_add (chains, chain);
  return chain;
}

static gboolean
is_enabled (const GstCamGraphLink *link)
{
  return (link->flags & MEDIA_LNK_FL_ENABLED) != 0;
}

/* How many links leave the same entity on earlier pads. */
static guint
rank_of (GstCamGraph *graph, const GstCamGraphLink *link)
{
  guint rank = 0;

  for (guint i = 0; i < graph->links->len; i++) {
    const GstCamGraphLink *other = graph->links->pdata[i];

    rank +=
        other->source == link->source && other->source_pad < link->source_pad;
  }
  return rank;
}

/* Of several inputs, the n-th is taken to feed the n-th output. */
static const GstCamGraphLink *
find_input (GstCamGraph *graph, const GstCamEntity *entity, guint rank)
{
  const GstCamGraphLink *found = NULL;

  for (guint i = 0; i < graph->links->len; i++) {
    const GstCamGraphLink *link = graph->links->pdata[i];

    if (link->sink == entity && is_enabled (link)) {
      found = link;
      if (rank-- == 0)
        break;
    }
  }
  return found;
}

static gboolean
is_sensor (const GstCamEntity *entity)
{
  return entity->function == MEDIA_ENT_F_CAM_SENSOR;
}

/* The nearest block that shapes the picture names the node's kind. */
static void
note_block (
    GstCamGraph *graph, const GstCamGraphLink *link, GstCamRdkOutput *output)
{
  const gchar *name = link->source->name;

  output->denoised |= strstr (name, "ynr") != NULL;
  for (guint i = 0; i < G_N_ELEMENTS (block_names); i++) {
    if (output->block == GST_CAM_RDK_UNKNOWN &&
        strstr (name, block_names[i].word)) {
      output->block = block_names[i].block;
      output->channel = rank_of (graph, link);
    }
  }
}

/* Names end in <hardware>-<instance>. */
static void
note_receiver (const gchar *name, gint *receiver)
{
  g_autoptr (GRegex) regex =
      g_regex_new ("(?:csi|sif|cim)[-_ ]?(\\d{1,2})", 0, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  gint start;

  if (g_regex_match (regex, name, 0, &match) &&
      g_match_info_fetch_pos (match, 1, &start, NULL))
    *receiver = (gint) MIN (strtoul (name + start, NULL, 10), G_MAXUINT8);
}

static GstCamRdkChain *
find_chain (GPtrArray *chains, const gchar *name)
{
  for (guint i = 0; i < chains->len; i++) {
    if (g_str_equal (((GstCamRdkChain *) chains->pdata[i])->name, name))
      return chains->pdata[i];
  }
  return NULL;
}

static void
trace_node (GstCamGraph *graph, GstCamRdkBoard board, const GstCamEntity *node,
    GPtrArray *chains)
{
  GstCamRdkOutput output = { .block = GST_CAM_RDK_UNKNOWN };
  const GstCamGraphLink *link = find_input (graph, node, 0), *first = NULL;
  GstCamRdkChain *chain;
  gint receiver = -1;

  for (guint depth = 0; link && depth < MAX_DEPTH; depth++) {
    first = link;
    if (is_sensor (link->source))
      break;
    note_block (graph, link, &output);
    note_receiver (link->source->name, &receiver);
    link = find_input (graph, link->source, rank_of (graph, link));
  }
  if (!first)
    return;

  chain = find_chain (chains, first->source->name);
  if (!chain) {
    chain = add_chain (chains, board, first->source->name);
    chain->media_path = g_strdup (graph->file->path);
    chain->receiver = receiver;
    if (is_sensor (first->source)) {
      chain->sensor_path = g_strdup (first->source->path);
      chain->sensor_pad = first->source_pad;
    }
  }
  output.path = g_strdup (node->path);
  g_array_append_val (chain->outputs, output);
}

/* In some of the X5's scenes the nodes hang on a receiver's last instance,
 * while the sensor is linked to its first. */
static void
find_sensor_by_receiver (
    GstCamGraph *graph, GPtrArray *chains, GstCamRdkChain *chain)
{
  for (guint i = 0; i < graph->links->len && !chain->sensor_path; i++) {
    const GstCamGraphLink *link = graph->links->pdata[i];
    gint receiver = -1;

    note_receiver (link->sink->name, &receiver);
    if (!is_sensor (link->source) || receiver < 0 ||
        receiver != chain->receiver || find_chain (chains, link->source->name))
      continue;
    g_free (chain->name);
    chain->name = g_strdup (link->source->name);
    chain->sensor_path = g_strdup (link->source->path);
    chain->sensor_pad = link->source_pad;
  }
}

gboolean
gst_cam_rdk_has_s100_driver (GstCamSys *sys)
{
  g_auto (GStrv) entries = sys->list_dir (sys, S100_MODULE);

  return entries != NULL;
}

/* The S100's names are not known: what is not on a plug-in bus is its own. */
static gboolean
is_own (const GstCamNodeInfo *node, GstCamRdkBoard board)
{
  if (board == GST_CAM_RDK_X5)
    return g_str_equal (node->driver, "vs-video");
  return !gst_cam_bus_is_pluggable (node->bus_info);
}

static void
read_graphs (
    GstCamInventory *inventory, GstCamRdkBoard board, GPtrArray *chains)
{
  for (guint g = 0; g < inventory->graphs->len;) {
    GstCamGraph *graph = inventory->graphs->pdata[g];
    guint before = chains->len;

    for (guint i = 0; i < inventory->nodes->len; i++) {
      const GstCamNodeInfo *node = inventory->nodes->pdata[i];
      const GstCamEntity *entity = gst_cam_graph_find_path (graph, node->path);

      if (entity && is_own (node, board))
        trace_node (graph, board, entity, chains);
    }
    for (guint i = before; board == GST_CAM_RDK_X5 && i < chains->len; i++)
      find_sensor_by_receiver (graph, chains, chains->pdata[i]);
    if (chains->len > before)
      gst_cam_inventory_claim_graph (inventory, graph);
    else
      g++;
  }
}

/* The row of s100_scenes, or -1. The S600 has only the first in common. */
static gint
find_s100_scene (GstCamSys *sys, GstCamRdkBoard board)
{
  g_autofree gchar *number =
      gst_cam_sys_read_text (sys, S100_MODULE "/parameters/scene");
  g_autofree gchar *table =
      gst_cam_sys_read_text (sys, S100_MODULE "/parameters/scene_table");

  if (table && strchr (table, '{'))
    return -1;
  for (guint i = 0; i < G_N_ELEMENTS (s100_scenes); i++) {
    if (g_strcmp0 (number, s100_scenes[i].number) == 0)
      return board == GST_CAM_RDK_S100 || i == 0 ? (gint) i : -1;
  }
  return -1;
}

/* Of the camera at @place in a known scene. The S600 has CIM4 and CIM5, then
 * the channels of RX0 to RX3. */
static gint
receiver_at (GstCamRdkBoard board, gint place)
{
  if (board == GST_CAM_RDK_S100)
    return place < N_DIRECT_RECEIVERS ? place : GST_CAM_RDK_GMSL_RECEIVER;
  return place < N_DIRECT_RECEIVERS
      ? S600_FIRST_DIRECT + place
      : (place - N_DIRECT_RECEIVERS) / S600_CHANNELS;
}

/* Nodes in no graph. Without a known scene each is a camera of its own. */
static void
read_loose_nodes (
    GstCamInventory *inventory, GstCamRdkBoard board, GPtrArray *chains)
{
  gint scene = board != GST_CAM_RDK_X5 && chains->len == 0
      ? find_s100_scene (inventory->sys, board)
      : -1;
  GstCamRdkChain *chain = NULL;
  guint count = 0;

  for (guint i = 0; i < inventory->nodes->len;) {
    const GstCamNodeInfo *node = inventory->nodes->pdata[i];
    GstCamRdkOutput output = { .block = GST_CAM_RDK_UNKNOWN };

    if (!is_own (node, board)) {
      i++;
      continue;
    }

    if (scene >= 0) {
      output.block = s100_scenes[scene].block;
      output.denoised = s100_scenes[scene].denoised;
      output.channel = count++ % s100_scenes[scene].nodes_per_camera;
    }
    if (!chain || output.channel == 0)
      chain = add_chain (chains, board, node->card);
    if (scene >= 0)
      chain->receiver = receiver_at (board, (gint) chains->len - 1);
    output.path = g_strdup (node->path);
    g_array_append_val (chain->outputs, output);
    g_ptr_array_remove_index (inventory->nodes, i);
  }
}

/* Where no graph shows a sensor, the sub-devices on I2C go to the cameras in
 * order. */
static void
adopt_sensors (GstCamSys *sys, GPtrArray *chains)
{
  g_auto (GStrv) paths = NULL;
  guint next = 0;

  for (guint i = 0; i < chains->len; i++) {
    if (((GstCamRdkChain *) chains->pdata[i])->sensor_path)
      return;
  }

  paths = gst_cam_sys_list_numbered (sys, "/dev", "v4l-subdev");
  for (guint i = 0; paths[i] && next < chains->len; i++) {
    g_autofree gchar *attribute = g_strdup_printf (
        "/sys/class/video4linux/%s/name", paths[i] + strlen ("/dev/"));
    g_autofree gchar *name = gst_cam_sys_read_text (sys, attribute);
    GstCamRdkChain *chain = chains->pdata[next];

    if (chain->receiver < 0)
      return;
    if (!name || !g_utf8_validate (name, -1, NULL) ||
        !g_regex_match_simple (" \\d+-[0-9a-f]{4}$", name, 0, 0))
      continue;
    g_free (chain->name);
    chain->name = g_steal_pointer (&name);
    chain->sensor_path = g_strdup (paths[i]);
    next++;
  }
}

static gint
compare_outputs (gconstpointer a, gconstpointer b)
{
  const GstCamRdkOutput *x = a, *y = b;

  return x->block != y->block ? (gint) x->block - (gint) y->block
                              : (gint) x->channel - (gint) y->channel;
}

static gint
compare_chains (gconstpointer a, gconstpointer b)
{
  return (*(GstCamRdkChain *const *) a)->receiver -
      (*(GstCamRdkChain *const *) b)->receiver;
}

static void
put_in_order (GPtrArray *chains)
{
  g_ptr_array_sort (chains, compare_chains);
  for (guint i = 0; i < chains->len; i++) {
    GstCamRdkChain *chain = chains->pdata[i];
    GstCamRdkChain *last = i ? chains->pdata[i - 1] : NULL;

    g_array_sort (chain->outputs, compare_outputs);
    if (last && chain->receiver >= 0 && last->receiver == chain->receiver) {
      last->virtual_channel = MAX (last->virtual_channel, 0);
      chain->virtual_channel = last->virtual_channel + 1;
    } else if (chain->board != GST_CAM_RDK_S600 &&
        chain->receiver == GST_CAM_RDK_GMSL_RECEIVER) {
      chain->virtual_channel = 0;
    }
  }
}

static GstCamRdkBoard
find_board (GstCamSys *sys)
{
  g_autofree gchar *model = NULL;

  if (!gst_cam_rdk_has_s100_driver (sys))
    return GST_CAM_RDK_X5;
  model = gst_cam_sys_read_text (sys, "/proc/device-tree/model");
  return model && strstr (model, "S600") ? GST_CAM_RDK_S600 : GST_CAM_RDK_S100;
}

GPtrArray *
gst_cam_rdk_scene_read (GstCamInventory *inventory)
{
  GPtrArray *chains = g_ptr_array_new_with_free_func (gst_cam_rdk_chain_unref);
  GstCamRdkBoard board = find_board (inventory->sys);

  read_graphs (inventory, board, chains);
  read_loose_nodes (inventory, board, chains);
  put_in_order (chains);
  /* The S600's sensors are in no known order. */
  if (chains->len > 0 && board != GST_CAM_RDK_S600)
    adopt_sensors (inventory->sys, chains);
  return chains;
}
