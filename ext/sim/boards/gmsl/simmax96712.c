/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The MAX96712 deserializer. */

#include "ext/sim/boards/gmsl/simgmsl.h"

#define N_PIPES 8
#define N_SLOTS 16
#define N_CONTROLLERS 4
#define N_PINS 17
/* The controller of port A. */
#define WIRED 1
#define WIRED_LANES 4
#define WAKE_UP_NS (5 * SIM_MS)
#define SLOW_WAKE_UP_NS (300 * SIM_MS)
#define CRYSTAL_PERIOD_NS 40
#define FRAME_START 0x00
#define FRAME_END 0x01

#define OWN_ADDRESS 0x0000
#define REMOTE_BLOCK 0x0003
#define LINK_ENABLE 0x0006
#define DEVICE_ID 0x000d
#define LINK_RATE(link) (0x0010 + (link) / 2)
#define RESET_ALL 0x0013
#define RESET_LINKS 0x0018
#define OTHER_ID 0x004a
#define REVISION 0x004c
#define PIPE_SOURCE(pipe) (0x00f0 + (pipe) / 2)
#define PIPE_ENABLE 0x00f4
#define VIDEO_LOCK(pipe) (0x01dc + 0x20 * (pipe))
#define PLL_LOCK 0x0400
#define CSI_OUTPUT 0x040b
#define LANE_RATE(n) (0x0415 + 3 * (n))
#define SYNC_MODE 0x04a0
#define SYNC_PERIOD 0x04a5
#define SYNC_LINKS 0x04af
#define SYNC_ID 0x04b1
#define PORT_MODE 0x08a0
#define PHY_ENABLE 0x08a2
#define LANE_ORDER 0x08a3
#define LANE_POLARITY 0x08a5
#define LANE_COUNT(n) (0x090a + 0x40 * (n))
#define SLOT_ENABLE(pipe) (0x090b + 0x40 * (pipe))
#define SLOT(pipe, slot) (0x090d + 0x40 * (pipe) + 2 * (slot))
#define SLOT_CONTROLLER(pipe) (0x092d + 0x40 * (pipe))
#define UNDO_DOUBLING(n) (0x0933 + 0x40 * (n))
#define PLL_RESET(n) (0x1c00 + 0x100 * (n))

static void
reset (SimGmsl *gmsl)
{
  static const guint16 values[][2] = {
    { OWN_ADDRESS, SIM_GMSL_DESERIALIZER_ADDRESS << 1 },
    { REMOTE_BLOCK, 0xaa },
    { LINK_ENABLE, 0xff },
    { LINK_RATE (0), 0x22 },
    { LINK_RATE (2), 0x22 },
    { PIPE_SOURCE (0), 0x62 },
    { PIPE_SOURCE (2), 0xea },
  };
  SimDeserializer *self = &gmsl->deserializer;

  sim_gmsl_registers_reset (&self->registers, values, G_N_ELEMENTS (values));
  for (guint n = 0; n < N_CONTROLLERS; n++)
    self->registers.at[PLL_RESET (n)] = 0xf5;
  self->awake_ns = sim_board_age (gmsl->board) +
      (sim_handle_has_fault (gmsl->board->caller, "slow") ? SLOW_WAKE_UP_NS
                                                          : WAKE_UP_NS);
  sim_pulses_restart (&self->generator, gmsl->board, 0);
  for (guint i = 0; i < SIM_GMSL_LINKS; i++)
    sim_gmsl_link_drop (&gmsl->links[i]);
}

void
sim_max96712_set_power (SimGmsl *gmsl, gboolean on)
{
  SimDeserializer *self = &gmsl->deserializer;

  if (self->powered == on)
    return;

  self->powered = on;
  self->n_resets += !on;
  reset (gmsl);
}

guint
sim_max96712_link_rate (const SimDeserializer *self, guint link)
{
  const guint8 *at = self->registers.at;

  if (!self->powered || (at[LINK_ENABLE] >> link & 0x11) != 0x11)
    return 0;
  return 3 * (at[LINK_RATE (link)] >> 4 * (link % 2) & 3U);
}

gboolean
sim_max96712_forwards (const SimDeserializer *self, guint link)
{
  return !sim_gmsl_bit (&self->registers, REMOTE_BLOCK, 2 * link);
}

