/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Autofocus in a closed loop with the simulator, for tests and benchmarks. */

#pragma once

#include "tests/support/pipeline.h"

#define TEST_AF_SOURCE \
  "camsrc name=src sensor-mode=640x480 device=sim,realtime=0"
#define TEST_AF_CTRL " ! camctrl name=ctrl post-messages=true "

typedef struct
{
  /* The first frame on which AF did not search; G_MAXUINT if there was none. */
  guint frames;
  /* How often the lens moved after that. */
  guint later_moves;
  /* Of the last frame. */
  gdouble position;
  gboolean converged;
} TestAfResult;

/* Plays @count frames, and sums up their messages. */
TestAfResult test_af_watch (TestRun *run, guint count);

/* Plays the case that @seed picks, in continuous mode, for @count frames.
 * @sharpness is against the best, and measured on frames without noise. */
TestAfResult test_af_play_case (guint32 seed, guint count, gdouble *sharpness);
