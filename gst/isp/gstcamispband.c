/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamispband.h"

#include <stdlib.h>
#include <string.h>

#define CACHE_LINE 64

/* How far the stages look beyond the cell that they make, in cells to each side
 * and in row pairs up and down. */
#define REACH 1
#define RING_ROWS (2 * (2 * REACH + 1))
/* Samples between two half lines: room for the reach of both. */
#define MARGIN GST_CAM_ISP_BLOCK

struct GstCamIspBand
{
  int cells;
  GstCamIspPacking packing;
  size_t row_size;

  void *memory;
  uint8_t *raw;
  /* Row y of the mosaic is at y % RING_ROWS. */
  GstCamIspLine ring[RING_ROWS];
  /* The upper and the lower row of the pair that is being made. */
  GstCamIspLine rgb[2][3];
  GstCamIspSums sums;
};

static void
choose_packing (GstCamIspBand *self, const GstCamIspFormat *format)
{
  const size_t cells = (size_t) self->cells;

  if (format->packed && format->bits == 10) {
    self->packing = GST_CAM_ISP_RAW_10P;
    self->row_size = (cells + 1) / 2 * 5;
  } else if (format->packed) {
    self->packing = GST_CAM_ISP_RAW_12P;
    self->row_size = cells * 3;
  } else if (format->bits > 8) {
    self->packing = GST_CAM_ISP_RAW_16;
    self->row_size = cells * 4;
  } else {
    self->packing = GST_CAM_ISP_RAW_8;
    self->row_size = cells * 2;
  }
}

static GstCamIspLine
take_line (uint16_t **next, size_t pitch)
{
  GstCamIspLine line = { { *next, *next + pitch } };

  *next += 2 * pitch;
  return line;
}

GstCamIspBand *
gst_cam_isp_band_new (const GstCamIspFormat *format)
{
  const int cells = format->width / 2;
  const size_t blocks =
      (size_t) (cells + GST_CAM_ISP_BLOCK - 1) / GST_CAM_ISP_BLOCK;
  const size_t pitch = blocks * GST_CAM_ISP_BLOCK + MARGIN;
  /* The ring, two RGB rows, and the raw row, which fits the room of a line. */
  const size_t size =
      (MARGIN + 2 * pitch * (RING_ROWS + 6 + 1)) * sizeof (uint16_t);
  GstCamIspBand *self = calloc (1, sizeof *self);
  uint16_t *next;

  if (!self || posix_memalign (&self->memory, CACHE_LINE, size) != 0) {
    free (self);
    return NULL;
  }
  memset (self->memory, 0, size);

  self->cells = cells;
  choose_packing (self, format);
  next = (uint16_t *) self->memory + MARGIN;
  for (int i = 0; i < RING_ROWS; i++)
    self->ring[i] = take_line (&next, pitch);
  for (int i = 0; i < 6; i++)
    self->rgb[i / 3][i % 3] = take_line (&next, pitch);
  self->raw = (uint8_t *) next;
  return self;
}

void
gst_cam_isp_band_free (GstCamIspBand *self)
{
  if (self)
    free (self->memory);
  free (self);
}

/* Beyond its edges the mosaic is mirrored about the outermost pixels, which
 * keeps the order of the colours. */
static void
mirror_sides (const GstCamIspLine *line, int cells)
{
  line->half[1][-1] = line->half[1][0];
  line->half[0][cells] = line->half[0][cells - 1];
}

static GstCamIspLine
mosaic_row (const GstCamIspBand *self, int y, int height)
{
  const int mirrored = y < 0 ? -y : y < height ? y : 2 * (height - 1) - y;

  return self->ring[mirrored % RING_ROWS];
}

/* Lets the memory deliver row @y while earlier ones are being computed. */
static void
prefetch_row (const GstCamIspBand *self, const GstCamIspJob *job, int y)
{
  for (size_t i = 0; y < job->format.height && i < self->row_size;
       i += CACHE_LINE)
    __builtin_prefetch (job->frame.raw + y * job->frame.raw_stride + i, 0, 2);
}

/* The stages from the sensor's bytes to the levelled mosaic. */
static void
load_pair (GstCamIspBand *self, const GstCamIspJob *job, int pair, bool measure)
{
  const GstCamIspLine *lines = &self->ring[2 * pair % RING_ROWS];

  for (int r = 0; r < 2; r++) {
    /* Capture memory may be uncached, where one wide copy is the only fast way
     * to read. It also frees the kernels from minding the end of the row. */
    memcpy (self->raw, job->frame.raw + (2 * pair + r) * job->frame.raw_stride,
        self->row_size);
    job->kernels.unpack[self->packing](
        &lines[r], self->raw, self->cells, job->format.bits);
  }

  if (measure)
    gst_cam_isp_meter_sample (&job->meter, &self->sums, lines, pair);

  for (int r = 0; r < 2; r++) {
    for (int h = 0; h < 2; h++)
      job->kernels.level (
          lines[r].half[h], self->cells, &job->plan.levels[r][h]);
    mirror_sides (&lines[r], self->cells);
  }
}

