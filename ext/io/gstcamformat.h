/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pixel formats that we take, under their V4L2, media-bus and GStreamer
 * names, and where a frame's planes lie in memory. */

#pragma once

#include <gst/video/video.h>

#include "gst/cam/gstcamtypes.h"

/* The longest side of any frame, in pixels. */
#define GST_CAM_MAX_SIZE 16384
#define GST_CAM_MAX_PLANES 3

typedef struct
{
  guint32 fourcc;
  /* 0 where no bus format turns into this one without conversion. */
  guint32 bus_code;
  /* What video/x-raw calls it; UNKNOWN if only video/x-bayer can. */
  GstVideoFormat video_format;
  /* What video/x-bayer calls it, or NULL: the first for a colour mosaic, the
   * second for monochrome samples. */
  const gchar *bayer_name;
  const gchar *mono_name;
  /* The significant bits of a format that the ISP can read, else 0. Depths
   * above 8 are in the low bits of little-endian words unless @packed. */
  guint bits;
  GstCamBayerOrder order;
  /* MIPI CSI-2 packing. */
  gboolean packed;
  /* Each plane has a V4L2 memory of its own. */
  gboolean separate;
  /* The media type of a coded format, which has no planes; else NULL. */
  const gchar *coding;
  /* Its frames depend on earlier ones. */
  gboolean predicted;
} GstCamFormat;

typedef struct
{
  /* Which of the buffer's V4L2 memories holds the plane. */
  guint memory;
  gsize offset;
  guint stride;
} GstCamPlane;

typedef struct
{
  const GstCamFormat *format;
  guint width;
  guint height;
  GstCamPlane planes[GST_CAM_MAX_PLANES];
} GstCamLayout;

/* All formats, the preferred ones first; NULL past the end. */
const GstCamFormat *gst_cam_format_nth (guint index);

/* These two find pixel formats only, and coded ones only. */
const GstCamFormat *gst_cam_format_from_fourcc (guint32 fourcc);

const GstCamFormat *gst_cam_format_find_coded (guint32 fourcc);

const GstCamFormat *gst_cam_format_from_bus_code (guint32 bus_code);

/* The format of a fixed structure, or NULL. */
const GstCamFormat *gst_cam_format_from_structure (const GstStructure *s);

const GstCamFormat *gst_cam_format_find_raw (
    GstCamBayerOrder order, guint bits, gboolean packed);

/* What the caps call it, by `format` or else by media type; or NULL. */
const gchar *gst_cam_format_name (const GstCamFormat *format);

/* What video/x-bayer calls it, or NULL. */
const gchar *gst_cam_format_raw_name (const GstCamFormat *format);

/* For the log: a bus format, as in "UYVY" or "rggb10". */
const gchar *gst_cam_format_bus_name (guint32 bus_code);

/* A structure with the media type and `format`; NULL for the few formats that
 * GStreamer has no name for. */
GstStructure *gst_cam_format_to_structure (const GstCamFormat *format);

/* The same for a sensor's unprocessed frames, which are video/x-bayer even if
 * they have no colour: video/x-raw would not tell them from the ISP's grey. */
GstStructure *gst_cam_format_to_raw_structure (const GstCamFormat *format);

guint gst_cam_format_n_planes (const GstCamFormat *format);

/* The bytes of picture in one row of a plane. */
guint gst_cam_format_row_size (
    const GstCamFormat *format, guint plane, guint width);

guint gst_cam_format_n_rows (
    const GstCamFormat *format, guint plane, guint height);

/* Lays planes out as V4L2 does: each follows the last, and the chroma strides
 * follow from @stride. A @stride of 0 means no padding. */
void gst_cam_layout_init (GstCamLayout *layout, const GstCamFormat *format,
    guint width, guint height, guint stride);

/* Where the last byte of picture in a memory ends; 0 if it holds no plane. */
guint64 gst_cam_layout_extent (const GstCamLayout *layout, guint memory);
