/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/sensor/gstcamsensordesc.h"

#include "ext/config/json/gstcamjson.h"
#include "ext/config/sensor/gstcamsensorpath.h"
#include "gst/isp/gstcambayer.h"

#include <math.h>
#include <string.h>

#define SUFFIX ".json"
#define MAX_SCALE (1U << 20)
#define MAX_SKIP_FRAMES 100
#define MAX_FILES 8

static void
read_gain_table (GstCamGainModel *model, GstCamJson *json)
{
  GstCamJson *steps = gst_cam_json_array (
      gst_cam_json_require (json, "steps"), NULL, 1, GST_CAM_GAIN_MAX_STEPS);
  const guint32 unity = gst_cam_json_uint (json, "unity", 1, MAX_SCALE, 1);

  model->n_steps = gst_cam_json_length (steps);
  model->min_code = G_MAXUINT32;
  for (guint i = 0; i < model->n_steps; i++) {
    GstCamJson *pair =
        gst_cam_json_array (gst_cam_json_at (steps, i), NULL, 2, 2);
    GstCamGainStep *step = &model->steps[i];

    step->code = gst_cam_json_require_uint (
        gst_cam_json_at (pair, 0), NULL, 0, G_MAXUINT32);
    step->gain = gst_cam_json_require_double (gst_cam_json_at (pair, 1), NULL,
                     unity / 16.0, unity * 65536.0) /
        unity;
    if (i > 0 && step->gain <= step[-1].gain)
      gst_cam_json_fail (pair, NULL,
          "the gain is not above the one before; list [code, gain] pairs by "
          "rising gain");
    for (guint j = 0; j < i; j++) {
      if (model->steps[j].code == step->code)
        gst_cam_json_fail (
            pair, NULL, "code %u is already used by steps[%u]", step->code, j);
    }
    model->min_code = MIN (model->min_code, step->code);
    model->max_code = MAX (model->max_code, step->code);
  }
}

static void
read_code_range (GstCamGainModel *model, GstCamJson *json)
{
  const guint32 limit =
      model->type == GST_CAM_GAIN_RECIPROCAL ? model->scale - 1 : G_MAXUINT32;
  GstCamJson *range = gst_cam_json_array (json, "codes", 2, 2);

  if (!range)
    return;
  model->min_code =
      gst_cam_json_uint (gst_cam_json_at (range, 0), NULL, 0, limit, 0);
  model->max_code = gst_cam_json_uint (
      gst_cam_json_at (range, 1), NULL, MAX (model->min_code, 1), limit, 0);
}

static void
read_gain (GstCamGainModel *model, GstCamJson *json)
{
  /* In the order of GstCamGainType. */
  static const gchar *const models[] = { "none", "linear", "reciprocal", "db",
    "coarse-fine", "table", NULL };

  if (!json)
    return;
  if (model->type != GST_CAM_GAIN_NONE &&
      !gst_cam_json_member (json, "model")) {
    if (model->type != GST_CAM_GAIN_TABLE)
      read_code_range (model, json);
    return;
  }

  memset (model, 0, sizeof *model);
  model->type = (GstCamGainType) gst_cam_json_choice (
      gst_cam_json_require (json, "model"), NULL, models, GST_CAM_GAIN_NONE);
  switch (model->type) {
    case GST_CAM_GAIN_NONE:
      return;
    case GST_CAM_GAIN_TABLE:
      read_gain_table (model, json);
      return;
    case GST_CAM_GAIN_LINEAR:
      model->scale = gst_cam_json_require_uint (json, "unity", 1, MAX_SCALE);
      model->offset = gst_cam_json_uint (json, "offset", 0, MAX_SCALE, 0);
      break;
    case GST_CAM_GAIN_RECIPROCAL:
      model->scale = gst_cam_json_require_uint (json, "base", 2, MAX_SCALE);
      break;
    case GST_CAM_GAIN_DB:
      model->step_db = gst_cam_json_require_double (json, "step-db", 0.001, 20);
      break;
    case GST_CAM_GAIN_COARSE_FINE:
      model->fine_bits = gst_cam_json_require_uint (json, "fine-bits", 0, 16);
      break;
  }
  read_code_range (model, json);
}

