/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Makes a transaction of each change to a running source's configuration. New
 * values wait here until the streaming thread tries them, and are taken back if
 * no frame comes of them. */

#pragma once

#include "gst/props/gstcamprop.h"

typedef struct _GstCamChanges GstCamChanges;

/* How the values in force are reached. */
typedef struct
{
  void (*set) (gpointer element, guint id, const GValue *value);
  void (*get) (gpointer element, guint id, GValue *value);
} GstCamPropAccess;

/* Both arguments are borrowed. */
GstCamChanges *gst_cam_changes_new (
    GstElement *element, const GstCamPropAccess *access);

void gst_cam_changes_free (GstCamChanges *self);

/* These three are thread-safe. A value that is set at once, since it takes
 * nothing or no stream runs, returns its effect. */
GstCamEffect gst_cam_changes_set (
    GstCamChanges *self, const GstCamProp *prop, guint id, const GValue *value);

/* A value that waits reads back already. */
void gst_cam_changes_get (GstCamChanges *self, guint id, GValue *value);

/* Ends a batch, such as one g_object_set(), whose values are tried together. */
void gst_cam_changes_commit (GstCamChanges *self);

/* Begins a stream, or ends it, which sets all that waits. Like the rest, it
 * returns what has to be done for the values now in force. */
GstCamEffect gst_cam_changes_set_running (
    GstCamChanges *self, gboolean running);

/* Puts the next values on trial, if there are any. */
GstCamEffect gst_cam_changes_try (GstCamChanges *self);

/* Ends the trial with a failure. Of several values, each gets another trial
 * alone; a single one is refused with a warning. NONE if there was no trial. */
GstCamEffect gst_cam_changes_roll_back (GstCamChanges *self, const gchar *why);

/* Ends the trial with a frame. A value that has drawn a warning meanwhile is
 * not in force, and goes back too. */
GstCamEffect gst_cam_changes_confirm (GstCamChanges *self);
