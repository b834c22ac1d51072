/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads points of a raw frame or a finished picture as linear light. */

#pragma once

#include <gst/video/video.h>

#include "gst/isp/gstcambayer.h"

#define GST_CAM_PIXELS_POINTS 128
#define GST_CAM_PIXELS_CURVE_SIZE 1021

typedef struct
{
  guint width;
  guint height;

  /* video/x-bayer; NULL for anything else. */
  const GstCamBayerDepth *bayer;
  GstCamBayerOrder order;
  /* From the caps, or 0. */
  gint stride;

  /* video/x-raw */
  GstVideoInfo info;
  gint offset[GST_VIDEO_MAX_COMPONENTS];
  gfloat scale[GST_VIDEO_MAX_COMPONENTS];
  gfloat kr, kb;
  gfloat curve[GST_CAM_PIXELS_CURVE_SIZE];
} GstCamPixelFormat;

/* A mapped frame. */
typedef struct
{
  const GstCamPixelFormat *format;
  /* The codes are linear, whatever the caps say. */
  gboolean linear;

  /* NULL unless the format is Bayer. */
  const guint8 *bayer;
  gsize stride;
  GstBuffer *buffer;
  GstMapInfo map;

  GstVideoFrame video;
} GstCamPixels;

/* The points of one row, colour by colour, so that the loops can be vectorised.
 */
typedef struct
{
  guint xs[GST_CAM_PIXELS_POINTS];
  gfloat rgb[3][GST_CAM_PIXELS_POINTS];
  /* The brightest sample of each point. */
  gfloat peak[GST_CAM_PIXELS_POINTS];
} GstCamPixelRow;

/* @self starts zeroed. Fails if frames with these caps cannot be read. */
gboolean gst_cam_pixel_format_init (
    GstCamPixelFormat *self, const GstCaps *caps);

/* Fails if the buffer cannot be mapped or holds no whole frame. */
gboolean gst_cam_pixels_map (GstCamPixels *frame,
    const GstCamPixelFormat *format, GstBuffer *buffer, gboolean linear);

void gst_cam_pixels_unmap (GstCamPixels *frame);

/* Fills in the colours of the points at the xs of @row. */
void gst_cam_pixels_read (
    const GstCamPixels *frame, guint y, GstCamPixelRow *row);

/* The light of the pairs of pixels that start at the xs of @row. The result is
 * a part of @row. */
const gfloat *gst_cam_pixels_read_light (
    const GstCamPixels *frame, guint y, GstCamPixelRow *row);

/* Asks for a row of a picture that is to be read soon. */
void gst_cam_pixels_prefetch (const GstCamPixels *frame, guint y);
