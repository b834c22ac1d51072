/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The buffers of one source pad: what downstream can take as it is, and a pool
 * for all else. Only gst_cam_pad_pool_set_flushing() is thread-safe. */

#pragma once

#include "ext/capture/gstcamframeset.h"

typedef struct _GstCamPadPool GstCamPadPool;

/* @caps are the pad's in their plain form; @query is downstream's answer to the
 * allocation query. */
GstCamPadPool *gst_cam_pad_pool_new (
    GstCaps *caps, GstQuery *query, GError **error);

void gst_cam_pad_pool_free (GstCamPadPool *self);

/* Makes a wait for one of downstream's buffers return. */
void gst_cam_pad_pool_set_flushing (GstCamPadPool *self, gboolean flushing);

/* Valid for video/x-raw only. */
const GstVideoInfo *gst_cam_pad_pool_info (GstCamPadPool *self);

/* Borrowed; NULL for coded frames and for DMABuf caps. */
GstBufferPool *gst_cam_pad_pool_pool (GstCamPadPool *self);

/* How many buffers downstream wants to hold. */
guint gst_cam_pad_pool_n_held (GstCamPadPool *self);

/* Whether downstream can read frames that lie in memory like this. */
gboolean gst_cam_pad_pool_takes (
    GstCamPadPool *self, const GstCamLayout *layout);

/* The picture's own buffer where possible, and only once unless the caps
 * promise DMABUF; else a copy. */
GstFlowReturn gst_cam_pad_pool_pass (
    GstCamPadPool *self, GstCamPicture *picture, GstBuffer **buffer);

/* A video/x-raw frame to draw in, and then the finished buffer. */
GstFlowReturn gst_cam_pad_pool_begin (
    GstCamPadPool *self, GstVideoFrame *frame);

GstBuffer *gst_cam_pad_pool_finish (GstCamPadPool *self, GstVideoFrame *frame);
