/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/gstcamsensordesc.h"

#include "ext/config/gstcamjson.h"
#include "ext/config/gstcamsensorpath.h"

#include <math.h>
#include <string.h>

#define SUFFIX ".json"
#define MAX_SCALE (1U << 20)
#define MAX_SKIP_FRAMES 100

static guint32
require_uint (GstCamJson *json, const gchar *key, guint32 min, guint32 max)
{
  return gst_cam_json_uint (
      gst_cam_json_require (json, key), NULL, min, max, min);
}

static gdouble
require_double (GstCamJson *json, const gchar *key, gdouble min, gdouble max)
{
  return gst_cam_json_double (
      gst_cam_json_require (json, key), NULL, min, max, min);
}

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

    step->code = require_uint (gst_cam_json_at (pair, 0), NULL, 0, G_MAXUINT32);
    step->gain = require_double (gst_cam_json_at (pair, 1), NULL, unity / 16.0,
                     unity * 65536.0) /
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

  model->type = (GstCamGainType) gst_cam_json_choice (
      gst_cam_json_require (json, "model"), NULL, models, GST_CAM_GAIN_NONE);
  switch (model->type) {
    case GST_CAM_GAIN_NONE:
      return;
    case GST_CAM_GAIN_TABLE:
      read_gain_table (model, json);
      return;
    case GST_CAM_GAIN_LINEAR:
      model->scale = require_uint (json, "unity", 1, MAX_SCALE);
      model->offset = gst_cam_json_uint (json, "offset", 0, MAX_SCALE, 0);
      break;
    case GST_CAM_GAIN_RECIPROCAL:
      model->scale = require_uint (json, "base", 2, MAX_SCALE);
      break;
    case GST_CAM_GAIN_DB:
      model->step_db = require_double (json, "step-db", 0.001, 20);
      break;
    case GST_CAM_GAIN_COARSE_FINE:
      model->fine_bits = require_uint (json, "fine-bits", 0, 16);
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
  const guint bits = require_uint (json, "bits", 8, 24);

  return ldexp (
      require_double (json, "level", 0, (1U << bits) - 1), -(gint) bits);
}

static void
read_description (GstCamSensorDesc *desc, GstCamJson *root)
{
  GstCamJson *control;

  gst_cam_json_version (root, 1);

  control = gst_cam_json_object (root, "exposure");
  read_delay (&desc->exposure_delay, control);
  desc->exposure_margin = gst_cam_json_uint (
      control, "margin", 0, G_MAXUINT16, desc->exposure_margin);

  control = gst_cam_json_object (root, "analogue-gain");
  read_gain (&desc->analogue_gain, control);
  read_delay (&desc->gain_delay, control);

  read_gain (&desc->digital_gain, gst_cam_json_object (root, "digital-gain"));
  read_delay (
      &desc->frame_length_delay, gst_cam_json_object (root, "frame-length"));
  desc->black_level = read_black_level (gst_cam_json_object (root, "black"));
  desc->skip_frames = gst_cam_json_uint (
      root, "skip-frames", 0, MAX_SKIP_FRAMES, desc->skip_frames);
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
  desc->warnings = g_ptr_array_new_with_free_func (g_free);
  return desc;
}

GstCamSensorDesc *
gst_cam_sensor_desc_load (const gchar *path, GError **error)
{
  g_autoptr (GstCamJson) root = gst_cam_json_load (path, error);
  g_autofree gchar *name = g_path_get_basename (path);
  g_autoptr (GstCamSensorDesc) desc = NULL;

  if (!root)
    return NULL;
  name[strcspn (name, ".")] = '\0';
  desc = gst_cam_sensor_desc_new_unknown (name);
  desc->path = g_strdup (path);
  read_description (desc, root);
  if (!gst_cam_json_finish (root, desc->warnings, error))
    return NULL;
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
  g_ptr_array_unref (desc->warnings);
  g_free (desc->path);
  g_free (desc->name);
  g_free (desc);
}
