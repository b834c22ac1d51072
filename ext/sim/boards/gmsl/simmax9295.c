/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The serializers: the MAX9295A, and the MAX96717, which has only pipe Z. */

#include "ext/sim/boards/gmsl/simgmsl.h"

#define N_PIPES 4
#define PIPE_Z 2

#define OWN_ADDRESS 0x0000
#define TRANSMIT 0x0002
#define CLOCK_SOURCE 0x0003
#define CLOCK_OUTPUT 0x0006
#define DEVICE_ID 0x000d
#define REVISION 0x000e
#define CONTROL 0x0010
#define TRANSLATION(pair) (0x0042 + 2 * (pair))
#define STREAM_ID(pipe) (0x0053 + 4 * (pipe))
#define PIXEL_CLOCK(pipe) (0x0102 + 8 * (pipe))
#define GPIO_A(pin) (0x02be + 3 * (pin))
#define GPIO_C(pin) (0x02c0 + 3 * (pin))
#define REGULATOR 0x0302
#define PORT_SELECT 0x0308
#define CHANNEL_MASK(pipe) (0x0309 + 2 * (pipe))
#define PIPE_START 0x0311
#define DOUBLE_8 0x0312
#define DOUBLE_10_12 0x0313
#define TYPE_FILTER(pipe) (0x0314 + 2 * (pipe))
#define INDEPENDENT 0x0315
#define CLOCK_LANE 0x0330
#define LANES 0x0331
#define HIGH_LANE_MAP 0x0332
#define LOW_LANE_MAP 0x0333
#define HIGH_POLARITY 0x0334
#define LOW_POLARITY 0x0335
#define TUNNEL 0x0383
#define PLL 0x03f0
#define MFP2_SLEW 0x056f

#define GPIO_OUTPUT_OFF 0x01
#define GPIO_RECEIVE 0x04
#define GPIO_HIGH 0x10
#define N_PINS 11

void
sim_serializer_reset (SimGmslLink *link)
{
  static const guint16 values[][2] = {
    { OWN_ADDRESS, SIM_GMSL_SERIALIZER_ADDRESS << 1 },
    { TRANSMIT, 0x03 },
    { LANES, 0x30 },
    { HIGH_LANE_MAP, 0xe0 },
    { LOW_LANE_MAP, 0x04 },
    { MFP2_SLEW, 0x3e },
  };
  SimSerializer *self = &link->serializer;
  guint8 *at = self->registers.at;

  sim_gmsl_registers_reset (&self->registers, values, G_N_ELEMENTS (values));
  for (guint pipe = 0; pipe < N_PIPES; pipe++) {
    at[STREAM_ID (pipe)] = (guint8) pipe;
    at[CHANNEL_MASK (pipe)] = at[CHANNEL_MASK (pipe) + 1] = 0xff;
  }
  for (guint pin = 0; pin < N_PINS; pin++) {
    at[GPIO_A (pin)] = 0x80 | GPIO_OUTPUT_OFF;
    at[GPIO_C (pin)] = (guint8) pin;
  }
  at[TUNNEL] = self->is_max96717 ? 0x80 : 0;
  self->pll_locked = FALSE;
  sim_gmsl_link_drop (link);
}

static gboolean
lanes_fit (const SimGmslLink *link)
{
  const SimSerializer *self = &link->serializer;
  const guint8 *at = self->registers.at;
  gboolean crossed = link->gmsl->crossed;

  return at[HIGH_LANE_MAP] >> 4 == 0xe && !(at[HIGH_POLARITY] & 0x30) &&
      (at[LOW_LANE_MAP] & 0xf) == (crossed ? 0x1 : 0x4) &&
      (at[LOW_POLARITY] & 7) == (crossed ? 4 : 0) &&
      (!self->is_max96717 || !link->gmsl->gated ||
          sim_gmsl_bit (&self->registers, CLOCK_LANE, 6));
}

static gboolean
pipe_listens (const SimGmslLink *link, guint pipe)
{
  const SimGmslRegisters *registers = &link->serializer.registers;

  return (pipe == PIPE_Z || !link->serializer.is_max96717) &&
      (registers->at[LANES] >> 4 & 3U) + 1 == link->module->lanes &&
      lanes_fit (link) && sim_gmsl_bit (registers, PORT_SELECT, 5) &&
      sim_gmsl_bit (registers, PORT_SELECT, pipe) &&
      sim_gmsl_bit (registers, PIPE_START, 4 + pipe);
}

static gboolean
sees_pixel_clock (const SimGmslLink *link, guint pipe)
{
  for (guint i = 0; i < link->module->n_streams; i++) {
    if (link->module->streams[i].camera->handle)
      return pipe_listens (link, pipe);
  }
  return FALSE;
}

