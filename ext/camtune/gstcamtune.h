/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/base/gstbasetransform.h>

#define GST_TYPE_CAM_TUNE (gst_cam_tune_get_type ())
G_DECLARE_FINAL_TYPE (GstCamTune, gst_cam_tune, GST, CAM_TUNE, GstBaseTransform)
