/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Allwinner's TV decoder. Its drivers crash the kernel on calls that are
 * harmless elsewhere, so none of the generic probing is used on them. */

#pragma once

#include "ext/platforms/gstcamplatform.h"

extern const GstCamPlatform gst_cam_tvd_platform;
