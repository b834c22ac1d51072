/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamispband.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "gst/isp/gstcamispminmax.h"
#include "gst/isp/gstcamispshrink.h"
#include "gst/isp/gstcamispstages.h"
#include "gst/isp/gstcamispwriter.h"
#include "gst/isp/stages/gstcamispremosaic.h"
#include "gst/isp/stages/gstcamispmerge.h"

struct GstCamIspBand
{
  GstCamIspPacking packing;
  uint8_t *raw;
  /* NULL unless the pattern is 4x4. */
  GstCamIspRemosaicRows *remosaic[1 + GST_CAM_ISP_MAX_SHORTER];
  GstCamIspStageLists stages;
  /* From the input to the canvas, or as far as the shrinker. The second goes on
   * from there. */
  GstCamIspChain *window;
  GstCamIspChain *shrunk;
  GstCamIspSums sums;
};

/* How far a picture has got in a band. */
typedef struct
{
  int y;
  int end;
  /* Of the canvas, for row @y. */
  int rows[2];
} Progress;

static GstCamIspPacking
packing_of (const GstCamIspFormat *format)
{
  if (!format->packed)
    return format->bits > 8 ? GST_CAM_ISP_RAW_16 : GST_CAM_ISP_RAW_8;
  return format->bits == 10 ? GST_CAM_ISP_RAW_10P
      : format->bits == 12  ? GST_CAM_ISP_RAW_12P
                            : GST_CAM_ISP_RAW_14P;
}

/* Lets the memory deliver @row while earlier ones are being computed. */
GST_CAM_ISP_PREFETCHER void
prefetch_row (const uint8_t *row, size_t size)
{
  for (size_t i = 0; i < size; i += GST_CAM_ISP_CACHE_LINE)
    __builtin_prefetch (row + i, 0, 2);
}

/* @exposure 0 is the frame, and the shorter ones follow. The pair at row @next
 * will be needed soon. */
static void
unpack_pair (GstCamIspBand *self, const GstCamIspJob *job, int exposure, int y,
    int next, const GstCamIspLine *lines)
{
  const GstCamIspExposure from = exposure
      ? job->merge->shorter[exposure - 1]
      : (GstCamIspExposure){ job->frame.raw, job->frame.raw_stride, 1 };
  const size_t size = gst_cam_isp_row_size (&job->format, job->format.width);

  if (self->remosaic[0])
    gst_cam_isp_remosaic_run (
        self->remosaic[exposure], job, from.raw, from.stride, y, lines);
  for (int i = 0; !self->remosaic[0] && i < 2; i++) {
    /* Capture memory may be uncached, where one wide copy is the only fast way
     * to read. It also frees the kernels from minding the end of the row. */
    memcpy (self->raw, from.raw + (y + i) * from.stride, size);
    if (next < job->format.height)
      prefetch_row (from.raw + (next + i) * from.stride, size);
    job->kernels->unpack[self->packing](
        &lines[i], self->raw, job->format.width / 2, job->format.bits);
  }
}

static void
load_pair (void *data, const GstCamIspJob *job, const GstCamIspRow *row)
{
  GstCamIspBand *self = data;
  GstCamIspLine lines[2 + GST_CAM_ISP_SCRATCH_LINES] = { *row->out,
    *row->below };

  unpack_pair (self, job, 0, row->y, row->y + 4, lines);
  if (row->owned && job->use_meter)
    gst_cam_isp_meter_sample (&job->meter, &self->sums, lines, row->y / 2);
  if (job->merge->plan.n_shorter == 0)
    return;

  _Static_assert(2 * GST_CAM_ISP_MAX_SHORTER <= GST_CAM_ISP_SCRATCH_LINES,
      "the shorter exposures have no room");
  memcpy (lines + 2, row->scratch, sizeof lines - 2 * sizeof *lines);
  for (int e = 1; e <= job->merge->plan.n_shorter; e++)
    unpack_pair (self, job, e, row->y, row->y + 4, lines + 2 * e);
  gst_cam_isp_merge_run (job, lines, row->y);
}

static void
shrink_pair (void *data, const GstCamIspJob *job, const GstCamIspRow *row)
{
  GstCamIspBand *self = data;

  gst_cam_isp_shrink_run (job, self->window, row->y, row->out);
  gst_cam_isp_shrink_run (job, self->window, row->y + 1, row->below);
}

