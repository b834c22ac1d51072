/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstURIHandler for cam://[DEVICE][?PROPERTY=VALUE[&...]]. */

#pragma once

#include <gst/gst.h>

void gst_cam_uri_interface_init (gpointer interface, gpointer data);
