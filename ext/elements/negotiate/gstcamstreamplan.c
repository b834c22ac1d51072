/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/negotiate/gstcamstreamplan.h"

#include "ext/elements/isp/gstcamsoftisp.h"
#include "ext/elements/negotiate/gstcamdmacaps.h"
#include "ext/elements/negotiate/gstcammodescore.h"
#include "ext/elements/negotiate/gstcampadrates.h"
#include "ext/io/gstcamlog.h"

/* One pad, the anchor, chooses the sensor's mode and rate. The others have to
 * make do with that. */
typedef struct
{
  const GArray *modes;
  const GstCamModeConstraints *constraints;
  guint n_pads;
  /* For each pad, its structures by preference; NULL stands for anything. */
  GPtrArray *wanted[GST_CAM_MAX_STREAMS];
  /* The rates that all pads take, if any of them cares. */
  GValue rates;
} Search;

static void
free_structure (gpointer s)
{
  if (s)
    gst_structure_free (s);
}

static GPtrArray *
list_structures (GstCaps *caps)
{
  GPtrArray *structures = g_ptr_array_new_with_free_func (free_structure);

  if (gst_caps_is_any (caps))
    g_ptr_array_add (structures, NULL);
  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    if (gst_caps_features_is_equal (gst_caps_get_features (caps, i),
            GST_CAPS_FEATURES_MEMORY_SYSTEM_MEMORY))
      g_ptr_array_add (
          structures, gst_structure_copy (gst_caps_get_structure (caps, i)));
  }
  return structures;
}

/* Goes by each pad's first choice. A conflict shows when a pad is fitted. */
static void
find_common_rates (Search *search)
{
  for (guint pad = 0; search->n_pads > 1 && pad < search->n_pads; pad++) {
    const GstStructure *s =
        search->wanted[pad]->len ? search->wanted[pad]->pdata[0] : NULL;
    const GValue *rates = s ? gst_structure_get_value (s, "framerate") : NULL;
    GValue common = G_VALUE_INIT;

    if (rates && !G_IS_VALUE (&search->rates)) {
      gst_value_init_and_copy (&search->rates, rates);
    } else if (rates && gst_value_intersect (&common, &search->rates, rates)) {
      g_value_unset (&search->rates);
      search->rates = common;
    }
  }
}

/* The path to try in place number @n. A Bayer converter downstream may take
 * some finished formats as well. */
static GstCamPath
nth_path (const GPtrArray *wanted, guint n)
{
  if (wanted->len > 0 && wanted->pdata[0] &&
      gst_structure_has_name (wanted->pdata[0], "video/x-bayer"))
    return (n + GST_CAM_PATH_RAW) % GST_CAM_N_PATHS;
  return n;
}

/* The best of @modes for the pad's first structure that any of them fits. */
static gboolean
find_best_mode (GstCamModeScore *best, const GArray *modes, GstCamPath path,
    const GstCamModeConstraints *constraints, const GPtrArray *wanted,
    GstCamRate rate)
{
  g_auto (GValue) rates = G_VALUE_INIT;

  gst_value_set_fraction (
      g_value_init (&rates, GST_TYPE_FRACTION), rate.n, rate.d);
  best->caps = NULL;
  for (guint s = 0; s < wanted->len && !best->caps; s++) {
    for (guint i = 0; i < modes->len; i++) {
      GstCamModeScore score;

      if (!gst_cam_mode_score_init (&score,
              &g_array_index (modes, GstCamMode, i), path, constraints,
              wanted->pdata[s], &rates))
        continue;
      if (!best->caps || gst_cam_mode_score_is_better (&score, best)) {
        g_clear_pointer (&best->caps, gst_structure_free);
        *best = score;
      } else {
        gst_structure_free (score.caps);
      }
    }
  }
  return best->caps != NULL;
}

