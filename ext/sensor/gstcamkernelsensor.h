/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sensor callbacks on top of a kernel driver's V4L2 controls. */

#pragma once

#include "ext/io/gstcamfile.h"
#include "ext/sensor/gstcamsensorhost.h"

/* Whether @file has an exposure that can be steered in lines. */
gboolean gst_cam_kernel_sensor_is_usable (GstCamFile *file);

/* Switches the sensor's own exposure loop, if it has one. The host writes
 * nothing until its frame length is set; that switches the loop off. */
void gst_cam_kernel_sensor_set_automatic (GstCamFile *file, gboolean on);

/* Takes @desc. Set the sub-device's format before gst_cam_sensor_host_init().
 */
GstCamSensorHost *gst_cam_kernel_sensor_new (
    const gchar *label, GstCamSensorDesc *desc, GstCamFile *file);