static void
read_delay (guint *delay, GstCamJson *control)
{
  *delay =
      gst_cam_json_uint (control, "delay", 0, GST_CAM_SENSOR_MAX_DELAY, *delay);
}

static gdouble
read_black_level (GstCamJson *json)
{
  const guint bits = gst_cam_json_require_uint (json, "bits", 8, 24);

  return ldexp (
      gst_cam_json_require_double (json, "level", 0, (1U << bits) - 1),
      -(gint) bits);
}

static void
read_gain_response (GstCamGainCurve *curve, GstCamJson *pairs)
{
  if (pairs)
    curve->n_points = gst_cam_json_length (pairs);
  for (guint i = 0; i < gst_cam_json_length (pairs); i++) {
    GstCamJson *pair =
        gst_cam_json_array (gst_cam_json_at (pairs, i), NULL, 2, 2);

    for (guint k = 0; k < 2; k++) {
      curve->points[i][k] = gst_cam_json_require_double (
          gst_cam_json_at (pair, k), NULL, 1 / 16.0, 65536);
      if (i > 0 && curve->points[i][k] <= curve->points[i - 1][k])
        gst_cam_json_fail (pair, NULL, "both gains must be above those before");
    }
  }
}

static void
read_raw (GstCamRawFacts *raw, GstCamJson *json)
{
  GstCamJson *orders = gst_cam_json_object (json, "order");

  raw->shift = (gint) gst_cam_json_int (json, "shift", -6, 6, raw->shift);
  if (raw->shift % 2)
    gst_cam_json_fail (json, "shift", "%d is not even", raw->shift);
  raw->row_alignment =
      gst_cam_json_uint (json, "row-alignment", 0, 4096, raw->row_alignment);
  if (raw->row_alignment & (raw->row_alignment - 1))
    gst_cam_json_fail (
        json, "row-alignment", "%u is no power of two", raw->row_alignment);

  for (guint i = 0; gst_cam_flip_names[i]; i++) {
    const gint order = gst_cam_json_choice (
        orders, gst_cam_flip_names[i], gst_cam_bayer_orders, -1);

    if (order >= 0) {
      raw->has_order[i] = TRUE;
      raw->order[i] = (GstCamBayerOrder) order;
    }
  }
}

static void
read_cfa (GstCamCfa *patterns, GstCamJson *json)
{
  const gboolean by_flip =
      gst_cam_json_kind (json, NULL) == GST_CAM_JSON_OBJECT;

  if (!json)
    return;
  if (by_flip)
    gst_cam_json_require (json, gst_cam_flip_names[0]);
  for (guint i = 0; gst_cam_flip_names[i]; i++) {
    const gchar *key = by_flip ? gst_cam_flip_names[i] : NULL;
    const gchar *text =
        by_flip || i == 0 ? gst_cam_json_string (json, key, NULL) : NULL;

    patterns[i] = (GstCamCfa){ "" };
    if (text && !gst_cam_cfa_parse (&patterns[i], text))
      gst_cam_json_fail (json, key, "expected " GST_CAM_CFA_SYNTAX);
  }
}

