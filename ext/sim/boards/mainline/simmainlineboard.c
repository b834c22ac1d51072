/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The receivers' graphs. */

#include "ext/sim/boards/mainline/simmainline.h"
#include "ext/sim/boards/simboards.h"
#include "ext/sim/sensors/simsensors.h"
#include "ext/sim/simsubdev.h"

#define FIXED (MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE)

typedef struct _Receiver Receiver;

struct _Receiver
{
  const gchar *variant, *driver;
  void (*build) (const Receiver *self, SimEntity *sensor);
  SimNodeTraits traits;
};

static SimEntity *
add_part (SimMedia *media, const gchar *name, guint n_sinks, guint n_sources,
    const SimEntityOps *ops, gpointer data)
{
  SimEntity *part = sim_media_add_entity (
      media, name, MEDIA_ENT_F_VID_IF_BRIDGE, n_sinks, n_sources);

  sim_subdev_register (part, ops, data);
  for (guint i = 0; i < part->n_pads; i++) {
    sim_subdev_set_format (part, i, MEDIA_BUS_FMT_SRGGB10_1X10, 800, 600);
    if (n_sinks > 1 && i >= n_sinks)
      part->fed_by[i] = (guint8) (i - n_sinks + 1);
  }
  return part;
}

static void
build_bridged (const Receiver *self, SimEntity *sensor)
{
  SimEntity *bridge =
      add_part (sensor->media, "bridge", 1, 1, &sim_mainline_pass_ops, NULL);

  bridge->has_fields = (self->traits & SIM_NODE_RCAR) != 0;
  sim_media_link (sensor, 0, bridge, 0, 0);
  sim_mainline_node_new (bridge, 1, 0, self->driver, self->traits);
}

/* The sensor is on the second input. Only a routing table shows that routes
 * have been changed, so the variant with one has them crossed. */
static void
build_crossbar (const Receiver *self, SimEntity *sensor)
{
  gboolean routed = g_str_has_suffix (self->variant, "routed");
  SimEntity *crossbar = add_part (sensor->media, "crossbar", 2, 2,
      routed ? &sim_mainline_routed_ops : &sim_mainline_pass_ops, NULL);

  sim_media_link (
      add_part (sensor->media, "idle csis", 1, 1, &sim_mainline_pass_ops, NULL),
      1, crossbar, routed, FIXED);
  sim_media_link (sensor, 0, crossbar, !routed, FIXED);
  for (guint i = 0; i < 2; i++) {
    sim_mainline_node_new (crossbar, 2 + i, i, self->driver, self->traits);
    if (routed)
      crossbar->fed_by[2 + i] = (guint8) (2 - i);
  }
}

static void
build_isp (const Receiver *self, SimEntity *sensor)
{
  struct v4l2_rect *crops = sim_board_alloc (
      sim_entity_board (sensor), 2 * sizeof (struct v4l2_rect));
  SimEntity *isp;

  crops[0] = crops[1] = (struct v4l2_rect){ 0, 0, 800, 600 };
  isp = add_part (
      sensor->media, "rkisp1_isp", 1, 1, &sim_mainline_crop_ops, crops);
  sim_media_link (sensor, 0, isp, 0, MEDIA_LNK_FL_ENABLED);
  for (guint i = 0; i < 2; i++) {
    SimEntity *resizer = add_part (sensor->media, i ? "selfpath" : "mainpath",
        1, 1, &sim_mainline_pass_ops, NULL);

    sim_media_link (isp, 1, resizer, 0, MEDIA_LNK_FL_ENABLED);
    sim_mainline_node_new (resizer, 1, i, self->driver, self->traits);
  }
}

static void
build_unicam (const Receiver *self, SimEntity *sensor)
{
  SimMainlineNode *node =
      sim_mainline_node_new (sensor, 0, 0, self->driver, self->traits);

  sensor->read_only = (self->traits & SIM_NODE_SETS_SENSOR) != 0;
  if (sensor->read_only)
    sim_video_set_format (node->video, V4L2_PIX_FMT_SRGGB10,
        sensor->formats[0].width, sensor->formats[0].height);
  else if (sensor->n_pads > 1)
    sim_mainline_node_add_embedded (node, sensor, 1, FIXED);
}

