/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

/* Names a simulated board, on which an application's way of finding cameras can
 * be tried. */
#define GST_CAM_PROVIDER_DEVICE_VARIABLE "GST_CAM_PROVIDER_DEVICE"

#define GST_TYPE_CAM_DEVICE_PROVIDER (gst_cam_device_provider_get_type ())
G_DECLARE_FINAL_TYPE (GstCamDeviceProvider, gst_cam_device_provider, GST,
    CAM_DEVICE_PROVIDER, GstDeviceProvider)
