/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The MAX20087, which switches the supply of each cable. */

#include "ext/sim/boards/gmsl/simgmsl.h"

enum
{
  MASK,
  CONFIG,
  ID,
};

void
sim_max20087_init (SimPowerSwitch *self)
{
  *self = (SimPowerSwitch){ .fitted = TRUE, .config = 0x1f };
}

static guint8
read_register (const SimPowerSwitch *self, guint8 address)
{
  const guint8 values[] = {
    [MASK] = self->mask, [CONFIG] = self->config, [ID] = 0x20
  };

  return address < sizeof (values) ? values[address] : 0;
}

int
sim_max20087_message (SimPowerSwitch *self, const struct i2c_msg *message)
{
  if (!self->fitted || message->addr != SIM_GMSL_SWITCH_ADDRESS)
    return 0;

  for (guint i = 0; i < message->len; i++) {
    guint8 *byte = &message->buf[i];

    if (message->flags & I2C_M_RD) {
      *byte &= read_register (self, self->pointer++);
    } else if (i == 0) {
      self->pointer = *byte;
    } else {
      if (self->pointer == MASK)
        self->mask = *byte;
      else if (self->pointer == CONFIG)
        self->config = *byte;
      self->pointer++;
    }
  }
  return 1;
}

gboolean
sim_max20087_feeds (const SimPowerSwitch *self, guint link)
{
  /* As the RDK S100's camera board is wired. */
  static const guint outputs[SIM_GMSL_LINKS] = { 0, 2, 3, 1 };

  return !self->fitted || (self->enabled && self->config >> outputs[link] & 1);
}
