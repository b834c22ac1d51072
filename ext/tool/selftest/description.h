/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes the sensor description that corrects another. */

#pragma once

#include <json-glib/json-glib.h>

#include "ext/config/sensor/gstcamsensordesc.h"

/* The file in @folder extends @desc by @corrections. If it is @desc's own, its
 * other keys stay. Returns its path. */
gchar *selftest_write_description (const gchar *folder,
    const GstCamSensorDesc *desc, JsonObject *corrections, GError **error);
