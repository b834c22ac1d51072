/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The parts of GstCamBaseSrc that agree on caps and buffers for all its pads.
 */

#pragma once

#include "ext/elements/base/gstcambasesrcstate.h"

/* FALSE while no camera is open. */
gboolean gst_cam_negotiate_answer_caps (GstCamBaseSrc *self, GstQuery *query);

/* Leaves the stream running if the camera need not deliver anything else. */
gboolean gst_cam_negotiate (GstCamBaseSrc *self, GError **error);

/* Frees the plan, the outputs and the renderer. */
void gst_cam_negotiate_clear (GstCamBaseSrc *self);
