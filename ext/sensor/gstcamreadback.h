/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks that a sensor which is driven from user space keeps what it is sent.
 */

#pragma once

#include "ext/sensor/gstcamsensorhost.h"

/* Sets an exposure and reads the registers that this wrote. For a sensor in
 * standby, after gst_cam_sensor_host_init(). @checked stays FALSE if the sensor
 * is behind a kernel driver, or its module reads or writes nothing. */
gboolean gst_cam_read_back (
    GstCamSensorHost *host, gboolean *checked, GError **error);
