/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What camisp takes, what it gives, and how one follows from the other. */

#pragma once

#include "ext/config/tuning/gstcamisptable.h"

GstCaps *gst_cam_isp_caps_new_template (GstPadDirection direction);

/* What the other pad can have while the pad of @direction has @caps. */
GstCaps *gst_cam_isp_caps_transform (
    GstPadDirection direction, const GstCaps *caps, GstCamCrop crop);

/* Takes @caps of the pad with that @direction, and gives them the rates of the
 * other, where @bracket frames, or 1 for 0, make a picture. */
GstCaps *gst_cam_isp_caps_scale_rates (
    GstPadDirection direction, GstCaps *caps, guint bracket);

/* Takes @out, and chooses from it for the fixed caps @in. */
GstCaps *gst_cam_isp_caps_fixate_output (
    GstCaps *out, const GstCaps *in, GstCamCrop crop);
