/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamispband.h"

#include <stdlib.h>
#include <string.h>

#include "gst/isp/gstcamispchain.h"
#include "gst/isp/stages/gstcamispcolour.h"
#include "gst/isp/stages/gstcamispdemosaic.h"
#include "gst/isp/stages/gstcamispdecompand.h"
#include "gst/isp/stages/gstcamispdefects.h"
#include "gst/isp/stages/gstcamispdenoise.h"
#include "gst/isp/stages/gstcamispshading.h"
#include "gst/isp/stages/gstcamisptemporal.h"
#include "gst/isp/stages/gstcamisptone.h"

#define CACHE_LINE 64
/* GCC drops the calls of a function that does nothing but prefetch. */
#define PREFETCHER static inline __attribute__ ((always_inline))

/* Fills @list with the stages between load_pair() and the output: those that
 * are on, or with @all every one. A stage that is off costs nothing. */
static void
list_stages (const GstCamIspJob *job, bool all, const GstCamIspStage **list)
{
  const GstCamIspRgbPlan *rgb = &job->plan.rgb;
  const bool mono = gst_cam_isp_job_is_mono (job);
  const bool fast = !mono && rgb->demosaic == GST_CAM_ISP_DEMOSAIC_FAST;
  const bool good = !mono && rgb->demosaic == GST_CAM_ISP_DEMOSAIC_GOOD;
  const bool best = !mono && rgb->demosaic == GST_CAM_ISP_DEMOSAIC_BEST;
  const bool fused = gst_cam_isp_bilinear_develops (job);
  const struct
  {
    const GstCamIspStage *stage;
    bool on;
  } stages[] = {
    /* On unpacked samples, which have been measured. */
    { &gst_cam_isp_stage_level, !job->decompand->linear },
    { &gst_cam_isp_stage_decompand, job->decompand->linear },

    /* On the levelled mosaic. */
    { &gst_cam_isp_stage_defects, job->defects->on },
    { &gst_cam_isp_stage_temporal, job->temporal->frames },
    { &gst_cam_isp_stage_denoise, job->denoise->on },
    { &gst_cam_isp_stage_shading, job->shading->grid.columns > 0 },

    /* To linear RGB, or to one linear plane. */
    { &gst_cam_isp_stage_mono, mono },
    { &gst_cam_isp_stage_bilinear, fast },
    { &gst_cam_isp_stage_green_good, good },
    { &gst_cam_isp_stage_differences, best },
    { &gst_cam_isp_stage_green_best, best },
    { &gst_cam_isp_stage_chroma_denoise, (good || best) && job->denoise->on },
    { &gst_cam_isp_stage_colours, good || best },

    /* On linear light. */
    { &gst_cam_isp_stage_matrix, job->plan.use_matrix && !fused },
    { &gst_cam_isp_stage_tone, job->tone->map.lines },
    { &gst_cam_isp_stage_curve, !fused },

    /* On display values. */
    { &gst_cam_isp_stage_grey_to_rgb, mono },
    { &gst_cam_isp_stage_sharpen, rgb->sharpen.amount > 0 },
    { &gst_cam_isp_stage_balance,
        job->plan.use_balance && job->format.output >= GST_CAM_ISP_RGB },
    { &gst_cam_isp_stage_flip, rgb->flip_horizontal },
  };

  _Static_assert(sizeof stages / sizeof *stages < GST_CAM_ISP_MAX_STAGES, "");
  for (size_t i = 0; i < sizeof stages / sizeof *stages; i++) {
    if (all || stages[i].on)
      *list++ = stages[i].stage;
  }
  *list = NULL;
}