/* In units of 100 Mbit/s; 0 if the PLL does not lock. */
static guint
lane_rate (const SimGmslRegisters *registers, guint n)
{
  guint rate = registers->at[LANE_RATE (n)] & 0x1f;

  return sim_gmsl_bit (registers, PLL_RESET (n), 0) &&
          sim_gmsl_bit (registers, LANE_RATE (n), 5) && rate <= 25
      ? rate
      : 0;
}

gdouble
sim_max96712_port_rate (const SimDeserializer *self)
{
  const guint8 *at = self->registers.at;

  if (!sim_gmsl_bit (&self->registers, CSI_OUTPUT, 1) ||
      (at[PORT_MODE] & 0x1f) != 0x04 || (at[PHY_ENABLE] & 0x30) != 0x30 ||
      at[LANE_ORDER] != 0xe4 || at[LANE_POLARITY] & 0x3b ||
      (at[LANE_COUNT (WIRED)] & 0xe0) != (WIRED_LANES - 1) << 6)
    return 0;
  return WIRED_LANES * 1e8 * lane_rate (&self->registers, WIRED);
}

/* Whether @pipe gets packets with @tag from @link. Changes @tag as the
 * serializer does. */
static gboolean
pipe_receives (
    const SimGmslLink *link, guint pipe, SimCsiTag *tag, gboolean *doubled)
{
  const SimGmslRegisters *registers = &link->gmsl->deserializer.registers;
  guint source = registers->at[PIPE_SOURCE (pipe)] >> 4 * (pipe % 2) & 0xfU;

  return source >> 2 == link->index &&
      sim_gmsl_bit (registers, PIPE_ENABLE, pipe) &&
      sim_gmsl_link_is_locked (link) &&
      sim_serializer_sends (link, source & 3, tag, doubled);
}

/* The channels of port A, as bits, where such packets arrive with their type.
 */
static guint
map_packets (
    const SimGmslRegisters *registers, guint pipe, guint channel, guint type)
{
  guint channels = 0;

  for (guint slot = 0; slot < N_SLOTS; slot++) {
    const guint8 *pair = &registers->at[SLOT (pipe, slot)];
    guint controller =
        registers->at[SLOT_CONTROLLER (pipe) + slot / 4] >> 2 * (slot % 4) & 3U;

    if (sim_gmsl_bit (registers, SLOT_ENABLE (pipe) + slot / 8, slot % 8) &&
        controller == WIRED && pair[0] == (channel << 6 | type) &&
        (pair[1] & 0x3fU) == type)
      channels |= 1U << (pair[1] >> 6);
  }
  return channels;
}

guint
sim_max96712_route (const SimGmslLink *link, SimCsiTag tag)
{
  const SimGmslRegisters *registers = &link->gmsl->deserializer.registers;
  gboolean undone = (tag.type == SIM_CSI_RAW8 &&
                        registers->at[UNDO_DOUBLING (WIRED)] & 0x12) ||
      (tag.type == SIM_CSI_RAW10 &&
          registers->at[UNDO_DOUBLING (WIRED)] & 0x04);
  guint channels = 0;

  for (guint pipe = 0; pipe < N_PIPES; pipe++) {
    SimCsiTag sent = tag;
    gboolean doubled;

    if (pipe_receives (link, pipe, &sent, &doubled) && doubled == undone)
      channels |= map_packets (registers, pipe, sent.channel, sent.type) &
          map_packets (registers, pipe, sent.channel, FRAME_START) &
          map_packets (registers, pipe, sent.channel, FRAME_END);
  }
  return channels;
}

static gboolean
has_video_lock (const SimGmsl *gmsl, guint pipe)
{
  for (guint i = 0; i < SIM_GMSL_LINKS; i++) {
    const SimGmslModule *module = gmsl->links[i].module;

    for (guint s = 0; module && s < module->n_streams; s++) {
      SimCsiTag tag = sim_gmsl_stream_tag (&module->streams[s]);
      gboolean doubled;

      if (module->streams[s].camera->handle &&
          pipe_receives (&gmsl->links[i], pipe, &tag, &doubled))
        return TRUE;
    }
  }
  return FALSE;
}

