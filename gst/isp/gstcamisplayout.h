/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where a frame's work is done, and how much of it.
 *
 * Only the window of the input is read. It becomes the canvas, which has
 * display values, and each picture is written from a part of that. */

#pragma once

#include "gst/isp/gstcamispparams.h"

typedef enum
{
  /* All stages work on all pixels of the window. */
  GST_CAM_ISP_ROUTE_WHOLE,
  /* The same, but colour once for each cell. The canvas is luma and chroma. */
  GST_CAM_ISP_ROUTE_CELLS,
  /* Linear light is scaled down after the demosaic, to the largest picture. */
  GST_CAM_ISP_ROUTE_SHRUNK,
  /* Each colour of the mosaic is, and there is no demosaic. */
  GST_CAM_ISP_ROUTE_BINNED,
} GstCamIspRoute;

typedef struct
{
  GstCamIspRoute route;
  /* What the pictures show together, in the input's pixels. */
  GstCamIspRect view;
  /* That, rounded outwards to whole groups and cells. */
  GstCamIspRect window;
  int canvas[2];
  /* What each picture shows of the canvas, once that is flipped left to right.
   */
  GstCamIspRect parts[GST_CAM_ISP_MAX_PICTURES];
  /* The picture that has the most pixels for those of the input. */
  int finest;
} GstCamIspLayout;

/* Also takes from @params what their quality and the route leave out. */
GstCamIspLayout gst_cam_isp_layout (
    const GstCamIspFormat *format, GstCamIspParams *params);

/* What picture number @index shows, in the input's pixels. */
GstCamIspRect gst_cam_isp_layout_get_shown (
    const GstCamIspLayout *self, int index, bool flip_horizontal);

bool gst_cam_isp_rect_equal (const GstCamIspRect *a, const GstCamIspRect *b);
