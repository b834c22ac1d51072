/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Sony IMX219 as a register file, with a 24 MHz clock. */

#pragma once

#include "ext/sim/simcamera.h"

typedef struct _SimImx219 SimImx219;

/* Belongs to @board. It starts powered down, wired with @lanes lanes. */
SimImx219 *sim_imx219_new (SimBoard *board, guint lanes);

SimCamera *sim_imx219_camera (SimImx219 *self);

/* Goes to standby, with every register at its reset value. */
void sim_imx219_reset (SimImx219 *self);

/* Without power the registers go back to their reset values. */
void sim_imx219_set_power (SimImx219 *self, gboolean on);

/* One I2C transfer each, at rising addresses. Nothing happens without power. */
void sim_imx219_write (
    SimImx219 *self, guint16 address, const guint8 *data, gsize size);

void sim_imx219_read (
    SimImx219 *self, guint16 address, guint8 *data, gsize size);
