/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

#define GST_TYPE_CAM_AUTO_SRC (gst_cam_auto_src_get_type ())
GType gst_cam_auto_src_get_type (void);
