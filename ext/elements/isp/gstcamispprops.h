/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The present values of an element's ISP properties, the tuning that they name,
 * and what a controller has asked for. All calls are thread-safe. */

#pragma once

#include "ext/config/tuning/gstcamasshot.h"
#include "ext/elements/base/gstcamownership.h"
#include "ext/platforms/gstcamcamera.h"
#include "gst/cam/gstcammeta.h"

typedef struct _GstCamIspProps GstCamIspProps;

/* The most digital gain that a controller is offered. */
#define GST_CAM_ISP_MAX_AUTO_GAIN 16.0

/* Takes the ids from @first_id upwards. The class has GstVideoDirection. */
void gst_cam_isp_props_install (GObjectClass *klass, guint first_id);

/* @owner posts the warnings and is not referenced; @ownership is borrowed. */
GstCamIspProps *gst_cam_isp_props_new (
    GstElement *owner, GstCamOwnership *ownership);

void gst_cam_isp_props_free (GstCamIspProps *self);

GstElement *gst_cam_isp_props_get_owner (GstCamIspProps *self);

/* @index counts from @first_id. */
void gst_cam_isp_props_set (
    GstCamIspProps *self, guint index, const GValue *value);

void gst_cam_isp_props_get (GstCamIspProps *self, guint index, GValue *value);

/* A value that is set in a stream is on trial until whoever uses it has judged
 * it. This comes before the values are read. */
guint64 gst_cam_isp_props_begin_trial (GstCamIspProps *self);

/* Judges the properties that fit the pattern @names. With a @failure they go
 * back to their last good values, with a warning; TRUE says to read them again.
 */
gboolean gst_cam_isp_props_end_trial (GstCamIspProps *self, guint64 trial,
    const gchar *names, const gchar *failure);

GstCamCrop gst_cam_isp_props_get_crop (GstCamIspProps *self);

gdouble gst_cam_isp_props_get_zoom (GstCamIspProps *self);

GstVideoOrientationMethod gst_cam_isp_props_get_direction (
    GstCamIspProps *self);

/* GstCamFlip; GST_CAM_FLIP_IMPOSSIBLE for a turn by a quarter. */
guint gst_cam_isp_props_get_flips (GstCamIspProps *self);

/* Starts @state with the values that the user and a controller have given. */
void gst_cam_isp_props_get_given (GstCamIspProps *self, GstCamIspState *state);

/* A reference to the tuning that `isp-config` and `isp-params` make over that
 * of @sensor, or that @camera makes of them if it has `load_tuning`. Both may
 * be NULL. Reads files only after a change. Once a stream has a tuning, a bad
 * one is a warning, and the old one stays. For the streaming thread. */
GstCamTuning *gst_cam_isp_props_get_tuning (GstCamIspProps *self,
    const gchar *sensor, GstCamCamera *camera, GError **error);

/* Lays a recording, which may be NULL, under the user's and a controller's
 * values. Its tuning takes the place of the sensor's. */
void gst_cam_isp_props_replay (GstCamIspProps *self, const GstCamAsShot *shot);

/* Fills an empty @shot with the tuning and the given values of @state. */
void gst_cam_isp_state_describe (
    const GstCamIspState *state, GstCamAsShot *shot);

/* Fills an empty @shot for the coming frames; FALSE if the last call said the
 * same. */
gboolean gst_cam_isp_props_take_news (GstCamIspProps *self, GstCamAsShot *shot);

/* For a source: takes what gst_cam_as_shot_event_parse() has given. */
void gst_cam_isp_props_hear (GstCamIspProps *self, const GstCamAsShot *shot);

gboolean gst_cam_isp_props_is_recorded (GstCamIspProps *self);

/* Fills an empty @shot for a raw frame that the source does not develop. If it
 * is recorded, @meta gets the gains, so that a controller will steer them. */
void gst_cam_isp_props_describe_raw (
    GstCamIspProps *self, GstCamFrameMeta *meta, GstCamAsShot *shot);

/* Takes white balance and digital gain from @control. */
void gst_cam_isp_props_take_control (
    GstCamIspProps *self, const GstCamControl *control);

/* Forgets the controller, its values and the tuning; for when the stream ends.
 */
void gst_cam_isp_props_release_control (GstCamIspProps *self);

/* Fills @names, which has room for all slots and a NULL, with the properties
 * that the user has changed, or only with those that need colour. */
void gst_cam_isp_props_list_changes (
    GstCamIspProps *self, gboolean color_only, const gchar **names);

/* Warns, once each, of those properties. @honoured, which may be NULL, names
 * those to leave out. Cheap enough to call for every frame. */
void gst_cam_isp_props_report_unused (GstCamIspProps *self, gboolean color_only,
    const gchar *const *honoured, const gchar *reason);
