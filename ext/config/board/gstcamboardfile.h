/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Board files. docs/reference/board-files.md has our format. */

#pragma once

#include "ext/config/board/gstcamboard.h"
#include "ext/config/json/gstcamjson.h"

/* Reads a board file of any format, told apart by content. Takes @root. */
GstCamBoard *gst_cam_board_read (
    const gchar *path, GstCamJson *root, GError **error);

GstCamBoard *gst_cam_board_load (const gchar *path, GError **error);
