/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camctrl's properties: one table that maps each to a field of the settings. */

#pragma once

#include "gst/props/gstcamprop.h"

/* A property's id is its index plus 1. */
extern const GstCamProp gst_cam_ctrl_props[];
extern const guint gst_cam_ctrl_n_props;
