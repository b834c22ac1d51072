/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A property's value as one would write it in a pipeline. */

#pragma once

#include <gst/gst.h>

/* NULL for a value that has no text. */
gchar *gst_cam_tune_text_of (const GValue *value);
