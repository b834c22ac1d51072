/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frame rates of pads that need not be the sensor's. */

#pragma once

#include "ext/io/gstcammode.h"

/* Makes a `framerate` value of an unset one. */
void gst_cam_pad_rates_init (GValue *rates, GstCamRate min, GstCamRate max);

/* Keeps the rates in a pad's @wanted structures (NULL for anything) out of the
 * choice of a mode. Raises @needed to the lowest rate of the first, and @useful
 * to its highest. */
void gst_cam_pad_rates_set_aside (
    GPtrArray *wanted, GstCamRate *needed, GstCamRate *useful);

/* Takes them out of the chosen @caps again, and finds the highest that the
 * @sensor allows: @rate, which is 0 for the sensor's own. FALSE if none does.
 */
gboolean gst_cam_pad_rates_fixate (
    GstStructure *caps, GstCamRate sensor, GstCamRate *rate);
