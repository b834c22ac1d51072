/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The properties that are plain settings of the camera. They are set from any
 * thread and reach the camera from the streaming thread. */

#pragma once

#include "ext/platforms/gstcamcamera.h"

typedef struct _GstCamDeviceControls GstCamDeviceControls;

/* @owner posts the warnings and is not referenced. */
GstCamDeviceControls *gst_cam_device_controls_new (GstElement *owner);

void gst_cam_device_controls_free (GstCamDeviceControls *self);

/* @property, a static string, is what a warning will name; NULL unsets it. */
void gst_cam_device_controls_set (GstCamDeviceControls *self,
    GstCamSetting setting, const gchar *property, gdouble value);

/* V4L2 controls by name. @controls may be NULL. */
void gst_cam_device_controls_set_extra (
    GstCamDeviceControls *self, const GstStructure *controls);

/* Has all that was ever set applied again; for a new stream. */
void gst_cam_device_controls_touch (GstCamDeviceControls *self);

/* Applies what has changed among @settings, a mask of 1 << GstCamSetting. What
 * the camera cannot do is a warning; only a broken camera is an error. */
gboolean gst_cam_device_controls_apply (GstCamDeviceControls *self,
    GstCamCamera *camera, guint settings, GError **error);

gboolean gst_cam_device_controls_apply_extra (
    GstCamDeviceControls *self, GstCamCamera *camera, GError **error);
