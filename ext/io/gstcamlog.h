/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>

/* The debug category "cam", for all code under ext/. */
GstDebugCategory *gst_cam_log_category (void);

#undef GST_CAT_DEFAULT
#define GST_CAT_DEFAULT (gst_cam_log_category ())
