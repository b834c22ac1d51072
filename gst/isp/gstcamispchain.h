/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Joins the stages that are on with rings of rows, and runs each just far
 * enough ahead of the next. */

#pragma once

#include "gst/isp/stages/gstcamispstage.h"

#define GST_CAM_ISP_MAX_STAGES 32

typedef struct GstCamIspChain GstCamIspChain;

/* Fills the two @lines of row pair @pair, from which the first stage reads. */
typedef void (*GstCamIspSourceFunc) (void *data, const GstCamIspJob *job,
    const GstCamIspLine *lines, int pair, bool owned);

/* @stages ends with NULL and outlives the chain. It lists all at first, and at
 * each start those that are on. NULL if memory is short. */
GstCamIspChain *gst_cam_isp_chain_new (const GstCamIspStage *const *stages,
    int cells, GstCamIspSourceFunc source, void *data);

void gst_cam_isp_chain_free (GstCamIspChain *self);

/* Prepares for the rows from @first up to, but without, @end; both are even. */
void gst_cam_isp_chain_start (
    GstCamIspChain *self, const GstCamIspJob *job, int first, int end);

/* The planes of the last stage's row @y. Rows are pulled in order, and each
 * stays valid while the next is in use. */
const GstCamIspLine *gst_cam_isp_chain_pull (GstCamIspChain *self, int y);

/* The stages' scratch lines, once the chain has been started. */
const GstCamIspLine *gst_cam_isp_chain_get_scratch (const GstCamIspChain *self);
