/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sensor's pace, and what exposure and gain do to its frames. */

#include <math.h>
#include <stdlib.h>

#include "ext/tool/selftest/facts.h"

#define N_INTERVALS 15
#define RATE_TOLERANCE 0.005
/* In parts of the range, as are the next two. */
#define BLACK_TOLERANCE (1.5 / 1024)
#define MOST_STRAY_LIGHT 0.02
#define LEAST_SIGNAL 0.02
#define BLACK_BITS 12

/* The step that a delay is measured with, and the change that counts as it. */
#define STEP 4.0
#define VISIBLE_STEP 1.7
#define MAX_TRIALS 6

#define HIGHEST_GAIN 64
#define GAIN_TOLERANCE 0.05
#define LIGHT_TOLERANCE 0.03

static gint
compare_times (gconstpointer a, gconstpointer b)
{
  return (*(const gint64 *) a > *(const gint64 *) b) -
      (*(const gint64 *) a < *(const gint64 *) b);
}

/* Doubles that print briefly. */
static gdouble
round_to (gdouble value, gdouble steps_per_unit)
{
  return round (value * steps_per_unit) / steps_per_unit;
}

/* The median interval, by the driver's stamps if they rise, else by arrival. */
gboolean
measure_rate (Bench *bench, GstCamFinding *finding, GError **error)
{
  const GstCamCaptureConfig *config = &bench->parent.config;
  const gdouble assumed_ns =
      (gdouble) gst_cam_capture_config_period_ns (config);
  GstCamSys *sys = bench->parent.camera->sys;
  const GstCamFrame *frame = bench_settle (bench, error);
  gint64 stamped[N_INTERVALS], arrived[N_INTERVALS], median;
  gdouble pace;

  if (!config->sensor && !config->rate.n)
    return frame && finding_leave_open (finding, "the driver names no rate");
  for (guint i = 0; frame && i < N_INTERVALS; i++) {
    const gint64 stamp = frame->timestamp_ns, now = sys->now_ns (sys);

    frame = bench_next (bench, error);
    stamped[i] = frame && frame->timestamp_ns > stamp && stamp > 0
        ? frame->timestamp_ns - stamp
        : 0;
    arrived[i] = sys->now_ns (sys) - now;
  }
  if (!frame)
    return FALSE;
  qsort (stamped, N_INTERVALS, sizeof (gint64), compare_times);
  qsort (arrived, N_INTERVALS, sizeof (gint64), compare_times);
  median = (stamped[0] > 0 ? stamped : arrived)[N_INTERVALS / 2];
  pace = (gdouble) MAX (median, 1) / assumed_ns;

  finding_settle (finding, fabs (pace - 1) <= RATE_TOLERANCE,
      g_strdup_printf ("%.2f fps", 1e9 / assumed_ns),
      g_strdup_printf ("%.2f fps", 1e9 / assumed_ns / pace));
  if (finding->verdict == GST_CAM_FACT_AGREES)
    return TRUE;
  if (!config->sensor)
    return finding_leave_open (
        finding, "a camera that exposes itself may slow down in the dark");

  bench->pace =
      CLAMP (pace, 1 / GST_CAM_SENSOR_MAX_FACTOR, GST_CAM_SENSOR_MAX_FACTOR);
  pace *= bench->desc->line_time_factor;
  if (fabs (log (pace)) > log (GST_CAM_SENSOR_MAX_FACTOR))
    return finding_leave_open (
        finding, "that is too far off for a wrong clock");
  json_object_set_double_member (
      bench->corrections, "line-time-factor", round_to (pace, 8192));
  return TRUE;
}

/* Two short exposures, extended to none; so the lens need not be covered. */
gboolean
measure_black (Bench *bench, GstCamFinding *finding, GError **error)
{
  const gdouble assumed = bench->desc->black_level;
  g_autofree Grid *grids = g_new (Grid, 2);
  gdouble shortest_us, means[2], stray;
  gboolean usable;
  JsonObject *black;

  bench->black_level = assumed;
  if (!bench_measure (bench, 0, 0, &grids[0], error))
    return FALSE;
  shortest_us = bench->exposure_us;
  if (!bench_measure (bench, 8 * shortest_us, 0, &grids[1], error))
    return FALSE;
  usable = grid_compare (&grids[0], &grids[1], means);
  stray =
      (means[1] - means[0]) * shortest_us / (bench->exposure_us - shortest_us);
  if (!usable || !(stray < MOST_STRAY_LIGHT))
    return finding_leave_open (
        finding, "the scene is too bright; shade the lens");

  bench->black_level = CLAMP (means[0] - stray, 0, 1);
  finding_settle (finding,
      fabs (bench->black_level - assumed) <= BLACK_TOLERANCE,
      g_strdup_printf ("%.0f of 4096", ldexp (assumed, BLACK_BITS)),
      g_strdup_printf ("%.0f of 4096", ldexp (bench->black_level, BLACK_BITS)));
  if (finding->verdict == GST_CAM_FACT_AGREES)
    return TRUE;
  black = bench_section (bench->corrections, "black");
  json_object_set_int_member (
      black, "level", lround (ldexp (bench->black_level, BLACK_BITS)));
  json_object_set_int_member (black, "bits", BLACK_BITS);
  return TRUE;
}

