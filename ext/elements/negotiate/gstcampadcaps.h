/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/elements/negotiate/gstcamstreamplan.h"

/* The caps of the plan's output number @index, once @config says what the
 * camera really delivers. */
GstCaps *gst_cam_pad_caps_new (const GstCamStreamPlan *plan, guint index,
    const GstCamCaptureConfig *config);
