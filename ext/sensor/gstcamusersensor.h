/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sensor that is driven from user space, by a module or by its tables. */

#pragma once

#include "ext/sensor/gstcamsensorhost.h"

/* Checks that the chip is there, and leaves it off. @camera names a sensor and
 * a bus or a link, and must outlive the driver. */
GstCamSensorHost *gst_cam_user_sensor_open (GstCamSys *sys,
    const GstCamBoardCamera *camera, GPtrArray *warnings, GError **error);