static gboolean
is_same_sensor_mode (const GstCamMode *a, const GstCamMode *b)
{
  return a->sensor_code == b->sensor_code &&
      a->sensor_width == b->sensor_width &&
      a->sensor_height == b->sensor_height;
}

/* Gives the pad a hardware output of its own. */
static gboolean
add_stream (GstCamStreamPlan *plan, const Search *search, guint pad)
{
  g_autoptr (GArray) free_modes =
      g_array_new (FALSE, FALSE, sizeof (GstCamMode));
  GstCamCaptureConfig *config = &plan->config;
  GstCamModeScore score;

  for (guint i = 0; i < search->modes->len; i++) {
    GstCamMode mode = g_array_index (search->modes, GstCamMode, i);

    for (guint s = 0; s < config->n_streams; s++)
      mode.outputs &= ~(1U << config->streams[s].output);
    if (mode.outputs && config->streams[0].mode.outputs &&
        !config->streams[0].mode.raw &&
        is_same_sensor_mode (&mode, &config->streams[0].mode))
      g_array_append_val (free_modes, mode);
  }

  if (!find_best_mode (&score, free_modes, GST_CAM_PATH_HARDWARE,
          search->constraints, search->wanted[pad], config->rate))
    return FALSE;
  plan->outputs[pad] = (GstCamPlanOutput){ .path = GST_CAM_PATH_HARDWARE,
    .stream = config->n_streams,
    .caps = score.caps };
  config->streams[config->n_streams++] = score.stream;
  return TRUE;
}

/* Serves the pad in software from stream number @index. */
static gboolean
share_stream (
    GstCamStreamPlan *plan, const Search *search, guint pad, guint index)
{
  g_autoptr (GArray) source = g_array_new (FALSE, FALSE, sizeof (GstCamMode));
  const GstCamStream *stream = &plan->config.streams[index];
  GstCamModeConstraints constraints = *search->constraints;
  GstCamMode mode = stream->mode;
  GstCamModeScore score;

  mode.width = (GstCamRange){ stream->width, stream->width, 1 };
  mode.height = (GstCamRange){ stream->height, stream->height, 1 };
  g_array_append_val (source, mode);
  constraints.formats = GST_CAM_SOFT_ISP_FORMATS;
  constraints.scales = TRUE;

  for (guint n = 0; n < GST_CAM_N_PATHS; n++) {
    const GstCamPath path = nth_path (search->wanted[pad], n);

    if (find_best_mode (&score, source, path, &constraints, search->wanted[pad],
            gst_cam_rate_scale (plan->config.rate, 1,
                gst_cam_mode_caps_count_frames (&mode, path)))) {
      plan->outputs[pad] = (GstCamPlanOutput){
        .path = path, .stream = index, .caps = score.caps
      };
      return TRUE;
    }
  }
  return FALSE;
}

/* Takes the anchor's @score. Leaves @plan empty if a pad goes without. */
static gboolean
complete_plan (GstCamStreamPlan *plan, const Search *search, guint anchor,
    GstCamPath path, const GstCamModeScore *score)
{
  *plan = (GstCamStreamPlan){
    .config = { .n_streams = 1,
        .streams[0] = score->stream,
        .rate = score->rate,
        .may_fall_back = search->constraints->isp == GST_CAM_ISP_AUTO },
    .slowest_fps = score->slowest_fps,
    .slowest_open_fps = score->slowest_open_fps,
    .n_outputs = search->n_pads,
    .field_order = search->constraints->field_order,
    .crop_width = search->constraints->crop_width,
    .crop_height = search->constraints->crop_height,
  };
  plan->outputs[anchor] =
      (GstCamPlanOutput){ .path = path, .caps = score->caps };

  for (guint pad = 0; pad < search->n_pads; pad++) {
    if (pad != anchor)
      add_stream (plan, search, pad);
  }
  for (guint pad = 0; pad < search->n_pads; pad++) {
    for (guint i = 0; i < plan->config.n_streams && !plan->outputs[pad].caps;
         i++)
      share_stream (plan, search, pad, i);
    if (!plan->outputs[pad].caps) {
      gst_cam_stream_plan_clear (plan);
      return FALSE;
    }
  }
  return TRUE;
}

