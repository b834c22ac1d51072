/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A camctrl inside a source. It is in no pad's way: it is shown the frames of
 * one pad, so any pad can be linked, released or given coded frames. It steers
 * what nobody else does. */

#pragma once

#include "ext/elements/camsrc/gstcamsrc.h"
#include "gst/cam/gstcamcontrol.h"

typedef struct _GstCamInnerCtrl GstCamInnerCtrl;

/* NULL if the plugin camctrl is missing. @source is not referenced. */
GstCamInnerCtrl *gst_cam_inner_ctrl_new (GstCamSrc *source);

void gst_cam_inner_ctrl_free (GstCamInnerCtrl *self);

/* For each of the source's pads. */
void gst_cam_inner_ctrl_watch (GstCamInnerCtrl *self, GstPad *pad);

/* For when the source's threads have stopped. */
void gst_cam_inner_ctrl_stop (GstCamInnerCtrl *self);

/* The rest is thread-safe. These two take camctrl's properties. */
void gst_cam_inner_ctrl_set (
    GstCamInnerCtrl *self, const gchar *name, const GValue *value);

void gst_cam_inner_ctrl_get (
    GstCamInnerCtrl *self, const gchar *name, GValue *value);

void gst_cam_inner_ctrl_trigger_af (GstCamInnerCtrl *self);

/* Switches off the loop that steers what the user is about to set with the
 * source's property @name. Returns the property that this changes, or NULL. */
const gchar *gst_cam_inner_ctrl_yield_to_user (
    GstCamInnerCtrl *self, const gchar *name, const GValue *value);

/* The same for a control event from downstream, until it releases the values.
 */
void gst_cam_inner_ctrl_yield_to_event (GstCamInnerCtrl *self, GstEvent *event);

/* The property that switches the loop on which steers the source's property
 * @name; NULL if there is none. */
const gchar *gst_cam_inner_ctrl_find_switch (const gchar *name);
