/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/calibrate/gstcamchart.h"

#include <math.h>
#include <string.h>

#include "ext/io/gstcamfile.h"

/* Patches, counted from 0. */
#define BLUE 12
#define RED 14
#define WHITE 18

/* From a patch's centre, in distances between patches. The rest is room for
 * the gaps, the lens's distortion and inexact corners. */
#define REACH 0.2
#define MIN_PITCH 10
#define MAX_LEFT_OUT 4
#define MAX_ERROR 10.0

#define CORNERS_ADVICE \
  "Give the outer corners of dark skin, bluish green, black and white, in " \
  "that order."

static gboolean
check_corners (
    const GstCamChart *self, const GstCamRawImage *raw, GError **error)
{
  gdouble first_turn = 0;

  for (guint i = 0; i < 4; i++) {
    const gdouble *a = self->corners[i], *b = self->corners[(i + 1) % 4];
    const gdouble *c = self->corners[(i + 2) % 4];
    const gdouble turn =
        (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0]);

    if (a[0] < 0 || a[1] < 0 || a[0] > raw->width || a[1] > raw->height)
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "the corner %g,%g is outside the %ux%u frame.", a[0], a[1],
          raw->width, raw->height);
    if (i == 0)
      first_turn = turn;
    if (turn * first_turn <= 0)
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "the corners do not go round the chart. " CORNERS_ADVICE);
    if (hypot (b[0] - a[0], b[1] - a[1]) < MIN_PITCH * (i % 2 ? 4 : 6))
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "the chart is too small: a patch needs %d pixels a side.", MIN_PITCH);
  }
  return TRUE;
}

void
gst_cam_chart_project (
    const GstCamChart *self, gdouble column, gdouble row, gdouble at[2])
{
  const gdouble (*p)[2] = self->corners;
  const gdouble u = column / 6, v = row / 4;
  gdouble a[2], b[2], skew[2], area, g, h;

  for (guint i = 0; i < 2; i++) {
    a[i] = p[1][i] - p[2][i];
    b[i] = p[3][i] - p[2][i];
    skew[i] = p[0][i] - p[1][i] + p[2][i] - p[3][i];
  }
  area = a[0] * b[1] - a[1] * b[0];
  g = (skew[0] * b[1] - skew[1] * b[0]) / area;
  h = (a[0] * skew[1] - a[1] * skew[0]) / area;
  for (guint i = 0; i < 2; i++)
    at[i] = (p[0][i] * (1 - u - v) + p[1][i] * (1 + g) * u +
                p[3][i] * (1 + h) * v) /
        (g * u + h * v + 1);
}

/* Returns how far the patch's quarters differ, as a share of its light. */
static gdouble
measure_patch (GstCamChart *self, guint patch, const GstCamRawImage *raw,
    const GstCamRawLevels *levels, const GstCamTuning *tuning)
{
  const guint column = patch % 6, row = patch / 6;
  gdouble *rgb = self->rgb[patch];
  gdouble at[2], across[2], down[2], gains[3], reach;
  gdouble least = INFINITY, most = 0, clipped = 0;

  gst_cam_chart_project (self, column + 0.5, row + 0.5, at);
  gst_cam_chart_project (self, column + 0.5 + REACH, row + 0.5, across);
  gst_cam_chart_project (self, column + 0.5, row + 0.5 + REACH, down);
  reach = fmin (hypot (across[0] - at[0], across[1] - at[1]),
      hypot (down[0] - at[0], down[1] - at[1]));

  rgb[0] = rgb[1] = rgb[2] = 0;
  for (guint i = 0; i < 4; i++) {
    const gdouble x = at[0] - (i & 1 ? reach : 0);
    const gdouble y = at[1] - (i & 2 ? reach : 0);
    const GstCamRawArea area = gst_cam_raw_image_measure (
        raw, levels, (gdouble[]){ x, y, x + reach, y + reach });
    const gdouble light = area.rgb[0] + area.rgb[1] + area.rgb[2];

    least = fmin (least, light);
    most = fmax (most, light);
    clipped += area.clipped / 4;
    for (guint c = 0; c < 3; c++)
      rgb[c] += area.rgb[c] / 4;
  }

  self->states[patch] = GST_CAM_PATCH_GOOD;
  if (clipped > 0.05)
    self->states[patch] = GST_CAM_PATCH_CLIPPED;
  else if (fmax (rgb[1], fmax (rgb[0], rgb[2])) < 0.005)
    self->states[patch] = GST_CAM_PATCH_DARK;

  gst_cam_tuning_shading (tuning, self->temperature,
      (gdouble) raw->width / raw->height,
      (gdouble[]){ at[0] / raw->width, at[1] / raw->height }, gains);
  for (guint c = 0; c < 3; c++)
    rgb[c] *= 1 + (gains[c] - 1) * tuning->settings.lens_shading;
  /* The constant keeps the noise of dark patches from counting. */
  return (most - least) / (most + 0.03);
}

static gboolean
measure_patches (GstCamChart *self, const GstCamRawImage *raw,
    const GstCamRawLevels *levels, const GstCamTuning *tuning, GError **error)
{
  guint counts[3] = { 0 }, uneven = 0;

  for (guint i = 0; i < GST_CAM_N_PATCHES; i++) {
    if (measure_patch (self, i, raw, levels, tuning) > 0.2 && !uneven)
      uneven = i + 1;
    counts[self->states[i]]++;
  }
  if (counts[GST_CAM_PATCH_GOOD] < GST_CAM_N_PATCHES - MAX_LEFT_OUT) {
    const gboolean dark =
        counts[GST_CAM_PATCH_DARK] > counts[GST_CAM_PATCH_CLIPPED];

    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%u patches are %s. %s the exposure.",
        counts[dark ? GST_CAM_PATCH_DARK : GST_CAM_PATCH_CLIPPED],
        dark ? "too dark" : "clipped", dark ? "Lengthen" : "Shorten");
  }
  if (uneven)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "patch %u is misplaced: an edge or a reflection crosses "
        "it. " CORNERS_ADVICE,
        uneven);
  return TRUE;
}

