/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcamrawsurvey.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "ext/elements/base/gstcamreport.h"
#include "ext/io/gstcamlog.h"

#define N_RUNS GST_CAM_RAW_SURVEY_RUNS
#define COLUMNS 16
#define RUN_LENGTH 16
#define CLIPPED 0.9
/* 64 at 10 bits. Hardly any sensor has a higher pedestal. */
#define USUAL_BLACK (1.0 / 16)
/* For finding black from two exposures: how much they must differ, and how
 * many runs must agree how well. */
#define MIN_RATIO 1.3
#define MIN_WITNESSES 32
#define AGREEMENT 0.02
#define PATIENCE_FRAMES 10
/* Texture passes for noise, so the quieter runs decide. Of pure noise, this
 * quantile has that share of the variance. */
#define QUIET_QUANTILE 0.1
#define QUIET_SHARE 0.42
/* A smaller change is not followed, so that the picture does not pump and the
 * ISP's tables last. */
#define STEADY_STOPS 0.5
#define MAX_GAIN 256.0
/* More stops than measured: high gain also brings row noise, which a run along
 * a row cannot see. */
#define HIGH_GAIN_MARGIN 1.15
#define DEPTH_PERIOD 64

typedef struct
{
  const guint8 *data;
  gsize stride;
  guint width, height, bits;
  gboolean packed;
} Frame;

typedef struct
{
  gdouble mean, variance, peak;
} Run;

/* Of a packed sample, the high byte will do. */
static gdouble
read_level (const Frame *frame, const guint8 *row, gsize x)
{
  const gsize group = frame->bits == 12 ? 2 : 4;
  const gsize high_byte = (x - x % group) * frame->bits / 8 + x % group;

  if (frame->packed)
    return (row[high_byte] + 0.5) / 256 - 0.5 / (1U << frame->bits);
  return (gdouble) (frame->bits > 8 ? GST_READ_UINT16_LE (row + 2 * x)
                                    : row[x]) /
      (1U << frame->bits);
}

static Run
read_run (const Frame *frame, guint index)
{
  const guint length = MIN (RUN_LENGTH, frame->width / 2),
              line = index / COLUMNS;
  const guint8 *row = frame->data +
      (2 * line + 1) * frame->height / (2 * N_RUNS / COLUMNS) * frame->stride;
  const gsize first =
      index % COLUMNS * (frame->width - 2 * length + 1) / (COLUMNS - 1);
  gdouble last[2] = { 0 };
  Run run = { 0 };

  for (gsize i = 0; i < length; i++) {
    const gdouble level = read_level (frame, row, first + 2 * i);
    /* Of a slope, this leaves nothing; of noise, six times the variance. */
    const gdouble bend = level - 2 * last[0] + last[1];

    run.mean += level / length;
    if (i >= 2)
      run.variance += bend * bend / (6 * (length - 2));
    run.peak = MAX (run.peak, level);
    last[1] = last[0];
    last[0] = level;
  }
  return run;
}

static int
compare (const void *a, const void *b)
{
  return (*(const gdouble *) a > *(const gdouble *) b) -
      (*(const gdouble *) a < *(const gdouble *) b);
}

static gdouble
quantile (gdouble *values, guint count, gdouble share)
{
  qsort (values, count, sizeof *values, compare);
  return values[(guint) (share * count)];
}

static void
check_depth (const Frame *frame, GstElement *owner)
{
  gdouble peak = 0;
  guint bits = frame->bits;

  if (frame->packed || bits == 8 || bits == 16)
    return;
  for (guint i = 0; i < N_RUNS; i++)
    peak = fmax (peak, read_run (frame, i).peak);
  while (peak >= 1U << (bits - frame->bits))
    bits += 2;
  if (bits > frame->bits)
    gst_cam_report_once (owner, "depth",
        "Samples exceed %u bits, and come out white. They fit a format of %u "
        "bits, such as rggb%ule%s.",
        frame->bits, bits, bits,
        bits < 16 ? ", or rggb16le if they are left-aligned" : "");
}

/* A level is black plus light times exposure, so two exposures of one scene
 * give black. Returns -1 if they do not agree on it. */
static gdouble
extrapolate_black (const gdouble *before, const gdouble *now, gdouble ratio)
{
  gdouble blacks[N_RUNS];
  guint count = 0;

  for (guint i = 0; i < N_RUNS; i++) {
    if (before[i] < CLIPPED && now[i] < CLIPPED)
      blacks[count++] = (before[i] * ratio - now[i]) / (ratio - 1);
  }
  if (count < MIN_WITNESSES ||
      quantile (blacks, count, 0.75) - quantile (blacks, count, 0.25) >
          AGREEMENT)
    return -1;
  return quantile (blacks, count, 0.5);
}

