/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* After chapter 6 of the DNG specification, "Mapping Camera Color Space to CIE
 * XYZ Space". */

#include "ext/dng/gstcamdngcolour.h"

#include <math.h>
#include <string.h>

#include "ext/config/tuning/gstcamtuning.h"

#define N_PASSES 8

typedef struct
{
  gdouble at[9];
} Matrix;

static const Matrix identity = { { 1, 0, 0, 0, 1, 0, 0, 0, 1 } };
static const Matrix xyz_from_srgb = { { 0.4124564, 0.3575761, 0.1804375,
    0.2126729, 0.7151522, 0.0721750, 0.0193339, 0.1191920, 0.9503041 } };
static const Matrix bradford = { { 0.8951, 0.2664, -0.1614, -0.7502, 1.7135,
    0.0367, 0.0389, -0.0685, 1.0296 } };
static const gdouble d50[3] = { 0.96422, 1, 0.82521 };
static const gdouble d65[3] = { 0.95047, 1, 1.08883 };

static Matrix
matrix_of (const gdouble entries[9])
{
  Matrix m;

  memcpy (m.at, entries, sizeof m.at);
  return m;
}

static Matrix
diagonal (gdouble a, gdouble b, gdouble c)
{
  return (Matrix){ { a, 0, 0, 0, b, 0, 0, 0, c } };
}

static Matrix
times (Matrix a, Matrix b)
{
  Matrix m = { { 0 } };

  for (guint i = 0; i < 9; i++) {
    for (guint k = 0; k < 3; k++)
      m.at[i] += a.at[i / 3 * 3 + k] * b.at[k * 3 + i % 3];
  }
  return m;
}

static void
apply (Matrix m, const gdouble in[3], gdouble out[3])
{
  for (gsize i = 0; i < 3; i++)
    out[i] =
        m.at[3 * i] * in[0] + m.at[3 * i + 1] * in[1] + m.at[3 * i + 2] * in[2];
}

/* Not finite if there is none. */
static Matrix
inverse (Matrix m)
{
  Matrix result;
  gdouble determinant;

  for (guint i = 0; i < 9; i++) {
    const guint r1 = (i + 1) % 3 * 3, r2 = (i + 2) % 3 * 3;
    const guint c1 = (i / 3 + 1) % 3, c2 = (i / 3 + 2) % 3;

    result.at[i] =
        m.at[r1 + c1] * m.at[r2 + c2] - m.at[r1 + c2] * m.at[r2 + c1];
  }
  determinant =
      m.at[0] * result.at[0] + m.at[1] * result.at[3] + m.at[2] * result.at[6];
  for (guint i = 0; i < 9; i++)
    result.at[i] = determinant != 0 ? result.at[i] / determinant : NAN;
  return result;
}

static gboolean
is_within (Matrix m, gdouble limit)
{
  for (guint i = 0; i < 9; i++) {
    if (!(fabs (m.at[i]) <= limit))
      return FALSE;
  }
  return TRUE;
}

void
gst_cam_dng_colour_to_tag (
    const gdouble gains[3], const gdouble matrix[9], gdouble color_matrix[9])
{
  Matrix undone = inverse (matrix_of (matrix));

  /* One that makes everything grey cannot be told. */
  if (!is_within (undone, GST_CAM_TUNING_MAX_MATRIX_ENTRY))
    undone = identity;
  undone = times (times (diagonal (1 / gains[0], 1, 1 / gains[2]), undone),
      inverse (xyz_from_srgb));
  memcpy (color_matrix, undone.at, sizeof undone.at);
}

gdouble
gst_cam_dng_colour_temperature (guint illuminant)
{
  static const guint16 kelvin[] = { 0, 5500, 4150, 2850, 5500, [9] = 5500, 6500,
    7500, 6400, 5050, 4150, 3525, 2925, 2856, 4874, 6774, 5503, 6504, 7504,
    5003, 3200 };

  return illuminant < G_N_ELEMENTS (kelvin) ? kelvin[illuminant] : 0;
}

