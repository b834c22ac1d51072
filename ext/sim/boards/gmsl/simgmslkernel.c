/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the drivers of a kernel that knows the chips do while it boots. They
 * write straight into the chips, so that no fault of the caller's spoils it. */

#include "ext/sim/boards/gmsl/simgmsl.h"

#define SERIALIZER_ALIAS 0x41
#define MODULE_ALIAS 0x11
#define BOOT_STEP_NS (100 * SIM_MS)

static void
set_up_link (SimGmsl *self, guint link)
{
  const guint16 channel = (guint16) (link << 6);
  const guint16 serializer[][2] = {
    { 0x0000, (guint16) ((SERIALIZER_ALIAS + link) << 1) },
    { 0x0044, (guint16) ((MODULE_ALIAS + link) << 1) },
    { 0x0045, SIM_GMSL_MODULE_ADDRESS << 1 }, { 0x0302, 0x10 },
    { 0x0383, 0x00 }, { 0x0002, 0x43 }, { 0x0308, 0x64 }, { 0x0311, 0x40 },
    { 0x0318, 0x5e }, { 0x02d5, 0x01 }, { 0x02d3, 0x84 }, { 0x02be, 0x90 }
  };
  const guint16 pipe[][2] = { { 0x090b, 0x07 }, { 0x090d, SIM_CSI_YUV422 },
    { 0x090e, channel | SIM_CSI_YUV422 }, { 0x0910, channel }, { 0x0911, 0x01 },
    { 0x0912, channel | 0x01 }, { 0x092d, 0x15 } };

  sim_gmsl_registers_store (&self->links[link].serializer.registers, 0,
      serializer, G_N_ELEMENTS (serializer));
  sim_gmsl_registers_store (
      &self->deserializer.registers, 0x40 * link, pipe, G_N_ELEMENTS (pipe));
  sim_i2c_bus_claim (self->bus, (guint8) (SERIALIZER_ALIAS + link));
  sim_i2c_bus_claim (self->bus, (guint8) (MODULE_ALIAS + link));
}

void
sim_gmsl_run_kernel_drivers (SimGmsl *self)
{
  static const guint16 deserializer[][2] = { { 0x00f4, 0x0f }, { 0x08a0, 0x04 },
    { 0x08a2, 0x30 }, { 0x08a3, 0xe4 }, { 0x094a, 0xc0 }, { 0x0418, 0x34 },
    { 0x040b, 0x02 }, { 0x04af, 0xcf }, { 0x04b1, 0x08 }, { 0x04a0, 0x04 } };

  sim_i2c_bus_claim (self->bus, SIM_GMSL_DESERIALIZER_ADDRESS);
  sim_i2c_bus_claim (self->bus, SIM_GMSL_SWITCH_ADDRESS);
  sim_i2c_bus_claim (self->bus, SIM_GMSL_SERIALIZER_ADDRESS);
  sim_i2c_bus_claim (self->bus, SIM_GMSL_MODULE_ADDRESS);
  self->board->virtual_ns += BOOT_STEP_NS;

  sim_gmsl_registers_store (&self->deserializer.registers, 0, deserializer,
      G_N_ELEMENTS (deserializer));
  sim_pulses_restart (
      &self->deserializer.generator, self->board, SIM_SECOND / 30);
  for (guint link = 0; link < SIM_GMSL_LINKS; link++)
    set_up_link (self, link);
  sim_gmsl_settle (self);
}