struct GstCamIspBand
{
  int cells;
  GstCamIspPacking packing;
  size_t row_size;
  uint8_t *raw;
  /* The row after the last one that was loaded. */
  int next_row;
  const GstCamIspStage *stages[GST_CAM_ISP_MAX_STAGES];
  GstCamIspChain *chain;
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

static void
load_pair (void *data, const GstCamIspJob *job, const GstCamIspLine *lines,
    int pair, bool owned)
{
  GstCamIspBand *self = data;

  for (int r = 0; r < 2; r++) {
    /* Capture memory may be uncached, where one wide copy is the only fast way
     * to read. It also frees the kernels from minding the end of the row. */
    memcpy (self->raw, job->frame.raw + (2 * pair + r) * job->frame.raw_stride,
        self->row_size);
    job->kernels->unpack[self->packing](
        &lines[r], self->raw, self->cells, job->format.bits);
  }
  self->next_row = 2 * pair + 2;

  if (owned && job->use_meter)
    gst_cam_isp_meter_sample (&job->meter, &self->sums, lines, pair);
}

GstCamIspBand *
gst_cam_isp_band_new (const GstCamIspJob *job)
{
  GstCamIspBand *self = calloc (1, sizeof *self);
  size_t raw_size;

  if (!self)
    return NULL;

  self->cells = job->format.width / 2;
  choose_packing (self, &job->format);
  list_stages (job, true, self->stages);
  raw_size = (size_t) (self->cells + 2 * GST_CAM_ISP_BLOCK) * 4;
  self->chain =
      gst_cam_isp_chain_new (self->stages, self->cells, load_pair, self);
  if (!self->chain ||
      posix_memalign ((void **) &self->raw, CACHE_LINE, raw_size) != 0) {
    gst_cam_isp_band_free (self);
    return NULL;
  }
  memset (self->raw, 0, raw_size);
  return self;
}

void
gst_cam_isp_band_free (GstCamIspBand *self)
{
  if (!self)
    return;

  gst_cam_isp_chain_free (self->chain);
  free (self->raw);
  free (self);
}

/* Lets the memory deliver row @y while earlier ones are being computed. */
PREFETCHER void
prefetch_row (const GstCamIspBand *self, const GstCamIspJob *job, int y)
{
  for (size_t i = 0; y < job->format.height && i < self->row_size;
       i += CACHE_LINE)
    __builtin_prefetch (job->frame.raw + y * job->frame.raw_stride + i, 0, 2);
}

static uint8_t *
output_row (const GstCamIspJob *job, int plane, int y)
{
  const int rows = plane == 0 ? job->format.height : job->format.height / 2;

  if (job->plan.rgb.flip_vertical)
    y = rows - 1 - y;
  return job->frame.planes[plane] + y * job->frame.strides[plane];
}

/* A store waits for its cache line just as a load does. Each row of a pair
 * fetches half of the chroma. */
PREFETCHER void
prefetch_output (const GstCamIspJob *job, int y)
{
  const GstCamIspOutput output = job->format.output;
  const int width = job->format.width;
  const uint8_t *row = output_row (job, 0, y);

  for (int i = 0; i < width; i += CACHE_LINE)
    __builtin_prefetch (row + i, 1, 2);
  if (output > GST_CAM_ISP_I420)
    return;

  row = output == GST_CAM_ISP_I420
      ? output_row (job, 1 + y % 2, y / 2)
      : output_row (job, 1, y / 2) + y % 2 * width / 2;
  for (int i = 0; i < width / 2; i += CACHE_LINE)
    __builtin_prefetch (row + i, 1, 2);
}

static void
store_rgb (const GstCamIspJob *job, const GstCamIspLine *rgb, int y)
{
  const GstCamIspOutput output = job->format.output;
  const GstCamIspLine bgr[3] = { rgb[2], rgb[1], rgb[0] };
  const bool swap = output == GST_CAM_ISP_BGR || output == GST_CAM_ISP_BGRA;
  const int cells = job->format.width / 2;

  if (output == GST_CAM_ISP_RGB || output == GST_CAM_ISP_BGR)
    job->kernels->pack24 (output_row (job, 0, y), swap ? bgr : rgb, cells);
  else
    job->kernels->pack32 (output_row (job, 0, y), swap ? bgr : rgb, cells);
}

static void
store_yuv (const GstCamIspJob *job, const GstCamIspLine *const *pair, int y)
{
  const int cells = job->format.width / 2;

  job->kernels->luma (
      output_row (job, 0, y), pair[y & 1], cells, &job->plan.luma);
  if (y % 2 == 0 || job->format.output == GST_CAM_ISP_GRAY)
    return;

  if (job->format.output == GST_CAM_ISP_I420)
    job->kernels->chroma_planes (output_row (job, 1, y / 2),
        output_row (job, 2, y / 2), pair[0], pair[1], cells, job->plan.chroma);
  else
    job->kernels->chroma_pairs (
        output_row (job, 1, y / 2), pair[0], pair[1], cells, job->plan.chroma);
}

void
gst_cam_isp_band_process (
    GstCamIspBand *self, const GstCamIspJob *job, int first, int end)
{
  const GstCamIspLine *pair[2] = { NULL, NULL };

  memset (&self->sums, 0, sizeof self->sums);
  list_stages (job, false, self->stages);
  gst_cam_isp_chain_start (self->chain, job, 2 * first, 2 * end);
  for (int y = 2 * first; y < 2 * end; y++) {
    prefetch_output (job, y);
    pair[y & 1] = gst_cam_isp_chain_pull (self->chain, y);
    prefetch_row (self, job, self->next_row + 2 - (y & 1));

    if (job->format.output >= GST_CAM_ISP_RGB)
      store_rgb (job, pair[y & 1], y);
    else
      store_yuv (job, pair, y);
  }
}

void
gst_cam_isp_band_measure (GstCamIspBand *self, const GstCamIspJob *job)
{
  const GstCamIspAxis *down = &job->meter.down;

  memset (&self->sums, 0, sizeof self->sums);
  gst_cam_isp_chain_start (self->chain, job, 0, 0);
  for (int i = 0; i < down->zones * down->per_zone; i++)
    load_pair (self, job, gst_cam_isp_chain_get_scratch (self->chain),
        down->positions[i], true);
}

GstCamIspSums *
gst_cam_isp_band_get_sums (GstCamIspBand *self)
{
  return &self->sums;
}
