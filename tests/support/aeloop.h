/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How fast AE settles in `SOURCE ! BETWEEN ! camctrl`. @source ends with the
 * name of a simulated device, to which the light is added. */

#pragma once

#include "tests/support/pipeline.h"

/* Reads luma / target - 1 by sequence number from a finished run's messages.
 * Returns whether AE had converged at the end. */
gboolean test_ae_errors (TestRun *run, gdouble *errors, guint n_frames);

typedef struct
{
  gdouble lux;
  gdouble factor;
  guint max_frames;
} TestAeStep;

/* Settled at @lux by frame 15; then, after a step by @factor, within 5 % in
 * @max_frames, with under 10 % of overshoot and no later request. */
void test_ae_step (const gchar *source, const gchar *between, TestAeStep step);

/* Within 5 % in 15 frames, and quiet afterwards. */
void test_ae_cold_start (
    const gchar *source, gdouble lux, const gchar *between);
