/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tells downstream in tags how the frames were made, so that files record it.
 * Thread-safe. */

#pragma once

#include "ext/elements/base/gstcamownership.h"
#include "ext/elements/negotiate/gstcamturn.h"

typedef struct _GstCamTagger GstCamTagger;

GstCamTagger *gst_cam_tagger_new (GstCamOwnership *ownership);

void gst_cam_tagger_free (GstCamTagger *self);

/* @turn is what the frames need to be upright. With @applied, the element does
 * that to those that can be turned, and only the others get the tag. */
void gst_cam_tagger_describe (
    GstCamTagger *self, const gchar *model, GstCamTurn turn, gboolean applied);

/* From now on, the tags of each buffer of @pad go ahead of it. */
void gst_cam_tagger_watch (GstCamTagger *self, GstPad *pad);
