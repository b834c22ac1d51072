/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The hardware of the arm64 guest, as modules/board offers it. */

#pragma once

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

/* Probes "RECEIVER SENSOR", rows of receivers.dtsi and sensors.dtsi, afresh. */
void board_plug (const gchar *pair);

/* Writes and reads the module's parameters. */
void board_set (const gchar *name, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

gdouble board_get (const gchar *name);

/* Whether GST_CAM_TEST_LONG asks for every case. */
gboolean board_runs_all (void);

/* Whether to run a case on @pair. The short run has the @quick ones;
 * GST_CAM_TEST_BOARDS overrules that with a list of patterns. */
gboolean board_is_wanted (const gchar *pair, gboolean quick);
