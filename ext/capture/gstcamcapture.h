/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The capture core: runs the streams of a configured camera together and waits
 * for their frames. It belongs to one thread. */

#pragma once

#include "ext/capture/gstcamframeset.h"
#include "ext/capture/gstcamtimeline.h"
#include "ext/platforms/gstcamcamera.h"

/* The rate to aim for, and to assume of a camera that names none. */
#define GST_CAM_DEFAULT_FPS 30

typedef struct _GstCamCapture GstCamCapture;

typedef struct
{
  /* How many buffers downstream wants to hold. */
  guint n_held;
  gboolean dmabuf;
  /* Stream 0 captures into its buffers if it can. May be NULL. */
  GstBufferPool *pool;
  guint64 first_sequence;
} GstCamCaptureOptions;

typedef enum
{
  GST_CAM_WAIT_FRAMES,
  GST_CAM_WAIT_TIMEOUT,
  GST_CAM_WAIT_WOKEN,
  GST_CAM_WAIT_FAILED,
} GstCamWaitResult;

/* The time between frames. */
gint64 gst_cam_capture_config_period_ns (const GstCamCaptureConfig *config);

/* The most buffers that can wait for us in the driver. */
guint gst_cam_capture_config_depth (const GstCamCaptureConfig *config);

GstCamCapture *gst_cam_capture_start (GstCamCamera *camera,
    const GstCamCaptureConfig *config, const GstCamCaptureOptions *options,
    GError **error);

void gst_cam_capture_stop (GstCamCapture *self);

gboolean gst_cam_capture_imports (GstCamCapture *self);

GstCamTimeline *gst_cam_capture_timeline (GstCamCapture *self);

/* Incomplete frames since the last frame set. */
guint64 gst_cam_capture_n_incomplete (GstCamCapture *self);

/* Waits for a frame set, until @until_ns or until @wake_fd is readable. Frames
 * that have lain in the driver for more than @max_age_ns are dropped. */
GstCamWaitResult gst_cam_capture_wait (GstCamCapture *self, int wake_fd,
    gint64 until_ns, gint64 max_age_ns, GstCamFrameSet *set, GError **error);
