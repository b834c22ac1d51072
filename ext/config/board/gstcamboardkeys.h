/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The keys that cameras and deserializers have in common. Errors stay in the
 * JSON. */

#pragma once

#include "ext/config/board/gstcamboard.h"
#include "ext/config/json/gstcamjson.h"

/* Appends a GstCamBoardPin for each member of @object. */
void gst_cam_board_read_pins (GArray *pins, GstCamJson *object);

/* An I2C address of 7 bits. */
guint gst_cam_board_read_address (
    GstCamJson *object, const gchar *key, guint fallback);