static guint
pin_registers (guint pin, guint link)
{
  guint slot = pin + N_PINS * link;

  return 0x0300 + 0x10 * (slot / 5) + 3 * (slot % 5);
}

const SimPulses *
sim_max96712_pulses (const SimGmsl *gmsl, guint link, gint id)
{
  const SimDeserializer *self = &gmsl->deserializer;
  const SimGmslRegisters *registers = &self->registers;
  guint control = pin_registers (SIM_GMSL_PWM_PIN, 0);
  guint transmit = pin_registers (SIM_GMSL_PWM_PIN, link) + 1;
  gboolean sends = link ? sim_gmsl_bit (registers, transmit, 5)
                        : sim_gmsl_bit (registers, control, 1);

  if (self->generator.period_ns && registers->at[SYNC_ID] >> 3 == id &&
      sim_gmsl_bit (registers, SYNC_LINKS, link))
    return &self->generator;
  if (gmsl->pwm->period_ns && sends && sim_gmsl_bit (registers, control, 0) &&
      (registers->at[transmit] & 0x1f) == id)
    return gmsl->pwm;
  return NULL;
}

static void
restart_generator (SimGmsl *gmsl)
{
  SimDeserializer *self = &gmsl->deserializer;
  const guint8 *at = self->registers.at;
  gint64 ticks =
      at[SYNC_PERIOD] | at[SYNC_PERIOD + 1] << 8 | at[SYNC_PERIOD + 2] << 16;
  gboolean runs = (at[SYNC_MODE] & 0x0f) == 0x04 &&
      (at[SYNC_LINKS] & 0xc0) == 0xc0 && ticks;

  sim_pulses_restart (&self->generator, gmsl->board,
      runs ? (ticks + 1) * CRYSTAL_PERIOD_NS : 0);
}

static guint8
read_register (gpointer chip, guint16 address)
{
  static const guint16 locks[] = { 0x001a, 0x000a, 0x000b, 0x000c };
  const SimGmsl *gmsl = chip;
  const SimGmslRegisters *registers = &gmsl->deserializer.registers;
  guint8 value = registers->at[address];

  switch (address) {
    case DEVICE_ID:
      return sim_handle_has_fault (gmsl->board->caller, "deserializer-id")
          ? 0x94
          : 0xa0;
    case OTHER_ID:
      return 0x20;
    case REVISION:
      return 0x05;
    case PLL_LOCK:
      value &= 0x0f;
      for (guint n = 0; n < N_CONTROLLERS; n++)
        value |= (guint8) ((lane_rate (registers, n) != 0) << (4 + n));
      return value;
    default:
      break;
  }

  for (guint i = 0; i < SIM_GMSL_LINKS; i++) {
    if (address == locks[i])
      return sim_gmsl_link_is_locked (&gmsl->links[i]) ? 0x08 : 0;
  }
  for (guint pipe = 0; pipe < N_PIPES; pipe++) {
    if (address == VIDEO_LOCK (pipe))
      return has_video_lock (gmsl, pipe) ? 0x01 : 0;
  }
  return value;
}

static void
write_register (gpointer chip, guint16 address, guint8 value)
{
  SimGmsl *gmsl = chip;
  SimDeserializer *self = &gmsl->deserializer;

  if (address == RESET_ALL && value & 0x40) {
    self->n_resets++;
    reset (gmsl);
    return;
  }
  if (address == RESET_LINKS) {
    for (guint i = 0; i < SIM_GMSL_LINKS; i++) {
      if (value >> i & 1) {
        gmsl->links[i].n_resets++;
        sim_gmsl_link_drop (&gmsl->links[i]);
      }
    }
    value &= 0xf0;
  }

  self->registers.at[address] = value;
  if (address >= SYNC_MODE && address <= SYNC_LINKS)
    restart_generator (gmsl);
}

int
sim_max96712_message (SimGmsl *gmsl, const struct i2c_msg *message)
{
  static const SimGmslRegisterOps ops = { FALSE, read_register,
    write_register };
  SimDeserializer *self = &gmsl->deserializer;

  if (!self->powered || sim_board_age (gmsl->board) < self->awake_ns ||
      message->addr != self->registers.at[OWN_ADDRESS] >> 1)
    return 0;

  sim_gmsl_registers_transfer (&self->registers, &ops, gmsl, message);
  return 1;
}
