/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam calibrate: from raw frames to a tuning file. */

#include <glib/gstdio.h>
#include <math.h>

#include "ext/config/tuning/gstcamtuningkeys.h"
#include "ext/config/tuning/gstcamtuningwrite.h"
#include "ext/io/gstcamfile.h"
#include "ext/calibrate/gstcamchart.h"
#include "ext/calibrate/gstcamflat.h"
#include "ext/tool/commands.h"
#include "ext/tool/dngframe.h"

#define MIN_SIZE 64
#define MAX_STRIDE (4 * GST_CAM_MAX_SIZE)

static struct
{
  gchar *format, *size, *output, *base, *dark, *flat;
  gint stride;
  gdouble black, white;
  GStrv charts, corners, temperatures;
} given = { .black = -1, .white = -1 };

static const GOptionEntry options[] = {
  { "format", 'f', 0, G_OPTION_ARG_STRING, &given.format,
      "As in video/x-bayer: rggb, grbg10p, bggr12le...", "NAME" },
  { "size", 's', 0, G_OPTION_ARG_STRING, &given.size, "Of all frames", "WxH" },
  { "stride", 0, 0, G_OPTION_ARG_INT, &given.stride,
      "Of a row, if rows are padded", "BYTES" },
  { "dark", 0, 0, G_OPTION_ARG_FILENAME, &given.dark,
      "A frame with the lens covered", "FILE" },
  { "black-level", 0, 0, G_OPTION_ARG_DOUBLE, &given.black,
      "In place of --dark", "CODE" },
  { "white-level", 0, 0, G_OPTION_ARG_DOUBLE, &given.white,
      "Where the sensor clips, if below full scale", "CODE" },
  { "flat", 0, 0, G_OPTION_ARG_FILENAME, &given.flat,
      "A frame of an evenly lit surface", "FILE" },
  { "chart", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &given.charts,
      "A frame of a ColorChecker; once for each light", "FILE" },
  { "corners", 0, 0, G_OPTION_ARG_STRING_ARRAY, &given.corners, "Of each chart",
      "X,Y,X,Y,X,Y,X,Y" },
  { "temperature", 0, 0, G_OPTION_ARG_STRING_ARRAY, &given.temperatures,
      "Of each chart's light", "KELVIN" },
  { "base", 0, 0, G_OPTION_ARG_FILENAME, &given.base, "A tuning to start from",
      "FILE" },
  { "output", 'o', 0, G_OPTION_ARG_FILENAME, &given.output,
      "The tuning file to write", "FILE" },
  { 0 },
};

typedef struct
{
  ToolOutput *out;
  GstCamLayout layout;
  GstCamTuning *tuning;
  GstCamRawLevels levels;
  /* Those that a DNG states; else 0. */
  GstCamRawLevels stated;
  guint n_charts;
  GstCamChart charts[GST_CAM_TUNING_MAX_ILLUMINANTS];
} Job;

static guint
count_of (GStrv words)
{
  return words ? g_strv_length (words) : 0;
}

static gboolean
parse_numbers (const gchar *text, gchar between, guint count, gdouble *numbers)
{
  for (guint i = 0; i < count; i++) {
    const gchar separator[] = { between, 0 };
    g_autofree gchar *word = g_strndup (text, strcspn (text, separator));
    gchar *end;

    numbers[i] = g_ascii_strtod (word, &end);
    text += strlen (word);
    if (end == word || *end || !isfinite (numbers[i]) ||
        *text++ != (i + 1 < count ? between : 0))
      return FALSE;
  }
  return TRUE;
}

static gboolean
parse_layout (Job *job, GError **error)
{
  g_autoptr (GstStructure) s = gst_structure_new (
      "video/x-bayer", "format", G_TYPE_STRING, given.format, NULL);
  const GstCamFormat *format = gst_cam_format_from_structure (s);
  gdouble size[2] = { 0 };
  gboolean valid = parse_numbers (given.size, 'x', 2, size);
  guint row;

  if (!format || !format->bayer_name)
    return tool_fail_usage (error,
        "\"%s\" is no Bayer format. Give rggb, grbg, gbrg or bggr, alone for 8 "
        "bits or followed by 10p, 12p, 14p, 10le, 12le, 14le or 16le.",
        given.format);
  for (guint i = 0; i < 2; i++)
    valid = valid && size[i] >= MIN_SIZE && size[i] <= GST_CAM_MAX_SIZE &&
        fmod (size[i], 2) == 0;
  if (!valid)
    return tool_fail_usage (error,
        "--size must be WxH, both even and from %d to %d.", MIN_SIZE,
        GST_CAM_MAX_SIZE);

  row = gst_cam_format_row_size (format, 0, (guint) size[0]);
  if (given.stride && (given.stride < (gint) row || given.stride > MAX_STRIDE))
    return tool_fail_usage (
        error, "--stride must be from %u to %d.", row, MAX_STRIDE);
  gst_cam_layout_init (&job->layout, format, (guint) size[0], (guint) size[1],
      (guint) given.stride);
  return TRUE;
}

