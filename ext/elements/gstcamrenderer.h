/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns a captured picture into the buffer that a pad pushes: as it is, or
 * through the software ISP and a scaler. */

#pragma once

#include "ext/elements/gstcamoutput.h"
#include "ext/elements/gstcamplan.h"
#include "ext/elements/gstcamsoftisp.h"

typedef struct _GstCamRenderer GstCamRenderer;

/* @props, needed for the software path only, and @output are borrowed. */
GstCamRenderer *gst_cam_renderer_new (GstCamPath path,
    const GstCamConfig *config, GstCamIspProps *props, GstCamOutput *output,
    GError **error);

void gst_cam_renderer_free (GstCamRenderer *self);

/* @meta is completed, and copied to the buffer. A shot without pictures gives a
 * black YUV frame. */
GstFlowReturn gst_cam_renderer_render (GstCamRenderer *self, GstCamShot *shot,
    GstCamFrameMeta *meta, GstBuffer **buffer);