static Matrix
mix (const gdouble a[9], const gdouble b[9], gdouble share)
{
  Matrix m;

  for (guint i = 0; i < 9; i++)
    m.at[i] = a[i] + (b[i] - a[i]) * share;
  return m;
}

/* How much the second calibration counts in this light. */
static gdouble
find_share (const GstCamDngColour *tags, const gdouble white[3])
{
  const gdouble first = tags->calibrations[0].temperature,
                second = tags->calibrations[1].temperature;
  const gdouble sum = white[0] + white[1] + white[2];
  /* McCamy's cubic. */
  const gdouble n = (white[0] / sum - 0.3320) / (0.1858 - white[1] / sum);
  const gdouble kelvin =
      fmax (((449 * n + 3525) * n + 6823.3) * n + 5520.33, 1);

  if (tags->n_calibrations < 2 || first <= 0 || second <= 0 || first == second)
    return 0;
  return fmin (
      fmax ((1 / kelvin - 1 / first) / (1 / second - 1 / first), 0), 1);
}

static Matrix
adapt_to_d65 (const gdouble white[3])
{
  gdouble from[3], to[3];

  apply (bradford, white, from);
  apply (bradford, d65, to);
  return times (inverse (bradford),
      times (diagonal (to[0] / from[0], to[1] / from[1], to[2] / from[2]),
          bradford));
}

/* From the camera's colours, in which the light is @neutral, to XYZ under D65.
 * Fills in @neutral if it is 0. */
static Matrix
find_transform (const GstCamDngColour *tags, gdouble neutral[3])
{
  const GstCamDngCalibration *a = tags->calibrations,
                             *b = a + tags->n_calibrations - 1;
  const gdouble *balance = tags->analog_balance, *xy = tags->white_xy;
  const gboolean has_neutral = neutral[1] > 0;
  gdouble white[3] = { d65[0], 1, d65[2] }, share = 0, reference[3];
  Matrix unit = identity, camera = identity;

  if (xy[1] > 0) {
    white[0] = xy[0] / xy[1];
    white[2] = (1 - xy[0] - xy[1]) / xy[1];
  }
  /* The matrix depends on the light, which only the matrix tells. */
  for (guint pass = 0; pass < N_PASSES; pass++) {
    share = find_share (tags, white);
    unit = times (diagonal (balance[0], balance[1], balance[2]),
        mix (a->camera_calibration, b->camera_calibration, share));
    camera = times (unit, mix (a->color_matrix, b->color_matrix, share));
    if (has_neutral)
      apply (inverse (camera), neutral, white);
    else
      apply (camera, white, neutral);
  }
  if (a->forward_matrix[4] == 0 || b->forward_matrix[4] == 0)
    return times (adapt_to_d65 (white), inverse (camera));

  apply (inverse (unit), neutral, reference);
  return times (times (adapt_to_d65 (d50),
                    mix (a->forward_matrix, b->forward_matrix, share)),
      times (diagonal (1 / reference[0], 1 / reference[1], 1 / reference[2]),
          inverse (unit)));
}

gboolean
gst_cam_dng_colour_from_tags (
    const GstCamDngColour *tags, gdouble gains[3], gdouble matrix[9])
{
  static const gdouble ones[3] = { 1, 1, 1 };
  gdouble neutral[3], sums[3];
  Matrix m = identity;

  memcpy (neutral, tags->neutral, sizeof neutral);
  if (tags->n_calibrations) {
    m = times (inverse (xyz_from_srgb), find_transform (tags, neutral));
    m = times (m, diagonal (neutral[0], neutral[1], neutral[2]));
    apply (m, ones, sums);
    m = times (diagonal (1 / sums[0], 1 / sums[1], 1 / sums[2]), m);
  } else if (neutral[1] <= 0) {
    memcpy (neutral, ones, sizeof neutral);
  }

  memcpy (matrix, m.at, sizeof m.at);
  for (guint i = 0; i < 3; i++) {
    gains[i] = neutral[1] / neutral[i];
    if (!(gains[i] > 0 && gains[i] <= GST_CAM_TUNING_MAX_GAIN))
      return FALSE;
  }
  return is_within (m, GST_CAM_TUNING_MAX_MATRIX_ENTRY);
}
