/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/stages/gstcamispdecompand.h"

#include <math.h>
#include <stdlib.h>

#include "gst/isp/stages/gstcamispcurve.h"
/* The scale of the meter's table. Noise has room below black. */
#define LINEAR_RANGE (1 << 24)
#define LINEAR_BLACK (1 << 22)

static bool
same_curve (const GstCamIspDecompand *self, const GstCamIspParams *params)
{
  return gst_cam_isp_points_equal (&self->points, params->decompand) &&
      self->black_level == params->black_level &&
      self->white_level == params->white_level;
}

static void
fill_linear (GstCamIspDecompand *self, int codes)
{
  const GstCamIspPoints *p = &self->points;
  const double range = self->white_level - self->black_level;

  for (int code = 0, k = 0; code < codes; code++) {
    const double x =
        fmin ((code - self->black_level) / range, p->x[p->count - 1]);
    double run, y;

    while (k < p->count - 2 && x > p->x[k + 1])
      k++;
    run = p->x[k + 1] - p->x[k];
    y = p->y[k] + (run > 0 ? (x - p->x[k]) / run * (p->y[k + 1] - p->y[k]) : 0);
    self->linear[code] =
        (int32_t) lround (fmax (LINEAR_BLACK + fmin (y, 1) * LINEAR_RANGE, 0));
  }
}

static void
fill_levelled (GstCamIspDecompand *self, int colour, int codes)
{
  uint16_t *table = self->levelled + (ptrdiff_t) colour * codes;
  const float scale =
      (float) (self->gains[colour] * GST_CAM_ISP_MOSAIC_WHITE / LINEAR_RANGE);
  const int white = (int) ceil (self->white_level), ceiling = self->ceiling;

  for (int code = 0; code < codes; code++) {
    const int level =
        (int) ((float) (self->linear[code] - LINEAR_BLACK) * scale + 0.5F);

    table[code] = (uint16_t) (code >= white || level > ceiling ? ceiling
            : level > 0                                        ? level
                                                               : 0);
  }
}

void
gst_cam_isp_decompand_update (GstCamIspJob *job, const GstCamIspParams *params)
{
  GstCamIspDecompand *self = job->decompand;
  const int codes = 1 << job->format.bits;
  const int ceiling = job->plan.levels[0][0].ceiling;
  const bool wanted = params->decompand && params->decompand->count > 1;
  bool stale;

  if (wanted && !self->linear) {
    self->linear = calloc ((size_t) codes, sizeof *self->linear);
    self->levelled = calloc ((size_t) codes, 3 * sizeof *self->levelled);
  }
  if (!wanted || !self->linear || !self->levelled) {
    free (self->linear);
    free (self->levelled);
    self->linear = NULL;
    self->levelled = NULL;
    self->points.count = 0;
    return;
  }

  stale = !same_curve (self, params);
  if (stale) {
    self->points = *params->decompand;
    self->black_level = params->black_level;
    self->white_level = params->white_level;
    fill_linear (self, codes);
  }
  stale |= self->ceiling != ceiling;
  self->ceiling = ceiling;
  for (int c = 0; c < 3; c++) {
    if (stale || self->gains[c] != job->gains[c]) {
      self->gains[c] = job->gains[c];
      fill_levelled (self, c, codes);
    }
  }

  job->meter.linear = self->linear;
  job->meter.linear_shift = 16 - job->format.bits;
  job->meter.black = LINEAR_BLACK;
  job->meter.range = LINEAR_RANGE;
}

static void
run (const GstCamIspJob *job, const GstCamIspRow *row)
{
  const int bits = job->format.bits;

  for (int h = 0; h < 2; h++) {
    const uint16_t *table = job->decompand->levelled +
        (gst_cam_isp_colour_at (job, h, row->y) << bits);
    uint16_t *half = row->out->half[h];

    for (int i = 0; i < row->cells; i++)
      half[i] = table[half[i] >> (16 - bits)];
  }
}

const GstCamIspStage gst_cam_isp_stage_decompand = {
  .run = run,
};
