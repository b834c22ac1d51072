/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/io/gstcamsys.h"

/* The table of the kernel that this process runs on. */
GstCamSys *gst_cam_linux_new (void);
