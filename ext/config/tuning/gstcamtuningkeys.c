/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* data/tuning.schema.json and docs/reference/tuning-files.md describe these
 * keys. */

#include "ext/config/tuning/gstcamtuningkeys.h"

#include <string.h>

#include "ext/config/json/gstcamspelling.h"
#include "ext/config/tuning/gstcamisptable.h"
#include "ext/io/gstcamfail.h"

#define MAX_GAIN GST_CAM_TUNING_MAX_GAIN
#define MAX_KELVIN GST_CAM_TUNING_MAX_KELVIN
#define MAX_LUX 1e6
#define MAX_US 1e9
#define MAX_SENSOR_GAIN 1e4
#define MAX_PIXELS 65536

#define KEY(name, type, member) \
  .path = (name), .kind = GST_CAM_TUNING_KEY_##type, \
  .offset = G_STRUCT_OFFSET (GstCamTuning, member)
#define NUMBER(name, member, from, to, value) \
  KEY (name, NUMBER, member), .min = (from), .max = (to), .initial = (value)
#define WHOLE(name, member, to) KEY (name, WHOLE, member), .max = (to)
#define CHOICE(name, member, names) KEY (name, CHOICE, member), .choices = names
#define VECTOR(name, member, length, to) \
  KEY (name, VECTOR, member), .count = (length), .max = (to)
#define RANGE(name, member, to) \
  KEY (name, RANGE, member), .count = 2, .max = (to)
#define TABLE(name, member, layout, rows, order) \
  KEY (name, TABLE, member), .columns = (layout), \
                             .count = GST_CAM_TUNING_MAX_##rows, \
                             .sorted_by = (order)
