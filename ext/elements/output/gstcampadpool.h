/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The buffers of one source pad: what downstream can take as it is, and a pool
 * for all else. Only gst_cam_output_set_flushing() is thread-safe. */

#pragma once

#include "ext/capture/gstcamframeset.h"

typedef struct _GstCamOutput GstCamOutput;

/* @query is downstream's answer to the allocation query. */
GstCamOutput *gst_cam_output_new (GstQuery *query, GError **error);

void gst_cam_output_free (GstCamOutput *self);

/* Makes a wait for one of downstream's buffers return. */
void gst_cam_output_set_flushing (GstCamOutput *self, gboolean flushing);

/* Valid for video/x-raw only. */
const GstVideoInfo *gst_cam_output_info (GstCamOutput *self);

/* Borrowed. */
GstBufferPool *gst_cam_output_pool (GstCamOutput *self);

/* How many buffers downstream wants to hold. */
guint gst_cam_output_n_held (GstCamOutput *self);

/* Whether downstream can read frames that lie in memory like this. */
gboolean gst_cam_output_takes (GstCamOutput *self, const GstCamLayout *layout);

/* The picture's own buffer where possible, and only once; else a copy. */
GstFlowReturn gst_cam_output_pass (
    GstCamOutput *self, GstCamPicture *picture, GstBuffer **buffer);

/* A video/x-raw frame to draw in, and then the finished buffer. */
GstFlowReturn gst_cam_output_begin (GstCamOutput *self, GstVideoFrame *frame);

GstBuffer *gst_cam_output_finish (GstCamOutput *self, GstVideoFrame *frame);
