/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From the levelled mosaic to linear RGB. */

#pragma once

#include "gst/isp/gstcamispstage.h"

extern const GstCamIspStage gst_cam_isp_stage_bilinear;
