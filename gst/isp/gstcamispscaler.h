/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Makes the rows of a part of a chain's result at another size. The filter is a
 * tent that spans two pixels of the coarser of the two: first down, then
 * across. Across, the rows are first halved until four taps do. */

#pragma once

#include "gst/isp/gstcamispchain.h"

typedef struct
{
  /* Of the chain's result, and the part that is wanted, in its pixels. */
  int in[2];
  GstCamIspRect part;
  int out[2];
  /* Whole lines from @plane on. With @cells, that plane's halves from @half on
   * instead, which have a sample for each 2x2 pixels in the rows of @parity.
   * That sample lies at @site in its cell, from 0 to 1 each way. */
  int plane;
  int n_planes;
  bool cells;
  int half;
  int parity;
  double site[2];
  /* Each result fills one half of a line, not both in turns. */
  bool to_halves;
  /* The largest sample. */
  int max;
} GstCamIspScaling;

/* Result o lies at @start + o * @step among the @size samples. */
typedef struct
{
  double start;
  double step;
  int size;
} GstCamIspSpan;

struct GstCamIspScaler
{
  GstCamIspScaling scaling;
  GstCamIspSpan down;
  /* The samples of a row that count; the first is even. */
  int left;
  int width;
  int halvings;
  /* For the even results, then for the odd ones; or for all in turn. */
  GstCamIspTaps *taps;
};

/* For results up to @width. False if memory is short. */
bool gst_cam_isp_scaler_init (GstCamIspScaler *self, int width);

void gst_cam_isp_scaler_clear (GstCamIspScaler *self);

/* Cheap while @scaling stays the same. */
void gst_cam_isp_scaler_set (
    GstCamIspScaler *self, const GstCamIspScaling *scaling);

/* Widens @rows, a first and a last, to the chain's that result @y looks at. */
void gst_cam_isp_scaler_add_rows (
    const GstCamIspScaler *self, int y, int *rows);

/* No fewer than the rows that the scalers of one result look at together, if it
 * has one pixel for @step of the chain's. */
int gst_cam_isp_scaler_count_rows (double step);

/* Uses one of @chain's scratch lines more than there are planes. */
void gst_cam_isp_scaler_run (const GstCamIspScaler *self,
    const GstCamIspJob *job, GstCamIspChain *chain, int y,
    const GstCamIspLine *out);
