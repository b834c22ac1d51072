/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc's `boxes`: where they fall on each pad, and who draws them. Only the
 * property's calls are thread-safe; the rest is the streaming thread's. */

#pragma once

#include "ext/capture/gstcamframeset.h"
#include "ext/elements/isp/gstcamsoftisp.h"
#include "ext/elements/negotiate/gstcamstreamplan.h"

typedef struct _GstCamBoxes GstCamBoxes;

GParamSpec *gst_cam_boxes_new_spec (void);

/* @owner is not referenced. */
GstCamBoxes *gst_cam_boxes_new (GstElement *owner);

void gst_cam_boxes_free (GstCamBoxes *self);

void gst_cam_boxes_set (GstCamBoxes *self, const GValue *value);

void gst_cam_boxes_get (GstCamBoxes *self, GValue *value);

/* While no thread streams: a bad value is an error again, and no refusal. */
void gst_cam_boxes_reset (GstCamBoxes *self);

/* After a negotiation. Boxes are in the picture of the first pad's @output, as
 * it is without zoom and flips. */
void gst_cam_boxes_set_reference (GstCamBoxes *self,
    const GstCamPlanOutput *output, const GstCamCaptureConfig *config,
    GstCamSoftIsp *isp);

/* Before each stream, for which it borrows all three. @flips are the camera's.
 */
void gst_cam_boxes_start (GstCamBoxes *self, GstCamCamera *camera,
    const GstCamStreamPlan *plan, const GstCamCaptureConfig *config,
    guint flips);

/* Before each frame: takes the property's value, and gives the hardware its
 * part. Fails if a box is malformed or a pad cannot have a mask, unless there
 * is an earlier value to go back to. */
gboolean gst_cam_boxes_update (GstCamBoxes *self, GError **error);

/* The boxes in force, to be painted on the outputs of @plan by any one thread.
 * Fails if a mask could not be. */
GstCamBoxes *gst_cam_boxes_copy_for_still (
    const GstCamBoxes *self, const GstCamStreamPlan *plan, GError **error);

/* Whether there is any to paint for the plan's output @index. */
gboolean gst_cam_boxes_need_paint (const GstCamBoxes *self, guint index);

/* Comes once for each frame. Keeps those pictures from being lent that must not
 * be painted on. */
void gst_cam_boxes_begin_frame (GstCamBoxes *self, GstCamFrameSet *set);

/* Paints them. @isp has just made the plan's software outputs, if it has any.
 */
void gst_cam_boxes_paint (const GstCamBoxes *self, guint index,
    GstCamSoftIsp *isp, GstVideoFrame *frame);
