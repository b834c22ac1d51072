/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/config/gstcamboard.h"

/* Reads a board file of any format, told apart by content. Takes @root. */
GstCamBoard *gst_cam_board_read (
    const gchar *path, GstCamJson *root, GError **error);
