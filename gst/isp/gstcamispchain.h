/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Joins the stages that are on with rings of rows, and runs each just far
 * enough ahead of the next. */

#pragma once

#include "gst/isp/stages/gstcamispstage.h"

#define GST_CAM_ISP_MAX_STAGES 32

typedef struct GstCamIspChain GstCamIspChain;

/* Fills the planes of row @y and those of the row @below. The first stage reads
 * from them. */
typedef void (*GstCamIspSourceFunc) (
    void *data, const GstCamIspJob *job, const GstCamIspRow *row);

/* What one run makes. */
typedef struct
{
  /* Ends with NULL, and outlives the run. */
  const GstCamIspStage *const *stages;
  int size[2];
  /* Of the source. */
  int planes;
  /* The first row that will be pulled. */
  int top;
  /* The band owns the rows from @first up to, but without, @end. Both are even.
   */
  int first;
  int end;
  /* The rows that stay valid, the last one pulled among them. */
  int keep;
} GstCamIspRun;

/* For runs of any of the @stages of @most, and up to its width and its @keep.
 * @spare lines follow the stages' scratch lines. NULL if memory is short. */
GstCamIspChain *gst_cam_isp_chain_new (const GstCamIspRun *most, int spare,
    GstCamIspSourceFunc source, void *data);

void gst_cam_isp_chain_free (GstCamIspChain *self);

/* Returns the first row that the source will be asked for. */
int gst_cam_isp_chain_start (
    GstCamIspChain *self, const GstCamIspJob *job, const GstCamIspRun *run);

/* The planes of the last stage's row @y, after making all rows up to it. */
const GstCamIspLine *gst_cam_isp_chain_pull (GstCamIspChain *self, int y);

const GstCamIspLine *gst_cam_isp_chain_get_scratch (const GstCamIspChain *self);
