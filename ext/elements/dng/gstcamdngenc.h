/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

#define GST_TYPE_CAM_DNG_ENC (gst_cam_dng_enc_get_type ())
G_DECLARE_FINAL_TYPE (
    GstCamDngEnc, gst_cam_dng_enc, GST, CAM_DNG_ENC, GstElement)
