/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* I2C: wires with devices on them, and the adapter that is /dev/i2c-N. */

#pragma once

#include <linux/i2c.h>

#include "ext/sim/simboard.h"

/* For a board's vocabulary. */
#define SIM_I2C_FAULTS "i2c-nak, i2c-flaky, i2c-zeros"

typedef struct _SimI2cBus SimI2cBus;

/* Sees every message on the bus. Returns how many chips acknowledged it (more
 * than one only from a bridge to another bus), or -EREMOTEIO if the address was
 * acknowledged and the data was not. The lines are open-drain, so a read starts
 * as all ones and a device only clears bits. */
typedef int (*SimI2cDevice) (gpointer data, const struct i2c_msg *message);

/* Belongs to @board. */
SimI2cBus *sim_i2c_bus_new (SimBoard *board);

void sim_i2c_bus_add_device (
    SimI2cBus *self, SimI2cDevice device, gpointer data);

/* Offers @message to every device, and returns as they do. */
int sim_i2c_bus_send (SimI2cBus *self, const struct i2c_msg *message);

/* Makes the bus /dev/i2c-@number. */
void sim_i2c_bus_add_adapter (SimI2cBus *self, guint number);

/* Gives @address to a kernel driver. */
void sim_i2c_bus_claim (SimI2cBus *self, guint8 address);