/* As libcamera leaves it, with the node for embedded data linked. */
static void
build_cfe (const Receiver *self, SimEntity *sensor)
{
  SimEntity *csi2 =
      add_part (sensor->media, "csi2", 2, 2, &sim_mainline_pass_ops, NULL);
  SimMainlineNode *node =
      sim_mainline_node_new (csi2, 2, 0, self->driver, self->traits);

  for (guint i = 0; i < sensor->n_pads; i++)
    sim_media_link (sensor, i, csi2, i, FIXED);
  if (sensor->n_pads > 1)
    sim_mainline_node_add_embedded (node, csi2, 3, MEDIA_LNK_FL_ENABLED);
}

#define OLD_NODE (SIM_NODE_NO_IO_MC | SIM_NODE_UNFILTERED)

static const Receiver receivers[] = {
  { "unicam", "unicam", build_bridged, 0 },
  { "imx8-isi", "mxc-isi", build_crossbar, 0 },
  { "imx8-isi-routed", "mxc-isi", build_crossbar, 0 },
  { "pi4", "unicam", build_unicam, 0 },
  { "pi4-legacy", "unicam", build_unicam, OLD_NODE | SIM_NODE_SETS_SENSOR },
  { "pi5", "rp1-cfe", build_cfe, 0 },
  { "rcar-vin", "rcar_vin", build_bridged, SIM_NODE_PLANAR | SIM_NODE_RCAR },
  { "rkcif", "rockchip-cif", build_bridged,
      SIM_NODE_UNFILTERED | SIM_NODE_UNCHECKED },
  { "rkisp1", "rkisp1", build_isp, 0 },
  { "rockchip", "rkcif", build_bridged, OLD_NODE | SIM_NODE_DENSE },
  { "starfive", "stf camss", build_bridged, SIM_NODE_FULL_HD },
  { "sun4i-csi", "sun4i-csi", build_bridged,
      OLD_NODE | SIM_NODE_ONLY_PLANAR | SIM_NODE_UNCHECKED },
  { "sun6i-csi", "sun6i-video", build_bridged, OLD_NODE | SIM_NODE_PLANAR },
};

static SimEntity *
add_sensor (SimMedia *media, const SimOptions *options)
{
  const gchar *name = sim_options_text (options, "sensor", 0);

  if (g_str_equal (name, "imx219"))
    return sim_imx219_driver_new (media, "imx219 10-0010");
  if (g_str_has_prefix (name, "adv"))
    return sim_adv7180_driver_new (media, g_str_equal (name, "adv7280"));
  if (g_str_equal (name, "tc358743"))
    return sim_tc358743_driver_new (media);
  return sim_table_driver_new (
      media, name, (gint) sim_options_number (options, "rotation", 0));
}

static void
build (SimBoard *board, const gchar *variant)
{
  const Receiver *receiver = receivers;
  SimMedia *media;

  while (!g_str_equal (receiver->variant, variant))
    receiver++;
  media =
      sim_media_new (board, 0, receiver->driver, variant, "platform:receiver");
  receiver->build (receiver, add_sensor (media, board->caller->options));
}

static const SimKey keys[] = {
  { "sensor", SIM_KEY_CHOICE, FALSE, "imx219", 0, 0,
      "adv7180, adv7280, ar0521, imx219, imx219-rockchip, imx290, imx708, "
      "ov2640, ov2685, ov5640, ov5648, ov64a40, ov7670, ov8865, tc358743" },
  { "rotation", SIM_KEY_INTEGER, FALSE, "0", 0, 359, NULL },
  { "signal", SIM_KEY_CHOICE, TRUE, "1", 0, 0, "0, 1" },
  { "standard", SIM_KEY_CHOICE, TRUE, "ntsc", 0, 0, "ntsc, pal" },
  { "timings", SIM_KEY_CHOICE, TRUE, "720p50", 0, 0, "480p60, 720p50" },
  { 0 },
};

const SimBoardType sim_mainline_board = {
  .name = "mainline",
  .vocabulary = {
      .variants = "unicam, imx8-isi, imx8-isi-routed, pi4, pi4-legacy, pi5, "
                  "rcar-vin, rkcif, rkisp1, rockchip, starfive, sun4i-csi, sun6i-csi",
      .keys = keys,
  },
  .build = build,
  .built_from_keys = TRUE,
};
