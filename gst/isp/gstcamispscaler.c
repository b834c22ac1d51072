/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamispscaler.h"

#include <math.h>
#include <stdlib.h>

#include "gst/isp/gstcamispminmax.h"

/* Rows are skipped beyond this, which is from 16 times down. */
#define MAX_ROWS 32
#define TAPS 4
/* A sample this close to the end of the tent has no weight. */
#define NEGLIGIBLE 1e-4

typedef struct
{
  double centre;
  double radius;
  int first;
  int last;
} Tent;

static Tent
tent_at (const GstCamIspSpan *span, int o)
{
  const double centre =
      fmin (fmax (span->start + o * span->step, 0), span->size - 1);
  const double radius = fmax (span->step, 1);

  return (Tent){ centre, radius,
    max ((int) ceil (centre - radius + NEGLIGIBLE), 0),
    min ((int) (centre + radius - NEGLIGIBLE), span->size - 1) };
}

/* For every @stride-th sample. Returns their number; they add up to 32767. */
static int
weigh (const Tent *tent, int stride, int16_t *weights)
{
  double sums[MAX_ROWS], total = 0;
  int n = 0;

  for (int at = tent->first; at <= tent->last; at += stride)
    sums[n++] = total += tent->radius - fabs (at - tent->centre);
  for (int k = 0, given = 0; k < n; given += weights[k++])
    weights[k] =
        (int16_t) ((int) (sums[k] * (INT16_MAX / total) + 0.5) - given);
  return n;
}

static int
count_blocks (int count)
{
  return (count + GST_CAM_ISP_BLOCK - 1) / GST_CAM_ISP_BLOCK;
}

bool
gst_cam_isp_scaler_init (GstCamIspScaler *self, int width)
{
  *self = (GstCamIspScaler){ .taps = malloc (2 * sizeof *self->taps *
                                 (size_t) count_blocks (width / 2)) };
  return self->taps != NULL;
}

void
gst_cam_isp_scaler_clear (GstCamIspScaler *self)
{
  free (self->taps);
}

/* Result i is result @first + i * @stride of @span. */
static void
fill_taps (GstCamIspTaps *taps, const GstCamIspSpan *span, int first,
    int stride, int count)
{
  for (int i = 0; i < count_blocks (count) * GST_CAM_ISP_BLOCK; i++) {
    GstCamIspTaps *t = &taps[i / GST_CAM_ISP_BLOCK];
    const int eight = i % GST_CAM_ISP_BLOCK / 8, group = i / 4 % 2;
    const Tent tent = tent_at (span, first + i * stride);
    int16_t weights[TAPS] = { 0 };

    weigh (&tent, 1, weights);
    for (int k = 0; k < TAPS; k++) {
      const int x = tent.first + k, lane = 8 * eight + 4 * (k / 2) + i % 4;
      int16_t *offset = &t->offsets[x & 1][group][eight];
      uint8_t *place = &t->places[x & 1][group][2 * lane];

      if (i % 4 == 0 && k < 2)
        *offset = (int16_t) (x / 2);
      place[0] = (uint8_t) (2 * min (x / 2 - *offset, 7));
      place[1] = place[0] + 1;
      t->weights[x & 1][group][lane] = weights[k];
    }
  }
}

static GstCamIspSpan
span_of (const GstCamIspScaling *s, int axis)
{
  const double step = s->part.size[axis] / s->out[axis];
  const double start = s->part.origin[axis] + step / 2 - 0.5;

  if (s->cells)
    return (GstCamIspSpan){ (start - s->site[axis]) / 2, step / 2,
      s->in[axis] / 2 };
  return (GstCamIspSpan){ start, step, s->in[axis] };
}

void
gst_cam_isp_scaler_set (GstCamIspScaler *self, const GstCamIspScaling *scaling)
{
  const GstCamIspScaling old = self->scaling;
  const int count = scaling->out[0];
  GstCamIspSpan span = span_of (scaling, 0);

  self->scaling = *scaling;
  self->down = span_of (scaling, 1);
  if (gst_cam_isp_rect_equal (&old.part, &scaling->part) &&
      old.in[0] == scaling->in[0] && old.out[0] == count &&
      old.cells == scaling->cells)
    return;

  self->left = tent_at (&span, -1).first & ~1;
  self->width = span.size = tent_at (&span, count).last + 1 - self->left;
  span.start -= self->left;
  for (self->halvings = 0; span.step > TAPS / 2.0; self->halvings++)
    span = (GstCamIspSpan){ (span.start - 0.5) / 2, span.step / 2,
      (span.size + 1) / 2 };

  if (scaling->to_halves)
    fill_taps (self->taps, &span, 0, 1, count);
  for (int h = 0; !scaling->to_halves && h < 2; h++)
    fill_taps (
        self->taps + h * count_blocks (count / 2), &span, h, 2, count / 2);
}

