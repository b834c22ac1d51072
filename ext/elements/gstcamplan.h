/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chooses the mode, size and rate that serve downstream's caps best. */

#pragma once

#include "ext/elements/gstcamoffer.h"
#include "ext/platforms/gstcamcamera.h"

typedef struct
{
  /* What to ask of the camera. */
  GstCamConfig config;
  GstCamPath path;
  GstVideoFieldOrder field_order;
  /* Fixed in format, size and rate. */
  GstStructure *output;
} GstCamPlan;

/* Fails with a list of what the camera, called @label, has. */
gboolean gst_cam_plan_choose (GstCamPlan *plan, const gchar *label,
    const GArray *modes, const GstCamWishes *wishes, GstCaps *wanted,
    GError **error);

/* Whether the driver's own buffers may go downstream. */
gboolean gst_cam_plan_lends (const GstCamPlan *plan);

/* Whether the software ISP runs. */
gboolean gst_cam_plan_develops (const GstCamPlan *plan);

/* Whether the two ask the same of the camera. */
gboolean gst_cam_plan_same_capture (const GstCamPlan *a, const GstCamPlan *b);

/* The output's caps, once @config says what the camera really delivers. */
GstCaps *gst_cam_plan_caps (const GstCamPlan *plan, const GstCamConfig *config);

void gst_cam_plan_clear (GstCamPlan *plan);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstCamPlan, gst_cam_plan_clear)
