/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What passes between a controller and the elements that it steers, besides the
 * public control event. */

#pragma once

#include "gst/cam/gstcamcontrol.h"

/* A control event that says who sends it. @sender may be NULL. */
GstEvent *gst_cam_control_event_new_from (
    const GstCamControl *control, GstElement *sender);

/* Borrowed; NULL if the event does not say. */
GstElement *gst_cam_control_event_get_sender (GstEvent *event);

/* Whether @controller, which need not exist any more, is downstream of
 * @element. NULL stands for any. */
gboolean gst_cam_controller_is_downstream (
    GstElement *element, gconstpointer controller);

/* Whether any is downstream of @pad. */
gboolean gst_cam_controller_is_behind (GstPad *pad);

/* The same, without one that answers in a probe of @pad. */
gboolean gst_cam_controller_is_beyond (GstPad *pad);

/* For a controller: whether @query looks for it. */
gboolean gst_cam_controller_is_sought (GstElement *self, GstQuery *query);

/* A frame that is for controllers alone: one from before they have settled, or
 * one that a slow pad leaves out. It travels in a query, which no sink shows.
 */
typedef struct
{
  /* Without pixels if its meta has statistics. */
  GstBuffer *buffer;
  GstCaps *caps;
  /* The same exposure will come again, whatever is asked of the sensor. */
  gboolean repeated;
} GstCamHeldFrame;

/* Shows @frame to all controllers downstream of @pad. Returns whether one of
 * them is still searching for the exposure or the white balance. */
gboolean gst_cam_held_frame_show (const GstCamHeldFrame *frame, GstPad *pad);

/* Borrows @frame from @query. FALSE for any other query. */
gboolean gst_cam_held_frame_parse (GstCamHeldFrame *frame, GstQuery *query);

/* Returns what the query function has to: FALSE, so that a tee goes on. */
gboolean gst_cam_held_frame_answer (GstQuery *query, gboolean searching);
