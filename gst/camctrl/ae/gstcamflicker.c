/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A lamp of angular frequency w multiplies a row that is exposed for T around
 * the time t by 1 + Re (lamp x sinc (w T / 2) x exp (i w t)). The ratio of two
 * frames is free of the scene and its stripes, and all else in it but "lamp" is
 * known. A frequency is taken once pair after pair gives the same lamp, which
 * motion does not.
 *
 * Where the frame rate divides the lamp's, the bands stand still and cancel in
 * the ratio. Only a change of T shows them, so the detector asks for one. */

#include "gst/camctrl/ae/gstcamflicker.h"

#include <complex.h>

#define PI 3.14159265358979323846
#define MIN_ROWS 8
#define MAX_ROWS 64
/* Each row is the median of three strips: a moving object spoils only one. */
#define N_STRIPS 3
/* Darker zones are mostly noise and black-level error. */
#define MIN_GREEN 0.004F
#define MAX_CLIPPED 0.02F
/* Amplitudes of bands: what can be measured, and what cannot be missed. */
#define FAINT 0.004
#define PLAIN 0.02
/* Of the lamp. A square wave's fundamental is above 1. */
#define MIN_DEPTH 0.03
#define MAX_DEPTH 2.0
/* The share of the ratio's variance that bands must account for. */
#define GOOD_FIT 0.8
/* Allows for the mains' drift and the timestamps' jitter. */
#define AGREEMENT 0.4
/* Radians. Bands that move less between two frames say nothing: drift and
 * jitter move them as much. */
#define STANDING 0.25
#define MEMORY_US 1e6
/* Six pairs decide, or two across changes of the exposure time. */
#define DECISIVE 6
#define CHANGE_SCORE 3
/* A probe takes half the exposure time off, or about half a period. */
#define PROBE_STEP_US 4500.0
#define PROBE_AFTER_FRAMES 4
#define PROBE_PATIENCE_US 6e5
#define FIRST_PAUSE_US 1e6
#define LONGEST_PAUSE_US 32e6

static const uint32_t candidates_hz[GST_CAM_FLICKER_N_MAINS] = { 50, 60 };

/* The logarithm of a frame over the previous one, row by row. */
typedef struct
{
  uint32_t rows;
  bool known[MAX_ROWS];
  double value[MAX_ROWS];
} Ratio;

static float
median_of (const float *values, uint32_t count)
{
  float low, high;

  if (count < N_STRIPS)
    return (values[0] + values[count - 1]) / 2;
  low = fminf (values[0], values[1]);
  high = fmaxf (values[0], values[1]);
  return fmaxf (low, fminf (high, values[2]));
}

/* Compares a row with @previous and replaces that. Returns 0 if it cannot. */
static float
compare_row (const GstCamZone *zones, float *previous, uint32_t columns)
{
  float ratios[N_STRIPS];
  uint32_t count = 0, x = 0;

  for (uint32_t strip = 1; strip <= N_STRIPS; strip++) {
    float now = 0, then = 0;

    for (; x < columns * strip / N_STRIPS; x++) {
      float green = zones[x].green;

      if (!(green > MIN_GREEN && zones[x].clipped < MAX_CLIPPED)) {
        green = 0;
      } else if (previous[x] > 0) {
        now += green;
        then += previous[x];
      }
      previous[x] = green;
    }
    if (then > 0)
      ratios[count++] = now / then;
  }
  return count ? median_of (ratios, count) : 0;
}

static void
gst_cam_flicker_compare (
    GstCamFlicker *self, const GstCamStats *stats, Ratio *ratio)
{
  ratio->rows = stats->rows;
  for (uint32_t y = 0; y < stats->rows; y++) {
    uint32_t first = y * stats->columns;
    float value =
        compare_row (&stats->zones[first], &self->green[first], stats->columns);

    ratio->known[y] = value > 0;
    ratio->value[y] = value > 0 ? logf (value) : 0;
  }
}

/* Fits Re (bands x exp (i x step x row)) and a constant, which takes up changes
 * of gain and light. Returns 0 unless that describes the ratio well. */
static double complex
fit_bands (const Ratio *ratio, double step)
{
  double complex turn = cexp (I * step), wave = 1;
  double n = 0, c = 0, s = 0, v = 0;
  double cc = 0, cs = 0, ss = 0, cv = 0, sv = 0, vv = 0, det, a, b;

  for (uint32_t y = 0; y < ratio->rows; y++, wave *= turn) {
    double cosine = creal (wave), sine = cimag (wave), value = ratio->value[y];

    if (!ratio->known[y])
      continue;
    n++;
    c += cosine;
    s += sine;
    v += value;
    cc += cosine * cosine;
    cs += cosine * sine;
    ss += sine * sine;
    cv += cosine * value;
    sv += sine * value;
    vv += value * value;
  }
  if (n < MIN_ROWS)
    return 0;

  cc -= c * c / n;
  cs -= c * s / n;
  ss -= s * s / n;
  cv -= c * v / n;
  sv -= s * v / n;
  vv -= v * v / n;
  det = cc * ss - cs * cs;
  /* Too small a part of a wave looks like any gradient. */
  if (!(det > 1e-3 * n * n))
    return 0;

  a = (cv * ss - sv * cs) / det;
  b = (sv * cc - cv * cs) / det;
  return a * cv + b * sv > GOOD_FIT * vv ? a - I * b : 0;
}

/* The bands that a lamp of 1 leaves on a frame. */
static double complex
response (const GstCamFlickerTiming *timing, double omega)
{
  double half = omega * timing->exposure_us / 2;

  return sin (half) / half * cexp (I * (omega * timing->start_us - half));
}