typedef gboolean (*SetFunc) (
    GstCamSensorHost *sensor, gdouble *value, GError **error);

static gdouble
signal_of (Bench *bench, Grid *grid)
{
  grid_sample (grid, &bench->set.pictures[0].frame);
  return MAX (grid_mean (grid) - bench->black_level, 1e-4);
}

/* Writes @value in the middle of a frame, where a wrong idea of that frame's
 * start does no harm. @delay is -1 if the trial is spoilt or nothing shows. */
static gboolean
try_step (Bench *bench, SetFunc set, gdouble value, Grid *grid, gint *delay,
    GError **error)
{
  GstCamSys *sys = bench->parent.camera->sys;
  const gint64 period = bench_period_ns (bench);
  const gdouble before = signal_of (bench, grid);
  gint64 start = bench->set.start_ns, now = sys->now_ns (sys);
  gboolean in_time;

  start += (now - start + period / 2) / period * period;
  sys->sleep_us (sys, (guint64) MAX (start + period / 2 - now, 0) / 1000);
  if (!set (bench->parent.config.sensor, &value, error))
    return FALSE;
  in_time = sys->now_ns (sys) < start + period * 7 / 8;

  for (*delay = -1; bench_next (bench, error);) {
    const gint64 frames = (bench->set.start_ns - start + period / 2) / period;

    if (frames > GST_CAM_SENSOR_MAX_DELAY)
      return TRUE;
    if (fabs (log (signal_of (bench, grid) / before)) > log (VISIBLE_STEP)) {
      if (in_time && bench->set.n_lost == 0 && frames >= 0)
        *delay = (gint) frames;
      return bench_next (bench, error) != NULL;
    }
  }
  return FALSE;
}

static gchar *
count_frames (guint count)
{
  return g_strdup_printf ("%u frame%s", count, count == 1 ? "" : "s");
}

/* Steps up and down until two trials in a row agree. */
static gboolean
measure_delay (
    Bench *bench, gboolean of_gain, GstCamFinding *finding, GError **error)
{
  const GstCamSensorDesc *desc = bench->desc;
  const guint assumed = of_gain ? desc->gain_delay : desc->exposure_delay;
  const SetFunc set =
      of_gain ? gst_cam_sensor_host_set_gain : gst_cam_sensor_host_set_exposure;
  g_autofree Grid *grid = g_new (Grid, 1);
  gint last = -1, delay;
  gdouble low;

  if (!bench_meter (bench, MAX (bench->limits.max_gain / STEP, 1), grid, error))
    return FALSE;
  if (grid_mean (grid) - bench->black_level < LEAST_SIGNAL)
    return finding_leave_open (finding, TOO_DARK);
  if (!bench_expose (bench, bench->exposure_us / STEP, bench->gain, error))
    return FALSE;
  low = of_gain ? bench->gain : bench->exposure_us;

  for (guint trial = 0; trial < MAX_TRIALS; trial++, last = delay) {
    if (!try_step (
            bench, set, trial % 2 ? low : low * STEP, grid, &delay, error))
      return FALSE;
    if (delay < 0 || delay != last)
      continue;

    bench->delay = MAX (bench->delay, (guint) delay);
    if ((guint) delay != assumed)
      json_object_set_int_member (bench_section (bench->corrections,
                                      of_gain ? "analogue-gain" : "exposure"),
          "delay", delay);
    return finding_settle (finding, (guint) delay == assumed,
        count_frames (assumed), count_frames ((guint) delay));
  }
  return finding_leave_open (
      finding, "steps do not show, or not after a steady time");
}

static gboolean
lacks_gain (const Bench *bench, GstCamFinding *finding)
{
  return bench->limits.max_gain < 2 * bench->limits.min_gain &&
      finding_leave_open (finding,
          "no gain is known; name any model in the description, and the next "
          "test corrects it");
}

