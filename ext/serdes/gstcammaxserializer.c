/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/serdes/gstcammaxserializer.h"

#define REG_ADDRESS 0x0000
#define REG_TRANSMIT 0x0002
#define REG_CLOCK_SOURCE 0x0003
#define REG_CLOCK_OUTPUT 0x0006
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
#define REG_LANES 0x0331
#define REG_PLL 0x03F0
#define REG_PLL_PIN 0x03F1

#define PIN_LOW 0x80
#define PIN_HIGH 0x90
#define PIN_FROM_LINK 0x84

/* A chip that kept its alias has kept its pipes too. */
void
gst_cam_max_serializer_init (GstCamChip *self)
{
  gst_cam_chip_update (self, REG_REGULATOR_LEVEL, 0x70, 0x10);
  gst_cam_chip_write (self, REG_TRANSMIT, 0x03);
  gst_cam_chip_write (self, REG_START, 0);
  gst_cam_chip_write (self, REG_PORTS, 0x60);
}

void
gst_cam_max_serializer_set_pipe (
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

gboolean
gst_cam_max_serializer_has_pipe (GstCamChip *self, guint pipe)
{
  return (gst_cam_chip_read (self, REG_TRANSMIT) & (0x10U << pipe)) != 0;
}

void
gst_cam_max_serializer_set_trigger (GstCamChip *self, guint32 period_ns)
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

void
gst_cam_max_serializer_map_addresses (GstCamChip *self, guint sensor_address)
{
  const GstCamBoardLink *wiring = self->wiring;

  if (self->address != wiring->serializer_alias)
    gst_cam_chip_write_blind (self, REG_ADDRESS, wiring->serializer_alias << 1);
  self->address = wiring->serializer_alias;

  translate (
      self, REG_EEPROM_ALIAS, wiring->eeprom_alias, wiring->eeprom_address);
  translate (self, REG_SENSOR_ALIAS, sensor_address ? wiring->sensor_alias : 0,
      sensor_address);
}

void
gst_cam_max_serializer_set_mfp (GstCamChip *self, guint pin, gboolean high)
{
  gst_cam_chip_write (self, REG_PIN_CONTROL (pin), high ? PIN_HIGH : PIN_LOW);
}

gboolean
gst_cam_max_serializer_set_clock (GstCamChip *self, guint pin, guint32 clock_hz)
{
  if (clock_hz != 24000000 && clock_hz != 27000000)
    return FALSE;

  gst_cam_chip_write (self, REG_PLL, clock_hz == 24000000 ? 0x59 : 0x51);
  gst_cam_chip_update (self, REG_PLL_PIN, 0x3F, pin << 1 | 1);
  gst_cam_chip_update (self, REG_CLOCK_SOURCE, 0x03, 0x03);
  gst_cam_chip_update (self, REG_CLOCK_OUTPUT, 0x20, 0x20);
  return TRUE;
}