/* Weighs one pair of frames for the frequency with this @index. */
static void
gst_cam_flicker_weigh (GstCamFlicker *self, uint32_t index, const Ratio *ratio,
    const GstCamFlickerTiming *timing)
{
  GstCamFlickerCase *evidence = &self->cases[index];
  double omega = 2 * PI / gst_cam_flicker_period_us (candidates_hz[index]);
  double complex now = response (timing, omega);
  double complex change = now - response (&self->timing, omega);
  double complex bands =
      fit_bands (ratio, omega * timing->readout_us / ratio->rows);
  double complex before = evidence->lamp[0] + I * evidence->lamp[1], lamp;
  double amplitude = cabs (bands), reach = cabs (change);

  if (timing->start_us - evidence->measured_us > MEMORY_US)
    evidence->score = 0;

  if (reach <= STANDING * cabs (now)) {
    /* Standing bands change only as their lamp comes on. Those of the known
     * lamp are no news. */
    if (amplitude > PLAIN &&
        (self->mains_hz == 0 ||
            (candidates_hz[index] != self->mains_hz &&
                gst_cam_flicker_is_avoided (
                    self->mains_hz, timing->exposure_us))))
      self->suspicious = true;
    /* Or else the scene moves, and may have passed for bands in a probe. */
    if (amplitude > PLAIN + cabs (before) * reach)
      evidence->score = 0;
    return;
  }
  if (amplitude < FAINT || amplitude < MIN_DEPTH * reach ||
      amplitude > MAX_DEPTH * reach) {
    if (cabs (before) * reach > PLAIN)
      evidence->score = 0;
    return;
  }

  lamp = bands / change;
  if (cabs (lamp - before) > AGREEMENT * cabs (lamp))
    evidence->score = 0;
  /* Against a mean, a phase that keeps slipping soon disagrees. */
  if (evidence->score > 0)
    lamp = before + (lamp - before) / 3;
  if (evidence->score < DECISIVE)
    evidence->score += self->steady_frames == 0 ? CHANGE_SCORE : 1;
  evidence->lamp[0] = creal (lamp);
  evidence->lamp[1] = cimag (lamp);
  evidence->measured_us = timing->start_us;
}

/* The two frequencies draw similar bands, and differ in how those move. So the
 * verdict waits for a pair with one exposure time, and for the rival to fail.
 */
static void
gst_cam_flicker_decide (GstCamFlicker *self)
{
  for (uint32_t i = 0; i < GST_CAM_FLICKER_N_MAINS; i++) {
    GstCamFlickerCase *rival = &self->cases[1 - i];

    if (self->steady_frames == 0 || self->cases[i].score < DECISIVE ||
        (rival->score > 1 && rival->measured_us >= self->cases[i].measured_us))
      continue;
    self->mains_hz = candidates_hz[i];
    self->suspicious = false;
    self->probe_us = 0;
    self->cases[i].score = rival->score = 0;
  }
}

/* Probes once for each exposure time that AE comes to rest at while no
 * frequency is known, and on suspicion; ever more rarely. */
static void
gst_cam_flicker_plan_probe (GstCamFlicker *self)
{
  double exposure_us = self->timing.exposure_us;
  double waited_us = self->timing.start_us - self->probed_at_us;
  bool moved = fabs (exposure_us - self->probed_exposure_us) >
      fmin (exposure_us, PROBE_STEP_US) / 10;

  if (self->probe_us > 0) {
    if ((moved && self->steady_frames > 0) || waited_us > PROBE_PATIENCE_US)
      self->probe_us = 0;
  } else if (self->steady_frames >= PROBE_AFTER_FRAMES &&
      waited_us >= self->pause_us &&
      (self->suspicious || (moved && self->mains_hz == 0))) {
    self->probe_us = fmax (self->timing.shortest_us,
        exposure_us - fmin (exposure_us / 2, PROBE_STEP_US));
    self->probed_exposure_us = exposure_us;
    self->probed_at_us = self->timing.start_us;
    self->pause_us =
        gst_cam_clamp (2 * self->pause_us, FIRST_PAUSE_US, LONGEST_PAUSE_US);
    self->suspicious = false;
  }
}

void
gst_cam_flicker_process (GstCamFlicker *self, const GstCamStats *stats,
    const GstCamFlickerTiming *timing)
{
  Ratio ratio;

  if (stats->rows < MIN_ROWS || stats->rows > MAX_ROWS ||
      !(timing->readout_us > 0 && timing->exposure_us > 0)) {
    self->probe_us = 0;
    return;
  }
  if (stats->columns != self->columns || stats->rows != self->rows ||
      timing->start_us < self->timing.start_us)
    *self = (GstCamFlicker){
      .mains_hz = self->mains_hz,
      .timing = *timing,
      .columns = stats->columns,
      .rows = stats->rows,
    };

  if (gst_cam_distance (timing->exposure_us, self->timing.exposure_us) < 0.02)
    self->steady_frames++;
  else
    self->steady_frames = 0;

  gst_cam_flicker_compare (self, stats, &ratio);
  for (uint32_t i = 0; i < GST_CAM_FLICKER_N_MAINS; i++)
    gst_cam_flicker_weigh (self, i, &ratio, timing);
  self->timing = *timing;
  gst_cam_flicker_decide (self);
  gst_cam_flicker_plan_probe (self);
}

bool
gst_cam_flicker_is_avoided (uint32_t mains_hz, double exposure_us)
{
  return mains_hz > 0 &&
      fabs (remainder (exposure_us, gst_cam_flicker_period_us (mains_hz))) <
      PLAIN * exposure_us;
}
