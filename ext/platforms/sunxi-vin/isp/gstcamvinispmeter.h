/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Statistics of the sensor's light behind Allwinner's ISP.
 *
 * How the hardware packs its cells is not confirmed, and nothing ties its
 * numbers to a frame. So a frame's own pixels, with our settings undone, check
 * the cells each time, and take their place if the two disagree. */

#pragma once

#include "ext/io/gstcamqueue.h"
#include "ext/platforms/gstcamoutline.h"
#include "ext/platforms/sunxi-vin/isp/gstcamvinispimage.h"
#include "gst/cam/gstcamtypes.h"

/* Starts as all zeros. */
typedef struct
{
  /* Cells have agreed with a frame, whose number was @offset below theirs. */
  gboolean is_confirmed;
  guint32 offset;
  /* Which of the chip's `awb_counts` is being tried. */
  guint guess;
  /* Of the last frame. */
  gboolean used_cells;
} GstCamVinIspMeter;

/* A frame, and what is known of it. */
typedef struct
{
  const GstCamVinIspImage *image;
  const GstCamVinIspLook *look;
  const GstCamFrame *frame;
  /* What STAT_REQ gave, or NULL, and its number less the frame's. */
  const guint8 *cells;
  guint32 offset;
  /* Drawn over the picture. */
  const GstCamOutline *outlines;
  guint n_outlines;
} GstCamVinIspSample;

void gst_cam_vin_isp_meter_read (GstCamVinIspMeter *self,
    const GstCamVinIspSample *sample, GstCamStats *stats);

/* For @stats that have just been read. */
void gst_cam_vin_isp_meter_add_focus (
    const GstCamVinIspSample *sample, GstCamStats *stats);

/* From the pixels alone, and without a histogram. A frame that was not made as
 * the look says can have zones above 1. */
void gst_cam_vin_isp_meter_read_pixels (
    const GstCamVinIspSample *sample, GstCamStats *stats);
