/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/base/gstbasetransform.h>

#define GST_TYPE_CAM_CTRL (gst_cam_ctrl_get_type ())
G_DECLARE_FINAL_TYPE (GstCamCtrl, gst_cam_ctrl, GST, CAM_CTRL, GstBaseTransform)
