/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Brackets rest on the exposure's delay in the sensor's description: with one
 * that is a frame off, the long exposure passes for a short one. So the first
 * frames' brightness is compared with the schedule. */

#pragma once

#include "ext/elements/isp/gstcambrightness.h"
#include "ext/io/gstcamqueue.h"
#include "ext/sensor/gstcamschedule.h"

/* All zero at first. */
typedef struct
{
  guint n_steps;
  /* Against exposures that land a frame early, in time, and a frame late. */
  guint misses[3];
  /* Of the frame before. */
  guint64 sequence;
  GstCamBrightness brightness;
} GstCamDelayCheck;

/* Takes the raw @frame of that @sequence, whose @black is a fraction of full
 * scale. Returns the frames by which the delay is too short, at most once, and
 * else 0. */
gint gst_cam_delay_check_take (GstCamDelayCheck *self,
    const GstCamSchedule *schedule, const GstCamFrame *frame, guint64 sequence,
    gdouble black);
