/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <string.h>

#include "ext/sim/boards/gmsl/simgmsl.h"

void
sim_gmsl_registers_transfer (SimGmslRegisters *self,
    const SimGmslRegisterOps *ops, gpointer chip, const struct i2c_msg *message)
{
  guint8 *bytes = message->buf;

  if (message->flags & I2C_M_RD) {
    for (guint i = 0; i < message->len; i++)
      bytes[i] &= ops->read (chip, self->pointer++);
    return;
  }

  if (message->len >= 2)
    self->pointer = (guint16) (ops->little_endian ? bytes[1] << 8 | bytes[0]
                                                  : bytes[0] << 8 | bytes[1]);
  for (guint i = 2; i < message->len; i++)
    ops->write (chip, self->pointer++, bytes[i]);
}

void
sim_gmsl_registers_store (SimGmslRegisters *self, guint base,
    const guint16 (*values)[2], guint n_values)
{
  for (guint i = 0; i < n_values; i++)
    self->at[base + values[i][0]] = (guint8) values[i][1];
}

void
sim_gmsl_registers_reset (
    SimGmslRegisters *self, const guint16 (*values)[2], guint n_values)
{
  memset (self->at, 0, sizeof (self->at));
  sim_gmsl_registers_store (self, 0, values, n_values);
}

gboolean
sim_gmsl_bit (const SimGmslRegisters *self, guint address, guint bit)
{
  return self->at[address] >> bit & 1;
}