/* The stages from the mosaic to display RGB. */
static void
develop_colour (GstCamIspBand *self, const GstCamIspJob *job, int y)
{
  const GstCamIspLine *rgb = self->rgb[y & 1];
  const int order = (int) job->format.order;
  const bool blue_row = (y ^ order >> 1) & 1;
  GstCamIspLine rows[3];

  for (int i = 0; i < 3; i++)
    rows[i] = mosaic_row (self, y - 1 + i, job->format.height);
  job->kernels.demosaic_fast (
      rgb, rows, self->cells, blue_row ? 2 : 0, (order & 1) ^ blue_row);

  if (job->plan.use_matrix)
    job->kernels.matrix (rgb, self->cells, &job->plan.matrix);
  for (int c = 0; c < 3; c++)
    job->kernels.curve (&rgb[c], self->cells, &job->plan.curve);
}

static void
develop_mono (GstCamIspBand *self, const GstCamIspJob *job, int y)
{
  const GstCamIspLine *rgb = self->rgb[y & 1];
  const GstCamIspLine row = mosaic_row (self, y, job->format.height);

  for (int h = 0; h < 2; h++) {
    for (int i = 0; i < self->cells; i++)
      rgb[0].half[h][i] = (uint16_t) (2 * row.half[h][i]);
  }
  job->kernels.curve (&rgb[0], self->cells, &job->plan.curve);
  for (int i = 2; i < 6; i++)
    memcpy (rgb[i / 2].half[i % 2], rgb[0].half[i % 2],
        (size_t) self->cells * sizeof (uint16_t));
}

static uint8_t *
output_row (const GstCamIspJob *job, int plane, int y)
{
  return job->frame.planes[plane] + y * job->frame.strides[plane];
}

static void
store_rgb (GstCamIspBand *self, const GstCamIspJob *job, int y)
{
  const GstCamIspOutput output = job->format.output;
  const GstCamIspLine *rgb = self->rgb[y & 1];
  const GstCamIspLine bgr[3] = { rgb[2], rgb[1], rgb[0] };
  const bool swap = output == GST_CAM_ISP_BGR || output == GST_CAM_ISP_BGRA;

  if (job->plan.use_balance)
    job->kernels.matrix (rgb, self->cells, &job->plan.balance);
  if (output == GST_CAM_ISP_RGB || output == GST_CAM_ISP_BGR)
    job->kernels.pack24 (output_row (job, 0, y), swap ? bgr : rgb, self->cells);
  else
    job->kernels.pack32 (output_row (job, 0, y), swap ? bgr : rgb, self->cells);
}

static void
store_yuv (GstCamIspBand *self, const GstCamIspJob *job, int y)
{
  job->kernels.luma (
      output_row (job, 0, y), self->rgb[y & 1], self->cells, &job->plan.luma);
  if (y % 2 == 0 || job->format.output == GST_CAM_ISP_GRAY)
    return;

  if (job->format.output == GST_CAM_ISP_I420)
    job->kernels.chroma_planes (output_row (job, 1, y / 2),
        output_row (job, 2, y / 2), self->rgb[0], self->rgb[1], self->cells,
        job->plan.chroma);
  else
    job->kernels.chroma_pairs (output_row (job, 1, y / 2), self->rgb[0],
        self->rgb[1], self->cells, job->plan.chroma);
}

void
gst_cam_isp_band_process (
    GstCamIspBand *self, const GstCamIspJob *job, int first, int end)
{
  const int pairs = job->format.height / 2;
  int next = first > REACH ? first - REACH : 0;

  memset (&self->sums, 0, sizeof self->sums);
  for (int y = 2 * first; y < 2 * end; y++) {
    /* Rows that a neighbouring band makes are measured by that band. */
    for (; next <= y / 2 + REACH && next < pairs; next++)
      load_pair (
          self, job, next, job->use_meter && next >= first && next < end);

    prefetch_row (self, job, y + 2 * (REACH + 1));
    if (job->format.order == GST_CAM_BAYER_MONO)
      develop_mono (self, job, y);
    else
      develop_colour (self, job, y);

    if (job->format.output >= GST_CAM_ISP_RGB)
      store_rgb (self, job, y);
    else
      store_yuv (self, job, y);
  }
}

GstCamIspSums *
gst_cam_isp_band_get_sums (GstCamIspBand *self)
{
  return &self->sums;
}
