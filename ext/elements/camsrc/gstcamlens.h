/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc's lens: takes the wishes of the user and of a controller from any
 * thread, moves it from the streaming thread, and knows where it was for each
 * frame. */

#pragma once

#include "ext/platforms/gstcamcamera.h"
#include "gst/cam/cam.h"

typedef struct _GstCamLens GstCamLens;

/* @owner posts the warnings and is not referenced. */
GstCamLens *gst_cam_lens_new (GstElement *owner);

void gst_cam_lens_free (GstCamLens *self);

/* Below 0 leaves the lens where it is. */
void gst_cam_lens_set (GstCamLens *self, gdouble position);

gdouble gst_cam_lens_get (GstCamLens *self);

/* The rest is for the streaming thread. This comes before each stream. */
void gst_cam_lens_start (GstCamLens *self, GstCamCamera *camera);

/* What the camera cannot do is a warning; only a broken camera is an error. */
gboolean gst_cam_lens_apply (
    GstCamLens *self, GstCamCamera *camera, GError **error);

/* Needs the capture time and the exposure in @meta. The middle row was read
 * @middle_ns after the capture time. */
void gst_cam_lens_annotate (
    GstCamLens *self, gint64 middle_ns, GstCamFrameMeta *meta);
