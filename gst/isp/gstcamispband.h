/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The line pipeline: takes a band of rows through every stage, row by
 * row, in memory that stays in the cache. */

#pragma once

#include "gst/isp/stages/gstcamispstage.h"

typedef struct GstCamIspBand GstCamIspBand;

/* For any window of @whole. NULL if memory is short. */
GstCamIspBand *gst_cam_isp_band_new (
    const GstCamIspJob *job, const GstCamIspFormat *whole);

void gst_cam_isp_band_free (GstCamIspBand *self);

/* Takes the window's row pairs from @first up to, but without, @end, and makes
 * the same share of each picture. */
void gst_cam_isp_band_process (
    GstCamIspBand *self, const GstCamIspJob *job, int first, int end);

/* Only takes the statistics, of the whole frame. */
void gst_cam_isp_band_measure (GstCamIspBand *self, const GstCamIspJob *job);

/* The statistics of the rows that were made last. */
/* Makes the map for merging the frame with its shorter exposures. */
void gst_cam_isp_band_survey (GstCamIspBand *self, const GstCamIspJob *job);

GstCamIspSums *gst_cam_isp_band_get_sums (GstCamIspBand *self);
