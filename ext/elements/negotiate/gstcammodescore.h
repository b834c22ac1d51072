/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How well one mode serves one pad. */

#pragma once

#include "ext/elements/negotiate/gstcammodecaps.h"
#include "ext/platforms/gstcamcamera.h"

/* How a fit falls short, the gravest first. Lower is better. */
typedef enum
{
  GST_CAM_FLAW_SLOW,
  GST_CAM_FLAW_NARROW,
  GST_CAM_FLAW_LATER_OUTPUT,
  GST_CAM_FLAW_SCALED,
  GST_CAM_FLAW_SIZE,
  GST_CAM_FLAW_FAST,
  GST_CAM_N_FLAWS,
} GstCamFlaw;

typedef struct
{
  GstCamStream stream;
  GstCamRate rate;
  /* How far the caps let the rate fall for a longer exposure. */
  gdouble slowest_fps;
  /* Fixed in format, size and rate; the caller frees it. */
  GstStructure *caps;
  gdouble flaws[GST_CAM_N_FLAWS];
} GstCamFit;

/* @wanted is NULL for anything, and so is @rates, a `framerate` value. FALSE if
 * they have nothing in common with the mode. */
gboolean gst_cam_fit_init (GstCamFit *fit, const GstCamMode *mode,
    GstCamPath path, const GstCamWishes *wishes, const GstStructure *wanted,
    const GValue *rates);

gboolean gst_cam_fit_is_better (const GstCamFit *a, const GstCamFit *b);
