/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcamispresolver.h"

#include <math.h>
#include <string.h>

#include "ext/elements/base/gstcamreport.h"
#include "ext/io/gstcamlog.h"

/* A smaller change of the light does not show in the shading, and is not worth
 * a new grid. */
#define SHADING_STEP_MIRED 2.0

G_STATIC_ASSERT (GST_CAM_TUNING_MAX_ROWS <= GST_CAM_ISP_MAX_POINTS);

static const GstCamTuningLevel full_scale = { 65535, 16 };

G_GNUC_UNUSED static const gchar *const origin_names[] = {
  [GST_CAM_ISP_FROM_DEFAULT] = "the default",
  [GST_CAM_ISP_FROM_SENSOR] = "the sensor description",
  [GST_CAM_ISP_FROM_TUNING] = "the tuning",
  [GST_CAM_ISP_FROM_USER] = "the property",
  [GST_CAM_ISP_FROM_CONTROLLER] = "the controller",
};

struct _GstCamIspResolver
{
  GstCamIspProps *props;
  GstCamIspInput input;
  GstCamTuning *neutral;
  GstCamIspState state;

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

GstCamIspResolver *
gst_cam_isp_resolver_new (GstCamIspProps *props, const GstCamIspInput *input)
{
  GstCamIspResolver *self = g_new0 (GstCamIspResolver, 1);

  self->props = props;
  if (input)
    self->input = *input;
  self->neutral = gst_cam_tuning_new ();
  return self;
}

void
gst_cam_isp_resolver_free (GstCamIspResolver *self)
{
  g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
  gst_cam_tuning_unref (self->neutral);
  g_free (self);
}

static void
adopt_tuning (GstCamIspResolver *self, GstCamTuning *tuning)
{
  g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
  self->tuning = gst_cam_tuning_ref (tuning);
  copy_points (&self->curve, &tuning->curve);
  copy_points (&self->decompand, &tuning->decompand);
  self->grid_strength = 0;
}

static void
choose_settings (GstCamIspResolver *self, GstCamIspState *state)
{
  for (const GstCamIspProp *row = gst_cam_isp_table; row->prop.text.name;
       row++) {
    guint8 *origin = &state->origins[GST_CAM_ISP_SLOT (row->prop.offset)];

    if (*origin || !gst_cam_isp_prop_is_setting (row))
      continue;
    gst_cam_isp_prop_copy (row, &state->settings, &self->tuning->settings);
    if (gst_cam_isp_prop_differs (
            row, &state->settings, &self->neutral->settings))
      *origin = GST_CAM_ISP_FROM_TUNING;
  }
}

/* To what is known without the user and the tuning. */
static void
reset_levels (GstCamIspResolver *self, GstCamIspState *state, gboolean black,
    gboolean white)
{
  const gdouble hint = self->input.hints.black_level * 65536;

  if (black) {
    state->black = (GstCamTuningLevel){ hint < 65535 ? hint : 0, 16 };
    GST_CAM_ISP_ORIGIN (state, black_level) = state->black.level > 0
        ? GST_CAM_ISP_FROM_SENSOR
        : GST_CAM_ISP_FROM_DEFAULT;
  }
  if (white) {
    state->white = full_scale;
    GST_CAM_ISP_ORIGIN (state, white_level) = GST_CAM_ISP_FROM_DEFAULT;
  }
}

static gdouble
codes (GstCamIspResolver *self, GstCamTuningLevel level)
{
  return gst_cam_tuning_level_codes (level, self->input.bits);
}

static void
choose_levels (GstCamIspResolver *self, GstCamIspState *state)
{
  if (!GST_CAM_ISP_ORIGIN (state, black_level)) {
    state->black = self->tuning->black;
    GST_CAM_ISP_ORIGIN (state, black_level) = GST_CAM_ISP_FROM_TUNING;
  }
  if (!GST_CAM_ISP_ORIGIN (state, white_level)) {
    state->white = self->tuning->white;
    GST_CAM_ISP_ORIGIN (state, white_level) = GST_CAM_ISP_FROM_TUNING;
  }
  reset_levels (self, state, state->black.level < 0, state->white.level < 0);
}

/* FALSE if the user's newest levels were no good, and have been taken back. */
static gboolean
try_levels (GstCamIspResolver *self, const GstCamIspState *state, guint64 trial)
{
  const gdouble black = codes (self, state->black),
                white = codes (self, state->white);
  g_autofree gchar *failure = black < white && white <= codes (self, full_scale)
      ? NULL
      : g_strdup_printf (
            "Black (%g) must be below white (%g), and %u-bit input ends at %g.",
            black, white, self->input.bits, codes (self, full_scale));

  return !gst_cam_isp_props_end_trial (self->props, trial, "*-level", failure);
}

/* For levels that there is no going back from. */
static void
mend_levels (GstCamIspResolver *self, GstCamIspState *state)
{
  GstElement *owner = gst_cam_isp_props_get_owner (self->props);
  const guint bits = self->input.bits;

  if (bits && codes (self, state->white) > codes (self, full_scale)) {
    gst_cam_report_once (owner, "white-level",
        "white-level has no effect: it is %g, but %u-bit input ends at %g.",
        codes (self, state->white), bits, codes (self, full_scale));
    reset_levels (self, state, FALSE, TRUE);
  }
  if (bits && codes (self, state->black) >= codes (self, state->white)) {
    gst_cam_report_once (owner, "black-level",
        "black-level and white-level have no effect: black (%g) must be below "
        "white (%g), in the codes of the %u-bit input.",
        codes (self, state->black), codes (self, state->white), bits);
    reset_levels (self, state, TRUE, TRUE);
  }
}

static void
make_grid (GstCamIspResolver *self, gdouble strength, gdouble temperature)
{
  const gint size = GST_CAM_ISP_MAX_GRID;
  const GstCamIspInput *in = &self->input;
  const gboolean mirrored[] = { (in->hints.flips & GST_CAM_FLIP_HORIZONTAL) !=
        0,
    (in->hints.flips & GST_CAM_FLIP_VERTICAL) != 0 };
  gdouble share[2];
  const gdouble aspect = gst_cam_tuning_find_view (
      self->tuning, in->hints.array, in->hints.view, in->size, share);

  self->grid.columns = self->grid.rows = size;
  for (gint node = 0; node < size * size; node++) {
    const gint index[] = { node % size, node / size };
    gdouble place[2], gains[3];

    for (guint i = 0; i < 2; i++) {
      const gdouble at =
          (in->crop.origin[i] + in->crop.size[i] * index[i] / (size - 1)) /
              in->size[i] -
          0.5;

      place[i] = 0.5 + (mirrored[i] ? -at : at) * share[i];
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

  if (strength <= 0 || !self->tuning->n_shadings || !self->input.bits)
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
choose_colour (GstCamIspResolver *self, GstCamIspState *state)
{
  const GstCamIspSettings *settings = &state->settings;
  const gdouble *red = self->tuning->awb.red_range;

  /* Gains that the tuning fixes mean what they would without a controller. */
  if (state->temperature <= 0 || (red[0] > 0 && red[0] == red[1]))
    state->temperature = gst_cam_tuning_temperature (
        self->tuning, settings->red_gain, settings->blue_gain);
  if (!GST_CAM_ISP_ORIGIN (state, matrix)) {
    state->matrix[0] = state->matrix[4] = state->matrix[8] = 1;
    gst_cam_tuning_matrix (self->tuning, state->temperature, state->matrix);
    if (self->tuning->matrices.rows)
      GST_CAM_ISP_ORIGIN (state, matrix) = GST_CAM_ISP_FROM_TUNING;
  }
  state->shading =
      choose_shading (self, settings->lens_shading, state->temperature);
}

static void
log_changes (GstCamIspResolver *self, const GstCamIspState *state)
{
  const GstCamIspState *old = &self->state;

  if (!old->serial || codes (self, state->black) != codes (self, old->black) ||
      codes (self, state->white) != codes (self, old->white))
    GST_CAT_LEVEL_LOG (gst_cam_log_category (GST_CAM_LOG_ISP),
        old->serial ? GST_LEVEL_DEBUG : GST_LEVEL_INFO,
        gst_cam_log_get_object (),
        "levels at %u bits: black %g, from %s; white %g, from %s",
        self->input.bits, codes (self, state->black),
        origin_names[GST_CAM_ISP_ORIGIN (state, black_level)],
        codes (self, state->white),
        origin_names[GST_CAM_ISP_ORIGIN (state, white_level)]);
  if (state->temperature != old->temperature ||
      GST_CAM_ISP_ORIGIN (state, matrix) != GST_CAM_ISP_ORIGIN (old, matrix))
    GST_CAM_DEBUG (ISP, "the light is %.0f K; the matrix is from %s",
        state->temperature, origin_names[GST_CAM_ISP_ORIGIN (state, matrix)]);

  for (const GstCamIspProp *row = gst_cam_isp_table; row->prop.text.name;
       row++) {
    G_GNUC_UNUSED const glong offset = row->prop.offset;

    if (gst_cam_isp_prop_is_setting (row) &&
        gst_cam_isp_prop_differs (row, &state->settings, &old->settings))
      GST_CAM_DEBUG (ISP, "%s is %g, from %s", row->prop.text.name,
          row->prop.kind == GST_CAM_PROP_DOUBLE
              ? G_STRUCT_MEMBER (gdouble, &state->settings, offset)
              : G_STRUCT_MEMBER (guint, &state->settings, offset),
          origin_names[state->origins[GST_CAM_ISP_SLOT (offset)]]);
  }
}

const GstCamIspState *
gst_cam_isp_resolver_resolve (GstCamIspResolver *self, GstCamTuning *tuning)
{
  GstCamIspState state;

  tuning = tuning ? tuning : self->neutral;
  if (tuning != self->tuning)
    adopt_tuning (self, tuning);
  for (guint tries = 0; tries < 2; tries++) {
    const guint64 trial = gst_cam_isp_props_begin_trial (self->props);

    gst_cam_isp_props_get_given (self->props, &state);
    choose_levels (self, &state);
    if (!self->input.bits || try_levels (self, &state, trial))
      break;
  }
  state.tuning = tuning;
  mend_levels (self, &state);
  choose_settings (self, &state);
  choose_colour (self, &state);
  state.curve = self->curve.count ? &self->curve : NULL;
  state.decompand = self->decompand.count ? &self->decompand : NULL;

  state.serial = self->state.serial;
  if (memcmp ((guint8 *) &state, (guint8 *) &self->state, sizeof state) != 0) {
    if (self->input.bits)
      log_changes (self, &state);
    state.serial++;
    memcpy (&self->state, &state, sizeof state);
  }
  return &self->state;
}
