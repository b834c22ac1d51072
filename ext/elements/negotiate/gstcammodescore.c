/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/negotiate/gstcammodescore.h"

#include <math.h>

#include "ext/elements/negotiate/gstcamdmacaps.h"

/* The size to aim for where neither the caps nor the mode decide. */
#define USUAL_WIDTH 1920
#define USUAL_HEIGHT 1080
/* Caps that reach this rate set no limit. */
#define ANY_FPS 1000

/* Penalties are logarithms, so this is a ratio of 2 %. */
#define PENALTY_TOLERANCE 0.02

static gint
fixate_side (GstStructure *s, const gchar *field, gdouble target)
{
  const GValue *value = gst_structure_get_value (s, field);
  gint step = GST_VALUE_HOLDS_INT_RANGE (value)
      ? gst_value_get_int_range_step (value)
      : 1;
  gint side = 0;

  gst_structure_fixate_field_nearest_int (
      s, field, (gint) round (target / step) * step);
  gst_structure_fixate_field (s, field);
  gst_structure_get_int (s, field, &side);
  return side;
}

/* A side that the caps leave open follows from the other and the mode's shape.
 */
static void
fixate_size (GstStructure *s, const GstCamMode *mode, gint *width, gint *height)
{
  gdouble aim_width = CLAMP (USUAL_WIDTH, mode->width.min, mode->width.max);
  gdouble aim_height = CLAMP (USUAL_HEIGHT, mode->height.min, mode->height.max);

  if (gst_structure_get_int (s, "height", height)) {
    *width = fixate_side (s, "width", *height * aim_width / aim_height);
  } else {
    *width = fixate_side (s, "width", aim_width);
    *height = fixate_side (s, "height", *width * aim_height / aim_width);
  }
}

static void
find_penalties (
    GstCamModeScore *score, gint width, gint height, gdouble aim_fps)
{
  const GstCamStream *stream = &score->stream;
  gdouble fps = gst_cam_rate_to_fps (score->rate);
  gdouble speed = fps > 0 ? log (fps / aim_fps) : 0;
  gdouble area = (gdouble) stream->width * stream->height;
  gboolean scaled =
      (guint) width != stream->width || (guint) height != stream->height;
  /* What cropping to the output's shape takes from the view. */
  gdouble cut =
      fabs (log ((gdouble) width * stream->height / height / stream->width));

  /* A mode that states no rate may have any. */
  score->penalties[GST_CAM_PENALTY_SLOW] =
      fps > 0 ? MAX (-speed, 0) : G_MAXFLOAT;
  score->penalties[GST_CAM_PENALTY_NARROW] =
      cut - log (MAX (stream->mode.view, 1));
  score->penalties[GST_CAM_PENALTY_LATER_OUTPUT] = stream->output;
  score->penalties[GST_CAM_PENALTY_SCALED] = scaled;
  score->penalties[GST_CAM_PENALTY_SIZE] =
      scaled ? log (area) : fabs (log (area / (USUAL_WIDTH * USUAL_HEIGHT)));
  score->penalties[GST_CAM_PENALTY_FAST] = MAX (speed, 0);
}

static gboolean
limit_rates (GstStructure *s, const GValue *rates)
{
  GValue common = G_VALUE_INIT;

  if (!gst_value_intersect (
          &common, gst_structure_get_value (s, "framerate"), rates))
    return FALSE;
  gst_structure_take_value (s, "framerate", &common);
  return TRUE;
}

static gdouble
to_fps (const GValue *fraction)
{
  return (gdouble) gst_value_get_fraction_numerator (fraction) /
      gst_value_get_fraction_denominator (fraction);
}

static gdouble
find_slowest (const GValue *possible, gdouble fps)
{
  return GST_VALUE_HOLDS_FRACTION_RANGE (possible)
      ? to_fps (gst_value_get_fraction_range_min (possible))
      : fps;
}

/* A range that the user wrote holds to its end. One that only says "any rate"
 * asks for nothing, and gets the rate that the caps announce. */
