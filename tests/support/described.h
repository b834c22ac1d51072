/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A description that lasts for one test. */

#pragma once

#include <glib.h>

/* Writes NAME.json to a new folder at the front of GST_CAM_SENSOR_PATH. */
void test_description_install (const gchar *name, const gchar *text);

/* Undoes that; suits a fixture. */
void test_description_remove (void);
