/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The eight ways to turn and mirror a picture, and what they do to caps. */

#pragma once

#include <gst/video/video.h>

/* Rows and columns are exchanged first; the flips follow. */
typedef enum
{
  GST_CAM_TURN_NONE = 0,
  GST_CAM_TURN_HORIZONTAL = 1 << 0,
  GST_CAM_TURN_VERTICAL = 1 << 1,
  GST_CAM_TURN_TRANSPOSE = 1 << 2,
} GstCamTurn;

/* None for `auto` and `custom`. */
GstCamTurn gst_cam_turn_from_direction (GstVideoOrientationMethod direction);

/* What is left to do to a frame of a camera whose mounting asks for
 * @anticlockwise degrees, so that it shows @direction. @flipped says that a
 * direction which is a mere flip has been seen to. */
GstCamTurn gst_cam_turn_find (
    guint anticlockwise, GstCamTurn direction, gboolean flipped);

/* The value of GST_TAG_IMAGE_ORIENTATION that asks for @turn. */
const gchar *gst_cam_turn_to_tag (GstCamTurn turn);

/* Whether frames of these fixed caps can be turned: they are pictures in system
 * memory. */
gboolean gst_cam_turn_is_possible (const GstCaps *caps);

/* Takes @caps, which may be NULL, and exchanges width and height where @turn
 * does and can. */
GstCaps *gst_cam_turn_caps (GstCamTurn turn, GstCaps *caps);
