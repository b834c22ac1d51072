/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Automatic exposure: statistics in, settings out. */

#pragma once

#include <stdbool.h>

#include "gst/camctrl/ae/gstcammeter.h"
#include "gst/camctrl/gstcamloop.h"

/* The mean luma that AE aims at without compensation: photographic mid-grey. */
#define GST_CAM_AE_TARGET 0.18

typedef struct
{
  double exposure_us;
  double gain;
  double digital_gain;
} GstCamAeValues;

/* As light fades, the time and then the gain rise to each step in turn. */
typedef struct
{
  uint32_t count;
  struct
  {
    double exposure_us;
    double gain;
  } steps[GST_CAM_GUIDE_MAX_POINTS];
} GstCamAeLadder;

/* What may be asked for. A control that does not exist has equal bounds. */
typedef struct
{
  GstCamAeValues min;
  GstCamAeValues max;
  /* 0 if any exposure time is possible. */
  double step_us;
} GstCamAeRange;

typedef struct
{
  double target;
  /* 0 to 1; from 0.5 on, large changes are made in one step. */
  double speed;
  GstCamAeRange range;
  /* Frames until a request can show; at least 1. */
  uint32_t delay;
  /* Of the light's flicker; 0 if it is steady. Exposures are whole periods,
   * unless even one is too bright or is outside the range. */
  double flicker_period_us;
  /* Past its end, as without one, time comes before gain. */
  GstCamAeLadder ladder;
  GstCamMetering metering;
  /* The relative error that AE lets pass once settled, if more than its own. */
  double tolerance;
  /* Whether digital gain makes up for the sensor's rounding by itself. */
  bool exact_total;
  /* If not 0, the exposure time x sensor gain beyond which highlights are lost.
   * Digital gain takes over there, up to @max_lift. */
  double highlight_limit;
  double max_lift;
} GstCamAeConfig;

/* All zero is the initial state. Only @state and @request are for the caller.
 * A "total" is the product of exposure time and both gains. */
typedef struct
{
  GstCamLoopState state;
  GstCamAeValues request;

  GstCamAeRange range;
  double flicker_period_us;
  double highlight_limit;
  double max_lift;
  GstCamAeLadder ladder;
  GstCamMeter meter;
  GstCamSettling wait;
  /* The total that the request is expected to give. */
  double request_total;
  /* Frames since the request. */
  uint64_t age;
  /* How far the approach to the goal has come, and whether it is a gentle one.
   */
  double glide_total;
  bool gliding;
  /* Whether the request went all the way to the goal. */
  bool jumped;
  /* Luma per exposure time x sensor gain, from the last trusted frame. */
  double scene;
  double previous_exposure;
  bool frame_trusted;
  /* While settled: the total that the frames have, and the one that the scene
   * has to move away from before AE acts again. Else 0. */
  double settled_total;
  double anchor_total;
  /* Above 1 once the sensor has been seen to round the gain noticeably: how
   * much more to ask for in order to get at least what is needed. */
  double gain_margin;
  /* Whether an exact hit has cleared the margin. Only the first may: a coarse
   * sensor hits by luck, too. */
  bool pardoned;
  /* The gain that the request is known to give; 0 if it is a guess. */
  double known_gain;
  /* The last request that converged; all 0 if none has. */
  GstCamAeValues converged;
} GstCamAe;

/* Forgets all but the converged values, from which AE starts again. */
void gst_cam_ae_reset (GstCamAe *self);

/* Takes one frame. @balance is the white balance that the picture gets.
 * @applied is what made the frame, or NULL if nobody knows; AE then watches
 * the picture for the effect of each request before it makes the next.
 * Returns whether there is a new request. */
bool gst_cam_ae_process (GstCamAe *self, const GstCamAeConfig *config,
    const GstCamStats *stats, GstCamBalance balance,
    const GstCamAeValues *applied);