static gboolean
parse_charts (Job *job, GError **error)
{
  job->n_charts = count_of (given.charts);
  if (count_of (given.corners) != job->n_charts ||
      count_of (given.temperatures) != job->n_charts)
    return tool_fail_usage (
        error, "Each --chart needs one --corners and one --temperature.");
  if (job->n_charts > G_N_ELEMENTS (job->charts))
    return tool_fail_usage (error, "A tuning holds at most %d lights.",
        GST_CAM_TUNING_MAX_ILLUMINANTS);

  for (guint i = 0; i < job->n_charts; i++) {
    GstCamChart *chart = &job->charts[i];
    gdouble corners[8];

    if (!parse_numbers (given.corners[i], ',', 8, corners))
      return tool_fail_usage (error,
          "--corners needs eight numbers, not \"%s\".", given.corners[i]);
    memcpy (chart->corners, corners, sizeof corners);
    if (!parse_numbers (given.temperatures[i], ',', 1, &chart->temperature) ||
        chart->temperature < GST_CAM_TUNING_MIN_KELVIN ||
        chart->temperature > GST_CAM_TUNING_MAX_KELVIN)
      return tool_fail_usage (error, "--temperature must be from %g to %g.",
          (gdouble) GST_CAM_TUNING_MIN_KELVIN,
          (gdouble) GST_CAM_TUNING_MAX_KELVIN);
    for (guint k = 0; k < i; k++) {
      if (job->charts[k].temperature == chart->temperature)
        return tool_fail_usage (
            error, "Two charts are at %g K.", chart->temperature);
    }
  }
  return TRUE;
}

static gboolean
adopt_layout (Job *job, const gchar *dng, GError **error)
{
  g_autoptr (GstCamRawImage) raw = tool_load_dng (dng, &job->stated, error);

  if (!raw)
    return FALSE;
  gst_cam_layout_init (&job->layout, raw->format, raw->width, raw->height, 0);
  return MIN (raw->width, raw->height) >= MIN_SIZE ||
      gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
          "%s is too small: a frame needs %d pixels a side.", dng, MIN_SIZE);
}

static gboolean
parse_call (Job *job, GError **error)
{
  const gchar *first = given.dark ? given.dark
      : given.flat                ? given.flat
      : given.charts              ? given.charts[0]
                                  : "";
  const gboolean has_layout = given.format && given.size;

  if (!(has_layout || tool_is_dng (first)) || !given.output)
    return tool_fail_usage (error,
        "--format, --size and --output are needed; for .dng files, only "
        "--output.");
  if (!given.dark && !given.flat && !given.charts)
    return tool_fail_usage (error, "Give --dark, --flat or --chart.");
  if (given.dark && given.black != -1)
    return tool_fail_usage (error, "Give --dark or --black-level, not both.");
  if (!(given.black >= 0 || given.black == -1) ||
      !(given.white > 0 || given.white == -1))
    return tool_fail_usage (error, "A level must be a code of the frames.");
  return parse_charts (job, error) &&
      (!tool_is_dng (first) || adopt_layout (job, first, error)) &&
      (!has_layout || parse_layout (job, error));
}

static GstCamRawImage *
load_dng (const GstCamLayout *layout, const gchar *path, GError **error)
{
  g_autoptr (GstCamRawImage) raw = tool_load_dng (path, NULL, error);

  if (!raw ||
      (raw->width == layout->width && raw->height == layout->height &&
          raw->format->order == layout->format->order &&
          raw->format->bits == layout->format->bits))
    return g_steal_pointer (&raw);
  gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
      "%s is %ux%u %s, but all frames must be %ux%u %s.", path, raw->width,
      raw->height, raw->format->bayer_name, layout->width, layout->height,
      layout->format->bayer_name);
  return NULL;
}

