/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tells downstream in tags how the frames were made, so that files record it.
 * Thread-safe. */

#pragma once

#include "ext/elements/base/gstcamownership.h"
#include "ext/elements/negotiate/gstcamturn.h"
#include "gst/cam/gstcammeta.h"

typedef struct _GstCamTagger GstCamTagger;

GstCamTagger *gst_cam_tagger_new (GstCamOwnership *ownership);

void gst_cam_tagger_free (GstCamTagger *self);

/* @turn is what the frames need to be upright. With @applied, the element does
 * that to those that can be turned, and only the others get the tag. */
void gst_cam_tagger_describe (
    GstCamTagger *self, const gchar *model, GstCamTurn turn, gboolean applied);

/* For each frame, in order, before it is sent on. */
void gst_cam_tagger_note_frame (
    GstCamTagger *self, const GstCamFrameMeta *meta);

/* What that frame needs. A still may leave after the turn has changed. */
GstCamTurn gst_cam_tagger_get_turn (
    GstCamTagger *self, const GstCamFrameMeta *meta);

/* From now on, the tags of each buffer of @pad go ahead of it. */
void gst_cam_tagger_watch (GstCamTagger *self, GstPad *pad);
