/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/gstcamplan.h"

#include <math.h>

#include "ext/elements/gstcamsoftisp.h"

/* The size to aim for where neither the caps nor the mode decide. */
#define USUAL_WIDTH 1920
#define USUAL_HEIGHT 1080

/* How a candidate falls short, the gravest first. Lower is better. */
typedef enum
{
  FLAW_SLOW,
  FLAW_NARROW,
  FLAW_SCALED,
  FLAW_SIZE,
  FLAW_FAST,
  N_FLAWS,
} Flaw;

/* Flaws are logarithms, so this is a ratio of 2 %. */
#define FLAW_TOLERANCE 0.02

typedef struct
{
  GstCamPlan plan;
  gdouble flaws[N_FLAWS];
} Candidate;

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
find_flaws (Candidate *candidate, gint width, gint height, gdouble aim_fps)
{
  const GstCamStream *stream = &candidate->plan.config.streams[0];
  gdouble fps = gst_cam_rate_to_fps (candidate->plan.config.rate);
  gdouble speed = fps > 0 ? log (fps / aim_fps) : 0;
  gdouble area = (gdouble) stream->width * stream->height;
  gboolean scaled =
      (guint) width != stream->width || (guint) height != stream->height;
  /* What cropping to the output's shape takes from the view. */
  gdouble cut =
      fabs (log ((gdouble) width * stream->height / height / stream->width));

  candidate->flaws[FLAW_SLOW] = MAX (-speed, 0);
  candidate->flaws[FLAW_NARROW] = cut - log (MAX (stream->mode.view, 1));
  candidate->flaws[FLAW_SCALED] = scaled;
  candidate->flaws[FLAW_SIZE] =
      scaled ? log (area) : fabs (log (area / (USUAL_WIDTH * USUAL_HEIGHT)));
  candidate->flaws[FLAW_FAST] = MAX (speed, 0);
}

/* Takes @s, which is what @mode and the caps have in common. */
static void
make_candidate (Candidate *candidate, GstStructure *s, const GstCamMode *mode,
    GstCamPath path, const GstCamWishes *wishes)
{
  GstCamConfig *config = &candidate->plan.config;
  GstCamRate aim = gst_cam_rate_from_fps (wishes->fps);
  gint width, height;

  *candidate = (Candidate){
    .plan = { .path = path, .field_order = wishes->field_order, .output = s }
  };
  gst_structure_fixate_field (s, "format");
  fixate_size (s, mode, &width, &height);
  gst_structure_fixate_field_nearest_fraction (s, "framerate", aim.n, aim.d);
  gst_structure_fixate_field (s, "framerate");
  gst_structure_get_fraction (s, "framerate", &config->rate.n, &config->rate.d);

  config->n_streams = 1;
  config->streams[0] = (GstCamStream){
    .mode = *mode,
    .output = mode->outputs ? g_bit_nth_lsf (mode->outputs, -1) : 0,
    .width = CLAMP ((guint) width, mode->width.min, mode->width.max),
    .height = CLAMP ((guint) height, mode->height.min, mode->height.max),
  };
  find_flaws (candidate, width, height, wishes->fps);
}

static gboolean
is_better (const Candidate *a, const Candidate *b)
{
  for (guint i = 0; i < N_FLAWS; i++) {
    if (fabs (a->flaws[i] - b->flaws[i]) > FLAW_TOLERANCE)
      return a->flaws[i] < b->flaws[i];
  }
  /* The table of formats is in the order of preference. */
  return a->plan.config.streams[0].mode.format <
      b->plan.config.streams[0].mode.format;
}

static gboolean
choose_mode (GstCamPlan *plan, const GArray *modes, GstCamPath path,
    const GstCamWishes *wishes, const GstStructure *wanted)
{
  Candidate best = { 0 };

  for (guint i = 0; i < modes->len; i++) {
    const GstCamMode *mode = &g_array_index (modes, GstCamMode, i);
    g_autoptr (GstStructure) offer =
        gst_cam_offer_structure (mode, path, wishes, TRUE);
    GstStructure *common = offer && wanted
        ? gst_structure_intersect (offer, wanted)
        : g_steal_pointer (&offer);
    Candidate candidate;

    if (!common)
      continue;

    make_candidate (&candidate, common, mode, path, wishes);
    if (!best.plan.output || is_better (&candidate, &best)) {
      gst_cam_plan_clear (&best.plan);
      best = candidate;
    } else {
      gst_cam_plan_clear (&candidate.plan);
    }
  }

  *plan = best.plan;
  return plan->output != NULL;
}

static gboolean
choose_on_path (GstCamPlan *plan, const GArray *modes, GstCamPath path,
    const GstCamWishes *wishes, GstCaps *wanted)
{
  if (gst_caps_is_any (wanted))
    return choose_mode (plan, modes, path, wishes, NULL);

  for (guint i = 0; i < gst_caps_get_size (wanted); i++) {
    if (gst_caps_features_is_equal (gst_caps_get_features (wanted, i),
            GST_CAPS_FEATURES_MEMORY_SYSTEM_MEMORY) &&
        choose_mode (
            plan, modes, path, wishes, gst_caps_get_structure (wanted, i)))
      return TRUE;
  }
  return FALSE;
}

