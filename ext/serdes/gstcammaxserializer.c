/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Maxim's GMSL2 serializers. The MAX9295A has the pipes X, Y, Z and U; the
 * MAX96717 and its 3 Gbit/s version have pipe Z only. */

#include "ext/serdes/gstcamchip.h"

#define REG_ADDRESS 0x0000
#define REG_TRANSMIT 0x0002
#define REG_CLOCK_SOURCE 0x0003
#define REG_CLOCK_OUTPUT 0x0006
#define REG_CONTROL 0x0010
#define REG_REGULATOR 0x0012
#define REG_EEPROM_ALIAS 0x0042
#define REG_SENSOR_ALIAS 0x0044
#define REG_STREAM_ID(pipe) (0x0053 + 4 * (pipe))
#define REG_PIN_CONTROL(pin) (0x02BE + 3 * (pin))
#define REG_PIN_RECEIVE_ID(pin) (0x02C0 + 3 * (pin))
#define REG_REGULATOR_LEVEL 0x0302
#define REG_PORTS 0x0308
#define REG_CHANNELS(pipe) (0x0309 + 2 * (pipe))
#define REG_START 0x0311
#define REG_TYPE_FILTER(pipe) (0x0314 + 2 * (pipe))
#define REG_INDEPENDENT_CHANNELS 0x0315
#define REG_CLOCK_LANE 0x0330
#define REG_LANES 0x0331
#define REG_HIGH_LANE_MAP 0x0332
#define REG_LOW_LANE_MAP 0x0333
#define REG_HIGH_POLARITY 0x0334
#define REG_LOW_POLARITY 0x0335
#define REG_TUNNEL 0x0383
#define REG_PLL 0x03F0
#define REG_PLL_PIN 0x03F1
#define REG_SLEW(pin) ((pin) == 2 ? 0x056F : 0x0570)

#define PLL_RESET 0x02
#define PIN_LOW 0x80
#define PIN_HIGH 0x90
#define PIN_FROM_LINK 0x84

/* One PHY has the clock and lanes 0 and 1, another lanes 2 and 3. */
static void
map_lanes (GstCamChip *self)
{
  guint order = self->wiring->lane_order;
  guint inverted = self->wiring->lane_polarities;

  gst_cam_chip_update (self, REG_LOW_LANE_MAP, 0x0F, order);
  gst_cam_chip_update (self, REG_HIGH_LANE_MAP, 0xF0, order);
  gst_cam_chip_update (
      self, REG_LOW_POLARITY, 0x07, (inverted & 1) << 2 | (inverted >> 1 & 3));
  gst_cam_chip_update (self, REG_HIGH_POLARITY, 0x30, (inverted >> 3) << 4);
}

/* A chip that kept its alias has kept its pipes too. */
static void
serializer_init (GstCamChip *self)
{
  gst_cam_chip_update (self, REG_REGULATOR_LEVEL, 0x70, 0x10);
  gst_cam_chip_write (self, REG_TRANSMIT, 0x03);
  gst_cam_chip_write (self, REG_START, 0);
  gst_cam_chip_write (self, REG_PORTS, 0x60);
  map_lanes (self);
}

static void
serializer_set_pipe (
    GstCamChip *self, guint pipe, const GstCamLinkStream *stream)
{
  gst_cam_chip_update (self, REG_LANES, 0x30, (stream->lanes - 1) << 4);
  gst_cam_chip_update (self, REG_STREAM_ID (pipe), 0x03, pipe);
  gst_cam_chip_write (self, REG_CHANNELS (pipe), 1U << stream->source_channel);
  gst_cam_chip_write (self, REG_CHANNELS (pipe) + 1, 0);
  gst_cam_chip_update (
      self, REG_TYPE_FILTER (pipe), 0x7F, 0x40 | stream->data_type);
  gst_cam_chip_update (self, REG_TYPE_FILTER (pipe) + 1, 0x7F, 0);
  gst_cam_chip_update (self, REG_PORTS, 1U << pipe, 0xFF);
  gst_cam_chip_update (self, REG_START, 0x10U << pipe, 0xFF);
  gst_cam_chip_update (self, REG_TRANSMIT, 0x10U << pipe, 0xFF);
}

static gboolean
serializer_has_pipe (GstCamChip *self, guint pipe)
{
  return (gst_cam_chip_read (self, REG_TRANSMIT) & (0x10U << pipe)) != 0;
}

