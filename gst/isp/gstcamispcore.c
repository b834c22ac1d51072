/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamispcore.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

#include "gst/isp/gstcamispband.h"
#include "gst/isp/gstcamispminmax.h"
#include "gst/isp/gstcamispshrink.h"
#include "gst/isp/gstcamispworkers.h"
#include "gst/isp/gstcamispwriter.h"
#include "gst/isp/stages/gstcamispdecompand.h"
#include "gst/isp/stages/gstcamispdefects.h"
#include "gst/isp/stages/gstcamispdenoise.h"
#include "gst/isp/stages/gstcamispremosaic.h"
#include "gst/isp/stages/gstcamispmerge.h"
#include "gst/isp/stages/gstcamispshading.h"
#include "gst/isp/stages/gstcamisptemporal.h"
#include "gst/isp/stages/gstcamisptone.h"

/* A thinner band is not worth a thread's waking, nor its overlap. */
#define MIN_BAND_ROWS 48
/* The most that a band's weight changes in a frame, and strays from 1. */
#define MAX_WEIGHT_STEP 0.03
#define MAX_WEIGHT_OFFSET 0.5

struct GstCamIspCore
{
  GstCamIspFormat format;
  GstCamIspJob job;
  GstCamIspScaler shrinkers[GST_CAM_ISP_SHRINKERS];
  GstCamIspWriter writers[GST_CAM_ISP_MAX_PICTURES];
  GstCamIspMerge merge;
  GstCamIspDecompand decompand;
  GstCamIspShading shading;
  GstCamIspFilter defects;
  GstCamIspFilter denoise;
  GstCamIspTemporal temporal;
  GstCamIspTone tone;
  GstCamIspRemosaic remosaic;
  /* The number that was last asked for; there may be fewer bands. */
  int n_threads;
  int n_bands;
  GstCamIspBand *bands[GST_CAM_ISP_MAX_THREADS];
  /* Their shares of the rows. */
  double weights[GST_CAM_ISP_MAX_THREADS];
  /* When each was done, in seconds; written by the thread that made it. */
  double finished[GST_CAM_ISP_MAX_THREADS];
  /* The CPU time that each took. */
  double spent[GST_CAM_ISP_MAX_THREADS];
  /* NULL while there is one band. */
  GstCamIspWorkers *workers;
};

GstCamIspCore *
gst_cam_isp_core_new (const GstCamIspFormat *format)
{
  GstCamIspCore *self = calloc (1, sizeof *self);
  const unsigned features = gst_cam_isp_cpu_features ();
  bool made = true;

  if (!self)
    return NULL;

  self->format = self->job.format = *format;
  self->job.kernels = GST_CAM_ISP_PICK (gst_cam_isp_kernels, features);
  self->job.rgb_kernels = GST_CAM_ISP_PICK (gst_cam_isp_rgb, features);
  self->job.mosaic_kernels = GST_CAM_ISP_PICK (gst_cam_isp_mosaic, features);
  self->job.cell_kernels = GST_CAM_ISP_PICK (gst_cam_isp_cell, features);
  self->job.scale_kernels = GST_CAM_ISP_PICK (gst_cam_isp_scale, features);
  self->job.shrinkers = self->shrinkers;
  self->job.writers = self->writers;
  self->merge.kernels = GST_CAM_ISP_PICK (gst_cam_isp_merger, features);
  self->job.merge = &self->merge;
  self->job.decompand = &self->decompand;
  self->job.shading = &self->shading;
  self->job.defects = &self->defects;
  self->job.denoise = &self->denoise;
  self->job.temporal = &self->temporal;
  self->job.tone = &self->tone;
  self->job.remosaic = &self->remosaic;
  self->remosaic.kernels = GST_CAM_ISP_PICK (gst_cam_isp_cfa, features);
  gst_cam_isp_plan_init (&self->job.plan);
  self->n_threads = self->n_bands = 1;
  for (int i = 0; i < GST_CAM_ISP_MAX_THREADS; i++)
    self->weights[i] = 1;
  for (int i = 0; i < GST_CAM_ISP_SHRINKERS; i++)
    made &= gst_cam_isp_scaler_init (&self->shrinkers[i], format->width);
  for (int i = 0; i < format->n_pictures; i++)
    made &= gst_cam_isp_writer_init (&self->writers[i], &format->pictures[i]);
  self->bands[0] = gst_cam_isp_band_new (&self->job, format);
  if (!made || !self->bands[0]) {
    gst_cam_isp_core_free (self);
    return NULL;
  }
  return self;
}

