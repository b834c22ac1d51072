/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes one picture, at its size and in its format, from the canvas. */

#pragma once

#include "gst/isp/gstcamispscaler.h"

/* Two rows of three planes, and one line for bytes. */
#define GST_CAM_ISP_WRITER_LINES 7

struct GstCamIspWriter
{
  GstCamIspPicture picture;
  GstCamIspTarget target;
  GstCamIspCoding coding;
  /* The canvas has the picture's own luma and chroma. */
  bool same_coding;
  /* For the planes with a sample for each pixel, and for a canvas's chroma. */
  bool scaled[2];
  GstCamIspScaler scalers[2];
  /* The rows of the canvas that have to stay valid. */
  int keep;
};

/* False if memory is short. It is to be cleared either way. */
bool gst_cam_isp_writer_init (
    GstCamIspWriter *self, const GstCamIspPicture *picture);

void gst_cam_isp_writer_clear (GstCamIspWriter *self);

/* For picture @index of the job's frame. */
void gst_cam_isp_writer_update (
    GstCamIspJob *job, int index, const GstCamIspSettings *settings);

/* Sets @rows to the first and the last of the canvas that row @y looks at. */
void gst_cam_isp_writer_find_rows (
    const GstCamIspWriter *self, int y, int *rows);

/* Rows come in order, from an even one on. @lines last from row to row. */
void gst_cam_isp_writer_write (const GstCamIspWriter *self,
    const GstCamIspJob *job, GstCamIspChain *canvas, const GstCamIspLine *lines,
    int y);