static gboolean
score_mode (GstCamModeScore *score, const Search *search, guint index,
    GstCamPath path, const GstStructure *wanted)
{
  return gst_cam_mode_score_init (score,
      &g_array_index (search->modes, GstCamMode, index), path,
      search->constraints, wanted,
      G_IS_VALUE (&search->rates) ? &search->rates : NULL);
}

/* One line for each reason, since a camera may have hundreds of modes. */
static void
log_losers (const Search *search, GstCamPath path, const GstStructure *wanted,
    const GstCamModeScore *best)
{
  enum
  {
    UNFIT = GST_CAM_N_PENALTIES + 1,
    OTHER_PADS,
    OTHER_PATH,
    N_REASONS
  };
  static const gchar *const reasons[N_REASONS] = {
    [GST_CAM_PENALTY_SLOW] = "too slow",
    [GST_CAM_PENALTY_NARROW] = "a narrower view",
    [GST_CAM_PENALTY_LATER_OUTPUT] = "on a later output",
    [GST_CAM_PENALTY_SCALED] = "in need of scaling",
    [GST_CAM_PENALTY_SIZE] = "further from the size",
    [GST_CAM_PENALTY_FAST] = "too fast",
    [UNFIT] = "outside the caps",
    [OTHER_PADS] = "unable to serve the other pads",
    [OTHER_PATH] = "for the other ISP",
  };
  GString *lists[N_REASONS] = { NULL };

  for (guint i = 0; i < search->modes->len; i++) {
    const GstCamMode *mode = &g_array_index (search->modes, GstCamMode, i);
    g_autofree gchar *text = gst_cam_mode_caps_describe_size (mode);
    guint reason = mode->raw == best->stream.mode.raw ? UNFIT : OTHER_PATH;
    GstCamModeScore score;

    if (score_mode (&score, search, i, path, wanted)) {
      reason = gst_cam_mode_score_is_better (&score, best)
          ? OTHER_PADS
          : gst_cam_mode_score_differs (&score, best);
      gst_structure_free (score.caps);
    }
    if (!lists[reason])
      lists[reason] = g_string_new (text);
    else if (!strstr (lists[reason]->str, text))
      g_string_append_printf (lists[reason], ", %s", text);
  }

  for (guint i = 0; i < N_REASONS; i++) {
    g_autoptr (GString) list = lists[i];

    if (list && reasons[i])
      GST_CAM_INFO (NEGOTIATE, "passed over as %s: %s", reasons[i], list->str);
  }
}

static void
log_plan (const GstCamStreamPlan *plan)
{
  for (guint i = 0; i < plan->config.n_streams; i++) {
    const GstCamStream *stream = &plan->config.streams[i];
    const GstCamMode *mode = &stream->mode;

    GST_CAM_INFO (NEGOTIATE,
        "chose for stream %u: %" GST_FOURCC_FORMAT
        " %ux%u at %d/%d fps on output %u, from the sensor mode %ux%u",
        i, GST_FOURCC_ARGS (mode->format->fourcc), stream->width,
        stream->height, plan->config.rate.n, plan->config.rate.d,
        stream->output, mode->sensor_width ? mode->sensor_width : stream->width,
        mode->sensor_width ? mode->sensor_height : stream->height);
  }
}

