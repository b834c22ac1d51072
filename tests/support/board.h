/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Looking into a simulated board, and at what a source did on it. */

#pragma once

#include "ext/io/gstcamsys.h"
#include "tests/support/pipeline.h"

/* Keeps the board that @device names alive, so that it can be inspected after
 * the elements have let go. */
GstCamSys *test_board_open (const gchar *device);

/* A value from the board's state file. */
gdouble test_board_get (GstCamSys *board, const gchar *key);

#define assert_board_has(board, key, expected) \
  assert_near (test_board_get (board, key), expected, 0)

/* No descriptor or mapping is left, and camera 0 is off. */
void test_board_assert_idle (GstCamSys *board);

/* The orders in which four cameras can start, as digits. */
extern const gchar *const test_orders_of_four[24];

/* A field of the `stats` of the element called "src". */
guint64 test_run_stat (TestRun *run, const gchar *field);

/* The mean green of the sample's statistics. */
gdouble test_sample_green (GstSample *sample);

/* Checks by hue that the chart's blue, green and red patches are where the
 * first patch's centre and the distance between patches say. */
void test_sample_assert_chart (GstSample *sample, gint x, gint y, gint pitch);
