/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/stages/gstcamispremosaic.h"

#include <math.h>
#include <stdlib.h>

#include "gst/isp/gstcamispminmax.h"

#define SIDE GST_CAM_CFA_SIDE
#define REACH GST_CAM_ISP_CFA_REACH
/* Those that a pair of rows looks at. */
#define N_ROWS (2 * REACH + 2)
/* Patterns across and down, whose mean stands for the frame's. */
#define N_PROBES 12
#define CLIPPED_FROM 0.98
/* A pixel is stuck from this many times the noise of a middle grey. */
#define STUCK_SIGMAS 4
#define MIDDLE_GREY 0.18
/* An infrared picture is metered as at least this share of the visible light,
 * which would else clip the pixels that give it its detail. */
#define LEAST_METERED (1 / 3.0)

typedef struct
{
  GstCamIspLine line;
  /* The row of the input that it holds, or NULL. */
  const uint8_t *source;
} Slot;

struct GstCamIspRemosaicRows
{
  GstCamIspPacking packing;
  unsigned serial;
  /* Of the call in hand. */
  const GstCamIspJob *job;
  const uint8_t *raw;
  ptrdiff_t stride;
  /* Rings: row y is at y % their length. */
  Slot read[N_ROWS], mended[N_ROWS];
  /* For half a row of infrared and of a second estimate, and one of the input.
   */
  uint16_t *infrared, *down;
  uint8_t *bytes;
  _Alignas(GST_CAM_ISP_CACHE_LINE) uint16_t samples[];
};

/* Beyond an edge the pattern repeats, since a mirror would change it. */
static int
repeat (int position, int size)
{
  while (position < 0)
    position += SIDE;
  while (position >= size)
    position -= SIDE;
  /* A window may be smaller than the pattern. */
  return position < 0 ? position & 1 : position;
}

static unsigned
read_sample (const GstCamIspJob *job, int x, int y)
{
  const unsigned bits = (unsigned) job->format.bits;
  const uint8_t *row = job->frame.raw + y * job->frame.raw_stride;

  if (job->format.packed)
    return gst_cam_bayer_read_packed (bits, row, (size_t) x);
  return bits > 8 ? row[2 * x] | (unsigned) row[2 * x + 1] << 8 : row[x];
}

static void
measure_light (const GstCamIspJob *job, const GstCamIspParams *params,
    const GstCamCfa *cfa, double *light)
{
  const int width = job->format.width, height = job->format.height;
  uint32_t sums[GST_CAM_CFA_N_COLOURS] = { 0 };
  int counts[GST_CAM_CFA_N_COLOURS] = { 0 };

  for (int r = 0; r < N_PROBES * SIDE; r++) {
    const int y = repeat (
        (r / SIDE * 2 + 1) * height / (2 * N_PROBES) + r % SIDE, height);

    for (int c = 0; c < N_PROBES * SIDE; c++) {
      const int x = repeat (
          (c / SIDE * 2 + 1) * width / (2 * N_PROBES) + c % SIDE, width);
      const GstCamCfaColour colour = gst_cam_cfa_colour (cfa, x, y);

      sums[colour] += read_sample (job, x, y);
      counts[colour]++;
    }
  }
  for (int c = 0; c < GST_CAM_CFA_N_COLOURS; c++)
    light[c] =
        fmax ((double) sums[c] / max (counts[c], 1) - params->black_level, 0) /
        (params->white_level - params->black_level);
  for (int c = 0; c < GST_CAM_CFA_INFRARED; c++)
    light[c] = fmax (light[c] - light[GST_CAM_CFA_INFRARED], 0);
}

static int16_t
to_sample (const GstCamIspJob *job, double codes)
{
  return (int16_t) fmin (
      round (gst_cam_isp_unpacked_level (&job->format, codes) / 2), INT16_MAX);
}

