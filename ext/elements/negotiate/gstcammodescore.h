/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How well one mode serves one pad. */

#pragma once

#include "ext/elements/negotiate/gstcammodecaps.h"
#include "ext/platforms/gstcamcamera.h"

/* How a mode falls short, the gravest first. Lower is better. */
typedef enum
{
  GST_CAM_PENALTY_SLOW,
  GST_CAM_PENALTY_NARROW,
  GST_CAM_PENALTY_LATER_OUTPUT,
  GST_CAM_PENALTY_SCALED,
  GST_CAM_PENALTY_SIZE,
  GST_CAM_PENALTY_FAST,
  GST_CAM_N_PENALTIES,
} GstCamPenalty;

typedef struct
{
  GstCamStream stream;
  GstCamRate rate;
  /* As in GstCamStreamPlan. */
  gdouble slowest_fps;
  gdouble slowest_open_fps;
  /* Fixed in format, size and rate; the caller frees it. */
  GstStructure *caps;
  gdouble penalties[GST_CAM_N_PENALTIES];
} GstCamModeScore;

/* @wanted is NULL for anything, and so is @rates, a `framerate` value. FALSE if
 * they have nothing in common with the mode. */
gboolean gst_cam_mode_score_init (GstCamModeScore *score,
    const GstCamMode *mode, GstCamPath path,
    const GstCamModeConstraints *constraints, const GstStructure *wanted,
    const GValue *rates);

/* The penalty that decides between the two; N_PENALTIES for none. */
GstCamPenalty gst_cam_mode_score_differs (
    const GstCamModeScore *a, const GstCamModeScore *b);

gboolean gst_cam_mode_score_is_better (
    const GstCamModeScore *a, const GstCamModeScore *b);
