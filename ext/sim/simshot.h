/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One frame, described well enough to paint it later, and the light in it. */

#pragma once

#include "ext/sim/simscene.h"

typedef enum
{
  SIM_PATTERN_NONE,
  SIM_PATTERN_SOLID,
  SIM_PATTERN_BARS,
  SIM_PATTERN_FADING_BARS,
  SIM_PATTERN_RANDOM,
} SimPattern;

/* What an ISP in the camera or on the board does on the way to YUV or RGB. */
typedef struct
{
  gboolean auto_exposure, auto_white_balance;
  gdouble red_gain, blue_gain;
  /* 0, 1 and 1 change nothing. */
  gdouble brightness, contrast, saturation;
} SimIsp;

typedef struct
{
  /* From the sensor. */
  SimView view;
  /* Set when the sensor runs but nothing that it sends can be received. */
  gboolean silent;
  gboolean mono;
  /* Has a real IMX219's colours instead of the invented ones. */
  gboolean imx219_colors;
  /* Per sample on the link; 0 where a kernel driver sees to it. */
  guint bits;
  /* Where red is in the 2x2 cell as sent: bit 0 = column, bit 1 = row. */
  guint red_position;
  /* NULL, or a static 4x4 pattern in place of that; see simcfa.h. */
  const gchar *cfa;
  /* As a part of the code range: 64 at 10 bits is 1/16. */
  gdouble black_level;
  gdouble line_ns;
  guint frame_lines;
  gdouble exposure_lines;
  gdouble analog_gain, digital_gain;
  SimPattern pattern;
  /* R, Gr, Gb and B, from 0 to 1. */
  gdouble solid[4];
  SimIsp isp;

  /* From the options. @frame is the N of KEY@N. */
  guint64 frame;
  gint64 start_ns, end_ns;
  SimScene *scene;
  gdouble lux, cct, flicker_hz, noise, shading;
  /* The share of @lux that is infrared. */
  gdouble infrared;
  /* The standard deviation of the defocus, in the scene's pixels. */
  gdouble blur;
  /* Of raw frames in memory, whatever the driver reports; else 0. */
  guint sample_shift, row_alignment;
  guint defects;
  guint32 seed;
} SimShot;

/* For a SimSensorOps: 16-bit pixels from a camera that exposes and balances
 * itself. */
void sim_shot_set_automatic (
    SimShot *self, guint width, guint height, gdouble fps);

/* The part of the range that green reaches in row @y for a perfect white. */
gdouble sim_shot_level (const SimShot *self, guint y);

/* The sensor's R, G and B for a grey under this light; green is 1. */
void sim_shot_tint (const SimShot *self, gdouble tint[3]);

/* How much of the scene's red, green and blue the sensor's @channel takes in,
 * before the tint. The three add up to 1. */
void sim_shot_response (const SimShot *self, guint channel, gfloat mix[3]);

/* The test pattern's R, G or B at a pixel, from 0 to 1. */
gdouble sim_shot_pattern (const SimShot *self, guint x, guint y, guint channel);

guint32 sim_hash (guint32 a, guint32 b);
