/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The GMSL keys of our board files. Errors stay in the JSON. */

#pragma once

#include "ext/config/board/gstcamboard.h"
#include "ext/config/json/gstcamjson.h"

void gst_cam_gmsl_read_deserializers (GstCamBoard *board, GstCamJson *root);
void gst_cam_gmsl_read_link (
    GstCamBoard *board, GstCamBoardCamera *camera, GstCamJson *object);

/* Fails @object if the board's last camera has an address or a channel that
 * something before it has. */
void gst_cam_gmsl_check_last (const GstCamBoard *board, GstCamJson *object);