static gboolean
choose_mode (GstCamStreamPlan *plan, const Search *search, guint anchor,
    GstCamPath path, const GstStructure *wanted)
{
  GstCamModeScore best = { 0 };

  for (guint i = 0; i < search->modes->len; i++) {
    GstCamStreamPlan candidate;
    GstCamModeScore score;

    if (!score_mode (&score, search, i, path, wanted))
      continue;

    if (best.caps && !gst_cam_mode_score_is_better (&score, &best)) {
      gst_structure_free (score.caps);
    } else if (complete_plan (&candidate, search, anchor, path, &score)) {
      gst_cam_stream_plan_clear (plan);
      *plan = candidate;
      best = score;
    }
  }
  if (best.caps &&
      gst_debug_category_get_threshold (
          gst_cam_log_category (GST_CAM_LOG_NEGOTIATE)) >= GST_LEVEL_INFO) {
    log_plan (plan);
    log_losers (search, path, wanted, &best);
  }
  return best.caps != NULL;
}

static gboolean
choose (GstCamStreamPlan *plan, const Search *search)
{
  for (guint anchor = 0; anchor < search->n_pads; anchor++) {
    const GPtrArray *wanted = search->wanted[anchor];

    for (guint n = 0; n < GST_CAM_N_PATHS; n++) {
      for (guint s = 0; s < wanted->len; s++) {
        if (choose_mode (
                plan, search, anchor, nth_path (wanted, n), wanted->pdata[s]))
          return TRUE;
      }
    }
  }
  return FALSE;
}

/* Such a driver chooses the sensor's mode by the size of the output. */
static gboolean
keep_forced_size (GstCamMode *mode, const GstCamModeConstraints *constraints)
{
  if (!mode->isp_properties || !constraints->mode_width ||
      constraints->isp != GST_CAM_ISP_AUTO)
    return TRUE;
  mode->width.min = mode->width.max;
  mode->height.min = mode->height.max;
  return mode->width.max == mode->sensor_width &&
      mode->height.max == mode->sensor_height;
}

/* Some modes are the last resort. Finished grey pictures are among them, since
 * converters put first whatever passes them unchanged, and for an image encoder
 * that includes grey. */
static gboolean
choose_sound_first (GstCamStreamPlan *plan, const Search *search)
{
  g_autoptr (GArray) modes = g_array_new (FALSE, FALSE, sizeof (GstCamMode));
  GstCamModeConstraints constraints = *search->constraints;
  Search narrowed = *search;

  for (guint i = 0; i < search->modes->len; i++) {
    GstCamMode mode = g_array_index (search->modes, GstCamMode, i);

    /* A converter has to make the formats of the software ISP then. */
    if (mode.raw && mode.last_resort && constraints.isp == GST_CAM_ISP_AUTO)
      constraints.formats = GST_CAM_SOFT_ISP_FORMATS;
    if (!mode.last_resort && !gst_cam_mode_falls_short (&mode, &constraints) &&
        keep_forced_size (&mode, &constraints) &&
        (mode.raw || mode.format->order != GST_CAM_BAYER_MONO))
      g_array_append_val (modes, mode);
  }
  narrowed.modes = modes;
  narrowed.constraints = &constraints;
  return choose (plan, &narrowed) ||
      (modes->len < search->modes->len && choose (plan, search));
}

static gboolean
choose_at (
    GstCamStreamPlan *plan, Search *search, GstCamRate min, GstCamRate max)
{
  gboolean ok;

  if (G_IS_VALUE (&search->rates))
    g_value_unset (&search->rates);
  gst_cam_pad_rates_init (&search->rates, min, max);
  ok = choose_sound_first (plan, search);
  for (guint i = 0; ok && i < plan->n_outputs; i++)
    ok = gst_cam_pad_rates_fixate (plan->outputs[i].caps,
        gst_cam_stream_plan_full_rate (plan, i, plan->config.rate),
        &plan->outputs[i].rate);
  if (!ok)
    gst_cam_stream_plan_clear (plan);
  return ok;
}

/* The sensor runs at the fastest pad's rate if it can, else faster, and the
 * pads leave out what they do not need. */