static void
serializer_set_trigger (GstCamChip *self, guint32 period_ns)
{
  guint pin = (guint) self->wiring->sync_pin;

  gst_cam_chip_update (
      self, REG_PIN_RECEIVE_ID (pin), 0x1F, GST_CAM_CHIP_TRIGGER_ID);
  gst_cam_chip_write (
      self, REG_PIN_CONTROL (pin), period_ns ? PIN_FROM_LINK : PIN_LOW);
}

static void
translate (GstCamChip *self, guint reg, guint alias, guint address)
{
  gst_cam_chip_write (self, reg, alias << 1);
  gst_cam_chip_write (self, reg + 1, alias ? address << 1 : 0);
}

static void
serializer_map_addresses (GstCamChip *self, guint sensor_address)
{
  const GstCamBoardLink *wiring = self->wiring;

  if (self->address != wiring->serializer_alias)
    gst_cam_chip_write_blind (self, REG_ADDRESS, wiring->serializer_alias << 1);
  self->address = wiring->serializer_alias;
  gst_cam_chip_await (self);

  translate (
      self, REG_EEPROM_ALIAS, wiring->eeprom_alias, wiring->eeprom_address);
  translate (self, REG_SENSOR_ALIAS, sensor_address ? wiring->sensor_alias : 0,
      sensor_address);
}

static void
serializer_set_mfp (GstCamChip *self, guint pin, gboolean high)
{
  gst_cam_chip_write (self, REG_PIN_CONTROL (pin), high ? PIN_HIGH : PIN_LOW);
}

static gboolean
serializer_set_clock (GstCamChip *self, guint pin, guint32 clock_hz)
{
  guint8 pll = clock_hz == 24000000 ? 0x59 : 0x51;

  if (clock_hz != 24000000 && clock_hz != 27000000)
    return FALSE;

  gst_cam_chip_write (self, REG_PLL, pll | PLL_RESET);
  gst_cam_chip_write (self, REG_PLL, pll);
  gst_cam_chip_update (self, REG_PLL_PIN, 0x3F, pin << 1 | 1);
  /* The clock's own pin is MFP4, and MFP2 its alternative. Both need the
   * fastest edges. */
  gst_cam_chip_update (self, REG_CLOCK_SOURCE, 0x07, pin == 2 ? 0x07 : 0x03);
  if (pin == 2 || pin == 4)
    gst_cam_chip_update (self, REG_SLEW (pin), 0x30, 0);
  gst_cam_chip_update (self, REG_CLOCK_OUTPUT, 0x20, 0x20);
  return TRUE;
}

static void
max9295a_init (GstCamChip *self)
{
  gst_cam_chip_update (self, REG_CONTROL, 0x04, 0x04);
  gst_cam_chip_update (self, REG_REGULATOR, 0x10, 0x10);
  serializer_init (self);
  gst_cam_chip_update (self, REG_INDEPENDENT_CHANNELS, 0x80, 0x80);
}

static void
max96717_init (GstCamChip *self)
{
  serializer_init (self);
  /* The MAX96712 knows pixel mode only. */
  gst_cam_chip_update (self, REG_TUNNEL, 0x80, 0);
  gst_cam_chip_update (
      self, REG_CLOCK_LANE, 0x40, self->wiring->continuous_clock ? 0 : 0x40);
}

#define SERIALIZER(chip_name, chip_id, chip_init, pipes) \
  { \
    .name = (chip_name), .id = (chip_id), .init = (chip_init), \
    .n_pipes = (pipes), .register_bytes = 2, .id_register = 0x000D, \
    .id_mask = 0xFF, .set_pipe = serializer_set_pipe, \
    .has_pipe = serializer_has_pipe, .set_trigger = serializer_set_trigger, \
    .map_addresses = serializer_map_addresses, .set_mfp = serializer_set_mfp, \
    .set_clock = serializer_set_clock \
  }

const GstCamChipOps gst_cam_max9295a_ops =
    SERIALIZER ("MAX9295A", 0x91, max9295a_init, 4);
const GstCamChipOps gst_cam_max96717_ops =
    SERIALIZER ("MAX96717", 0xBF, max96717_init, 1);
const GstCamChipOps gst_cam_max96717f_ops =
    SERIALIZER ("MAX96717F", 0xC8, max96717_init, 1);
