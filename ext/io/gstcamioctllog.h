/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The log's line for an ioctl. */

#pragma once

#include <glib.h>

/* After the call; @code is 0 or its errno. */
void gst_cam_ioctl_log (const gchar *path, const gchar *name,
    unsigned long request, const void *arg, int code);