static GstCamRawImage *
load_frame (const Job *job, const gchar *path, GError **error)
{
  GStatBuf in, out;

  if (g_stat (path, &in) == 0 && g_stat (given.output, &out) == 0 &&
      in.st_dev == out.st_dev && in.st_ino == out.st_ino) {
    tool_fail_usage (error, "--output would overwrite the frame %s.", path);
    return NULL;
  }
  return tool_is_dng (path)
      ? load_dng (&job->layout, path, error)
      : gst_cam_raw_image_load (path, &job->layout, error);
}

static gboolean
blame (const gchar *path, GError **error)
{
  g_prefix_error (error, "%s: ", path);
  return FALSE;
}

static gboolean
load_base (Job *job, GError **error)
{
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  const gdouble *array;

  job->tuning = gst_cam_tuning_load (NULL, given.base, NULL, warnings, error);
  for (guint i = 0; i < warnings->len; i++)
    tool_warn (job->out, "%s", (gchar *) warnings->pdata[i]);
  if (!job->tuning)
    return FALSE;

  array = job->tuning->array_size;
  if ((given.flat || (given.charts && job->tuning->n_shadings)) &&
      array[0] > 0 && array[1] > 0 &&
      fabs (array[0] / array[1] * job->layout.height / job->layout.width - 1) >
          0.02)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s: shading needs frames of the whole array, and its array-size of "
        "%gx%g has another shape.",
        given.base, array[0], array[1]);
  return TRUE;
}

static gboolean
find_levels (Job *job, GError **error)
{
  const guint bits = job->layout.format->bits;
  const gdouble full_scale = exp2 (bits) - 1;
  GstCamTuning *tuning = job->tuning;
  gdouble black = given.black;

  if (given.dark) {
    g_autoptr (GstCamRawImage) raw = load_frame (job, given.dark, error);

    if (!raw)
      return FALSE;
    if (!gst_cam_raw_image_find_black (raw, &black, error))
      return blame (given.dark, error);
  }
  if (black >= 0)
    tuning->black = (GstCamTuningLevel){ black, bits };
  if (given.white > 0)
    tuning->white = (GstCamTuningLevel){ given.white, bits };
  if (tuning->black.level < 0 && job->stated.white > 0)
    tuning->black = (GstCamTuningLevel){ job->stated.black, bits };
  if (tuning->white.level < 0 && job->stated.white > 0 &&
      job->stated.white < full_scale)
    tuning->white = (GstCamTuningLevel){ job->stated.white, bits };
  if (tuning->black.level < 0)
    return tool_fail_usage (error,
        "The black level is unknown. Give --dark, --black-level, or a --base "
        "that has it.");

  job->levels = (GstCamRawLevels){ gst_cam_tuning_level_codes (
                                       tuning->black, bits),
    tuning->white.level < 0 ? full_scale
                            : gst_cam_tuning_level_codes (tuning->white, bits),
    &tuning->decompand };
  if (job->levels.black >= job->levels.white || given.white > full_scale ||
      job->levels.white > full_scale)
    return tool_fail_usage (error,
        "Black (%g) must be below white (%g), and white at most %g.",
        job->levels.black, job->levels.white, full_scale);

  tool_print (
      job->out, "Black level: %g at %u bits\n", job->levels.black, bits);
  json_object_set_double_member (
      job->out->root, "black-level", job->levels.black);
  return TRUE;
}

static gboolean
find_shading (Job *job, GError **error)
{
  g_autoptr (GstCamRawImage) raw = load_frame (job, given.flat, error);
  GstCamTuning *tuning = job->tuning;
  JsonObject *report;
  gdouble before, after;

  if (!raw)
    return FALSE;
  if (!gst_cam_flat_calibrate (raw, &job->levels, tuning, error))
    return blame (given.flat, error);

  before = gst_cam_flat_unevenness (raw, &job->levels, NULL);
  after = gst_cam_flat_unevenness (raw, &job->levels, tuning);
  tool_print (job->out, "Shading: off by up to %.1f %% before, %.1f %% after\n",
      before, after);
  report = json_object_new ();
  json_object_set_double_member (report, "before", before);
  json_object_set_double_member (report, "after", after);
  json_object_set_object_member (job->out->root, "shading", report);
  return TRUE;
}

