/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/config/json/gstcamjson.h"

/* Reads the first document of a YAML file, which may be in OpenCV's dialect,
 * with the limits and the getters of a JSON file. Tags are ignored. */
GstCamJson *gst_cam_yaml_load (const gchar *path, GError **error);
