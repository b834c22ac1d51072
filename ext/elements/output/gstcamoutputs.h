/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A source's linked pads as they were negotiated: their plan, their pools and
 * what makes their buffers. It belongs to the streaming thread, except where a
 * call says otherwise. */

#pragma once

#include "ext/capture/gstcamsession.h"
#include "ext/elements/base/gstcampusher.h"
#include "ext/elements/output/gstcamstills.h"

typedef struct _GstCamOutputs GstCamOutputs;

/* The numbers are v4l2src's. */
typedef enum
{
  GST_CAM_IO_AUTO = 0,
  GST_CAM_IO_MMAP = 2,
  GST_CAM_IO_DMABUF = 4,
  GST_CAM_IO_DMABUF_IMPORT = 5,
} GstCamIoMode;

/* All arguments are borrowed. */
GstCamOutputs *gst_cam_outputs_new (
    GstElement *owner, GstCamSession *session, GstCamPusher *pusher);

void gst_cam_outputs_free (GstCamOutputs *self);

/* Forgets all that was negotiated. */
void gst_cam_outputs_clear (GstCamOutputs *self);

/* Chooses a plan for the linked pads and configures the camera for it. Leaves
 * the stream running if the camera need not deliver anything else. */
gboolean gst_cam_outputs_choose (GstCamOutputs *self,
    const GstCamModeConstraints *constraints, GError **error);

/* Then agrees on caps and buffers with downstream. The ISP's two arguments are
 * for the software path only. */
gboolean gst_cam_outputs_negotiate (GstCamOutputs *self,
    GstCamIspProps *isp_props, const GstCamIspHints *hints, GError **error);

/* After a negotiation; see gst_cam_renderer_set_boxes(). */
void gst_cam_outputs_set_boxes (GstCamOutputs *self, GstCamBoxes *boxes);

gboolean gst_cam_outputs_are_ready (GstCamOutputs *self);

/* The one that the camera follows, which may be that of the stills. */
const GstCamStreamPlan *gst_cam_outputs_get_plan (GstCamOutputs *self);

/* Thread-safe. */
GstCamStills *gst_cam_outputs_get_stills (GstCamOutputs *self);

/* See gst_cam_stills_switch(). */
gboolean gst_cam_outputs_switch (GstCamOutputs *self, GError **error);

/* Makes a wait for one of downstream's buffers return. Thread-safe. */
void gst_cam_outputs_set_flushing (GstCamOutputs *self, gboolean flushing);

void gst_cam_outputs_choose_buffers (
    GstCamOutputs *self, GstCamIoMode io_mode, GstCamCaptureOptions *options);

void gst_cam_outputs_recall_buffers (GstCamOutputs *self);

/* Whether all pads can do without a frame; predicted ones cannot. */
gboolean gst_cam_outputs_can_hold (GstCamOutputs *self);

/* Decides who gets the frame, and returns whether any pad does. None does if
 * it is @held. Controllers see it in any case. */
gboolean gst_cam_outputs_allot (GstCamOutputs *self, const GstCamFrameSet *set,
    const GstCamFrameMeta *meta, gboolean held);

/* Then makes their buffers of @set, which it clears, and sends them. Sets
 * @searching if a controller that got no picture has yet to settle. */
GstFlowReturn gst_cam_outputs_push (GstCamOutputs *self, GstCamFrameSet *set,
    GstCamFrameMeta *meta, GstClockTime pts, gboolean *searching);
