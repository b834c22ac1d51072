/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the control loops have in common. */

#pragma once

#include <math.h>
#include <stdbool.h>

#include "gst/cam/gstcamtypes.h"

typedef enum
{
  GST_CAM_LOOP_SEARCHING,
  GST_CAM_LOOP_CONVERGED,
  GST_CAM_LOOP_LIMITED,
  GST_CAM_LOOP_OFF,
} GstCamLoopState;

/* White-balance gains, against green. */
typedef struct
{
  double red;
  double blue;
} GstCamBalance;

/* Finds out when a request with an unknown delay has reached the picture.
 * All zero is "not waiting". */
typedef struct
{
  uint32_t frames_left;
  uint32_t steady_frames;
  double before;
  double previous;
} GstCamSettling;

/* @level is a positive measure of the picture that the request will change. */
void gst_cam_settling_start (GstCamSettling *self, double level);

/* Takes the next frame's level. */
bool gst_cam_settling_is_over (GstCamSettling *self, double level);

/* From @left and @top up to, but without, @right and @bottom. */
typedef struct
{
  uint32_t left, right, top, bottom;
  uint32_t count;
} GstCamZoneRange;

/* The zones that @window touches; one at least. It is x, y, width and height,
 * in fractions of the frame. */
GstCamZoneRange gst_cam_zone_range (
    const GstCamStats *stats, const double window[4]);

/* How far two positive values are apart; about their relative difference. */
static inline double
gst_cam_distance (double a, double b)
{
  return fabs (log (a / b));
}

static inline double
known_or (double value, double fallback)
{
  return isfinite (value) && value > 0 ? value : fallback;
}

/* NaN gives @low. */
static inline double
gst_cam_clamp (double value, double low, double high)
{
  return fmin (fmax (value, low), high);
}

/* Goes @share of the way, in stops. */
static inline double
gst_cam_approach (double from, double to, double share)
{
  return from * pow (to / from, share);
}
