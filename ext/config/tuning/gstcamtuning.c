/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A tuning's life, and the values between its calibrated points. */

#include "ext/config/tuning/gstcamtuning.h"

#include <math.h>
#include <string.h>

GstCamTuning *
gst_cam_tuning_ref (GstCamTuning *self)
{
  return g_atomic_rc_box_acquire (self);
}

void
gst_cam_tuning_unref (GstCamTuning *self)
{
  g_atomic_rc_box_release (self);
}

const gdouble *
gst_cam_tuning_table_row (const GstCamTuningTable *table, guint row)
{
  return table->cells + (gsize) row * table->width;
}

gboolean
gst_cam_tuning_table_add (GstCamTuningTable *table, const gdouble *row)
{
  const gsize used = (gsize) table->rows * table->width;

  if (table->rows >= GST_CAM_TUNING_MAX_ROWS ||
      used + table->width > G_N_ELEMENTS (table->cells))
    return FALSE;
  memcpy (table->cells + used, row, table->width * sizeof *row);
  table->rows++;
  return TRUE;
}

static gdouble
mix (gdouble a, gdouble b, gdouble share)
{
  return a + (b - a) * share;
}

/* Colours change evenly with the reciprocal of the temperature. */
static gdouble
share_of (gdouble temperature, gdouble low, gdouble high)
{
  if (temperature <= low || temperature >= high)
    return temperature > low;
  return (1 / temperature - 1 / low) / (1 / high - 1 / low);
}

gdouble
gst_cam_tuning_temperature (
    const GstCamTuning *self, gdouble red_gain, gdouble blue_gain)
{
  const GstCamTuningTable *curve = &self->illuminants;
  gdouble temperature = GST_CAM_TUNING_DAYLIGHT;
  gdouble least = INFINITY;

  for (guint i = 0; red_gain > 0 && blue_gain > 0 && i < curve->rows; i++) {
    const gdouble *a = gst_cam_tuning_table_row (curve, i);
    const gdouble *b =
        gst_cam_tuning_table_row (curve, MIN (i + 1, curve->rows - 1));
    const gdouble step[] = { b[1] - a[1], b[2] - a[2] };
    const gdouble grey[] = { 1 / red_gain - a[1], 1 / blue_gain - a[2] };
    const gdouble along = (grey[0] * step[0] + grey[1] * step[1]) /
        MAX (step[0] * step[0] + step[1] * step[1], 1e-12);
    const gdouble share = CLAMP (along, 0, 1);
    const gdouble distance =
        hypot (grey[0] - share * step[0], grey[1] - share * step[1]);

    if (distance < least) {
      least = distance;
      temperature = 1 / mix (1 / a[0], 1 / b[0], share);
    }
  }
  return temperature;
}

void
gst_cam_tuning_matrix (
    const GstCamTuning *self, gdouble temperature, gdouble matrix[9])
{
  const GstCamTuningTable *table = &self->matrices;
  const gdouble *low = table->cells, *high = low;

  if (!table->rows)
    return;
  for (guint i = 1; i < table->rows && high[0] < temperature; i++) {
    low = high;
    high = gst_cam_tuning_table_row (table, i);
  }
  for (guint i = 0; i < 9; i++)
    matrix[i] =
        mix (low[i + 1], high[i + 1], share_of (temperature, low[0], high[0]));
}

/* @at is from 0 to 1 over @count gains, at least two. */
static gdouble
sample_line (const gfloat *gains, guint count, gdouble at)
{
  const gdouble position = CLAMP (at, 0, 1) * (count - 1);
  const guint index = MIN ((guint) position, count - 2);

  return mix (gains[index], gains[index + 1], position - index);
}

static gdouble
sample_shading (const GstCamTuningShading *shading, guint colour,
    gdouble aspect, const gdouble place[2])
{
  const gfloat *gains = shading->gains[colour];
  const guint columns = shading->columns;
  gdouble position;
  guint row;

  if (!shading->rows)
    return sample_line (gains, columns,
        2 *
            hypot ((place[0] - shading->center[0]) * aspect,
                place[1] - shading->center[1]) /
            hypot (aspect, 1));

  position = CLAMP (place[1], 0, 1) * (shading->rows - 1);
  row = MIN ((guint) position, shading->rows - 2);
  gains += (gsize) row * columns;
  return mix (sample_line (gains, columns, place[0]),
      sample_line (gains + columns, columns, place[0]), position - row);
}

void
gst_cam_tuning_shading (const GstCamTuning *self, gdouble temperature,
    gdouble aspect, const gdouble place[2], gdouble gains[3])
{
  const GstCamTuningShading *low = self->shadings, *high = low;

  for (guint i = 1; i < self->n_shadings && high->temperature < temperature;
       i++)
    low = high++;
  for (guint c = 0; c < 3; c++)
    gains[c] = self->n_shadings
        ? mix (sample_shading (low, c, aspect, place),
              sample_shading (high, c, aspect, place),
              share_of (temperature, low->temperature, high->temperature))
        : 1;
}

gdouble
gst_cam_tuning_decompand (const GstCamTuningTable *points, gdouble level)
{
  const gdouble *low = points->cells, *high = low;

  if (!points->rows)
    return level;
  for (guint i = 1; i < points->rows && high[0] < level; i++) {
    low = high;
    high = gst_cam_tuning_table_row (points, i);
  }
  if (level >= high[0] || high[0] <= low[0])
    return high[1];
  return low[1] + (high[1] - low[1]) * (level - low[0]) / (high[0] - low[0]);
}

gdouble
gst_cam_tuning_find_view (const GstCamTuning *self, const gdouble *array,
    const gdouble view[2], const gdouble size[2], gdouble share[2])
{
  const gdouble aspect = size[0] / size[1];

  if (self->array_size[0] > 0 && self->array_size[1] > 0)
    array = self->array_size;
  share[0] = share[1] = 1;
  if (array[0] <= 0 || array[1] <= 0)
    return aspect;

  if (view[0] > 0 && view[1] > 0) {
    share[0] = MIN (view[0] / array[0], 1);
    share[1] = MIN (view[1] / array[1], 1);
  } else {
    share[0] = MIN (aspect * array[1] / array[0], 1);
    share[1] = MIN (array[0] / array[1] / aspect, 1);
  }
  return array[0] / array[1];
}

void
gst_cam_tuning_lay_over (GstCamTuning *self, const GstCamTuning *measured)
{
  if (measured->black.level >= 0)
    self->black = measured->black;
  if (measured->n_shadings) {
    memcpy (self->array_size, measured->array_size, sizeof self->array_size);
    memcpy (self->shadings, measured->shadings, sizeof self->shadings);
    self->n_shadings = measured->n_shadings;
    self->settings.lens_shading = measured->settings.lens_shading;
  }
  if (measured->matrices.rows) {
    self->matrices = measured->matrices;
    self->illuminants = measured->illuminants;
    self->settings.red_gain = measured->settings.red_gain;
    self->settings.blue_gain = measured->settings.blue_gain;
  }
}

gdouble
gst_cam_tuning_level_codes (GstCamTuningLevel level, guint bits)
{
  const gdouble full_scale = exp2 (bits) - 1;

  if (level.bits == 0)
    return level.level;
  if (level.level >= exp2 (level.bits) - 1)
    return full_scale;
  return MIN (level.level * exp2 ((gdouble) bits - level.bits), full_scale);
}
