/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/calibrate/gstcamflat.h"

#include <math.h>

#include "ext/config/tuning/gstcamtuningkeys.h"
#include "ext/io/gstcamfile.h"

/* The cells between the nodes of a shading table. */
#define COLUMNS 32
#define ROWS 24
/* No lens bends the logarithm of the light so much from cell to cell. */
#define MAX_BEND 0.25

/* The logarithm of each cell's light, with a border of one cell. */
typedef gdouble Cells[ROWS + 2][COLUMNS + 2];

static gboolean
measure_cells (const GstCamRawImage *raw, const GstCamRawLevels *levels,
    Cells cells[3], GError **error)
{
  const gdouble width = (gdouble) raw->width / COLUMNS;
  const gdouble height = (gdouble) raw->height / ROWS;

  for (guint y = 0; y < ROWS; y++) {
    for (guint x = 0; x < COLUMNS; x++) {
      const gdouble box[] = { x * width, y * height, (x + 1) * width,
        (y + 1) * height };
      const GstCamRawArea area = gst_cam_raw_image_measure (raw, levels, box);

      if (area.clipped > 0.05)
        return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
            "the flat frame is clipped at %.0f,%.0f. Shorten the exposure.",
            box[0], box[1]);
      for (guint c = 0; c < 3; c++) {
        if (area.rgb[c] < 0.01)
          return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
              "the flat frame is too dark at %.0f,%.0f. Lengthen the exposure.",
              box[0], box[1]);
        cells[c][y + 1][x + 1] = log (area.rgb[c]);
      }
    }
  }
  return TRUE;
}

/* The outer nodes lie on the frame's edges, beyond the cells' centres. */
static void
extend (Cells cells)
{
  for (guint y = 1; y <= ROWS; y++) {
    cells[y][0] = 2 * cells[y][1] - cells[y][2];
    cells[y][COLUMNS + 1] = 2 * cells[y][COLUMNS] - cells[y][COLUMNS - 1];
  }
  for (guint x = 0; x < COLUMNS + 2; x++) {
    cells[0][x] = 2 * cells[1][x] - cells[2][x];
    cells[ROWS + 1][x] = 2 * cells[ROWS][x] - cells[ROWS - 1][x];
  }
}

static gdouble
node_at (Cells cells, guint x, guint y)
{
  return (cells[y][x] + cells[y][x + 1] + cells[y + 1][x] +
             cells[y + 1][x + 1]) /
      4;
}

static gboolean
check_even (const GstCamRawImage *raw, Cells cells, GError **error)
{
  for (guint y = 1; y <= ROWS; y++) {
    for (guint x = 1; x <= COLUMNS; x++) {
      const gdouble twice = 2 * cells[y][x];

      if (fabs (cells[y][x - 1] + cells[y][x + 1] - twice) > MAX_BEND ||
          fabs (cells[y - 1][x] + cells[y + 1][x] - twice) > MAX_BEND)
        return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
            "the frame is not flat: it has an edge near %u,%u. Fill it with "
            "an evenly lit surface.",
            x * raw->width / COLUMNS, y * raw->height / ROWS);
    }
  }
  return TRUE;
}

static gboolean
find_shading (const GstCamRawImage *raw, const GstCamRawLevels *levels,
    GstCamTuningShading *shading, GError **error)
{
  Cells cells[3] = { { { 0 } } };

  if (!measure_cells (raw, levels, cells, error))
    return FALSE;
  for (guint c = 0; c < 3; c++)
    extend (cells[c]);
  if (!check_even (raw, cells[1], error))
    return FALSE;

  shading->columns = COLUMNS + 1;
  shading->rows = ROWS + 1;
  shading->center[0] = shading->center[1] = 0.5;
  for (guint c = 0; c < 3; c++) {
    const gdouble centre = node_at (cells[c], COLUMNS / 2, ROWS / 2);

    for (guint i = 0; i < (COLUMNS + 1) * (ROWS + 1); i++) {
      const gdouble gain = exp (
          centre - node_at (cells[c], i % (COLUMNS + 1), i / (COLUMNS + 1)));

      if (gain < GST_CAM_TUNING_MIN_SHADING ||
          gain > GST_CAM_TUNING_MAX_SHADING)
        return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
            "the shading needs a gain of %.2f; the ISP has %g to %g. Check "
            "the black level, and that nothing blocks the view.",
            gain, GST_CAM_TUNING_MIN_SHADING, GST_CAM_TUNING_MAX_SHADING);
      shading->gains[c][i] = (gfloat) (round (gain * 1000) / 1000);
    }
  }
  return TRUE;
}

gboolean
gst_cam_flat_calibrate (const GstCamRawImage *raw,
    const GstCamRawLevels *levels, GstCamTuning *tuning, GError **error)
{
  if (!find_shading (raw, levels, tuning->shadings, error))
    return FALSE;
  tuning->shadings[0].temperature = GST_CAM_TUNING_DAYLIGHT;
  tuning->n_shadings = 1;
  tuning->settings.lens_shading = 1;
  return TRUE;
}

/* The spots lie between the table's nodes. */
gdouble
gst_cam_flat_unevenness (const GstCamRawImage *raw,
    const GstCamRawLevels *levels, const GstCamTuning *tuning)
{
  gdouble centre[3] = { 1, 1, 1 }, worst = 0;
  const guint n = 15;

  for (guint i = 0; i < n * n; i++) {
    const guint spot = (i + n * n / 2) % (n * n), row = spot / n;
    const gdouble at[] = { (spot % n + 0.5) / n, (row + 0.5) / n };
    const gdouble reach = 0.5 / n;
    const GstCamRawArea area = gst_cam_raw_image_measure (raw, levels,
        (gdouble[]){ (at[0] - reach) * raw->width,
            (at[1] - reach) * raw->height, (at[0] + reach) * raw->width,
            (at[1] + reach) * raw->height });
    gdouble gains[3] = { 1, 1, 1 };

    if (tuning)
      gst_cam_tuning_shading (tuning, GST_CAM_TUNING_DAYLIGHT, 1, at, gains);
    for (guint c = 0; c < 3; c++) {
      if (i == 0)
        centre[c] = area.rgb[c] * gains[c];
      worst = fmax (worst, fabs (area.rgb[c] * gains[c] / centre[c] - 1));
    }
  }
  return 100 * worst;
}
