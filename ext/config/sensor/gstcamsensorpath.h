/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

/* The sensor in an entity's name: "imx219" for "m00_f_imx219_0 0-0010". */
gchar *gst_cam_sensor_path_name (const gchar *entity);

/* The file, ending in @suffix, that fits @entity best in the first sensor
 * folder that has one. No name leads out of those folders. Fails with
 * GST_CAM_ERROR_NOT_FOUND. */
gchar *gst_cam_sensor_path_find (
    const gchar *entity, const gchar *suffix, GError **error);

/* Likewise in the tuning folders; NULL if there is none. */
gchar *gst_cam_sensor_path_find_tuning (const gchar *entity);

/* As _find(), but passes over the paths in @taken, which may be NULL. */
gchar *gst_cam_sensor_path_find_other (
    const gchar *entity, const gchar *suffix, GPtrArray *taken, GError **error);