static int
chain_row (const GstCamIspScaling *s, int row)
{
  return s->cells ? 2 * row + s->parity : row;
}

void
gst_cam_isp_scaler_add_rows (const GstCamIspScaler *self, int y, int *rows)
{
  const Tent tent = tent_at (&self->down, y);

  rows[0] = min (rows[0], chain_row (&self->scaling, tent.first));
  rows[1] = max (rows[1], chain_row (&self->scaling, tent.last));
}

int
gst_cam_isp_scaler_count_rows (double step)
{
  /* The tent of subsampled chroma is the widest. */
  return 4 * (int) ceil (step) + 3;
}

/* Fills the first scratch lines with the row's planes, filtered down. */
static void
filter_down (const GstCamIspScaler *self, const GstCamIspJob *job,
    GstCamIspChain *chain, int y)
{
  const GstCamIspScaling *s = &self->scaling;
  const GstCamIspScaleKernels *kernels = job->scale_kernels;
  const GstCamIspLine *lines = gst_cam_isp_chain_get_scratch (chain);
  const Tent tent = tent_at (&self->down, y);
  const int stride = (tent.last - tent.first) / MAX_ROWS + 1;
  const int cells = (self->width + 1) / 2;
  const GstCamIspLine *rows[MAX_ROWS];
  const uint16_t *halves[MAX_ROWS];
  int16_t weights[MAX_ROWS];
  const int n = weigh (&tent, stride, weights);

  for (int r = 0; r < n; r++)
    rows[r] = s->plane +
        gst_cam_isp_chain_pull (chain, chain_row (s, tent.first + r * stride));
  for (int p = 0; s->cells && p < s->n_planes; p++) {
    uint16_t *row = lines[s->n_planes].half[0];

    for (int r = 0; r < n; r++)
      halves[r] = rows[r]->half[s->half + p] + self->left;
    kernels->down (row, halves, weights, n, self->width, s->max);
    kernels->split (&lines[p], row, cells);
  }
  for (int k = 0; !s->cells && k < 2 * s->n_planes; k++) {
    for (int r = 0; r < n; r++)
      halves[r] = rows[r][k / 2].half[k % 2] + self->left / 2;
    kernels->down (lines[k / 2].half[k % 2], halves, weights, n, cells, s->max);
  }
}

static void
halve (const GstCamIspScaleKernels *kernels, const GstCamIspLine *line,
    int width, uint16_t *spare)
{
  const int cells = (width + 1) / 2;

  line->half[1][-1] = line->half[0][0];
  if (width % 2)
    line->half[1][cells - 1] = line->half[0][cells - 1];
  line->half[0][cells] = line->half[1][cells - 1];
  kernels->halve (spare, line, cells);
  kernels->split (line, spare, (cells + 1) / 2);
}

void
gst_cam_isp_scaler_run (const GstCamIspScaler *self, const GstCamIspJob *job,
    GstCamIspChain *chain, int y, const GstCamIspLine *out)
{
  const GstCamIspScaling *s = &self->scaling;
  const GstCamIspLine *lines = gst_cam_isp_chain_get_scratch (chain);
  const int count = s->to_halves ? s->out[0] : s->out[0] / 2;
  uint16_t *to[GST_CAM_ISP_MAX_PLANES];

  filter_down (self, job, chain, y);
  for (int k = 0, width = self->width; k < self->halvings; k++) {
    for (int p = 0; p < s->n_planes; p++)
      halve (job->scale_kernels, &lines[p], width, lines[s->n_planes].half[0]);
    width = (width + 1) / 2;
  }

  for (int h = 0; h < (s->to_halves ? 1 : 2); h++) {
    for (int p = 0; p < s->n_planes; p++)
      to[p] = s->to_halves ? out->half[p] : out[p].half[h];
    job->scale_kernels->across (to, lines, s->n_planes,
        self->taps + h * count_blocks (count), count, s->max);
  }
}
