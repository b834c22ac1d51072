/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the driver and the kernel tell outside of the device nodes. */

#pragma once

#include "ext/io/gstcamfile.h"

/* The settle time of MIPI receiver @receiver, from 0 to 255; 0 is the driver's
 * own choice. Both fail with GST_CAM_ERROR_CONFIG, and work while streaming. */
gboolean gst_cam_vin_get_settle_time (
    GstCamSys *sys, guint receiver, guint *value, GError **error);

gboolean gst_cam_vin_set_settle_time (
    GstCamSys *sys, guint receiver, guint value, GError **error);

/* Drops the override and sets @value to what brings it back: 0 for none. */
gboolean gst_cam_vin_clear_settle_time (
    GstCamSys *sys, guint receiver, guint *value, GError **error);

/* The `vi` status text, or NULL. */
gchar *gst_cam_vin_read_status (GstCamSys *sys);

/* The MIPI receiver that @status names for vin_video@node, or -1. */
gint gst_cam_vin_status_receiver (const gchar *status, guint node);

/* FALSE if the chip cannot be told. */
gboolean gst_cam_vin_tell_v821 (GstCamSys *sys, gboolean *is_v821);
