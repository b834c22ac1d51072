/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The clockwork of a sensor: when frames start and end, and on which frame a
 * setting lands. */

#pragma once

#include "ext/sim/simboard.h"
#include "ext/sim/simlens.h"
#include "ext/sim/simshot.h"

#define SIM_MAX_DELAY 3

typedef struct
{
  /* Fills in the sensor's part of @shot from the settings as they are now,
   * without delays. Gains and the ISP start out neutral. */
  void (*sample) (gpointer data, SimShot *shot);
  /* What is written during frame N shows in frame N + delay; 1 at least. */
  guint exposure_delay, gain_delay, frame_length_delay;
  /* A longer exposure than the frame less these lines stretches the frame. */
  guint exposure_margin;
} SimSensorOps;

/* Whatever receives a camera's frames. */
typedef struct
{
  /* Optional. @lost: a fault or a silent sensor keeps this frame from arriving.
   */
  void (*frame_start) (gpointer data, const SimShot *shot, gboolean lost);
  void (*frame_end) (gpointer data, const SimShot *shot);
  gpointer data;
} SimReceiver;

typedef struct
{
  SimBoard *board;
  guint index;
  const SimSensorOps *ops;
  gpointer data;
  GPtrArray *receivers;

  /* Kept by the sensor, for the state file. */
  gboolean powered;
  guint writes;

  SimLens lens;
  /* NULL, or a 4x4 pattern that replaces the sensor's own. */
  const gchar *cfa;

  /* Who started the stream; NULL in standby. */
  SimHandle *handle;
  guint64 first_frame, n_frames;
  /* The settings at the last frame starts, newest first. */
  SimShot history[SIM_MAX_DELAY];
  SimShot shot;
  gboolean reading_out;
  gint64 next_start_ns;
} SimCamera;

/* Belongs to @board. */
SimCamera *sim_camera_new (
    SimBoard *board, const SimSensorOps *ops, gpointer data);

/* Starts a frame at once, with the clock and options of the calling handle. */
void sim_camera_start (SimCamera *self);

/* Lets a running camera go on with the clock and options of @handle. */
void sim_camera_hand_over (SimCamera *self, SimHandle *handle);

void sim_camera_stop (SimCamera *self);

/* Sends the lens to @position, from 0 to 1. */
void sim_camera_move_lens (SimCamera *self, gdouble position);

void sim_camera_connect (SimCamera *self, SimReceiver *receiver);

void sim_camera_disconnect (SimCamera *self, SimReceiver *receiver);
