/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The bus and the pins that the host lends to a sensor's module. */

#pragma once

#include "ext/config/board/gstcamboard.h"
#include "ext/io/gstcamfile.h"
#include "ext/serdes/gstcamlink.h"
#include "gst/cam/gstcamsensor.h"

typedef struct _GstCamWiring GstCamWiring;

/* @camera must outlive it. Fails if a kernel driver has the address. A camera
 * behind a GMSL link has that brought up, and is reached at its alias. */
GstCamWiring *gst_cam_wiring_new (GstCamSys *sys,
    const GstCamBoardCamera *camera, guint address, GError **error);

void gst_cam_wiring_free (GstCamWiring *self);

/* NULL unless the camera is behind one. */
GstCamLink *gst_cam_wiring_link (GstCamWiring *self);

/* What the module's callbacks get; its `state` is left to the caller. */
GstCamSensor *gst_cam_wiring_sensor (GstCamWiring *self);

/* Runs GstCamPowerStep. Switching off goes on past a failure, so that one bad
 * pin leaves no other supply on. Returns as a callback does. */
int gst_cam_power_run (GstCamSensor *sensor, const GArray *steps, gboolean on);

/* Runs the board's sequence if it has one, else @own if that is not NULL.
 * Returns as a callback does. */
int gst_cam_wiring_switch_power (
    GstCamWiring *self, gboolean on, int (*own) (GstCamSensor *sensor));

/* Why a pin failed since the last call, or NULL. */
gchar *gst_cam_wiring_take_pin_failure (GstCamWiring *self);

/* Adds a warning for each of the board's pins that has never been driven. */
void gst_cam_wiring_check_pins (GstCamWiring *self, GPtrArray *warnings);
