/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcamispresolver.h"

#include <math.h>
#include <string.h>

#include "ext/elements/base/gstcamreport.h"

/* A smaller change of the light does not show in the shading, and is not worth
 * a new grid. */
#define SHADING_STEP_MIRED 2.0

G_STATIC_ASSERT (GST_CAM_TUNING_MAX_ROWS <= GST_CAM_ISP_MAX_POINTS);
G_STATIC_ASSERT ((gint) GST_CAM_DEMOSAIC_BEST == GST_CAM_ISP_DEMOSAIC_BEST);

struct _GstCamIspResolver
{
  GstCamIspProps *props;
  GstCamSoftIspHints hints;
  gchar *sensor;
  gint bits;
  /* Of the frame. */
  gdouble aspect;
  gdouble crop[4];
  guint n_cores;

  GstCamTuning *tuning;
  GstCamIspPoints curve;
  GstCamIspPoints decompand;
  /* Up to date for these two, unless the strength is 0. */
  GstCamIspGrid grid;
  gdouble grid_strength;
  gdouble grid_mired;
};

static void
copy_points (GstCamIspPoints *points, const GstCamTuningTable *table)
{
  *points = (GstCamIspPoints){ .count = (gint) table->rows };
  for (guint i = 0; i < table->rows; i++) {
    points->x[i] = (gfloat) gst_cam_tuning_table_row (table, i)[0];
    points->y[i] = (gfloat) gst_cam_tuning_table_row (table, i)[1];
  }
}

static gboolean
update_tuning (GstCamIspResolver *self, GError **error)
{
  g_autoptr (GstCamTuning) tuning =
      gst_cam_isp_props_get_tuning (self->props, self->sensor, error);

  if (!tuning || tuning == self->tuning)
    return tuning != NULL;

  g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
  self->tuning = g_steal_pointer (&tuning);
  copy_points (&self->curve, &self->tuning->curve);
  copy_points (&self->decompand, &self->tuning->decompand);
  self->grid_strength = 0;
  return TRUE;
}

GstCamIspResolver *
gst_cam_isp_resolver_new (GstCamIspProps *props, const GstCamIspFormat *format,
    const GstCamSoftIspHints *hints, GError **error)
{
  GstCamIspResolver *self = g_new0 (GstCamIspResolver, 1);

  self->props = props;
  if (hints)
    self->hints = *hints;
  self->hints.sensor = self->sensor = g_strdup (self->hints.sensor);
  self->bits = format->bits;
  self->aspect = (gdouble) format->width / format->height;
  self->crop[2] = self->crop[3] = 1;
  self->n_cores = g_get_num_processors ();
  if (!update_tuning (self, error))
    g_clear_pointer (&self, gst_cam_isp_resolver_free);
  return self;
}

void
gst_cam_isp_resolver_free (GstCamIspResolver *self)
{
  g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
  g_free (self->sensor);
  g_free (self);
}

void
gst_cam_isp_resolver_set_crop (GstCamIspResolver *self, const gdouble crop[4])
{
  memcpy (self->crop, crop, sizeof self->crop);
  self->grid_strength = 0;
}

static gdouble
scale_level (GstCamIspResolver *self, GstCamTuningLevel level, gdouble fallback)
{
  return level.level < 0 ? fallback
                         : gst_cam_tuning_level_codes (level, self->bits);
}

static void
choose_levels (GstCamIspResolver *self, const GstCamIspValues *values,
    GstCamIspParams *params)
{
  GstElement *owner = gst_cam_isp_props_get_owner (self->props);
  const gint full_scale = (1 << self->bits) - 1;
  const gdouble hinted_black = self->hints.black_level * (full_scale + 1);
  const gdouble own_white = self->hints.white_level > 0
      ? MIN (self->hints.white_level * (full_scale + 1), full_scale)
      : full_scale;
  const gdouble own_black = hinted_black < own_white ? hinted_black : 0;
  gdouble black = values->black_level < 0
      ? scale_level (self, self->tuning->black, own_black)
      : values->black_level;
  gdouble white = values->white_level < 0
      ? scale_level (self, self->tuning->white, own_white)
      : values->white_level;

  if (white > full_scale) {
    gst_cam_report_once (owner, "white-level",
        "white-level has no effect: it is %g, but %d-bit input ends at %d.",
        white, self->bits, full_scale);
    white = own_white;
  }
  if (black >= white) {
    gst_cam_report_once (owner, "black-level",
        "black-level and white-level have no effect: black (%g) must be below "
        "white (%g), in the codes of the %d-bit input.",
        black, white, self->bits);
    black = own_black;
    white = own_white;
  }
  params->black_level = black;
  params->white_level = white;
}

