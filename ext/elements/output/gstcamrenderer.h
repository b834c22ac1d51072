/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns a frame set into the buffers that the pads push: as it is, through
 * one pass of the software ISP for all pads, or through a scaler. */

#pragma once

#include "ext/elements/boxes/gstcamboxes.h"
#include "ext/elements/negotiate/gstcamstreamplan.h"
#include "ext/elements/output/gstcampadpool.h"

typedef struct _GstCamRenderer GstCamRenderer;

/* What a pad needs of a frame. */
typedef enum
{
  GST_CAM_NEED_NOTHING,
  /* Enough for a controller: no pixels where there are statistics. */
  GST_CAM_NEED_MEASURE,
  GST_CAM_NEED_PICTURE,
} GstCamNeed;

/* @props, needed for the software path only, and @outputs are borrowed. */
GstCamRenderer *gst_cam_renderer_new (const GstCamStreamPlan *plan,
    const GstCamCaptureConfig *config, GstCamIspProps *props,
    const GstCamIspHints *hints, GstCamPadPool *const *outputs, GError **error);

/* Has them painted on each picture. @boxes is borrowed, and may be NULL. */
void gst_cam_renderer_set_boxes (GstCamRenderer *self, GstCamBoxes *boxes);

void gst_cam_renderer_free (GstCamRenderer *self);

/* Borrowed; NULL unless raw pictures are developed. */
GstCamSoftIsp *gst_cam_renderer_get_isp (GstCamRenderer *self);

/* Comes first, for every frame. FALSE if the software ISP can make nothing of
 * it yet, since it is one of a bracket. */
gboolean gst_cam_renderer_collect (GstCamRenderer *self,
    const GstCamFrameSet *set, const GstCamFrameMeta *meta);

/* Gives one buffer for each output with a need, or none. @meta is completed,
 * and copied to them. A frame set without pictures gives black YUV frames. */
GstFlowReturn gst_cam_renderer_render (GstCamRenderer *self,
    GstCamFrameSet *set, GstCamFrameMeta *meta, const GstCamNeed *needs,
    GstBuffer **buffers);
