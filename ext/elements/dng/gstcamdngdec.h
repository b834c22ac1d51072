/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

#define GST_TYPE_CAM_DNG_DEC (gst_cam_dng_dec_get_type ())
G_DECLARE_FINAL_TYPE (
    GstCamDngDec, gst_cam_dng_dec, GST, CAM_DNG_DEC, GstElement)
