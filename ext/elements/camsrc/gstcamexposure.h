/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc's exposure and gain: takes the wishes of the user and of a controller
 * from any thread, and writes them to the sensor at the right time from the
 * streaming thread. */

#pragma once

#include "ext/capture/gstcamtimeline.h"
#include "ext/io/gstcamqueue.h"
#include "ext/sensor/gstcamschedule.h"
#include "ext/sensor/gstcamsensorhost.h"
#include "gst/cam/cam.h"

typedef struct _GstCamExposure GstCamExposure;

/* @owner posts the warnings and is not referenced. */
GstCamExposure *gst_cam_exposure_new (GstElement *owner);

void gst_cam_exposure_free (GstCamExposure *self);

/* The properties. 0 leaves the value as it is. */
void gst_cam_exposure_set (
    GstCamExposure *self, GstCamSlot slot, gdouble value);

gdouble gst_cam_exposure_get (GstCamExposure *self, GstCamSlot slot);

/* The value that the user set, if no controller has replaced it; else 0. */
gdouble gst_cam_exposure_get_manual (GstCamExposure *self, GstCamSlot slot);

void gst_cam_exposure_take_control (
    GstCamExposure *self, const GstCamControl *control);

/* The rest is for the streaming thread. This writes the first frame's values.
 * @running is the clock of a sensor that is streaming already, else NULL.
 * With a @bracket, the exposure rises to the wanted one over so many frames,
 * again and again. */
gboolean gst_cam_exposure_start (GstCamExposure *self, GstCamSensorHost *sensor,
    guint bracket, GstCamSys *running, GError **error);

/* The sensor's frames take @pace times what its driver says, and so its lines
 * do. Returns whether that was reason to correct its times and write anew. */
gboolean gst_cam_exposure_correct (
    GstCamExposure *self, GstCamSensorHost *sensor, gdouble pace);

/* How long a frame may grow for the sake of any exposure, and of a
 * controller's; 0 for not at all. */
void gst_cam_exposure_allow_frame (
    GstCamExposure *self, gdouble longest_us, gdouble open_us);

/* Makes the writes that are due, and brings @next_ns forward to the next. */
gboolean gst_cam_exposure_tick (GstCamExposure *self, GstCamSensorHost *sensor,
    GstCamSys *sys, GstCamTimeline *timeline, gint64 *next_ns, GError **error);

/* Lets the raw @frame of a bracket show whether exposures land on time, and
 * corrects the delay if not. */
void gst_cam_exposure_check_delay (GstCamExposure *self,
    GstCamSensorHost *sensor, const GstCamFrame *frame, guint64 sequence);

/* FALSE if we were held up in a write that may have reached @meta's frame. */
gboolean gst_cam_exposure_is_known (
    GstCamExposure *self, const GstCamFrameMeta *meta);

/* Fills in what made the frame that @meta's sequence names, and the limits. */
void gst_cam_exposure_annotate (
    GstCamExposure *self, GstCamSensorHost *sensor, GstCamFrameMeta *meta);

/* The digital gain that completes the frame of @meta to what a controller asked
 * for; 0 if there is no such request. */
gdouble gst_cam_exposure_remainder (
    GstCamExposure *self, const GstCamFrameMeta *meta);
