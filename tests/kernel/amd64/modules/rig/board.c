/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Wires the chip to an I2C adapter, a GPIO line and sysfs, and describes it to
 * Linux's imx219 driver as a device tree would. */

#include "rig.h"

#include <linux/clk-provider.h>
#include <linux/clkdev.h>
#include <linux/gpio/driver.h>
#include <linux/gpio/machine.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

#define CLIENT_NAME __stringify (RIG_BUS) "-0010"

static bool bind;
module_param (bind, bool, 0);
MODULE_PARM_DESC (bind, "Give the sensor to the imx219 driver, once loaded");

static bool graph;
module_param (graph, bool, 0);
MODULE_PARM_DESC (graph, "Put the bridge into a media graph; needs bind");

static bool xclr = true;
module_param (xclr, bool, 0);
MODULE_PARM_DESC (xclr, "The reset line's level until somebody drives it");

static int
bus_transfer (struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
  for (struct i2c_msg *m = messages; m < messages + count; m++) {
    int result = m->addr == RIG_ADDRESS
        ? rig_chip_transfer (m->flags & I2C_M_RD, m->buf, m->len)
        : -ENXIO;

    if (result)
      return result;
  }
  return count;
}

static u32
bus_functionality (struct i2c_adapter *adapter)
{
  return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm bus_algorithm = {
  .master_xfer = bus_transfer,
  .functionality = bus_functionality,
};

static struct i2c_adapter bus = {
  .owner = THIS_MODULE,
  .name = RIG_NAME,
  .nr = RIG_BUS,
  .algo = &bus_algorithm,
};

static int
pin_get (struct gpio_chip *chip, unsigned int line)
{
  return rig_chip_get_xclr ();
}

static void
pin_set (struct gpio_chip *chip, unsigned int line, int level)
{
  rig_chip_set_xclr (level);
}

static int
pin_make_output (struct gpio_chip *chip, unsigned int line, int level)
{
  pin_set (chip, line, level);
  return 0;
}

/* With an owner or a parent, the bound driver would keep this module loaded. */
static struct gpio_chip pins = {
  .label = RIG_NAME,
  .base = -1,
  .ngpio = 1,
  .can_sleep = true,
  .get = pin_get,
  .set = pin_set,
  .direction_output = pin_make_output,
};

static ssize_t
xclr_show (struct device *dev, struct device_attribute *attribute, char *text)
{
  return sysfs_emit (text, "%d\n", rig_chip_get_xclr ());
}

static ssize_t
light_store (struct device *dev, struct device_attribute *attribute,
    const char *text, size_t size)
{
  u16 light;
  int result = kstrtou16 (text, 10, &light);

  if (result)
    return result;
  rig_chip_set_light (light);
  return size;
}

static ssize_t
registers_read (struct file *file, struct kobject *object,
    struct bin_attribute *attribute, char *data, loff_t offset, size_t size)
{
  rig_chip_peek (offset, (u8 *) data, size);
  return size;
}

static DEVICE_ATTR_RO (xclr);
static DEVICE_ATTR_WO (light);
static BIN_ATTR_RO (registers, RIG_N_REGISTERS);

static const struct attribute_group rig_group = {
  .attrs =
      (struct attribute *[]){ &dev_attr_xclr.attr, &dev_attr_light.attr, NULL },
  .bin_attrs = (struct bin_attribute *[]){ &bin_attr_registers, NULL },
};
__ATTRIBUTE_GROUPS (rig);

static const u32 data_lanes[RIG_LANES] = { 1, 2 };
static const u64 link_frequencies[] = { 456000000 };
static const struct property_entry endpoint_properties[] = {
  PROPERTY_ENTRY_U32_ARRAY ("data-lanes", data_lanes),
  PROPERTY_ENTRY_U64_ARRAY ("link-frequencies", link_frequencies),
  {},
};

static const struct software_node sensor_node = { "camrig-sensor" };
static const struct software_node port_node = { "port@0", &sensor_node };
static const struct software_node endpoint_node = { "endpoint@0", &port_node,
  endpoint_properties };
static const struct software_node *nodes[] = { &sensor_node, &port_node,
  &endpoint_node, NULL };

static struct gpiod_lookup_table pin_table = {
  .dev_id = CLIENT_NAME,
  .table = { GPIO_LOOKUP (RIG_NAME, 0, "reset", GPIO_ACTIVE_HIGH), {} },
};

/* What bind_sensor() has got so far. */
static struct
{
  struct i2c_driver *driver;
  struct clk_hw *clock;
  struct clk_lookup *clock_lookup;
  struct i2c_client *client;
} sensor;

static void
unbind_sensor (void *unused)
{
  i2c_unregister_device (sensor.client);
  software_node_unregister_node_group (nodes);
  gpiod_remove_lookup_table (&pin_table);
  if (sensor.clock_lookup)
    clkdev_drop (sensor.clock_lookup);
  if (!IS_ERR (sensor.clock))
    clk_hw_unregister_fixed_rate (sensor.clock);
  sensor.driver->id_table = NULL;
  module_put (sensor.driver->driver.owner);
}

static int
bind_sensor (struct device *dev)
{
  static const struct i2c_device_id ids[] = { { "imx219" }, {} };
  const struct i2c_board_info info = { I2C_BOARD_INFO ("imx219", RIG_ADDRESS),
    .swnode = &sensor_node };
  struct device_driver *driver = driver_find ("imx219", &i2c_bus_type);
  int result;

  if (!driver || !try_module_get (driver->owner))
    return dev_err_probe (dev, -ENODEV, "load imx219 first\n");

  /* The driver matches by device tree only, which an x86 kernel lacks. */
  sensor.driver = to_i2c_driver (driver);
  sensor.driver->id_table = ids;

  gpiod_add_lookup_table (&pin_table);
  sensor.clock =
      clk_hw_register_fixed_rate (NULL, RIG_NAME, NULL, 0, RIG_CLOCK_HZ);
  result = devm_add_action_or_reset (dev, unbind_sensor, NULL)
      ?: PTR_ERR_OR_ZERO (sensor.clock)
      ?: software_node_register_node_group (nodes);
  if (result)
    return result;

  sensor.clock_lookup = clkdev_hw_create (sensor.clock, NULL, CLIENT_NAME);
  sensor.client = i2c_new_client_device (&bus, &info);
  return PTR_ERR_OR_ZERO (sensor.client);
}

static void
remove_bus (void *adapter)
{
  i2c_del_adapter (adapter);
}

static int
rig_probe (struct platform_device *device)
{
  struct device *dev = &device->dev;

  rig_chip_set_xclr (xclr);
  rig_chip_set_light (100);
  bus.dev.parent = dev;

  return devm_gpiochip_add_data (dev, &pins, NULL)
      ?: i2c_add_numbered_adapter (&bus)
      ?: devm_add_action_or_reset (dev, remove_bus, &bus)
      ?: (bind ? bind_sensor (dev) : 0) ?: rig_bridge_add (dev, graph);
}

static int
rig_remove (struct platform_device *device)
{
  rig_bridge_remove ();
  return 0;
}

static struct platform_driver rig_driver = {
  .driver = { .name = RIG_NAME, .dev_groups = rig_groups },
  .remove = rig_remove,
};

static struct platform_device *rig_device;

static int __init
rig_init (void)
{
  rig_device =
      platform_create_bundle (&rig_driver, rig_probe, NULL, 0, NULL, 0);
  return PTR_ERR_OR_ZERO (rig_device);
}

static void __exit
rig_exit (void)
{
  platform_device_unregister (rig_device);
  platform_driver_unregister (&rig_driver);
}

module_init (rig_init);
module_exit (rig_exit);
MODULE_DESCRIPTION ("An IMX219 and a capture bridge for tests");
MODULE_LICENSE ("GPL");
