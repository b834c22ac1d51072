/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One shot on its way from a frame to the still pads. It has its own copy of
 * the frame and its own ISP, so that any thread can finish it at leisure. */

#pragma once

#include "ext/elements/output/gstcamrenderer.h"

typedef struct _GstCamStillJob GstCamStillJob;

/* For the streaming thread. @plan has an output for each of @pads, and @config
 * is what the camera made of it. */
GstCamStillJob *gst_cam_still_job_new (const GstCamStreamPlan *plan,
    const GPtrArray *pads, const GstCamCaptureConfig *config,
    GstCamIspProps *props, const GstCamIspHints *hints,
    const GstCamBoxes *boxes, GError **error);

void gst_cam_still_job_free (GstCamStillJob *self);

/* Borrowed. */
GstCaps *gst_cam_still_job_get_caps (GstCamStillJob *self, guint index);

/* Copies the frame, and the ISP's settings as they are now. */
void gst_cam_still_job_take (GstCamStillJob *self, const GstCamFrameSet *set,
    const GstCamFrameMeta *meta, GstClockTime pts);

/* Makes the pictures and pushes them, unless the atomic @cancelled is set
 * meanwhile. Returns the worst flow. */
GstFlowReturn gst_cam_still_job_run (GstCamStillJob *self, gint *cancelled);