static gboolean
choose_thinned (GstCamStreamPlan *plan, Search *search)
{
  const GstCamRate any = { G_MAXINT, 1 };
  GstCamRate needed = { 0, 1 }, useful = { 0, 1 };

  for (guint pad = 0; pad < search->n_pads; pad++)
    gst_cam_pad_rates_set_aside (search->wanted[pad], &needed, &useful);
  return needed.n > 0 &&
      ((gst_cam_rate_to_fps (needed) == gst_cam_rate_to_fps (useful) &&
           choose_at (plan, search, needed, needed)) ||
          choose_at (plan, search, needed, any));
}

static gchar *
describe_caps (GstCaps *const *wanted, guint n_pads)
{
  GString *text = g_string_new (n_pads > 1 ? "all these at once: " : "");

  for (guint pad = 0; pad < n_pads; pad++) {
    g_autofree gchar *caps = gst_caps_to_string (wanted[pad]);

    g_string_append_printf (text, "%s%.400s", pad ? " and " : "", caps);
  }
  return g_string_free (text, FALSE);
}

static gboolean
explain_failure (const gchar *label, const GArray *modes, const GArray *fitting,
    const GstCamModeConstraints *constraints, const gchar *caps, GError **error)
{
  g_autoptr (GstCaps) offered = gst_cam_mode_caps_list (modes, constraints);
  g_autofree gchar *list = gst_cam_mode_caps_describe (modes);

  if (fitting->len == 0)
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%s has no sensor-mode %ux%u. %s", label, constraints->mode_width,
        constraints->mode_height, list);
  if (constraints->crop_width || constraints->crop_height)
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%s cannot deliver %s once %ux%u pixels are cropped.\n%s", label, caps,
        constraints->crop_width, constraints->crop_height, list);
  if (gst_caps_is_empty (offered))
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT, "%s has no %s. %s", label,
        constraints->isp == GST_CAM_ISP_HARDWARE
            ? "processed format for isp=hardware"
            : "raw format for the software ISP",
        list);
  return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
      "%s cannot deliver%s %s.\n%s", label,
      constraints->mode_width ? ", in this sensor-mode," : "", caps, list);
}

gboolean
gst_cam_stream_plan_choose (GstCamStreamPlan *plan, const gchar *label,
    const GArray *modes, const GstCamModeConstraints *constraints,
    GstCaps *const *wanted, guint n_pads, GError **error)
{
  g_autoptr (GArray) fitting = gst_cam_mode_caps_filter (modes, constraints);
  Search search = {
    .modes = fitting, .constraints = constraints, .n_pads = n_pads
  };
  g_autofree gchar *caps = NULL;

  *plan = (GstCamStreamPlan){ 0 };
  for (guint pad = 0; pad < n_pads; pad++) {
    g_autoptr (GstCaps) unfolded = gst_cam_dma_caps_unfold (wanted[pad]);

    search.wanted[pad] = list_structures (unfolded);
  }
  find_common_rates (&search);

  if (!choose_sound_first (plan, &search) && !choose_thinned (plan, &search))
    caps = describe_caps (wanted, n_pads);

  for (guint pad = 0; pad < n_pads; pad++)
    g_ptr_array_unref (search.wanted[pad]);
  if (G_IS_VALUE (&search.rates))
    g_value_unset (&search.rates);
  return !caps ||
      explain_failure (label, modes, fitting, constraints, caps, error);
}

void
gst_cam_stream_plan_pin_mode (
    const GstCamStreamPlan *plan, GstCamModeConstraints *constraints)
{
  const GstCamStream *stream = &plan->config.streams[0];

  constraints->mode_width =
      stream->mode.sensor_width ? stream->mode.sensor_width : stream->width;
  constraints->mode_height =
      stream->mode.sensor_width ? stream->mode.sensor_height : stream->height;
}

