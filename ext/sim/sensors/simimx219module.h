/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An IMX219 on a camera module: its supply, its reset pin and its I2C port. */

#pragma once

#include "ext/sim/simcamera.h"
#include "ext/sim/simi2c.h"

/* For a board's vocabulary. */
#define SIM_IMX219_MODULE_FAULTS "wrong-id, nak-init, nak-start"

typedef struct _SimImx219Module SimImx219Module;

/* Belongs to @board. It is at 0x10 on @bus, with both pins low. */
SimImx219Module *sim_imx219_module_new (
    SimBoard *board, SimI2cBus *bus, guint lanes);

SimCamera *sim_imx219_module_camera (SimImx219Module *self);

/* The chip answers from 6.2 ms after both are high. */
void sim_imx219_module_set_pins (
    SimImx219Module *self, gboolean supply, gboolean xclr);

/* For a module without pins, which has been awake since long. */
void sim_imx219_module_wire_on (SimImx219Module *self);
