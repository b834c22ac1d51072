/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chooses the modes, sizes and rate that serve the caps of all pads best. */

#pragma once

#include "ext/elements/negotiate/gstcammodecaps.h"
#include "ext/platforms/gstcamcamera.h"

typedef struct
{
  GstCamPath path;
  /* Where in the configuration its frames come from. */
  guint stream;
  /* Fixed in format, size and rate. */
  GstStructure *caps;
  /* If it is below the sensor's; else 0. */
  GstCamRate rate;
  /* They are complete, and the whole picture is stretched to them. */
  gboolean keeps_caps;
} GstCamPlanOutput;

typedef struct
{
  /* What to ask of the camera. */
  GstCamCaptureConfig config;
  /* How far the rate may fall for a longer exposure, and for one that a
   * controller's user has asked for. */
  gdouble slowest_fps;
  gdouble slowest_open_fps;
  /* One for each pad. */
  guint n_outputs;
  GstCamPlanOutput outputs[GST_CAM_MAX_STREAMS];
  /* As they were wished for. */
  GstVideoFieldOrder field_order;
  guint crop_width;
  guint crop_height;
} GstCamStreamPlan;

/* Fails with a list of what the camera, called @label, has. */
gboolean gst_cam_stream_plan_choose (GstCamStreamPlan *plan, const gchar *label,
    const GArray *modes, const GstCamModeConstraints *constraints,
    GstCaps *const *wanted, guint n_pads, GError **error);

/* Likewise, to take the place of @present, which may be empty. A crop counts
 * pixels of one sensor mode, so that mode stays while there is a crop; and no
 * crop turns pictures into raw frames. */
gboolean gst_cam_stream_plan_follow (GstCamStreamPlan *plan,
    const GstCamStreamPlan *present, const gchar *label, const GArray *modes,
    const GstCamModeConstraints *constraints, GstCaps *const *wanted,
    guint n_pads, GError **error);

/* Makes @constraints force the sensor mode of @plan. */
void gst_cam_stream_plan_pin_mode (
    const GstCamStreamPlan *plan, GstCamModeConstraints *constraints);

/* The most buffers that output @index can have of a @sensor at that rate. */
GstCamRate gst_cam_stream_plan_full_rate (
    const GstCamStreamPlan *plan, guint index, GstCamRate sensor);

/* Whether the driver's own buffers may go downstream. */
gboolean gst_cam_stream_plan_lends (const GstCamStreamPlan *plan);

/* Whether the software ISP runs. */
gboolean gst_cam_stream_plan_develops (const GstCamStreamPlan *plan);

/* Whether the two ask the same of the camera. */
gboolean gst_cam_stream_plan_same_capture (
    const GstCamStreamPlan *a, const GstCamStreamPlan *b);

void gst_cam_stream_plan_clear (GstCamStreamPlan *plan);
