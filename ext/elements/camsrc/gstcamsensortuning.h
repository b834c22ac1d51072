/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which shipped tunings a camera's sensor gets. */

#pragma once

#include "ext/platforms/gstcamcamera.h"

/* An interned list for gst_cam_tuning_load(); NULL without a sensor. @src is
 * the camsrc. */
const gchar *gst_cam_sensor_tuning_choose (
    GstElement *src, const GstCamCaptureConfig *config);

/* Warns once if the colours will be a guess. */
void gst_cam_sensor_tuning_report (
    GstElement *src, const GstCamCaptureConfig *config);