/* The share of the array's width and height that the frame shows. Returns the
 * array's aspect. Where the view is unknown, it is the widest that fits. */
static gdouble
find_view (GstCamIspResolver *self, gdouble share[2])
{
  const gdouble *view = self->hints.view;
  const gdouble *array = self->tuning->array_size;
  gdouble aspect = self->aspect * self->crop[3] / self->crop[2];

  if (array[0] <= 0 || array[1] <= 0)
    array = self->hints.array;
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

static void
make_grid (GstCamIspResolver *self, gdouble strength, gdouble temperature)
{
  const gint size = GST_CAM_ISP_MAX_GRID;
  gdouble share[2];
  const gdouble aspect = find_view (self, share);

  self->grid.columns = self->grid.rows = size;
  for (gint node = 0; node < size * size; node++) {
    const gint index[] = { node % size, node / size };
    gdouble place[2], gains[3];

    for (guint i = 0; i < 2; i++) {
      const gdouble at =
          self->crop[i] + self->crop[i + 2] * index[i] / (size - 1) - 0.5;

      place[i] = 0.5 + (self->hints.mirrored[i] ? -at : at) * share[i];
    }
    gst_cam_tuning_shading (self->tuning, temperature, aspect, place, gains);
    for (guint c = 0; c < 3; c++)
      self->grid.gains[c][node] =
          (gfloat) CLAMP (1 + (gains[c] - 1) * strength, 0.25, 8);
  }
}

static const GstCamIspGrid *
choose_shading (GstCamIspResolver *self, gdouble strength, gdouble temperature)
{
  const gdouble mired = self->tuning->n_shadings > 1 ? 1e6 / temperature : 0;

  if (strength <= 0 || !self->tuning->n_shadings)
    return NULL;
  if (strength != self->grid_strength ||
      fabs (mired - self->grid_mired) > SHADING_STEP_MIRED) {
    make_grid (self, strength, temperature);
    self->grid_strength = strength;
    self->grid_mired = mired;
  }
  return &self->grid;
}

static void
choose_colour (GstCamIspResolver *self, const GstCamIspValues *values,
    GstCamIspParams *params)
{
  const gdouble temperature = values->color_temperature > 0
      ? values->color_temperature
      : gst_cam_tuning_temperature (
            self->tuning, values->red_gain, values->blue_gain);

  params->red_gain = values->red_gain;
  params->blue_gain = values->blue_gain;
  if (values->color_matrix.is_set)
    memcpy (
        params->matrix, values->color_matrix.entries, sizeof params->matrix);
  else
    gst_cam_tuning_matrix (self->tuning, temperature, params->matrix);
  params->shading = choose_shading (self, values->lens_shading, temperature);
}

void
gst_cam_isp_resolver_choose (
    GstCamIspResolver *self, gdouble gain, GstCamIspParams *params)
{
  const GstCamTuning *tuning;
  GstCamIspValues values;

  update_tuning (self, NULL);
  tuning = self->tuning;
  gst_cam_isp_props_get_tuned_values (self->props, tuning, &values);
  gst_cam_isp_params_init (params, self->bits);
  choose_levels (self, &values, params);
  choose_colour (self, &values, params);

  gain = gain > 0 ? gain : 1;
  params->noise_shot = tuning->noise_shot * gain;
  params->noise_floor = tuning->noise_read * gain * gain + tuning->noise_floor;
  params->curve = self->curve.count ? &self->curve : NULL;
  params->decompand = self->decompand.count ? &self->decompand : NULL;
  params->digital_gain = values.digital_gain;
  params->gamma = values.gamma;
  params->demosaic = (GstCamIspDemosaic) values.demosaic;
  params->defect_correction = values.defect_correction;
  params->denoise = values.denoise;
  params->temporal_denoise = values.temporal_denoise;
  params->sharpness = values.sharpness;
  params->tone_mapping = values.tone_mapping;
  params->brightness = values.brightness;
  params->contrast = values.contrast;
  params->saturation = values.saturation;
  params->hue = values.hue;
  params->n_threads =
      (gint) (values.n_threads ? values.n_threads : self->n_cores);
}

GstCamTuning *
gst_cam_isp_resolver_get_tuning (GstCamIspResolver *self)
{
  return self->tuning;
}