static gboolean
is_written_range (const GValue *asked)
{
  return asked && GST_VALUE_HOLDS_FRACTION_RANGE (asked) &&
      to_fps (gst_value_get_fraction_range_max (asked)) < ANY_FPS;
}

gboolean
gst_cam_mode_score_init (GstCamModeScore *score, const GstCamMode *mode,
    GstCamPath path, const GstCamModeConstraints *constraints,
    const GstStructure *wanted, const GValue *rates)
{
  g_autoptr (GstStructure) offer =
      gst_cam_mode_caps_structure (mode, path, constraints, TRUE);
  g_autoptr (GstStructure) s = offer && wanted
      ? gst_structure_intersect (offer, wanted)
      : g_steal_pointer (&offer);
  const guint frames = gst_cam_mode_caps_count_frames (mode, path);
  GstCamRate aim =
      gst_cam_rate_scale (gst_cam_rate_from_fps (constraints->fps), 1, frames);
  guint cut_width = path == GST_CAM_PATH_SOFTWARE ? constraints->crop_width : 0;
  guint cut_height =
      path == GST_CAM_PATH_SOFTWARE ? constraints->crop_height : 0;
  g_auto (GValue) possible = G_VALUE_INIT;
  GstCamMode seen = *mode;
  gint width, height;

  if (!s || (rates && !limit_rates (s, rates)))
    return FALSE;
  if (gst_cam_dma_caps_is_marked (s) &&
      (path != GST_CAM_PATH_HARDWARE || mode->emulated))
    return FALSE;

  gst_structure_fixate_field (s, "format");
  seen.width = (GstCamRange){ MAX (mode->width.min, cut_width + 2) - cut_width,
    mode->width.max - cut_width, 1 };
  seen.height =
      (GstCamRange){ MAX (mode->height.min, cut_height + 2) - cut_height,
        mode->height.max - cut_height, 1 };
  fixate_size (s, &seen, &width, &height);
  width += (gint) cut_width;
  height += (gint) cut_height;
  gst_value_init_and_copy (&possible, gst_structure_get_value (s, "framerate"));
  gst_structure_fixate_field_nearest_fraction (s, "framerate", aim.n, aim.d);
  gst_structure_fixate_field (s, "framerate");

  *score = (GstCamModeScore){
    .stream = {
      .mode = *mode,
      .output = mode->outputs ? g_bit_nth_lsf (mode->outputs, -1) : 0,
      .width = CLAMP ((guint) width, mode->width.min, mode->width.max),
      .height = CLAMP ((guint) height, mode->height.min, mode->height.max),
    },
    .caps = g_steal_pointer (&s),
  };
  gst_structure_get_fraction (
      score->caps, "framerate", &score->rate.n, &score->rate.d);
  score->slowest_open_fps =
      find_slowest (&possible, gst_cam_rate_to_fps (score->rate));
  score->slowest_fps = is_written_range (rates || !wanted
                               ? rates
                               : gst_structure_get_value (wanted, "framerate"))
      ? score->slowest_open_fps
      : gst_cam_rate_to_fps (score->rate);
  /* From the pad's rates to the sensor's. */
  score->rate = gst_cam_rate_scale (score->rate, frames, 1);
  score->slowest_fps *= frames;
  score->slowest_open_fps *= frames;
  find_penalties (score, width, height, constraints->fps);
  return TRUE;
}

GstCamPenalty
gst_cam_mode_score_differs (const GstCamModeScore *a, const GstCamModeScore *b)
{
  guint i = 0;

  while (i < GST_CAM_N_PENALTIES &&
      fabs (a->penalties[i] - b->penalties[i]) <= PENALTY_TOLERANCE)
    i++;
  return i;
}

gboolean
gst_cam_mode_score_is_better (
    const GstCamModeScore *a, const GstCamModeScore *b)
{
  const GstCamPenalty i = gst_cam_mode_score_differs (a, b);

  /* The table of formats is in the order of preference. */
  return i < GST_CAM_N_PENALTIES
      ? a->penalties[i] < b->penalties[i]
      : a->stream.mode.format < b->stream.mode.format;
}
