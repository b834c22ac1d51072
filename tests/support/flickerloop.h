/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camctrl under the simulator's mains light. */

#pragma once

#include "tests/support/pipeline.h"

typedef struct
{
  /* The last frame's message. */
  guint mains_hz;
  gboolean avoided;
  gdouble exposure_us;
  /* When the frequency was first reported, and how often it changed. */
  gdouble found_s;
  guint changes;
  /* Over the last 10 frames, the largest (max - min) / (max + min) of the zone
   * rows. It measures the bands if the scene is grey. */
  gdouble banding;
} TestFlicker;

/* @options are the simulator's. */
TestFlicker test_flicker_run (
    const gchar *options, guint fps, const gchar *mode, guint n_frames);