GstCamIspBand *
gst_cam_isp_band_new (const GstCamIspJob *job, const GstCamIspFormat *whole)
{
  const size_t raw_size =
      (size_t) (whole->width / 2 + 2 * GST_CAM_ISP_BLOCK) * 4;
  const int spare = whole->n_pictures * GST_CAM_ISP_WRITER_LINES;
  GstCamIspBand *self = calloc (1, sizeof *self);
  GstCamIspRun most = { .size = { whole->width } };
  bool made = true;

  if (!self)
    return NULL;

  self->packing = packing_of (whole);
  for (int i = 0; i < whole->n_pictures; i++) {
    most.size[0] = max (most.size[0], whole->pictures[i].width);
    most.keep = max (most.keep,
        gst_cam_isp_scaler_count_rows (
            (double) whole->height / whole->pictures[i].height + 1));
  }
  gst_cam_isp_stages_list (&self->stages, job, true);
  most.stages = self->stages.window;
  self->window = gst_cam_isp_chain_new (&most, spare, load_pair, self);
  self->shrunk = gst_cam_isp_chain_new (&most, 0, shrink_pair, self);
  for (int e = 0;
       gst_cam_cfa_is_set (&whole->cfa) && e <= GST_CAM_ISP_MAX_SHORTER; e++) {
    self->remosaic[e] =
        gst_cam_isp_remosaic_rows_new (whole->width, self->packing);
    made &= self->remosaic[e] != NULL;
  }
  if (!self->window || !self->shrunk || !made ||
      posix_memalign ((void **) &self->raw, GST_CAM_ISP_CACHE_LINE, raw_size) !=
          0) {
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

  gst_cam_isp_chain_free (self->window);
  gst_cam_isp_chain_free (self->shrunk);
  for (int e = 0; e <= GST_CAM_ISP_MAX_SHORTER; e++)
    free (self->remosaic[e]);
  free (self->raw);
  free (self);
}

/* @canvas has its @top and @keep. Returns the chain that makes it. */
static GstCamIspChain *
start_chains (GstCamIspBand *self, const GstCamIspJob *job, GstCamIspRun canvas,
    int first, int end)
{
  const bool shrunk = job->layout.route >= GST_CAM_ISP_ROUTE_SHRUNK;
  GstCamIspRun window = { self->stages.window,
    { job->format.width, job->format.height }, 1, canvas.top, first, end,
    canvas.keep };
  int rows[2];

  gst_cam_isp_stages_list (&self->stages, job, false);
  if (shrunk) {
    gst_cam_isp_shrink_find_rows (
        job, gst_cam_isp_chain_start (self->shrunk, job, &canvas), rows);
    window.top = rows[0];
    window.keep =
        2 * (int) ceil (job->layout.view.size[1] / canvas.size[1]) + 2;
  }
  window.top = min (window.top, first);
  gst_cam_isp_chain_start (self->window, job, &window);
  return shrunk ? self->shrunk : self->window;
}

/* The picture that needs the earliest row of the canvas next, or -1. */
static int
find_next (const Progress *progress, int n_pictures)
{
  int next = -1;

  for (int i = 0; i < n_pictures; i++) {
    if (progress[i].y < progress[i].end &&
        (next < 0 || progress[i].rows[1] < progress[next].rows[1]))
      next = i;
  }
  return next;
}

void
gst_cam_isp_band_process (
    GstCamIspBand *self, const GstCamIspJob *job, int first, int end)
{
  const int pairs = job->format.height / 2, n = job->format.n_pictures;
  const GstCamIspLine *lines =
      gst_cam_isp_chain_get_scratch (self->window) + GST_CAM_ISP_SCRATCH_LINES;
  GstCamIspRun run = { self->stages.shrunk,
    { job->layout.canvas[0], job->layout.canvas[1] },
    gst_cam_isp_job_is_mono (job) ? 1 : 3, .top = job->layout.canvas[1] - 1,
    .keep = 1 };
  Progress progress[GST_CAM_ISP_MAX_PICTURES] = { { 0 } };
  GstCamIspChain *canvas;

  memset (&self->sums, 0, sizeof self->sums);
  for (int i = 0; i < n; i++) {
    const GstCamIspWriter *writer = &job->writers[i];
    const int own_pairs =
        writer->target.planes[0] ? writer->picture.height / 2 : 0;

    progress[i].y = 2 * (first * own_pairs / pairs);
    progress[i].end = 2 * (end * own_pairs / pairs);
    if (progress[i].y < progress[i].end) {
      gst_cam_isp_writer_find_rows (writer, progress[i].y, progress[i].rows);
      run.top = min (run.top, progress[i].rows[0]);
      run.keep = max (run.keep, writer->keep);
    }
  }

  canvas = start_chains (self, job, run, 2 * first, 2 * end);
  for (int i; (i = find_next (progress, n)) >= 0;) {
    gst_cam_isp_chain_pull (canvas, progress[i].rows[1]);
    gst_cam_isp_writer_write (&job->writers[i], job, canvas,
        lines + i * GST_CAM_ISP_WRITER_LINES, progress[i].y++);
    gst_cam_isp_writer_find_rows (
        &job->writers[i], progress[i].y, progress[i].rows);
  }
  /* Rows that no picture shows still count, and have a history. */
  if (first < end)
    gst_cam_isp_chain_pull (self->window, 2 * end - 1);
}

void
gst_cam_isp_band_measure (GstCamIspBand *self, const GstCamIspJob *job)
{
  const GstCamIspAxis *down = &job->meter.down;
  const GstCamIspLine *lines = gst_cam_isp_chain_get_scratch (self->window);

  memset (&self->sums, 0, sizeof self->sums);
  for (int i = 0; i < down->zones * down->per_zone; i++) {
    const int pair = down->positions[i];

    unpack_pair (self, job, 0, 2 * pair, 2 * pair + 4, lines);
    gst_cam_isp_meter_sample (&job->meter, &self->sums, lines, pair);
  }
}

void
gst_cam_isp_band_survey (GstCamIspBand *self, const GstCamIspJob *job)
{
  const GstCamIspLine *lines = gst_cam_isp_chain_get_scratch (self->window);

  for (int i = 0; i < GST_CAM_ISP_MERGE_DOWN; i++) {
    for (int e = 0; e <= job->merge->plan.n_shorter; e++) {
      unpack_pair (self, job, e, 2 * gst_cam_isp_merge_find_pair (job, i),
          2 * gst_cam_isp_merge_find_pair (job, i + 1), lines);
      gst_cam_isp_merge_sample (job, i, e, lines);
    }
  }
  gst_cam_isp_merge_finish (job);
}

GstCamIspSums *
gst_cam_isp_band_get_sums (GstCamIspBand *self)
{
  return &self->sums;
}