static void
read_description (GstCamSensorDesc *desc, GstCamJson *root)
{
  GstCamJson *control;

  control = gst_cam_json_object (root, "exposure");
  read_delay (&desc->exposure_delay, control);
  desc->exposure_margin = gst_cam_json_uint (
      control, "margin", 0, G_MAXUINT16, desc->exposure_margin);

  control = gst_cam_json_object (root, "analogue-gain");
  read_gain (&desc->analogue_gain, control);
  read_delay (&desc->gain_delay, control);
  desc->driver_takes_table_codes = gst_cam_json_boolean (
      control, "driver-codes", desc->driver_takes_table_codes);
  desc->sunxi_max_gain = gst_cam_json_uint (
      control, "sunxi-max", 1, G_MAXUINT16, desc->sunxi_max_gain);

  read_gain (&desc->digital_gain, gst_cam_json_object (root, "digital-gain"));
  read_delay (
      &desc->frame_length_delay, gst_cam_json_object (root, "frame-length"));
  control = gst_cam_json_object (root, "black");
  if (control)
    desc->black_level = read_black_level (control);
  desc->skip_frames = gst_cam_json_uint (
      root, "skip-frames", 0, MAX_SKIP_FRAMES, desc->skip_frames);
  desc->line_time_factor = gst_cam_json_double (root, "line-time-factor",
      1 / GST_CAM_SENSOR_MAX_FACTOR, GST_CAM_SENSOR_MAX_FACTOR,
      desc->line_time_factor);
  read_gain_response (&desc->gain_response,
      gst_cam_json_array (root, "gain-response", 0, GST_CAM_GAIN_CURVE_POINTS));
  read_raw (&desc->raw, gst_cam_json_object (root, "raw"));
  read_cfa (desc->cfa, gst_cam_json_member (root, "cfa"));
  gst_cam_sensor_map_read (&desc->map, root);
}

static void
check_gain (const GstCamGainModel *model, const GstCamField *fields,
    GstCamJson *root, const gchar *key)
{
  for (guint i = 0; i < GST_CAM_SENSOR_MAX_EXPOSURES; i++) {
    const guint32 capacity = gst_cam_field_capacity (&fields[i]);

    if (fields[i].n_parts == 0)
      continue;
    if (model->max_code == 0)
      gst_cam_json_fail (
          root, key, "a register needs a model with \"codes\" or \"steps\"");
    else if (model->max_code > capacity)
      gst_cam_json_fail (root, key,
          "code 0x%x does not fit the register, which holds up to 0x%x",
          model->max_code, capacity);
  }
}

static void
check_length (guint32 length, const GstCamField *field, const gchar *what,
    GstCamJson *place)
{
  if (field->n_parts > 0 && length > gst_cam_field_capacity (field))
    gst_cam_json_fail (place, NULL,
        "a length of %u does not fit %s.register, which holds up to %u", length,
        what, gst_cam_field_capacity (field));
}

static void
check_mode (const GstCamSensorDesc *desc, const GstCamTableMode *mode,
    GstCamJson *place)
{
  const GstCamSensorMap *map = &desc->map;
  const guint32 shortest =
      desc->exposure_margin + mode->n_exposures * map->min_exposure;

  check_length (mode->line_length, &map->line_length, "line-length", place);
  check_length (mode->frame_length, &map->frame_length, "frame-length", place);
  if (map->shutter)
    check_length (mode->frame_length, &map->exposure[0], "exposure", place);
  if (mode->frame_length < shortest)
    gst_cam_json_fail (place, NULL,
        "the frame length is %u lines, but exposure.min and exposure.margin "
        "need %u",
        mode->frame_length, shortest);

  for (guint i = 1; i < mode->n_exposures; i++) {
    if (map->shutter || map->exposure[i].n_parts == 0)
      gst_cam_json_fail (place, NULL,
          "%u exposures need exposure.style `lines` and %u "
          "exposure.hdr-registers",
          mode->n_exposures, mode->n_exposures - 1);
  }
}

