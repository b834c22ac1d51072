/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* AE in a closed loop with a small model of a sensor. */

#pragma once

#include "gst/camctrl/ae/gstcamae.h"
#include "tests/support/pipeline.h"

#define MAX_LAG 16
#define LINE_US 18.9
#define MAX_US (1750 * LINE_US)

typedef struct
{
  /* Reflectances differ up to this factor. */
  gdouble contrast;
  /* The ratio of neighbouring gains. */
  gdouble gain_step;
  /* If set, gives the gain for a request instead. */
  gdouble (*round_gain) (gdouble gain);
  /* Frames until a request shows; more than config.delay behind a queue. */
  guint lag;
  /* Frames by which the gain is earlier than that. */
  guint gain_lead;
  gboolean blind;
  /* The share of frames that AE does not get to see. */
  gdouble losses;
  gdouble lux;

  GstCamAe ae;
  GstCamAeConfig config;
  GRand *noise;
  /* [0] makes the next frame. */
  GstCamAeValues pending[MAX_LAG];
  GstCamAeValues applied;
  gdouble luma;
  guint writes;
} Camera;

typedef struct
{
  /* In frames: the sensor's, and what AE is told. */
  guint delay;
  /* As in Camera. */
  gdouble gain_step;
  gdouble contrast;
} CameraSetup;

void camera_init (Camera *cam, CameraSetup setup);

void camera_clear (Camera *cam);

void camera_frame (Camera *cam);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Camera, camera_clear)
