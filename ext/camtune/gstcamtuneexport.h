/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The present settings, to take away. */

#pragma once

#include <gst/gst.h>

/* The text of a tuning file; NULL if no element of @chain has a tuning. */
gchar *gst_cam_tune_export_tuning (GPtrArray *chain);

/* A command for a POSIX shell. */
gchar *gst_cam_tune_export_launch (GPtrArray *chain);

/* NULL for a value that has no text. */
gchar *gst_cam_tune_export_value (const GValue *value);