static void
report_chart (ToolOutput *out, const gchar *path, const GstCamChart *chart)
{
  JsonObject *report = tool_json_append (out->root, "charts");

  for (guint i = 0; i < GST_CAM_N_PATCHES; i++) {
    if (chart->states[i] != GST_CAM_PATCH_GOOD)
      tool_warn (out, "%s: patch %u is %s and is left out.", path, i + 1,
          chart->states[i] == GST_CAM_PATCH_DARK ? "too dark" : "clipped");
  }
  tool_print (out,
      "%s at %g K: red-gain %.3f, blue-gain %.3f\n"
      "  mean CIEDE2000 %.2f before, %.2f after\n",
      path, chart->temperature, 1 / chart->grey[0], 1 / chart->grey[2],
      chart->before.error, chart->after.error);
  for (guint i = 0; i < 9; i++) {
    tool_print (out, "%8.3f%s", chart->after.matrix[i], i % 3 == 2 ? "\n" : "");
    json_array_add_double_element (
        tool_json_array (report, "matrix"), chart->after.matrix[i]);
  }
  tool_json_set_text (report, "file", path);
  json_object_set_double_member (report, "temperature", chart->temperature);
  json_object_set_double_member (report, "red-gain", 1 / chart->grey[0]);
  json_object_set_double_member (report, "blue-gain", 1 / chart->grey[2]);
  json_object_set_double_member (report, "before", chart->before.error);
  json_object_set_double_member (report, "after", chart->after.error);
  json_object_set_double_member (report, "gain-before", chart->before.gain);
  json_object_set_double_member (report, "gain-after", chart->after.gain);
}

static gboolean
find_colours (Job *job, guint index, GError **error)
{
  const gchar *path = given.charts[index];
  g_autoptr (GstCamRawImage) raw = load_frame (job, path, error);
  GstCamChart *chart = &job->charts[index];
  GstCamTuning *tuning = job->tuning;

  if (!raw)
    return FALSE;
  if (!gst_cam_chart_calibrate (chart, raw, &job->levels, tuning, error))
    return blame (path, error);

  if (!gst_cam_chart_add_light (chart, tuning))
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "With those of --base there are more than %d lights.",
        GST_CAM_TUNING_MAX_ILLUMINANTS);
  if (index == 0) {
    tuning->settings.red_gain = 1 / chart->grey[0];
    tuning->settings.blue_gain = 1 / chart->grey[2];
  }
  report_chart (job->out, path, chart);
  return TRUE;
}

static void
check_lights (const Job *job)
{
  const GstCamTuningTable *curve = &job->tuning->illuminants;

  for (guint i = 1; job->n_charts && i < curve->rows; i++) {
    const gdouble *a = gst_cam_tuning_table_row (curve, i - 1);
    const gdouble *b = gst_cam_tuning_table_row (curve, i);

    if (b[2] / b[1] <= a[2] / a[1])
      tool_warn (job->out,
          "The light at %g K is no bluer than that at %g K. Check the "
          "temperatures, and that --base is for this camera.",
          b[0], a[0]);
  }
}

static gboolean
calibrate (Job *job, GError **error)
{
  if (!parse_call (job, error))
    return FALSE;
  g_assert (job->layout.format);
  if (!load_base (job, error) || !find_levels (job, error) ||
      (given.flat && !find_shading (job, error)))
    return FALSE;
  for (guint i = 0; i < job->n_charts; i++) {
    if (!find_colours (job, i, error))
      return FALSE;
  }
  check_lights (job);
  if (!gst_cam_tuning_save_as (job->tuning,
          given.base ? GST_CAM_TUNING_WHOLE : GST_CAM_TUNING_OVERLAY,
          given.output, error))
    return FALSE;
  tool_print (job->out, "Wrote %s\n", given.output);
  tool_json_set_text (job->out->root, "output", given.output);
  return TRUE;
}

static gboolean
run (ToolOutput *out, G_GNUC_UNUSED gchar **arguments, GError **error)
{
  g_autofree Job *job = g_new0 (Job, 1);
  gboolean done;

  job->out = out;
  done = calibrate (job, error);
  g_clear_pointer (&job->tuning, gst_cam_tuning_unref);
  return done;
}

const ToolCommand tool_calibrate_command = {
  .name = "calibrate",
  .arguments = "",
  .summary = "Make a tuning file from dark, flat and ColorChecker frames",
  .description =
      "Each file holds one raw frame; a .dng states its format and levels. "
      "The\n"
      "corners are the outer ones of the patches dark skin, bluish green, "
      "black\n"
      "and white, in pixels: clockwise from the top left if the chart is\n"
      "upright.\n",
  .options = options,
  .run = run,
};
