/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A VIN camera's operations: its settings, vendor parameters and readings. */

#pragma once

#include "ext/platforms/sunxi-vin/gstcamvincamera.h"

/* Knows no ports yet. */
GstCamVinCamera *gst_cam_vin_camera_new (GstCamSys *sys, const gchar *label);
