/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A voice-coil focus motor, and the blur of a picture that is out of focus. */

#pragma once

#include "ext/sim/simmedia.h"

/* Whether the options ask for lenses. */
gboolean sim_lens_is_wanted (const SimOptions *options);

/* Gives @sensor's camera a motor with a sub-device, on the sensor's I2C bus. */
void sim_lens_add (SimEntity *sensor, guint bus);

/* Sends @camera's lens to @position, from 0 to 1. */
void sim_lens_move (SimCamera *camera, gdouble position);

/* The blur of the frame that @camera has read out, for SimShot. */
gdouble sim_lens_blur (const SimCamera *camera);

/* Blurs each colour of a mosaic of @shot's size, in place. */
void sim_lens_blur_mosaic (const SimShot *shot, gfloat *mosaic);
