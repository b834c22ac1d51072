/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads the `vi` status text of Allwinner's sunxi-vin driver. */

#pragma once

#include "ext/platforms/gstcamplatform.h"

void gst_cam_vin_diagnose (GstCamSys *sys, GstCamDiagnosis *diagnosis);
