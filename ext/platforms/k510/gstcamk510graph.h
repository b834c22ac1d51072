/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The K510's media graph: its entities, links and pad formats. */

#pragma once

#include "ext/config/vendor/k510/gstcamk510video.h"
#include "ext/io/gstcamgraph.h"
#include "ext/io/gstcamsubdev.h"

typedef struct
{
  /* NULL if none is fitted. */
  const GstCamEntity *sensor;
  const GstCamEntity *isp;
  /* Its statistics of the white balance, or NULL. */
  const GstCamEntity *awb;
  const GstCamEntity *nodes[GST_CAM_K510_N_OUTPUTS];
} GstCamK510Branch;

/* Borrowed from a GstCamGraph. Every entity but `awb` has a path. */
typedef struct
{
  const GstCamEntity *csi2;
  const GstCamEntity *vi;
  GstCamK510Branch branches[GST_CAM_K510_N_PIPELINES];
} GstCamK510Graph;

#define GST_CAM_K510_MISSING_SENSOR \
  "The K510's driver registers them once all sensors of the device tree have " \
  "answered. Check each camera's cable, and see `dmesg`."

gboolean gst_cam_k510_graph_init (
    GstCamK510Graph *self, GstCamGraph *graph, GError **error);

/* Fails if anything streams. It changes nothing. */
gboolean gst_cam_k510_graph_check_idle (
    GstCamSys *sys, const gchar *media_path, GError **error);

/* Leaves those links on that lead to @outputs, a bit for each output of each
 * pipeline. While a stream runs, links can neither be made nor broken,
 * which is an error only on the way to the @needed ones. */
gboolean gst_cam_k510_graph_link (GstCamSys *sys, const gchar *media_path,
    const guint outputs[GST_CAM_K510_N_PIPELINES],
    const guint needed[GST_CAM_K510_N_PIPELINES], GError **error);

/* Gives the sensor the size in @format unless its width is 0, and all pads up
 * to the ISP the sensor's format, which comes back in @format. */
gboolean gst_cam_k510_graph_set_input (const GstCamK510Graph *self,
    GstCamSys *sys, GstCamK510Pipeline pipeline,
    struct v4l2_mbus_framefmt *format, GError **error);

/* Logs each link from the sensor to the ISP. */
void gst_cam_k510_graph_log_input (const GstCamK510Graph *self,
    GstCamK510Pipeline pipeline, const struct v4l2_mbus_framefmt *format);
