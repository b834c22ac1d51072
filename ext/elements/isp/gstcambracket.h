/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the brackets in a stream of raw frames: runs from the shortest exposure
 * to the longest. It keeps the shorter ones until the longest comes. */

#pragma once

#include "gst/cam/gstcammeta.h"
#include "gst/isp/gstcamispparams.h"

typedef struct _GstCamBracket GstCamBracket;

/* For brackets of @length frames, 2 or 3. @owner posts the warnings and is not
 * referenced; @format is borrowed. */
GstCamBracket *gst_cam_bracket_new (
    GstElement *owner, const GstCamIspFormat *format, guint length);

void gst_cam_bracket_free (GstCamBracket *self);

/* Returns whether @frame ends a bracket. @meta is NULL if the frame has none,
 * and @black is in its codes. */
gboolean gst_cam_bracket_take (GstCamBracket *self, const GstCamIspFrame *frame,
    const GstCamFrameMeta *meta, gdouble black);

/* Adds that bracket's shorter exposures to @params, and says in @meta how it
 * was made. They last until the next frame is taken. */
void gst_cam_bracket_describe (
    GstCamBracket *self, GstCamIspParams *params, GstCamFrameMeta *meta);