static gboolean
explain_failure (const gchar *label, const GArray *modes, const GArray *fitting,
    const GstCamWishes *wishes, GstCaps *wanted, GError **error)
{
  g_autoptr (GstCaps) offered = gst_cam_offer_caps (modes, wishes);
  g_autofree gchar *list = gst_cam_offer_describe (modes);
  g_autofree gchar *caps = gst_caps_to_string (wanted);

  if (fitting->len == 0)
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%s has no sensor-mode %ux%u. %s", label, wishes->mode_width,
        wishes->mode_height, list);
  if (gst_caps_is_empty (offered))
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT, "%s has no %s. %s", label,
        wishes->isp == GST_CAM_ISP_HARDWARE
            ? "processed format for isp=hardware"
            : "raw format for the software ISP",
        list);
  return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
      "%s cannot deliver%s %.400s.\n%s", label,
      wishes->mode_width ? ", in this sensor-mode," : "", caps, list);
}

gboolean
gst_cam_plan_choose (GstCamPlan *plan, const gchar *label, const GArray *modes,
    const GstCamWishes *wishes, GstCaps *wanted, GError **error)
{
  g_autoptr (GArray) fitting = gst_cam_offer_filter (modes, wishes);

  /* A Bayer converter downstream may take some finished formats as well. */
  if (gst_caps_get_size (wanted) > 0 &&
      gst_structure_has_name (
          gst_caps_get_structure (wanted, 0), "video/x-bayer") &&
      choose_on_path (plan, fitting, GST_CAM_PATH_RAW, wishes, wanted))
    return TRUE;

  for (guint path = 0; path < GST_CAM_N_PATHS; path++) {
    if (choose_on_path (plan, fitting, path, wishes, wanted))
      return TRUE;
  }
  return explain_failure (label, modes, fitting, wishes, wanted, error);
}

gboolean
gst_cam_plan_lends (const GstCamPlan *plan)
{
  return plan->path == GST_CAM_PATH_HARDWARE || plan->path == GST_CAM_PATH_RAW;
}

gboolean
gst_cam_plan_develops (const GstCamPlan *plan)
{
  return plan->path == GST_CAM_PATH_SOFTWARE;
}

gboolean
gst_cam_plan_same_capture (const GstCamPlan *a, const GstCamPlan *b)
{
  const GstCamConfig *x = &a->config, *y = &b->config;
  gboolean same = a->path == b->path && x->n_streams == y->n_streams &&
      x->rate.n == y->rate.n && x->rate.d == y->rate.d;

  for (guint i = 0; same && i < x->n_streams; i++) {
    const GstCamStream *s = &x->streams[i], *t = &y->streams[i];

    same = s->width == t->width && s->height == t->height &&
        s->mode.format == t->mode.format &&
        s->mode.sensor_code == t->mode.sensor_code &&
        s->mode.sensor_width == t->mode.sensor_width &&
        s->mode.sensor_height == t->mode.sensor_height;
  }
  return same;
}

static void
describe_picture (
    GstStructure *s, const GstCamNodeFormat *format, GstVideoFieldOrder forced)
{
  const gchar *order = NULL;

  if (format->colorimetry.range != GST_VIDEO_COLOR_RANGE_UNKNOWN) {
    g_autofree gchar *colorimetry =
        gst_video_colorimetry_to_string (&format->colorimetry);

    gst_structure_set (s, "colorimetry", G_TYPE_STRING, colorimetry, NULL);
  }

  /* Plain INTERLACED goes by the standard: NTSC begins with the bottom field.
   */
  if (format->field == V4L2_FIELD_INTERLACED_BT ||
      (format->field == V4L2_FIELD_INTERLACED && format->layout.height == 480))
    order = "bottom-field-first";
  else if (format->field == V4L2_FIELD_INTERLACED_TB ||
      format->field == V4L2_FIELD_INTERLACED)
    order = "top-field-first";

  gst_structure_set (s, "interlace-mode", G_TYPE_STRING,
      order ? "interleaved" : "progressive", NULL);
  if (order)
    gst_structure_set (s, "field-order", G_TYPE_STRING,
        forced ? gst_video_field_order_to_string (forced) : order, NULL);
  else
    gst_structure_remove_field (s, "field-order");
}

GstCaps *
gst_cam_plan_caps (const GstCamPlan *plan, const GstCamConfig *config)
{
  const GstCamNodeFormat *format = &config->streams[0].format;
  const GstCamLayout *layout = &format->layout;
  GstStructure *s = gst_structure_copy (plan->output);

  gst_structure_set (
      s, "framerate", GST_TYPE_FRACTION, config->rate.n, config->rate.d, NULL);

  if (plan->path == GST_CAM_PATH_SOFTWARE) {
    gst_cam_soft_isp_fixate_color (s);
  } else if (!layout->format->bayer_name) {
    describe_picture (s, format, plan->field_order);
  } else {
    guint row = gst_cam_format_row_size (layout->format, 0, layout->width);

    /* Readers of Bayer caps differ on whether rows are padded to 4 bytes. */
    gst_structure_remove_field (s, "stride");
    if (row % 4)
      gst_structure_set (s, "stride", G_TYPE_INT, GST_ROUND_UP_4 (row), NULL);
  }
  return gst_caps_fixate (gst_caps_new_full (s, NULL));
}

void
gst_cam_plan_clear (GstCamPlan *plan)
{
  g_clear_pointer (&plan->output, gst_structure_free);
}