/* Makes do with fewer if memory is short: the picture is the same. */
static void
set_threads (GstCamIspCore *self, int n_threads)
{
  const int wanted = min (self->format.height / MIN_BAND_ROWS,
      min (n_threads, GST_CAM_ISP_MAX_THREADS));

  self->n_threads = n_threads;
  gst_cam_isp_workers_free (self->workers);
  while (self->n_bands > 1)
    gst_cam_isp_band_free (self->bands[--self->n_bands]);

  self->workers = wanted > 1 ? gst_cam_isp_workers_new (wanted) : NULL;
  for (; self->workers && self->n_bands < wanted; self->n_bands++) {
    self->bands[self->n_bands] =
        gst_cam_isp_band_new (&self->job, &self->format);
    if (!self->bands[self->n_bands])
      break;
  }
}

void
gst_cam_isp_core_free (GstCamIspCore *self)
{
  if (!self)
    return;

  set_threads (self, 1);
  gst_cam_isp_band_free (self->bands[0]);
  for (int i = 0; i < GST_CAM_ISP_SHRINKERS; i++)
    gst_cam_isp_scaler_clear (&self->shrinkers[i]);
  for (int i = 0; i < self->format.n_pictures; i++)
    gst_cam_isp_writer_clear (&self->writers[i]);
  free (self->merge.map);
  free (self->decompand.linear);
  free (self->decompand.levelled);
  free (self->temporal.frames);
  for (int c = 0; c < 3; c++)
    gst_cam_isp_gain_map_clear (&self->shading.maps[c]);
  gst_cam_isp_gain_map_clear (&self->tone.map);
  free (self);
}

static double
now (clockid_t clock)
{
  struct timespec time;

  clock_gettime (clock, &time);
  return (double) time.tv_sec + (double) time.tv_nsec / 1e9;
}

static int
first_pair (const GstCamIspCore *self, int index)
{
  const int pairs = self->job.format.height / 2;
  double before = 0, total = 0;

  for (int i = 0; i < self->n_bands; i++) {
    before += i < index ? self->weights[i] : 0;
    total += self->weights[i];
  }
  return (int) lround (pairs * before / total);
}

static void
process_band (void *data, int index)
{
  GstCamIspCore *self = data;
  const double start = now (CLOCK_THREAD_CPUTIME_ID);

  gst_cam_isp_band_process (self->bands[index], &self->job,
      first_pair (self, index), first_pair (self, index + 1));
  self->spent[index] = now (CLOCK_THREAD_CPUTIME_ID) - start;
  self->finished[index] = now (CLOCK_MONOTONIC);
}

static double
within (double value, double limit)
{
  return fmin (fmax (value, -limit), limit);
}

/* Cores differ in speed and workers take time to wake, so a band that finishes
 * late gets fewer rows of the next frame. The picture is the same. */
static void
process_bands (GstCamIspCore *self)
{
  const double start = now (CLOCK_MONOTONIC);
  double mean = 0;

  gst_cam_isp_workers_run (self->workers, process_band, self, self->n_bands);
  for (int i = 0; i < self->n_bands; i++)
    mean += (self->finished[i] - start) / self->n_bands;
  for (int i = 0; mean > 0 && i < self->n_bands; i++) {
    const double lead = 1 - (self->finished[i] - start) / mean;

    self->weights[i] = 1 +
        within (self->weights[i] - 1 + within (lead / 2, MAX_WEIGHT_STEP),
            MAX_WEIGHT_OFFSET);
  }
}

static void
aim_job (
    GstCamIspCore *self, GstCamIspParams *params, const GstCamIspFrame *frame)
{
  GstCamIspJob *job = &self->job;
  const GstCamIspRect *window = &job->layout.window;

  job->layout = gst_cam_isp_layout (&self->format, params);
  job->format.width = (int) window->size[0];
  job->format.height = (int) window->size[1];
  job->frame = *frame;
  job->frame.raw += (ptrdiff_t) window->origin[1] * frame->raw_stride +
      (ptrdiff_t) gst_cam_isp_row_size (&self->format, (int) window->origin[0]);
}

