/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The board file's pins for an IR-cut filter and an IR lamp. They are held
 * while a stream runs. */

#pragma once

#include "ext/io/gstcamgpio.h"
#include "ext/platforms/gstcamcamera.h"

/* All zero is the initial state. */
typedef struct
{
  /* Atomic: what a controller asks for. */
  gboolean night;

  /* The streaming thread's. */
  gboolean started, applied;
  struct
  {
    GstCamGpio *line;
    gboolean day_level;
  } pins[2];
} GstCamNightPins;

/* A pin that fails is a warning from @owner. */
void gst_cam_night_pins_apply (
    GstCamNightPins *self, GstCamCamera *camera, GstElement *owner);

/* Leaves the filter in and the lamp off, and lets go of them. */
void gst_cam_night_pins_stop (GstCamNightPins *self);
