/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where things are in the load image and the statistics of each generation of
 * Allwinner's ISP. docs/boards/allwinner-isp.md names the sources, and says how
 * sure each fact is. Offsets are in bytes; words are little-endian. */

#pragma once

#include "ext/platforms/sunxi-vin/isp/gstcamvinispdefaults.h"

/* The part of an image before its tables. */
#define GST_CAM_VIN_ISP_REGISTERS 0x1000

/* A row of values of @bits each, two to a word, in its halves. The first is in
 * the half @first_half of the word at @offset. Absent if @bits is 0. */
typedef struct
{
  guint16 offset;
  guint8 bits;
  guint8 first_half;
} GstCamVinIspField;

typedef enum
{
  GST_CAM_VIN_ISP_52X,
  GST_CAM_VIN_ISP_60X,
} GstCamVinIspGeneration;

typedef struct
{
  GstCamVinIspGeneration generation;
  guint load_size;
  const GstCamVinIspRun *defaults;
  /* Laid over the defaults in every image of ours. */
  const GstCamVinIspRun *modes;

  /* The word of the first ISP's update flags, and those for our tables. */
  guint update;
  guint32 update_gamma, update_mesh;
  /* The word of the enable bits. */
  guint enable;
  guint32 enable_picture, enable_statistics;
  guint32 enable_mesh, enable_defects, enable_chroma_denoise;

  /* R, Gr, Gb and B, in each of the places. */
  GstCamVinIspField black[2];
  GstCamVinIspField white_balance;
  GstCamVinIspField digital_gain[3];
  /* The depth in whose steps black is given; 0 for the sensor's. */
  guint black_bits;
  /* Nine values by rows, and the offsets of Y, U and V. */
  GstCamVinIspField matrix, yuv_matrix, yuv_offsets;
  GstCamVinIspField hot_ratio, chroma_threshold;
  /* The threshold for a strength of 1. */
  guint normal_chroma_threshold;

  guint gamma_table, mesh_table;
  /* 60x has heights and widths in one list, and 52x a list for each. */
  guint mesh_cells[2], mesh_steps[2];

  /* Each is across, then down. A size is that of one cell. */
  GstCamVinIspField ae_start, ae_size, awb_start, awb_size;
  GstCamVinIspField histogram_size;
  /* The word with the pixels in an AE cell, or 0. */
  guint ae_area;
  guint ae_grid[2], awb_grid[2];

  /* What H3A_CFG answers, and the buffer that STAT_REQ needs. */
  guint statistics_size, request_size;
  guint awb_cells;
} GstCamVinIspLayout;

typedef struct
{
  /* As in the device tree's `compatible`. */
  const gchar *die;
  const gchar *name;
  const GstCamVinIspLayout *layout;
  /* Where its defaults differ from the layout's; may be NULL. */
  const GstCamVinIspRun *defaults;
  /* From the update flags of one ISP to those of the next. */
  guint update_stride;
  /* Where the AWB cells' counts may be, if they are sums. */
  guint awb_counts[2];
} GstCamVinIspChip;

/* @compatible is the device tree's list of names, or NULL. Returns NULL for a
 * chip without an ISP that we can program. */
const GstCamVinIspChip *gst_cam_vin_isp_find_chip (const gchar *compatible);
