/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* DNG files as frames to calibrate with. */

#pragma once

#include "ext/calibrate/gstcamrawimage.h"

/* By its name, so that a damaged one is still refused as a DNG. */
gboolean tool_is_dng (const gchar *path);

/* @levels, which may be NULL, gets the file's black and white. */
GstCamRawImage *tool_load_dng (
    const gchar *path, GstCamRawLevels *levels, GError **error);