void
gst_cam_isp_remosaic_update (
    const GstCamIspJob *job, const GstCamIspParams *params)
{
  GstCamIspRemosaic *self = job->remosaic;
  const double *origin = job->layout.window.origin;
  const double range = params->white_level - params->black_level;
  const double strength = params->settings.defect_correction;
  const double sigma =
      range * sqrt (params->noise_shot * MIDDLE_GREY + params->noise_floor);
  GstCamCfa cfa;

  if (!gst_cam_cfa_is_set (&job->format.cfa))
    return;

  cfa = gst_cam_cfa_view (
      &job->format.cfa, (int) origin[0], (int) origin[1], 1, 1);
  measure_light (job, params, &cfa, self->light);
  gst_cam_isp_cfa_plan_update (
      &self->plan, &cfa, job->format.order, self->light);
  self->serial++;
  self->mends = strength > 0;
  self->levels = (GstCamIspCfaLevels){
    .black = to_sample (job, params->black_level),
    .white = to_sample (job, params->black_level + CLIPPED_FROM * range),
    .share = (int16_t) fmin (
        round (params->settings.ir_subtraction * 16384), INT16_MAX),
    .tolerance = (int16_t) (self->mends
            ? to_sample (job, STUCK_SIGMAS * sigma / strength)
            : 0),
  };
}

void
gst_cam_isp_remosaic_annotate (const GstCamIspJob *job, GstCamStats *stats)
{
  const double *light = job->remosaic->light;
  const double visible =
      gst_cam_isp_job_is_mono (job) ? light[GST_CAM_CFA_GREEN] : 0;
  const float added =
      (float) fmax (LEAST_METERED * visible - light[GST_CAM_CFA_INFRARED], 0);

  stats->unmetered = (float) visible - added;
  for (uint32_t i = 0; added > 0 && i < stats->columns * stats->rows; i++) {
    GstCamZone *zone = &stats->zones[i];

    zone->red = zone->green = zone->blue = fminf (zone->green + added, 1);
  }
}

GstCamIspRemosaicRows *
gst_cam_isp_remosaic_rows_new (int width, GstCamIspPacking packing)
{
  /* A block before each half line, and one that its reach may end in. */
  const size_t pitch =
      (size_t) (width / 2 / GST_CAM_ISP_BLOCK + 3) * GST_CAM_ISP_BLOCK;
  const size_t n_halves = 4 * N_ROWS + 4;
  const size_t size =
      sizeof (GstCamIspRemosaicRows) + n_halves * pitch * sizeof (uint16_t);
  GstCamIspRemosaicRows *self;
  uint16_t *next;

  if (posix_memalign ((void **) &self, GST_CAM_ISP_CACHE_LINE, size) != 0)
    return NULL;

  memset (self, 0, size);
  self->packing = packing;
  next = self->samples;
  for (int i = 0; i < 2 * N_ROWS; i++) {
    Slot *slot = i < N_ROWS ? &self->read[i] : &self->mended[i - N_ROWS];

    for (int h = 0; h < 2; h++, next += pitch)
      slot->line.half[h] = next + GST_CAM_ISP_BLOCK;
  }
  self->infrared = next;
  self->down = next + pitch;
  self->bytes = (uint8_t *) (next + 2 * pitch);
  return self;
}

static uint16_t *
pixel_at (const GstCamIspLine *line, int x)
{
  return line->half[x & 1] + (x >> 1);
}

static void
extend (const GstCamIspLine *line, int width)
{
  for (int d = 1; d <= REACH; d++) {
    *pixel_at (line, -d) = *pixel_at (line, repeat (-d, width));
    *pixel_at (line, width - 1 + d) =
        *pixel_at (line, repeat (width - 1 + d, width));
  }
}

/* Whether @slot is yet to be filled with row @y, which it then stands for. */
static bool
claim (const GstCamIspRemosaicRows *self, Slot *slot, int y)
{
  const uint8_t *before = slot->source;

  slot->source = self->raw + y * self->stride;
  return slot->source != before;
}

static const GstCamIspLine *
get_read (GstCamIspRemosaicRows *self, int y)
{
  const GstCamIspJob *job = self->job;
  const int width = job->format.width, row = repeat (y, job->format.height);
  Slot *slot = &self->read[row % N_ROWS];

  if (claim (self, slot, row)) {
    memcpy (
        self->bytes, slot->source, gst_cam_isp_row_size (&job->format, width));
    job->kernels->unpack[self->packing](
        &slot->line, self->bytes, width / 2, job->format.bits);
    for (int h = 0; h < 2; h++)
      job->remosaic->kernels->narrow (slot->line.half[h], width / 2);
    extend (&slot->line, width);
  }
  return &slot->line;
}

/* The filters would spread a stuck pixel beyond the reach of the later stage.
 */
