/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Steers the shortest exposure of a bracket, which has to keep the highlights.
 * Exposures are the time multiplied by the sensor's gain. */

#pragma once

#include <stdint.h>

/* All zero is the initial state. */
typedef struct
{
  /* The exposure that keeps them; 0 if nobody measures them. */
  double exposure;
} GstCamHighlights;

/* Takes their @level, with white as 1, in a frame of that @exposure. */
void gst_cam_highlights_watch (
    GstCamHighlights *self, double level, double exposure);

/* The most that the longest of @n_exposures may be; 0 for no limit. The
 * sensor's longest time is @sensor_span times its shortest. */
double gst_cam_highlights_find_limit (const GstCamHighlights *self,
    uint32_t n_exposures, double max_ratio, double sensor_span);

/* No more than they need beside the @longest, since short exposures are noisy.
 */
double gst_cam_highlights_find_ratio (const GstCamHighlights *self,
    uint32_t n_exposures, double max_ratio, double longest);
