/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camctrl's properties: one table that maps each to a field of the settings. */

#pragma once

#include "gst/camctrl/gstcamcontroller.h"

void gst_cam_ctrl_props_install (GObjectClass *klass);

void gst_cam_ctrl_props_set (
    GstCamControllerSettings *settings, guint id, const GValue *value);

void gst_cam_ctrl_props_get (
    const GstCamControllerSettings *settings, guint id, GValue *value);

/* Frees the strings. */
void gst_cam_ctrl_props_clear (GstCamControllerSettings *settings);