static const GstCamIspLine *
get_mended (GstCamIspRemosaicRows *self, int y)
{
  const GstCamIspRemosaic *remosaic = self->job->remosaic;
  const int width = self->job->format.width;
  const int row = repeat (y, self->job->format.height);
  Slot *slot = &self->mended[row % N_ROWS];
  const GstCamIspLine *window[N_ROWS], **in = window + REACH;

  if (!claim (self, slot, row))
    return &slot->line;

  for (int dy = -REACH; dy <= REACH; dy++)
    in[dy] = get_read (self, row + dy);
  for (int h = 0; h < 2; h++) {
    const GstCamIspCfaHalf *half = &remosaic->plan.halves[row % SIDE][h];
    const uint16_t *neighbours[GST_CAM_ISP_CFA_NEIGHBOURS][2];

    for (int i = 0; i < 2 * GST_CAM_ISP_CFA_NEIGHBOURS; i++) {
      const GstCamIspOffset offset = half->neighbours[i / 2][i % 2];

      neighbours[i / 2][i % 2] = pixel_at (in[offset.y], h + offset.x);
    }
    remosaic->kernels->mend (slot->line.half[h], in[0]->half[h],
        (const uint16_t *const(*)[2]) neighbours, &remosaic->levels, width / 2);
  }
  extend (&slot->line, width);
  return &slot->line;
}

static void
run_filter (const GstCamIspJob *job, const GstCamIspCfaFilter *filter,
    uint16_t *out, const GstCamIspLine *const *in, int h)
{
  const uint16_t *taps[GST_CAM_ISP_CFA_MAX_TAPS];

  for (int t = 0; t < filter->weights.n_taps; t++)
    taps[t] = pixel_at (in[filter->taps[t].y], h + filter->taps[t].x);
  job->remosaic->kernels->filter (
      out, taps, &filter->weights, job->format.width / 2);
}

static void
estimate (const GstCamIspRemosaicRows *self,
    const GstCamIspCfaFilter filters[2], uint16_t *out,
    const GstCamIspLine *const *in, int h)
{
  GstCamIspCfaSteps steps;

  run_filter (self->job, &filters[0], out, in, h);
  if (filters[0].weights.n_taps == 1)
    return;

  run_filter (self->job, &filters[1], self->down, in, h);
  for (int k = 0; k < GST_CAM_ISP_CFA_STEPS; k++) {
    for (int end = 0; end < 2; end++) {
      const int offset = k - REACH + end * SIDE;

      steps.ends[0][k][end] = pixel_at (in[0], h + offset);
      steps.ends[1][k][end] = pixel_at (in[offset], h);
    }
  }
  self->job->remosaic->kernels->choose (
      out, self->down, &steps, self->job->format.width / 2);
}

static void
make_half (const GstCamIspRemosaicRows *self, uint16_t *out,
    const GstCamIspLine *const *in, int h, int y)
{
  const GstCamIspRemosaic *remosaic = self->job->remosaic;
  const GstCamIspCfaHalf *half = &remosaic->plan.halves[y % SIDE][h];
  const int cells = self->job->format.width / 2;

  estimate (self, half->colour, out, in, h);
  if (remosaic->plan.subtracts && remosaic->levels.share > 0) {
    const uint16_t *around[GST_CAM_ISP_CFA_AROUND];

    for (int k = 0; k < GST_CAM_ISP_CFA_AROUND; k++)
      around[k] = pixel_at (in[k / 3 - 1], h + k % 3 - 1);
    estimate (self, half->infrared, self->infrared, in, h);
    remosaic->kernels->subtract (
        out, self->infrared, around, &remosaic->levels, cells);
  }
  remosaic->kernels->widen (out, cells);
}

void
gst_cam_isp_remosaic_run (GstCamIspRemosaicRows *self, const GstCamIspJob *job,
    const uint8_t *raw, ptrdiff_t stride, int y, const GstCamIspLine *lines)
{
  const GstCamIspLine *window[N_ROWS];

  if (self->serial != job->remosaic->serial) {
    for (int i = 0; i < N_ROWS; i++)
      self->read[i].source = self->mended[i].source = NULL;
  }
  self->serial = job->remosaic->serial;
  self->job = job;
  self->raw = raw;
  self->stride = stride;

  for (int i = 0; i < N_ROWS; i++)
    window[i] =
        (job->remosaic->mends ? get_mended : get_read) (self, y - REACH + i);
  for (int row = 0; row < 2; row++) {
    for (int h = 0; h < 2; h++)
      make_half (self, lines[row].half[h], window + REACH + row, h, y + row);
  }
}
