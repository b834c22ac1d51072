/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Carries on a raw frame how it was developed: from camsrc to camdngenc, and
 * from camdngdec to camisp. */

#pragma once

#include "ext/config/tuning/gstcamasshot.h"

/* A @replayed frame is to be developed that way again. One from a camera is
 * not, since a camisp behind camsrc has its own say. */
void gst_cam_as_shot_meta_add (
    GstBuffer *buffer, const GstCamAsShot *as_shot, gboolean replayed);

/* Borrowed, or NULL. */
const GstCamAsShot *gst_cam_as_shot_meta_get (
    GstBuffer *buffer, gboolean only_replayed);

/* Goes upstream to the camera. From camisp it says how the coming frames will
 * be developed; from camdngenc, with NULL, that they are recorded. */
GstEvent *gst_cam_as_shot_event_new (const GstCamAsShot *as_shot);

/* @as_shot is borrowed. */
gboolean gst_cam_as_shot_event_parse (
    GstEvent *event, const GstCamAsShot **as_shot);
