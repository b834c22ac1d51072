/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstColorBalance for any element with videobalance's four properties. */

#pragma once

#include <gst/video/video.h>

/* In the order of the channels. */
#define GST_CAM_COLOR_BALANCE_PROPERTIES \
  { \
    "brightness", "contrast", "saturation", "hue" \
  }
#define GST_CAM_COLOR_BALANCE_N_CHANNELS 4
#define GST_CAM_COLOR_BALANCE_ALL 0xfU

void gst_cam_color_balance_interface_init (gpointer interface, gpointer data);

/* Call it from the instance's init, and whenever other channels work. */
void gst_cam_color_balance_offer (
    GstElement *element, guint channels, GstColorBalanceType type);
