/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A device's settings outlive the program that made them. This keeps what they
 * were, and puts that back when the file is closed. */

#pragma once

#include "ext/io/gstcamfile.h"

/* From now on a control is kept before it is first written. The functions below
 * do nothing for a file without this. Call it only once the device is ours. */
void gst_cam_undo_begin (GstCamFile *file);

/* Keeps what @get answers to @key, which is zero but for what selects the
 * setting. Settings go back in the order in which they were kept. */
void gst_cam_undo_keep (
    GstCamFile *file, unsigned long get, unsigned long set, const void *key);

/* Makes the call @set with @value, ahead of all that was kept before. */
void gst_cam_undo_push (GstCamFile *file, unsigned long set, const void *value);

/* With @first it goes back ahead of all that was kept before, as a value has to
 * before the automatic mode that locks it. */
void gst_cam_undo_keep_control (GstCamFile *file, guint32 id, gboolean first);

/* Begins, and keeps a video node's input, standard, format and rate. */
void gst_cam_undo_keep_node (GstCamFile *file, guint32 buffer_type);

/* Keeps a pad's format and its selections. */
void gst_cam_undo_keep_pad (GstCamFile *file, guint pad);

/* Puts back what differs, and ends. Failures are left alone. */
void gst_cam_undo_run (GstCamFile *file);

/* Ends without a write. */
void gst_cam_undo_forget (GstCamFile *file);