/* What the table-driven module relies on. */
static void
check_driver (const GstCamSensorDesc *desc, GstCamJson *root)
{
  const GstCamSensorMap *map = &desc->map;
  GstCamJson *modes = gst_cam_json_member (root, "modes");

  if (map->bus.address == 0)
    gst_cam_json_fail (root, "bus", "modes need bus.address");
  if (!map->start || !map->stop)
    gst_cam_json_fail (root, map->start ? "stop" : "start",
        "missing, but required with modes");
  if (map->shutter && map->shutter_offset > desc->exposure_margin)
    gst_cam_json_fail (root, "exposure",
        "shutter-offset %u is above the margin of %u", map->shutter_offset,
        desc->exposure_margin);
  check_gain (&desc->analogue_gain, map->analogue_gain, root, "analogue-gain");
  check_gain (&desc->digital_gain, map->digital_gain, root, "digital-gain");
  for (guint i = 0; i < map->modes->len; i++)
    check_mode (desc, &g_array_index (map->modes, GstCamTableMode, i),
        modes ? gst_cam_json_at (modes, i) : root);
}

/* The file at @path and those that it extends, in that order. No file is taken
 * twice, so a user's imx290.json can extend the installed one. */
static GPtrArray *
load_files (const gchar *path, GError **error)
{
  g_autoptr (GPtrArray) roots =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_cam_json_free);
  g_autoptr (GPtrArray) paths = g_ptr_array_new_with_free_func (g_free);
  gchar *next = g_strdup (path);

  while (next) {
    GstCamJson *root = gst_cam_json_load (next, error);
    const gchar *base;

    g_ptr_array_add (paths, g_steal_pointer (&next));
    if (!root)
      return NULL;
    g_ptr_array_add (roots, root);
    gst_cam_json_version (root, 1);
    base = gst_cam_json_string (root, "extends", NULL);
    if (base && roots->len < MAX_FILES)
      next = gst_cam_sensor_path_find_other (base, SUFFIX, paths, NULL);
    if (base && !next)
      gst_cam_json_fail (root, "extends", "%s",
          roots->len < MAX_FILES
              ? "the sensor folders have no other description of that name"
              : "too many descriptions extend each other");
  }
  return g_steal_pointer (&roots);
}

GstCamSensorDesc *
gst_cam_sensor_desc_new_unknown (const gchar *name)
{
  GstCamSensorDesc *desc = g_new0 (GstCamSensorDesc, 1);

  desc->name = gst_cam_sensor_path_name (name);
  desc->exposure_delay = 2;
  desc->gain_delay = 1;
  desc->frame_length_delay = 2;
  desc->exposure_margin = 4;
  desc->line_time_factor = 1;
  gst_cam_sensor_map_init (&desc->map);
  desc->warnings = g_ptr_array_new_with_free_func (g_free);
  return desc;
}

GstCamSensorDesc *
gst_cam_sensor_desc_load (const gchar *path, GError **error)
{
  g_autoptr (GPtrArray) roots = load_files (path, error);
  g_autofree gchar *name = g_path_get_basename (path);
  g_autoptr (GstCamSensorDesc) desc = NULL;

  if (!roots)
    return NULL;
  name[strcspn (name, ".")] = '\0';
  desc = gst_cam_sensor_desc_new_unknown (name);
  desc->path = g_strdup (path);
  for (guint i = roots->len; i-- > 0;) {
    read_description (desc, roots->pdata[i]);
    if (desc->map.modes->len > 0)
      check_driver (desc, roots->pdata[i]);
    if (!gst_cam_json_finish (roots->pdata[i], desc->warnings, error))
      return NULL;
  }
  return g_steal_pointer (&desc);
}

GstCamSensorDesc *
gst_cam_sensor_desc_find (const gchar *name, GError **error)
{
  g_autofree gchar *path = gst_cam_sensor_path_find (name, SUFFIX, error);

  return path ? gst_cam_sensor_desc_load (path, error) : NULL;
}

void
gst_cam_sensor_desc_free (GstCamSensorDesc *desc)
{
  if (!desc)
    return;
  gst_cam_sensor_map_clear (&desc->map);
  g_ptr_array_unref (desc->warnings);
  g_free (desc->path);
  g_free (desc->name);
  g_free (desc);
}
