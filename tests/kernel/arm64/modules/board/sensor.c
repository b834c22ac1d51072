/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chip that a row of sensors.dtsi describes, in front of an even grey. */

#include <linux/i2c.h>
#include <linux/module.h>
#include <media/v4l2-ctrls.h>
#include <media/v4l2-device.h>

#include "board.h"

#define N_REGISTERS 0x10000
#define HISTORY 64
#define USUAL_FRAME_NS (NSEC_PER_SEC / 30)

static unsigned light;
module_param (light, uint, 0644);
MODULE_PARM_DESC (light, "Millionths of full scale in 10 ms at a gain of 1");

static unsigned long frame_ns, exposure_ns, gain;
module_param (frame_ns, ulong, 0444);
module_param (exposure_ns, ulong, 0444);
module_param (gain, ulong, 0444);
MODULE_PARM_DESC (gain, "The analogue one, in 65536ths");

static struct i2c_adapter adapter;
static struct i2c_client *client;
static struct device_node *sensor;
static const struct v4l2_ctrl *pixel_rate;
/* Of a pixel. */
static unsigned bus_bytes;

static u8 registers[N_REGISTERS];
static DECLARE_BITMAP (read_only, N_REGISTERS);
static u16 pointer;

static struct
{
  u64 start_ns;
  u32 level;
} history[HISTORY];
static unsigned newest;
/* What the last frame start found in the registers. */
static u64 latched_ns;

static u32
cell (const char *name, unsigned index, u32 otherwise)
{
  of_property_read_u32_index (sensor, name, index, &otherwise);
  return otherwise;
}

static u32
field (const char *name)
{
  const u32 address = cell (name, 0, 0), bytes = cell (name, 1, 0);
  const bool little = of_property_read_bool (sensor, "little-endian");
  u32 value = bytes ? 0 : address;

  for (unsigned i = 0; i < bytes; i++)
    value = value << 8 | registers[address + (little ? bytes - 1 - i : i)];
  return value >> cell (name, 2, 0);
}

static u64
read_gain (void)
{
  const s64 code = field ("gain");
  const u32 step = cell ("gain-step", 0, 0);
  s64 value = BOARD_ONE, law[4];

  for (unsigned i = 0; step && i < code; i++)
    value = value * step / 1000000;
  if (!of_property_present (sensor, "gain-law"))
    return value;
  for (unsigned i = 0; i < 4; i++)
    law[i] = (s32) cell ("gain-law", i, 0);
  return BOARD_ONE * (law[0] * code + law[1]) /
      max (law[2] * code + law[3], 1LL);
}

static u64
read_clock (void)
{
  const u64 clock =
      cell ("line-clock", 0, pixel_rate ? *pixel_rate->p_cur.p_s64 : 0);
  const u32 divisor = field ("pll-divisor");

  return divisor ? clock * field ("pll-multiplier") / divisor / bus_bytes
                 : clock;
}

u64
board_sensor_begin_frame (void)
{
  const u64 clock = read_clock ();
  const u64 clocks = field ("line-length") * cell ("line-length-unit", 0, 1);
  const u64 line_ps = clock ? clocks * 1000000000000ULL / clock : 0;
  const u32 black = cell ("black-level", 0, 4096),
            unity = cell ("digital-unity", 0, 0);
  const s64 length = field ("frame-length");
  s64 lines = field ("exposure");

  /* What is written during one frame shows in the next but one. */
  newest = (newest + 1) % HISTORY;
  history[newest].start_ns = ktime_get_ns ();
  history[newest].level = min_t (u64,
      black +
          latched_ns * light / 1000000 * (BOARD_ONE - black) /
              (10 * NSEC_PER_MSEC),
      BOARD_ONE - 1);

  if (of_property_present (sensor, "exposure-from-end"))
    lines = length - lines - cell ("exposure-from-end", 0, 0);
  exposure_ns = clamp (lines, 0LL, length) * line_ps / 1000;
  gain = read_gain ();
  latched_ns = exposure_ns * gain / BOARD_ONE;
  if (unity)
    latched_ns = latched_ns * field ("digital-gain") / unity;
  frame_ns = length * line_ps / 1000;
  return frame_ns ?: USUAL_FRAME_NS;
}

