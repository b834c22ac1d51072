/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A node's buffers: mapped once, and checked against whatever the driver says
 * about them. Frames stay valid until they are given back, even past the stop.
 * gst_cam_queue_give_back() may be called from any thread. */

#pragma once

#include "ext/io/gstcamnode.h"

#define GST_CAM_MAX_BUFFERS 32

typedef struct _GstCamQueue GstCamQueue;

typedef struct
{
  guint8 *data;
  gsize size;
} GstCamMapping;

typedef struct
{
  guint index;
  guint32 sequence;
  /* V4L2_BUF_FLAG_* */
  guint32 flags;
  /* As the driver gave it. */
  gint64 timestamp_ns;
  /* The driver wrote less than a picture. */
  gboolean incomplete;
  /* The length of a coded frame, from the start of its first plane. */
  gsize coded_size;
  guint n_memories;
  GstCamMapping memories[GST_CAM_MAX_PLANES];
  /* Lies within @memories. */
  GstCamLayout layout;
} GstCamFrame;

/* Asks for @count buffers and does with no fewer than @needed. */
GstCamQueue *gst_cam_queue_new (GstCamNode *node, const GstCamLayout *layout,
    guint count, guint needed, GError **error);

/* A queue without memory, for formats that need only one; NULL if the driver
 * cannot import DMABUF. Its frames come unmapped. */
GstCamQueue *gst_cam_queue_new_importing (
    GstCamNode *node, const GstCamLayout *layout, guint count, guint needed);

/* Backs a buffer that is not with the driver by @fd, which stays the caller's.
 * FALSE if @size is too small. */
gboolean gst_cam_queue_attach (
    GstCamQueue *self, guint index, int fd, gsize size);

GstCamQueue *gst_cam_queue_ref (GstCamQueue *self);

void gst_cam_queue_unref (GstCamQueue *self);

guint gst_cam_queue_n_buffers (GstCamQueue *self);

/* How many buffers are with the driver. */
guint gst_cam_queue_n_queued (GstCamQueue *self);

/* A buffer that comes back while frames wait to be taken is too late for those.
 * This is the fewest buffers that the driver had before such a one, since the
 * last call; GST_CAM_MAX_BUFFERS if there was none. The first call begins the
 * watch, which costs a system call for each buffer. */
guint gst_cam_queue_take_low_water (GstCamQueue *self);

/* A DMABUF descriptor for the caller to close, or -1. */
int gst_cam_queue_export (
    GstCamQueue *self, guint index, guint memory, GError **error);

gboolean gst_cam_queue_start (GstCamQueue *self, GError **error);

/* Ends the stream for good and lets go of the node. */
void gst_cam_queue_stop (GstCamQueue *self);

/* Does not wait: FALSE without an error means that no frame is ready. */
gboolean gst_cam_queue_take (
    GstCamQueue *self, GstCamFrame *frame, GError **error);

/* A failure is reported by the next gst_cam_queue_take(). */
void gst_cam_queue_give_back (GstCamQueue *self, guint index);

const guint8 *gst_cam_frame_plane (const GstCamFrame *frame, guint plane);

/* The picture of a captured frame in a video/x-raw format, in place. */
void gst_cam_frame_view (const GstCamFrame *frame, GstVideoFrame *view);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamQueue, gst_cam_queue_unref)
