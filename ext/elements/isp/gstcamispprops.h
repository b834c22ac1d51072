/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The present values of an element's ISP properties, the tuning that they name,
 * and what a controller has asked for. All calls are thread-safe. */

#pragma once

#include "ext/config/tuning/gstcamtuning.h"
#include "ext/elements/isp/gstcamcropflip.h"
#include "ext/platforms/gstcamispvalues.h"

typedef struct _GstCamIspProps GstCamIspProps;

/* The most digital gain that a controller is offered. */
#define GST_CAM_ISP_MAX_AUTO_GAIN 16.0

/* @owner posts the warnings and is not referenced. */
GstCamIspProps *gst_cam_isp_props_new (GstElement *owner);

void gst_cam_isp_props_free (GstCamIspProps *self);

/* Its properties are the owner's to install. */
GstCamCropFlip *gst_cam_isp_props_get_crop_flip (GstCamIspProps *self);

GstElement *gst_cam_isp_props_get_owner (GstCamIspProps *self);

/* @index is a row of the table. Both return FALSE if it is past the end. */
gboolean gst_cam_isp_props_set (
    GstCamIspProps *self, guint index, const GValue *value);

gboolean gst_cam_isp_props_get (
    GstCamIspProps *self, guint index, GValue *value);

/* What the next frame is to be made with: a controller's values, the user's,
 * and @tuning's for each property that was left alone. The levels and the
 * matrix are never the tuning's. */
void gst_cam_isp_props_get_tuned_values (
    GstCamIspProps *self, const GstCamTuning *tuning, GstCamIspValues *values);

/* A reference to the tuning that `isp-config` and `isp-params` make over that
 * of @sensor, which may be NULL. Reads files only when one of the three has
 * changed. Once a stream has a tuning, a bad one is a warning, and the old one
 * stays. For the streaming thread. */
GstCamTuning *gst_cam_isp_props_get_tuning (
    GstCamIspProps *self, const gchar *sensor, GError **error);

/* Brings @request, which starts all 0, up to date; whether it has changed. */
gboolean gst_cam_isp_props_update_request (
    GstCamIspProps *self, GstCamIspRequest *request);

void gst_cam_isp_request_clear (GstCamIspRequest *request);

/* Takes white balance and digital gain out of @control, leaving the rest. */
void gst_cam_isp_props_take_control (
    GstCamIspProps *self, GstCamControl *control);

/* Forgets the controller, its values and the tuning; for when the stream ends.
 */
void gst_cam_isp_props_release_control (GstCamIspProps *self);

/* Warns, once each, of the properties that the user has changed, for a stream
 * that passes no ISP of ours. @honoured, which may be NULL, names those that
 * the hardware takes. Cheap enough to call for every frame. */
void gst_cam_isp_props_report_unused (
    GstCamIspProps *self, const gchar *const *honoured, const gchar *reason);

/* Likewise, but only of the properties that need colour. */
void gst_cam_isp_props_report_mono (GstCamIspProps *self);
