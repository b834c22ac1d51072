/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The measurements for every platform. Each begins with
 * a stream of the bench's usual mode, and relies on those above it. */

#pragma once

#include "ext/tool/selftest/bench.h"

#define TOO_DARK "the scene is too dark; point the camera at something lit"

/* How frames lie in memory: layout.c */
gboolean measure_rows (Bench *bench, GstCamFinding *finding, GError **error);
gboolean measure_alignment (
    Bench *bench, GstCamFinding *finding, GError **error);

/* How the sensor answers: response.c */
gboolean measure_rate (Bench *bench, GstCamFinding *finding, GError **error);
gboolean measure_black (Bench *bench, GstCamFinding *finding, GError **error);
gboolean measure_exposure_delay (
    Bench *bench, GstCamFinding *finding, GError **error);
gboolean measure_gain_delay (
    Bench *bench, GstCamFinding *finding, GError **error);
gboolean measure_gain_law (
    Bench *bench, GstCamFinding *finding, GError **error);

/* order.c */
gboolean measure_order (Bench *bench, GstCamFinding *finding, GError **error);