/* White is left out because it is slightly yellow, and black for its noise. */
static gboolean
find_grey (GstCamChart *self, GError **error)
{
  gdouble sum[3] = { 0 };

  for (guint i = WHITE + 1; i < GST_CAM_N_PATCHES; i++) {
    if (self->states[i] != GST_CAM_PATCH_GOOD)
      continue;
    if (self->states[i - 1] == GST_CAM_PATCH_GOOD &&
        self->rgb[i][1] * 1.1 > self->rgb[i - 1][1])
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "the patches are misplaced: the last row does not fall from white "
          "to black. " CORNERS_ADVICE);
    for (guint c = 0; c < 3 && i < GST_CAM_N_PATCHES - 1; c++)
      sum[c] += self->rgb[i][c];
  }
  for (guint c = 0; c < 3; c++) {
    if (sum[c] < 0.01)
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "the grey patches are clipped or too dark. Check the exposure and "
          "the black level.");
    self->grey[c] = sum[c] / sum[1];
  }

  if (self->rgb[RED][0] * self->rgb[BLUE][2] <
      1.5 * self->rgb[RED][2] * self->rgb[BLUE][0])
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "the red and blue patches are not red and blue. Check the Bayer order "
        "in --format, and the corners.");
  return TRUE;
}

static gdouble
mean_error (const GstCamChart *self, const GstCamChartFit *fit)
{
  gdouble sum = 0, count = 0;

  for (guint i = 0; i < GST_CAM_N_PATCHES; i++) {
    gdouble rgb[3] = { 0 }, seen[3], wanted[3];

    if (self->states[i] != GST_CAM_PATCH_GOOD)
      continue;
    for (guint k = 0; k < 9; k++)
      rgb[k / 3] +=
          fit->matrix[k] * fit->gain * self->rgb[i][k % 3] / self->grey[k % 3];
    for (guint c = 0; c < 3; c++)
      rgb[c] = CLAMP (rgb[c], 0, 1);
    gst_cam_linear_to_lab (rgb, seen);
    gst_cam_srgb_to_lab (gst_cam_chart_srgb[i], wanted);
    sum += gst_cam_ciede2000 (wanted, seen);
    count++;
  }
  return sum / count;
}

/* Move 0 changes the gain. The other nine shift weight between two entries of a
 * row, so that grey stays grey. */
static GstCamChartFit
moved (GstCamChartFit fit, guint move, gdouble step)
{
  if (move == 0) {
    fit.gain *= exp (step);
  } else {
    fit.matrix[move - 1] += step;
    fit.matrix[(move - 1) / 3 * 3 + move % 3] -= step;
  }
  return fit;
}

/* A pattern search, because the error has no derivative where it clips. */
static void
improve (const GstCamChart *self, GstCamChartFit *fit, guint n_moves)
{
  gdouble step = 1 / 8.0;

  fit->error = mean_error (self, fit);
  for (guint pass = 0; pass < 300 && step > 5e-4; pass++) {
    const gdouble start = fit->error;

    for (guint i = 0; i < 2 * n_moves; i++) {
      GstCamChartFit trial = moved (*fit, i / 2, i % 2 ? -step : step);

      trial.error = mean_error (self, &trial);
      if (trial.error < fit->error)
        *fit = trial;
    }
    if (fit->error >= start)
      step /= 2;
  }
}

gboolean
gst_cam_chart_calibrate (GstCamChart *self, const GstCamRawImage *raw,
    const GstCamRawLevels *levels, const GstCamTuning *tuning, GError **error)
{
  if (!check_corners (self, raw, error) ||
      !measure_patches (self, raw, levels, tuning, error) ||
      !find_grey (self, error))
    return FALSE;

  /* The fourth grey reflects 19 %. */
  self->before = (GstCamChartFit){ { 1, 0, 0, 0, 1, 0, 0, 0, 1 },
    0.19 / fmax (self->rgb[WHITE + 3][1], 1e-3), 0 };
  improve (self, &self->before, 1);
  self->after = self->before;
  improve (self, &self->after, 10);
  if (self->after.error > MAX_ERROR)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "no matrix makes these patches a ColorChecker: the error stays at "
        "%.1f. Check the corners, the black level and the light.",
        self->after.error);
  return TRUE;
}

/* In the order of temperatures, and in place of a row that has the same. */
static gboolean
put_row (GstCamTuningTable *table, const gdouble *row)
{
  const GstCamTuningTable old = *table;
  guint i = 0;

  table->rows = 0;
  for (; i < old.rows && gst_cam_tuning_table_row (&old, i)[0] < row[0]; i++)
    gst_cam_tuning_table_add (table, gst_cam_tuning_table_row (&old, i));
  gst_cam_tuning_table_add (table, row);
  for (; i < old.rows; i++) {
    if (gst_cam_tuning_table_row (&old, i)[0] > row[0])
      gst_cam_tuning_table_add (table, gst_cam_tuning_table_row (&old, i));
  }
  return table->rows <= GST_CAM_TUNING_MAX_ILLUMINANTS;
}

gboolean
gst_cam_chart_add_light (const GstCamChart *self, GstCamTuning *tuning)
{
  gdouble row[10] = { self->temperature };

  memcpy (row + 1, self->after.matrix, sizeof self->after.matrix);
  return put_row (&tuning->matrices, row) &&
      put_row (&tuning->illuminants,
          (gdouble[]){ self->temperature, self->grey[0], self->grey[2] });
}
