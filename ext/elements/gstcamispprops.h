/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The ISP properties that camsrc and camisp share: one table, their present
 * values, and what a controller has asked for. All calls are thread-safe. */

#pragma once

#include "gst/cam/gstcamcontrol.h"

typedef struct _GstCamIspProps GstCamIspProps;

/* Takes the property ids from @first_id upwards. */
void gst_cam_isp_props_install (GObjectClass *klass, guint first_id);

/* @owner posts the warnings and is not referenced. */
GstCamIspProps *gst_cam_isp_props_new (GstElement *owner);

void gst_cam_isp_props_free (GstCamIspProps *self);

/* @index counts from @first_id. Both return FALSE if it is past the table. */
gboolean gst_cam_isp_props_set (
    GstCamIspProps *self, guint index, const GValue *value);

gboolean gst_cam_isp_props_get (
    GstCamIspProps *self, guint index, GValue *value);

/* Takes white balance and digital gain out of @control, leaving the rest. */
void gst_cam_isp_props_take_control (
    GstCamIspProps *self, GstCamControl *control);

/* Forgets which values a controller owns; for when the stream ends. */
void gst_cam_isp_props_release_control (GstCamIspProps *self);

/* Warns, once each, of the properties that the user has changed, for a stream
 * that passes no ISP of ours. Cheap enough to call for every frame. */
void gst_cam_isp_props_report_unused (
    GstCamIspProps *self, const gchar *reason);