gboolean
gst_cam_stream_plan_follow (GstCamStreamPlan *plan,
    const GstCamStreamPlan *present, const gchar *label, const GArray *modes,
    const GstCamModeConstraints *constraints, GstCaps *const *wanted,
    guint n_pads, GError **error)
{
  GstCamModeConstraints other = *constraints;
  GstCamStreamPlan uncropped;
  gboolean lost_pictures;

  if (!constraints->crop_width && !constraints->crop_height)
    return gst_cam_stream_plan_choose (
        plan, label, modes, constraints, wanted, n_pads, error);

  if (!other.mode_width && gst_cam_stream_plan_develops (present))
    gst_cam_stream_plan_pin_mode (present, &other);
  /* New caps may ask for another mode; a new crop may not. */
  if (constraints->crop_width != present->crop_width ||
              constraints->crop_height != present->crop_height
          ? !gst_cam_stream_plan_choose (
                plan, label, modes, &other, wanted, n_pads, error)
          : !gst_cam_stream_plan_choose (
                plan, label, modes, &other, wanted, n_pads, NULL) &&
              !gst_cam_stream_plan_choose (
                  plan, label, modes, constraints, wanted, n_pads, error))
    return FALSE;
  if (gst_cam_stream_plan_develops (plan) || !plan->config.streams[0].mode.raw)
    return TRUE;

  other.crop_width = other.crop_height = 0;
  lost_pictures = gst_cam_stream_plan_choose (
                      &uncropped, label, modes, &other, wanted, n_pads, NULL) &&
      gst_cam_stream_plan_develops (&uncropped);
  gst_cam_stream_plan_clear (&uncropped);
  if (!lost_pictures)
    return TRUE;
  gst_cam_stream_plan_clear (plan);
  return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
      "The crop properties take %ux%u pixels, which leaves too little of %s's "
      "frame.",
      constraints->crop_width, constraints->crop_height, label);
}

GstCamRate
gst_cam_stream_plan_full_rate (
    const GstCamStreamPlan *plan, guint index, GstCamRate sensor)
{
  return gst_cam_rate_scale (sensor, 1,
      gst_cam_mode_caps_count_frames (
          &plan->config.streams[0].mode, plan->outputs[index].path));
}

static gboolean
has_path (const GstCamStreamPlan *plan, GstCamPath path)
{
  for (guint i = 0; i < plan->n_outputs; i++) {
    if (plan->outputs[i].path == path)
      return TRUE;
  }
  return FALSE;
}

gboolean
gst_cam_stream_plan_lends (const GstCamStreamPlan *plan)
{
  return has_path (plan, GST_CAM_PATH_HARDWARE) ||
      has_path (plan, GST_CAM_PATH_RAW);
}

gboolean
gst_cam_stream_plan_develops (const GstCamStreamPlan *plan)
{
  return has_path (plan, GST_CAM_PATH_SOFTWARE);
}

gboolean
gst_cam_stream_plan_same_capture (
    const GstCamStreamPlan *a, const GstCamStreamPlan *b)
{
  const GstCamCaptureConfig *x = &a->config, *y = &b->config;
  gboolean same =
      gst_cam_stream_plan_lends (a) == gst_cam_stream_plan_lends (b) &&
      x->n_streams == y->n_streams && x->rate.n == y->rate.n &&
      x->rate.d == y->rate.d;

  for (guint i = 0; same && i < x->n_streams; i++) {
    const GstCamStream *s = &x->streams[i], *t = &y->streams[i];

    same = s->width == t->width && s->height == t->height &&
        s->output == t->output && s->mode.format == t->mode.format &&
        gst_video_colorimetry_is_equal (&s->colorimetry, &t->colorimetry) &&
        is_same_sensor_mode (&s->mode, &t->mode);
  }
  return same;
}

void
gst_cam_stream_plan_clear (GstCamStreamPlan *plan)
{
  for (guint i = 0; i < plan->n_outputs; i++)
    g_clear_pointer (&plan->outputs[i].caps, gst_structure_free);
  *plan = (GstCamStreamPlan){ 0 };
}