#define MODE(name, mode) \
  RANGE ("awb.modes." name, awb.modes[GST_CAM_AWB_MODE_##mode], MAX_KELVIN)
#define TEMPERATURE "temperature", 1, GST_CAM_TUNING_MIN_KELVIN, MAX_KELVIN

const gchar *const gst_cam_tuning_colours[3] = { "red", "green", "blue" };

static const gchar *const meterings[] = { "default", "average", "center",
  "spot", "region", NULL };
static const gchar *const constraints[] = { "default", "normal", "highlight",
  "backlight", NULL };

static const gchar *const methods[] = { "default", "grey-world", NULL };

static const GstCamTuningColumn points[] = { { NULL, 2, 0, 1 }, { 0 } };
static const GstCamTuningColumn matrices[] = {
  { TEMPERATURE },
  { "matrix", 9, -GST_CAM_TUNING_MAX_MATRIX_ENTRY,
      GST_CAM_TUNING_MAX_MATRIX_ENTRY },
  { 0 },
};
static const GstCamTuningColumn targets[] = {
  { "lux", 1, 0, MAX_LUX },
  { "luma", 1, 0.001, 1 },
  { 0 },
};
static const GstCamTuningColumn steps[] = {
  { "exposure-time", 1, 1, MAX_US },
  { "gain", 1, 1, MAX_SENSOR_GAIN },
  { 0 },
};
static const GstCamTuningColumn greys[] = {
  { TEMPERATURE },
  { "red", 1, 1 / MAX_GAIN, MAX_GAIN },
  { "blue", 1, 1 / MAX_GAIN, MAX_GAIN },
  { 0 },
};
static const GstCamTuningColumn priors[] = {
  { "lux", 1, 0, MAX_LUX },
  { TEMPERATURE },
  { "weight", 1, -1000, 1000 },
  { 0 },
};

static const GstCamTuningKey calibration_keys[] = {
  { NUMBER ("black.level", black.level, -1, 65535, -1) },
  { WHOLE ("black.bits", black.bits, 16) },
  { NUMBER ("white.level", white.level, -1, 65535, -1) },
  { WHOLE ("white.bits", white.bits, 16) },
  { TABLE ("decompand", decompand, points, ROWS, 1) },
  /* A small sensor's: 5000 electrons at white, and 2.5 of read noise. */
  { NUMBER ("noise.shot", noise_shot, 0, 1, 2e-4) },
  { NUMBER ("noise.read", noise_read, 0, 1, 2.5e-7) },
  { NUMBER ("noise.floor", noise_floor, 0, 1, 0) },
  { VECTOR ("array-size", array_size, 2, MAX_PIXELS) },
  { KEY ("shading", SHADING, shadings), .count = GST_CAM_TUNING_MAX_SHADINGS },
  { TABLE ("color-matrix", matrices, matrices, ILLUMINANTS, 1),
      .shorthand = TRUE, .initial = GST_CAM_TUNING_DAYLIGHT },
  { TABLE ("curve", curve, points, ROWS, 1) },
};

static const GstCamTuningKey control_keys[] = {
  { TABLE ("ae.target", ae_targets, targets, ILLUMINANTS, 1),
      .shorthand = TRUE },
  { NUMBER ("ae.tolerance", ae.tolerance, 0, 1, 0) },
  { RANGE ("ae.exposure-range", ae.exposure_us, MAX_US) },
  { RANGE ("ae.lines-range", exposure_lines, 1e6) },
  { RANGE ("ae.gain-range", ae.gain, MAX_SENSOR_GAIN) },
  { TABLE ("ae.steps", ae_steps, steps, ILLUMINANTS, 2) },
  { CHOICE ("ae.metering-mode", ae.metering, meterings) },
  { CHOICE ("ae.constraint-mode", ae.constraint, constraints) },
  { VECTOR ("ae.region", ae.window, 4, 1) },
  { VECTOR ("ae.window", ae_window, 4, MAX_PIXELS) },

  { CHOICE ("awb.method", awb.grey_world, methods) },
  { TABLE ("awb.illuminants", illuminants, greys, ILLUMINANTS, 1) },
  { VECTOR ("awb.off-curve", awb.off_curve, 2, 1) },
  { TABLE ("awb.priors", priors, priors, ROWS, 2) },
  { RANGE ("awb.red-range", awb.red_range, MAX_GAIN) },
  { RANGE ("awb.blue-range", awb.blue_range, MAX_GAIN) },
  { VECTOR ("awb.window", awb_window, 4, MAX_PIXELS) },
  { MODE ("auto", AUTO) },
  { MODE ("incandescent", INCANDESCENT) },
  { MODE ("tungsten", TUNGSTEN) },
  { MODE ("fluorescent", FLUORESCENT) },
  { MODE ("indoor", INDOOR) },
  { MODE ("daylight", DAYLIGHT) },
  { MODE ("cloudy", CLOUDY) },

  { NUMBER ("lux.illuminance", lux.illuminance, 0, MAX_LUX, 0) },
  { NUMBER ("lux.exposure-time", lux.exposure_us, 0, MAX_US, 0) },
  { NUMBER ("lux.gain", lux.gain, 0, MAX_SENSOR_GAIN, 0) },
  { NUMBER ("lux.luma", lux.luma, 0, 1, 0) },
};

static GstCamTuningKey
key_for_setting (const GstCamIspProp *row)
{
  const GstCamProp *prop = &row->prop;
  GstCamTuningKey key = {
    .path = prop->text.name,
    .kind = prop->kind == GST_CAM_PROP_DOUBLE ? GST_CAM_TUNING_KEY_NUMBER
                                              : GST_CAM_TUNING_KEY_UINT,
    .offset = G_STRUCT_OFFSET (GstCamTuning, settings) + prop->offset,
    .min = row->has_auto ? 0 : prop->min,
    .max = prop->max,
    .initial = row->has_auto ? row->untuned : prop->initial,
  };

  if (prop->kind == GST_CAM_PROP_ENUM) {
    GArray *nicks = g_array_new (TRUE, FALSE, sizeof (gchar *));

    for (const GEnumValue *value = prop->values; value->value_nick; value++)
      g_array_append_val (nicks, value->value_nick);
    key.kind = GST_CAM_TUNING_KEY_CHOICE;
    key.choices = (gpointer) g_array_free (nicks, FALSE);
  }
  return key;
}

static gpointer
make_keys (G_GNUC_UNUSED gpointer data)
{
  GArray *keys = g_array_new (TRUE, FALSE, sizeof (GstCamTuningKey));

  g_array_append_vals (keys, calibration_keys, G_N_ELEMENTS (calibration_keys));
  for (const GstCamIspProp *row = gst_cam_isp_table; row->prop.text.name;
       row++) {
    if (gst_cam_isp_prop_is_setting (row))
      g_array_append_vals (
          keys, (GstCamTuningKey[]){ key_for_setting (row) }, 1);
  }
  g_array_append_vals (keys, control_keys, G_N_ELEMENTS (control_keys));
  return g_array_free (keys, FALSE);
}

const GstCamTuningKey *
gst_cam_tuning_keys (void)
{
  static GOnce once = G_ONCE_INIT;

  return g_once (&once, make_keys, NULL);
}

GstCamTuning *
gst_cam_tuning_new (void)
{
  GstCamTuning *self = g_atomic_rc_box_new0 (GstCamTuning);

  for (const GstCamTuningKey *key = gst_cam_tuning_keys (); key->path; key++) {
    gpointer member = G_STRUCT_MEMBER_P (self, key->offset);

    if (key->kind == GST_CAM_TUNING_KEY_NUMBER)
      *(gdouble *) member = key->initial;
    else if (key->kind == GST_CAM_TUNING_KEY_CHOICE ||
        key->kind == GST_CAM_TUNING_KEY_UINT)
      *(guint *) member = (guint) key->initial;
    for (const GstCamTuningColumn *c = key->columns; c && c->count; c++)
      ((GstCamTuningTable *) member)->width += c->count;
  }
  return self;
}

const GstCamTuningKey *
gst_cam_tuning_key_at (glong offset)
{
  const GstCamTuningKey *key = gst_cam_tuning_keys ();

  while (key->path && key->offset != offset)
    key++;
  g_assert (key->path);
  return key;
}

static void
append_json (GString *out, const GValue *value)
{
  const gboolean list = GST_VALUE_HOLDS_LIST (value);
  g_autofree gchar *text = NULL;

  if (list || GST_VALUE_HOLDS_ARRAY (value)) {
    const guint size = list ? gst_value_list_get_size (value)
                            : gst_value_array_get_size (value);

    g_string_append_c (out, '[');
    for (guint i = 0; i < size; i++) {
      g_string_append (out, i ? "," : "");
      append_json (out,
          list ? gst_value_list_get_value (value, i)
               : gst_value_array_get_value (value, i));
    }
    g_string_append_c (out, ']');
    return;
  }

  text = G_VALUE_HOLDS_STRING (value) ? g_value_dup_string (value)
                                      : gst_value_serialize (value);
  if (text && (text[0] == '[' || text[0] == '{')) {
    g_string_append (out, text);
    return;
  }
  g_string_append_c (out, '"');
  for (const gchar *c = text ? text : ""; *c; c++)
    g_string_append_printf (out, "%s%c", strchr ("\"\\", *c) ? "\\" : "", *c);
  g_string_append_c (out, '"');
}

GstCamJson *
gst_cam_tuning_parse_param (
    const GstStructure *params, const gchar *name, GError **error)
{
  g_autoptr (GString) text = g_string_new (NULL);

  g_string_printf (text, "{\"%s\":", name);
  append_json (text, gst_structure_get_value (params, name));
  g_string_append_c (text, '}');
  return gst_cam_json_parse (
      GST_CAM_TUNING_PARAMS, text->str, text->len, error);
}

static const gchar *
leaf_of (const gchar *path)
{
  const gchar *dot = strrchr (path, '.');

  return dot ? dot + 1 : path;
}

const GstCamTuningKey *
gst_cam_tuning_find_key (const gchar *name, GError **error)
{
  const GstCamTuningKey *found = NULL, *other = NULL;

  for (const GstCamTuningKey *key = gst_cam_tuning_keys (); key->path; key++) {
    if (gst_cam_spelling_equal (name, key->path))
      return key;
    if (gst_cam_spelling_equal (name, leaf_of (key->path))) {
      other = found;
      found = key;
    }
  }
  if (!other)
    return found;
  gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
      GST_CAM_TUNING_PARAMS ": %s is ambiguous; write %s or %s", name,
      other->path, found->path);
  return NULL;
}
