/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Calibration from the running camera's raw frames: what has been measured so
 * far, and whether the ISP uses it. It belongs to the server's thread. */

#pragma once

#include "ext/camtune/gstcamtunewatch.h"

typedef struct _GstCamTuneCalibration GstCamTuneCalibration;

/* @tuner and @watch are borrowed. */
GstCamTuneCalibration *gst_cam_tune_calibration_new (
    GstElement *tuner, GstCamTuneWatch *watch);

void gst_cam_tune_calibration_free (GstCamTuneCalibration *self);

/* @request has a "step": "dark", "flat", "chart" with "corners" and
 * "temperature", "check" with "corners", "apply" with "keep-lights", "undo" or
 * "discard". Corners are eight fractions of the picture. A bad request is
 * G_IO_ERROR_INVALID_ARGUMENT. After a failure all is as before. */
gboolean gst_cam_tune_calibration_run (GstCamTuneCalibration *self,
    GPtrArray *chain, JsonObject *request, GError **error);

gboolean gst_cam_tune_calibration_is_applied (GstCamTuneCalibration *self);

/* Adds the member "calibration". */
void gst_cam_tune_calibration_describe (
    GstCamTuneCalibration *self, GPtrArray *chain, JsonObject *state);