u32
board_sensor_level_at (u64 ns)
{
  unsigned at = newest;

  for (unsigned i = 1; i < HISTORY && history[at].start_ns > ns; i++)
    at = (at + HISTORY - 1) % HISTORY;
  return history[at].level;
}

void
board_sensor_start (struct video_device *vdev)
{
  struct v4l2_subdev *subdev;

  v4l2_device_for_each_subdev (subdev, vdev->v4l2_dev)
  {
    struct v4l2_subdev_format bus = { .which = V4L2_SUBDEV_FORMAT_ACTIVE };

    if (subdev->dev != &client->dev)
      continue;
    pixel_rate = v4l2_ctrl_find (subdev->ctrl_handler, V4L2_CID_PIXEL_RATE);
    v4l2_subdev_call_state_active (subdev, pad, get_fmt, &bus);
    bus_bytes = bus.format.code >= MEDIA_BUS_FMT_SBGGR8_1X8 ? 1 : 2;
  }
  /* The first frame is exposed as the driver has set the chip up. */
  board_sensor_begin_frame ();
}

/* The further addresses of a chip take anything and read as 0. */
static int
transfer (struct i2c_adapter *unused, struct i2c_msg *messages, int count)
{
  const unsigned address_bytes = cell ("address-bytes", 0, 2);

  for (struct i2c_msg *m = messages; m < messages + count; m++) {
    const bool ours = m->addr == cell ("reg", 0, 0);

    for (unsigned i = 0; i < m->len; i++) {
      if (m->flags & I2C_M_RD)
        m->buf[i] = ours ? registers[pointer++] : 0;
      else if (ours && i < address_bytes)
        pointer = (i ? pointer << 8 : 0) | m->buf[i];
      else if (ours && !test_bit (pointer++, read_only))
        registers[(u16) (pointer - 1)] = m->buf[i];
    }
  }
  return count;
}

static void
fix_register (u16 address, u8 value)
{
  registers[address] = value;
  set_bit (address, read_only);
}

static int
set_register (const char *text, const struct kernel_param *param)
{
  unsigned address, value;

  if (sscanf (text, "%x=%x", &address, &value) != 2)
    return -EINVAL;
  fix_register (address, value);
  return 0;
}

static const struct kernel_param_ops register_ops = { .set = set_register };
module_param_cb (fix, &register_ops, NULL, 0200);
MODULE_PARM_DESC (
    fix, "ADDRESS=VALUE in hexadecimal: what a register reads as");

static void
lend_id (struct device_node *node)
{
  static struct of_device_id ids[2];
  struct device_driver *driver = NULL;
  const char *text;

  if (!of_property_read_string (node, "driver", &text))
    driver = driver_find (text, &i2c_bus_type);
  if (driver && !of_property_read_string (node, "compatible", &text)) {
    strscpy (ids[0].compatible, text);
    driver->of_match_table = kmemdup (ids, sizeof ids, GFP_KERNEL);
  }
}

int
board_sensor_plug (struct device_node *node)
{
  struct i2c_board_info info;
  const int result = of_i2c_get_board_info (&adapter.dev, node, &info);

  sensor = node;
  pixel_rate = NULL;
  light = 200000;
  memset (registers, 0, sizeof registers);
  bitmap_zero (read_only, N_REGISTERS);
  for (int i = 0; i < of_property_count_u32_elems (node, "fixed"); i += 2)
    fix_register (cell ("fixed", i, 0), cell ("fixed", i + 1, 0));
  lend_id (node);
  client = result ? ERR_PTR (result) : i2c_new_client_device (&adapter, &info);
  return PTR_ERR_OR_ZERO (client);
}

void
board_sensor_unplug (void)
{
  i2c_unregister_device (client);
}

static u32
list_functions (struct i2c_adapter *unused)
{
  return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL | I2C_FUNC_PROTOCOL_MANGLING;
}

int
board_sensor_init (struct device *dev)
{
  static const struct i2c_algorithm algorithm = { .master_xfer = transfer,
    .functionality = list_functions };

  strscpy (adapter.name, "camboard");
  adapter.algo = &algorithm;
  adapter.dev.parent = dev;
  return i2c_add_adapter (&adapter);
}