gboolean
measure_exposure_delay (Bench *bench, GstCamFinding *finding, GError **error)
{
  return measure_delay (bench, FALSE, finding, error);
}

gboolean
measure_gain_delay (Bench *bench, GstCamFinding *finding, GError **error)
{
  return lacks_gain (bench, finding) ||
      measure_delay (bench, TRUE, finding, error);
}

/* Each step compares two gains at one exposure, so that nothing rests on the
 * exposure's own law. The lowest gain is taken to be as assumed. @grids starts
 * with a metered one of that gain. */
static gboolean
climb_gains (Bench *bench, Grid *grids, GstCamGainCurve *curve, GError **error)
{
  const gdouble highest = MIN (bench->limits.max_gain, HIGHEST_GAIN);
  gdouble *point = curve->points[0];

  curve->n_points = 1;
  point[0] = point[1] = bench->gain;
  while (
      curve->n_points < GST_CAM_GAIN_CURVE_POINTS && point[0] * 1.1 < highest) {
    gdouble means[2], *next = curve->points[curve->n_points];

    if (grid_mean (&grids[0]) - bench->black_level > 0.2 &&
        !bench_measure (
            bench, bench->exposure_us / 2, point[0], &grids[0], error))
      return FALSE;
    if (!bench_measure (bench, bench->exposure_us,
            MIN (point[0] * 1.5, highest), &grids[1], error))
      return FALSE;
    if (!grid_compare (&grids[0], &grids[1], means) ||
        bench->gain <= point[0] ||
        means[0] - bench->black_level < LEAST_SIGNAL / 2)
      break;
    next[0] = bench->gain;
    next[1] = point[1] * (means[1] - bench->black_level) /
        (means[0] - bench->black_level);
    point = next;
    curve->n_points++;
    grids[0] = grids[1];
  }
  return TRUE;
}

/* The description's curve starts from what the sensor's model says, and has to
 * rise. */
static void
correct_gains (Bench *bench, const GstCamGainCurve *curve)
{
  const GstCamGainCurve *old = &bench->desc->gain_response;
  JsonArray *pairs = json_array_new ();
  gdouble last = 0;

  for (guint i = 0; i < curve->n_points; i++) {
    JsonArray *pair;

    if (curve->points[i][1] < last * 1.01)
      continue;
    last = curve->points[i][1];
    pair = json_array_new ();
    json_array_add_double_element (pair,
        round_to (gst_cam_gain_curve_nominal (old, curve->points[i][0]), 256));
    json_array_add_double_element (pair, round_to (last, 256));
    json_array_add_array_element (pairs, pair);
  }
  json_object_set_array_member (bench->corrections, "gain-response", pairs);
}

gboolean
measure_gain_law (Bench *bench, GstCamFinding *finding, GError **error)
{
  g_autofree Grid *grids = g_new (Grid, 2);
  GstCamGainCurve curve;
  const gdouble *worst = curve.points[0], *last;
  gdouble signal, exposure_us;

  if (lacks_gain (bench, finding))
    return TRUE;
  if (!bench_meter (bench, bench->limits.min_gain, &grids[0], error))
    return FALSE;
  signal = grid_mean (&grids[0]) - bench->black_level;
  exposure_us = bench->exposure_us;
  if (signal < LEAST_SIGNAL)
    return finding_leave_open (finding, TOO_DARK);
  if (!climb_gains (bench, grids, &curve, error) ||
      !bench_measure (bench, exposure_us, 0, &grids[0], error))
    return FALSE;
  if (fabs ((grid_mean (&grids[0]) - bench->black_level) / signal - 1) >
      LIGHT_TOLERANCE)
    return finding_leave_open (
        finding, "the light or the scene has changed; keep both still");
  if (curve.n_points < 2)
    return finding_leave_open (
        finding, "the scene is too bright; shade the lens");

  for (guint i = 1; i < curve.n_points; i++) {
    if (fabs (log (curve.points[i][1] / curve.points[i][0])) >=
        fabs (log (worst[1] / worst[0])))
      worst = curve.points[i];
  }
  finding_settle (finding, fabs (worst[1] / worst[0] - 1) <= GAIN_TOLERANCE,
      g_strdup_printf ("a gain of %.2f", worst[0]),
      g_strdup_printf ("a gain of %.2f", worst[1]));
  if (finding->verdict == GST_CAM_FACT_AGREES)
    return TRUE;
  last = curve.points[curve.n_points - 1];
  if (last[1] < curve.points[0][1] * (1 + GAIN_TOLERANCE))
    return finding_leave_open (
        finding, "the gain does nothing; check its register or control");
  correct_gains (bench, &curve);
  return TRUE;
}