static guint8
read_register (gpointer chip, guint16 address)
{
  const SimGmslLink *link = chip;
  guint8 value = link->serializer.registers.at[address];

  if (address == DEVICE_ID && link->faults & SIM_GMSL_SERIALIZER_ID)
    return 0x55;
  if (address == DEVICE_ID)
    return link->serializer.is_max96717 ? 0xbf : 0x91;
  if (address == REVISION)
    return 0x04;
  for (guint pipe = 0; pipe < N_PIPES; pipe++) {
    if (address == PIXEL_CLOCK (pipe))
      return (guint8) ((value & 0x7f) | sees_pixel_clock (link, pipe) << 7);
  }
  return value;
}

static void
write_register (gpointer chip, guint16 address, guint8 value)
{
  SimGmslLink *link = chip;
  SimSerializer *self = &link->serializer;
  SimBoard *board = link->gmsl->board;

  if (address == PLL && sim_gmsl_bit (&self->registers, PLL, 1))
    self->pll_locked = (value & 3) == 1;
  if (address == OWN_ADDRESS && sim_handle_has_fault (board->caller, "slow"))
    self->awake_ns = sim_board_age (board) + 5 * SIM_MS;
  if (address == CONTROL && value & 0x80)
    sim_serializer_reset (link);
  else
    self->registers.at[address] = value;
}

int
sim_serializer_message (SimGmslLink *link, const struct i2c_msg *message)
{
  static const SimGmslRegisterOps ops = { FALSE, read_register,
    write_register };
  SimGmslRegisters *registers = &link->serializer.registers;
  struct i2c_msg passed = *message;

  if (link->faults & SIM_GMSL_NO_SERIALIZER ||
      sim_board_age (link->gmsl->board) < link->serializer.awake_ns)
    return 0;
  if (message->addr == registers->at[OWN_ADDRESS] >> 1) {
    sim_gmsl_registers_transfer (registers, &ops, link, message);
    return 1;
  }

  for (guint pair = 0; pair < 2; pair++) {
    if (message->addr == registers->at[TRANSLATION (pair)] >> 1)
      passed.addr = registers->at[TRANSLATION (pair) + 1] >> 1;
  }
  return sim_i2c_bus_send (link->serializer.bus, &passed);
}

gboolean
sim_serializer_drives_high (const SimSerializer *self, guint pin)
{
  return (self->registers.at[GPIO_A (pin)] &
             (GPIO_OUTPUT_OFF | GPIO_RECEIVE | GPIO_HIGH)) == GPIO_HIGH;
}

gboolean
sim_serializer_gives_clock (const SimSerializer *self)
{
  const guint8 *at = self->registers.at;

  return self->pll_locked && at[CLOCK_SOURCE] == 0x07 &&
      at[CLOCK_OUTPUT] & 0x20 && !(at[MFP2_SLEW] & 0x30);
}

gint
sim_serializer_receive_id (const SimSerializer *self, guint pin)
{
  const guint8 *at = self->registers.at;

  if ((at[GPIO_A (pin)] & (GPIO_OUTPUT_OFF | GPIO_RECEIVE)) != GPIO_RECEIVE)
    return -1;
  return at[GPIO_C (pin)] & 0x1f;
}

/* A pipe with neither filter enabled takes every type. */
static gboolean
pipe_accepts (const SimGmslRegisters *registers, guint pipe, SimCsiTag tag)
{
  guint first = registers->at[TYPE_FILTER (pipe)] & 0x7f;
  guint second = registers->at[TYPE_FILTER (pipe) + 1] & 0x7f;

  return sim_gmsl_bit (registers, CHANNEL_MASK (pipe), tag.channel) &&
      (!((first | second) & 0x40) || first == (0x40 | tag.type) ||
          second == (0x40 | tag.type));
}

gboolean
sim_serializer_sends (
    const SimGmslLink *link, guint id, SimCsiTag *tag, gboolean *doubled)
{
  const SimSerializer *self = &link->serializer;
  const SimGmslRegisters *registers = &self->registers;

  if ((registers->at[REGULATOR] & 0x70) != 0x10 ||
      (self->is_max96717 && sim_gmsl_bit (registers, TUNNEL, 7)))
    return FALSE;

  for (guint pipe = 0; pipe < N_PIPES; pipe++) {
    if ((registers->at[STREAM_ID (pipe)] & 3U) != id ||
        !sim_gmsl_bit (registers, TRANSMIT, 4 + pipe) ||
        !pipe_listens (link, pipe) || !pipe_accepts (registers, pipe, *tag))
      continue;

    if (!self->is_max96717 && !sim_gmsl_bit (registers, INDEPENDENT, 7))
      tag->channel = 0;
    *doubled = (tag->type == SIM_CSI_RAW8 &&
                   sim_gmsl_bit (registers, DOUBLE_8, pipe)) ||
        (tag->type == SIM_CSI_RAW10 &&
            sim_gmsl_bit (registers, DOUBLE_10_12, pipe));
    return TRUE;
  }
  return FALSE;
}
