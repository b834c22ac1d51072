/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/base/gstbasetransform.h>

#define GST_TYPE_CAM_ISP (gst_cam_isp_get_type ())
G_DECLARE_FINAL_TYPE (GstCamIsp, gst_cam_isp, GST, CAM_ISP, GstBaseTransform)
