/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plugs a receiver and a sensor of the device tree together on request, and
 * provides their resets, PHYs and power domain. */

#include <linux/module.h>
#include <linux/of_graph.h>
#include <linux/of_platform.h>
#include <linux/phy/phy.h>
#include <linux/platform_device.h>
#include <linux/pm_domain.h>
#include <linux/reset-controller.h>

#include "board.h"

/* The phandles that tree.dts leaves open. */
#define SENSOR_ENDPOINT 0x1000
#define RECEIVER_ENDPOINT 0x1001

static struct device *board;
static struct device_node *receiver, *input, *output;

static struct device_node *
find_row (const char *table, const char *name)
{
  return of_get_child_by_name (
      of_get_child_by_name (board->of_node, table), name);
}

static struct device_node *
find_input (struct device_node *node)
{
  struct device_node *child, *found = NULL;
  u32 remote;

  if (!of_property_read_u32 (node, "remote-endpoint", &remote) &&
      remote == SENSOR_ENDPOINT)
    return node;
  for_each_child_of_node (node, child) found = found ?: find_input (child);
  return found;
}

static void
unplug (void)
{
  if (!receiver)
    return;
  board_receiver_unplug ();
  if (of_property_read_bool (receiver, "leaves-graph"))
    board_nodes_remove_graph ();
  of_platform_depopulate (board);
  board_sensor_unplug ();
  input->phandle = output->phandle = 0;
  receiver = NULL;
}

static int
plug (const char *text, const struct kernel_param *param)
{
  char receiver_name[32], sensor_name[32];
  struct device_node *sensor;
  struct property *lanes, *wired;
  int result;

  unplug ();
  if (sscanf (text, "%31s %31s", receiver_name, sensor_name) != 2)
    return 0;
  sensor = find_row ("sensors", sensor_name);
  receiver = sensor ? find_row ("receivers", receiver_name) : NULL;
  if (!receiver)
    return -ENOENT;

  /* Debian's kernel has no overlays, so the tree is changed in place. */
  input = find_input (receiver);
  output = of_graph_get_next_endpoint (sensor, NULL);
  input->phandle = RECEIVER_ENDPOINT;
  output->phandle = SENSOR_ENDPOINT;
  lanes = of_find_property (input, "data-lanes", NULL);
  wired = of_find_property (output, "data-lanes", NULL);
  if (lanes && wired) {
    lanes->value = wired->value;
    lanes->length = wired->length;
  }

  result = board_sensor_plug (sensor) ?: board_receiver_plug (receiver) ?:
    of_platform_populate (receiver, NULL, NULL, board);
  wait_for_device_probe ();
  board_nodes_watch (board);
  /* So that the next call finds the children. */
  of_node_set_flag (board->of_node, OF_POPULATED_BUS);
  return result;
}

static const struct kernel_param_ops plug_ops = { .set = plug };
module_param_cb (plug, &plug_ops, NULL, 0200);
MODULE_PARM_DESC (plug, "\"RECEIVER SENSOR\", in place of the last pair");

static int
reset (struct reset_controller_dev *controller, unsigned long id)
{
  return 0;
}

static int
configure_phy (struct phy *phy, union phy_configure_opts *options)
{
  return 0;
}

static int
probe (struct platform_device *pdev)
{
  static const struct reset_control_ops reset_ops = {
    .reset = reset, .assert = reset, .deassert = reset
  };
  static struct reset_controller_dev resets = { .ops = &reset_ops,
    .nr_resets = 16 };
  static const struct phy_ops phy_ops = { .configure = configure_phy };
  static struct generic_pm_domain domain = { .name = "camboard" };

  board = &pdev->dev;
  resets.of_node = board->of_node;
  return reset_controller_register (&resets) ?:
    PTR_ERR_OR_ZERO (phy_create (board, NULL, &phy_ops)) ?:
    PTR_ERR_OR_ZERO (of_phy_provider_register (board, of_phy_simple_xlate)) ?:
    pm_genpd_init (&domain, NULL, false) ?:
    of_genpd_add_provider_simple (board->of_node, &domain) ?:
    board_dma_init (board) ?: board_receiver_init (board) ?:
    board_sensor_init (board);
}

static const struct of_device_id ids[] = { { .compatible = "gst-cam,board" },
  {} };

static struct platform_driver board_driver = {
  .probe = probe,
  .driver = { .name = "camboard", .of_match_table = ids },
};
builtin_platform_driver (board_driver);

MODULE_DESCRIPTION ("Hardware for camera drivers under test");
MODULE_LICENSE ("GPL");