/* All that the statistics depend on. */
static void
plan_levels (GstCamIspCore *self, const GstCamIspParams *params)
{
  GstCamIspJob *job = &self->job;
  const double balance[3] = { params->settings.red_gain, 1,
    params->settings.blue_gain };

  gst_cam_isp_plan_update (&job->plan, &job->format, params,
      job->layout.route == GST_CAM_ISP_ROUTE_CELLS);
  gst_cam_isp_meter_init (&job->meter, &job->format, params);
  gst_cam_isp_shading_update (job, params, &self->format);
  for (int i = 0; i < 4; i++) {
    const int c = gst_cam_isp_colour_at (job, i % 2, i / 2);
    const double gain = balance[c] * job->shading->least[c];

    job->gains[c] = gain * params->settings.digital_gain;
    if (job->shading->least[c] < 1)
      job->plan.levels[i / 2][i % 2] =
          gst_cam_isp_plan_level (&job->format, params, gain);
  }
  gst_cam_isp_decompand_update (job, params);
}

static void
develop (GstCamIspCore *self, const GstCamIspParams *params)
{
  GstCamIspJob *job = &self->job;
  GstCamIspSums *sums = gst_cam_isp_band_get_sums (self->bands[0]);

  gst_cam_isp_defects_update (job, params);
  gst_cam_isp_temporal_update (job, params, &self->format);
  gst_cam_isp_denoise_update (job, params);
  /* For less work, the defect stage puts up with the noise of shaded corners.
   */
  gst_cam_isp_shading_fuse (job,
      (params->settings.quality != GST_CAM_ISP_QUALITY_HIGH ||
          job->layout.route == GST_CAM_ISP_ROUTE_BINNED) &&
          !self->decompand.linear && !self->temporal.frames &&
          !self->denoise.on);
  if (gst_cam_isp_tone_starts (job, params)) {
    gst_cam_isp_band_measure (self->bands[0], job);
    gst_cam_isp_tone_measure (job, sums);
  }
  gst_cam_isp_tone_update (job, params);
  gst_cam_isp_shrink_update (job);
  job->cell_coding = gst_cam_isp_plan_coding (
      &self->format.pictures[job->layout.finest], NULL, &params->settings);
  for (int i = 0; i < self->format.n_pictures; i++)
    gst_cam_isp_writer_update (job, i, &params->settings);

  if (self->workers)
    process_bands (self);
  else
    process_band (self, 0);
  for (int i = 1; job->use_meter && i < self->n_bands; i++)
    gst_cam_isp_sums_add (sums, gst_cam_isp_band_get_sums (self->bands[i]));
}

void
gst_cam_isp_core_process (GstCamIspCore *self, const GstCamIspParams *params,
    const GstCamIspFrame *frame, GstCamStats *stats)
{
  GstCamIspJob *job = &self->job;
  GstCamIspSums *sums = gst_cam_isp_band_get_sums (self->bands[0]);
  GstCamIspParams used = *params;
  bool wanted = false;

  if (params->settings.n_threads != self->n_threads)
    set_threads (self, params->settings.n_threads);
  for (int i = 0; i < self->format.n_pictures; i++)
    wanted |= frame->targets[i].planes[0] != NULL;

  job->use_meter = stats || params->settings.tone_mapping > 0;
  aim_job (self, &used, frame);
  gst_cam_isp_remosaic_update (job, &used);
  gst_cam_isp_merge_update (job, &used, &self->format);
  plan_levels (self, &used);
  if (self->merge.plan.n_shorter > 0)
    gst_cam_isp_band_survey (self->bands[0], job);
  if (wanted)
    develop (self, &used);
  else
    gst_cam_isp_band_measure (self->bands[0], job);

  if (params->settings.tone_mapping > 0)
    gst_cam_isp_tone_measure (job, sums);
  if (stats) {
    gst_cam_isp_meter_finish (&job->meter, sums, stats);
    gst_cam_isp_remosaic_annotate (job, stats);
  }
}

const GstCamIspLayout *
gst_cam_isp_core_get_layout (const GstCamIspCore *self)
{
  return &self->job.layout;
}

double
gst_cam_isp_core_get_highlight (const GstCamIspCore *self)
{
  return self->merge.highlight;
}

double
gst_cam_isp_core_get_cpu_time (const GstCamIspCore *self, int *n_threads)
{
  double sum = 0;

  *n_threads = self->n_bands;
  for (int i = 0; i < self->n_bands; i++)
    sum += self->spent[i];
  return sum;
}
