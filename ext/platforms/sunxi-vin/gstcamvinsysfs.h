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

/* The path of the `vi` status text, or NULL. */
gchar *gst_cam_vin_find_status (GstCamSys *sys);

/* FALSE if reading that text may oops the kernel, as it does in some builds if
 * the device tree has a vinc without a sensor. */
gboolean gst_cam_vin_status_is_safe (GstCamSys *sys);

/* The names of the board and its chip, such as sun50iw9, as one text; or NULL.
 */
gchar *gst_cam_vin_read_compatible (GstCamSys *sys);