static gdouble
find_black (GstCamRawSurvey *self, const Frame *frame, gdouble exposure)
{
  gdouble means[N_RUNS], darkest = 1, black = -1;
  gboolean differs;

  if (self->black_is_exact)
    return self->black;
  for (guint i = 0; i < N_RUNS; i++) {
    means[i] = read_run (frame, i).mean;
    darkest = MIN (darkest, means[i]);
  }
  /* The earlier frame stays until then, since AE may move in small steps. */
  differs = exposure > 0 && self->exposure > 0 &&
      fabs (log (exposure / self->exposure)) > log (MIN_RATIO);
  if (differs)
    black = extrapolate_black (self->means, means, exposure / self->exposure);
  if (differs || self->exposure <= 0) {
    memcpy (self->means, means, sizeof means);
    self->exposure = exposure;
  }

  /* Until then, black is no brighter than the darkest place yet. */
  self->black_is_exact = black > -AGREEMENT / 4 &&
      black < MIN (darkest + AGREEMENT / 2, 2 * USUAL_BLACK);
  self->black = self->black_is_exact
      ? MAX (black, 0)
      : MIN (darkest, self->n_frames ? self->black : USUAL_BLACK);

  if (self->n_frames == PATIENCE_FRAMES || self->black_is_exact)
    GST_ELEMENT_INFO (self->owner, RESOURCE, SETTINGS,
        ("The sensor's black level is unknown, and is measured as %s%.0f at %u "
         "bits. The property black-level sets it.",
            self->black_is_exact ? "" : "at most ",
            self->black * (1U << frame->bits), frame->bits),
        (NULL));
  return self->black;
}

/* The gain, 1 at least, at which the noise model gives the frame's noise. */
static gdouble
find_gain (const Frame *frame, gdouble black, gdouble shot, gdouble read)
{
  gdouble gains[N_RUNS];
  guint count = 0;

  for (guint i = 0; i < N_RUNS; i++) {
    const Run run = read_run (frame, i);
    const gdouble variance = run.variance / QUIET_SHARE;
    const gdouble slope = shot * MAX (run.mean - black, 0);

    if (run.peak < CLIPPED)
      gains[count++] = fmax (
          2 * variance / (slope + sqrt (slope * slope + 4 * read * variance)),
          1);
  }
  return count
      ? fmin (pow (quantile (gains, count, QUIET_QUANTILE), HIGH_GAIN_MARGIN),
            MAX_GAIN)
      : 1;
}

void
gst_cam_raw_survey_complete (GstCamRawSurvey *self,
    const GstCamIspFormat *format, const GstCamIspFrame *raw,
    const GstCamIspState *state, const GstCamFrameMeta *meta,
    GstCamIspParams *params)
{
  const Frame frame = { raw->raw, (gsize) raw->raw_stride,
    (guint) format->width, (guint) format->height, (guint) format->bits,
    format->packed };
  const GstCamTuning *tuning = state->tuning;
  const gdouble full_scale = 1U << frame.bits;

  if (self->n_frames % DEPTH_PERIOD == 0)
    check_depth (&frame, self->owner);
  if (self->has_sensor &&
      GST_CAM_ISP_ORIGIN (state, black_level) == GST_CAM_ISP_FROM_DEFAULT)
    params->black_level =
        MIN (round (full_scale *
                 find_black (self, &frame, meta->exposure_us * meta->gain)),
            params->white_level / 2);
  if (meta->gain <= 0 &&
      (params->settings.denoise > 0 || params->settings.temporal_denoise > 0)) {
    const gdouble gain = find_gain (&frame, params->black_level / full_scale,
        tuning->noise_shot, tuning->noise_read);

    if (self->gain <= 0 || fabs (log2 (gain / self->gain)) > STEADY_STOPS) {
      GST_CAM_DEBUG (
          ISP, "the gain is unknown; the noise is that of %.3g", gain);
      self->gain = gain;
    }
    params->noise_shot = tuning->noise_shot * self->gain;
    params->noise_floor =
        tuning->noise_read * self->gain * self->gain + tuning->noise_floor;
  }
  self->n_frames++;
}

static gfloat
unclip (gdouble measured, gdouble black, gdouble shot, gdouble floor)
{
  gdouble level = measured;

  for (guint pass = 0; pass < 3; pass++) {
    const gdouble deviation = sqrt (shot * MAX (level, 0) + floor);
    const gdouble z = (level + black) / deviation;

    level = measured -
        deviation *
            (exp (-z * z / 2) / sqrt (2 * G_PI) - z * erfc (z / G_SQRT2) / 2);
  }
  return (gfloat) level;
}

void
gst_cam_raw_survey_unclip (GstCamStats *stats, const GstCamIspParams *params)
{
  const gdouble black =
      params->black_level / (params->white_level - params->black_level);
  const gdouble shot = params->noise_shot, floor = params->noise_floor;

  /* A sensor without a pedestal may have cut off anything. Else it takes much
   * gain for noise to reach that far. */
  if (black <= 0 || 9 * (shot * black + floor) < 4 * black * black ||
      floor <= 0)
    return;
  for (guint i = 0; i < stats->columns * stats->rows; i++) {
    GstCamZone *zone = &stats->zones[i];

    zone->red = unclip (zone->red, black, shot, floor);
    zone->green = unclip (zone->green, black, shot, floor);
    zone->blue = unclip (zone->blue, black, shot, floor);
  }
}
