/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/elements/negotiate/gstcamstreamplan.h"
#include "gst/isp/gstcamcfa.h"

/* Has a hardware ISP that stands in for the software one asked for the
 * colorimetry that suits all pads, and else for the one that that would make.
 */
void gst_cam_pad_caps_ask_colorimetry (GstCamStreamPlan *plan);

/* The caps of the plan's output number @index, once @config says what the
 * camera really delivers. */
GstCaps *gst_cam_pad_caps_new (const GstCamStreamPlan *plan, guint index,
    const GstCamCaptureConfig *config, const GstCamCfa *cfa);
