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

/* For a controller: whether @query looks for it. */
gboolean gst_cam_controller_is_sought (GstElement *self, GstQuery *query);
