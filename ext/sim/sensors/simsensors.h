/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sensors together with their kernel drivers. Each is an entity with one source
 * pad, a device node, controls and a camera. */

#pragma once

#include "ext/sim/simmedia.h"

/* Behaves as the imx219 driver of Linux 6.1. */
SimEntity *sim_imx219_driver_new (SimMedia *media, const gchar *name);

/* A 10-bit monochrome sensor of no real make. */
SimEntity *sim_mono_driver_new (SimMedia *media, const gchar *name);

/* One of the table in simtabledriver.c, or NULL; mounted at @rotation degrees.
 */
SimEntity *sim_table_driver_new (
    SimMedia *media, const gchar *key, gint rotation);

/* These follow the options `signal`, and `standard` or `timings`. */
SimEntity *sim_adv7180_driver_new (SimMedia *media, gboolean deinterlaces);

SimEntity *sim_tc358743_driver_new (SimMedia *media);

/* Gives @sensor's camera a motor with a sub-device, on the sensor's I2C bus. */
void sim_lens_driver_add (SimEntity *sensor, guint bus);
