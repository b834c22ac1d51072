/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chooses how still pads are served beside the running ones. */

#pragma once

#include "ext/elements/negotiate/gstcamstreamplan.h"

/* Whether these caps ask for single pictures. */
gboolean gst_cam_still_plan_is_asked (const GstCaps *wanted);

/* @running serves the first of the @n_pads @wanted caps, and @stills gets an
 * output for each of the rest. If one mode can serve all without a change to
 * the running pads' caps, @running takes it too and @switches is FALSE. */
gboolean gst_cam_still_plan_choose (GstCamStreamPlan *stills,
    GstCamStreamPlan *running, gboolean *switches, const gchar *label,
    const GArray *modes, const GstCamModeConstraints *constraints,
    GstCaps *const *wanted, guint n_pads, GError **error);
