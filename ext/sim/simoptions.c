/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simoptions.h"

#include <math.h>
#include <string.h>

#include "gst/cam/gstcamerror.h"

#define COMMON_FAULTS \
  "none, stall, stall-once, unplug, drop, corrupt, short, busy, permission, " \
  "bad-index, bad-stride, out-of-order"

struct _SimOptions
{
  SimKey variant;
  SimKey fault;
  gchar *faults;
  GPtrArray *keys;
  /* SimSetting, by frame, then in the order given. */
  GArray *settings;
};

static const SimKey common_keys[] = {
  { "scene", SIM_KEY_TEXT, TRUE, "chart", 0, 0, NULL },
  { "lux", SIM_KEY_NUMBER, TRUE, "400", 0, 1e6, NULL },
  { "ir", SIM_KEY_NUMBER, TRUE, "0", 0, 1e6, NULL },
  { "cct", SIM_KEY_NUMBER, TRUE, "5000", 2000, 12000, NULL },
  { "flicker", SIM_KEY_NUMBER, TRUE, "0", 0, 1000, NULL },
  { "noise", SIM_KEY_NUMBER, TRUE, "1", 0, 100, NULL },
  { "defects", SIM_KEY_INTEGER, TRUE, "0", 0, 100000, NULL },
  { "shading", SIM_KEY_NUMBER, TRUE, "0", 0, 2, NULL },
  { "seed", SIM_KEY_INTEGER, TRUE, "0", 0, G_MAXUINT32, NULL },
  { "realtime", SIM_KEY_INTEGER, FALSE, "1", 0, 1, NULL },
  { "fail-call", SIM_KEY_INTEGER, FALSE, "0", 0, G_MAXUINT32, NULL },
  { "preempt", SIM_KEY_NUMBER, TRUE, "0", 0, 10000, NULL },
  { "preempt-share", SIM_KEY_NUMBER, TRUE, "0.02", 0, 1, NULL },
  { "exposure-delay", SIM_KEY_INTEGER, FALSE, NULL, 1, 3, NULL },
  { "gain-delay", SIM_KEY_INTEGER, FALSE, NULL, 1, 3, NULL },
  { "sample-shift", SIM_KEY_INTEGER, FALSE, "0", 0, 6, NULL },
  { "row-alignment", SIM_KEY_INTEGER, FALSE, "0", 0, 4096, NULL },
  { "order", SIM_KEY_CHOICE, FALSE, NULL, 0, 0, "rggb, grbg, gbrg, bggr" },
  { "order-flips", SIM_KEY_CHOICE, FALSE, "both", 0, 0,
      "none, horizontal, vertical, both" },
  { "black-level", SIM_KEY_NUMBER, FALSE, NULL, 0, 512, NULL },
  { "line-time", SIM_KEY_NUMBER, FALSE, "1", 0.25, 4, NULL },
  { "gain-exponent", SIM_KEY_NUMBER, FALSE, "1", 0, 2, NULL },
  { "timestamps", SIM_KEY_CHOICE, TRUE, "good", 0, 0,
      "good, start, offset, zero, backward, wall" },
  { "lie", SIM_KEY_CHOICE, TRUE, "none", 0, 0,
      "none, index, bytesused, length, data_offset, sizeimage, bytesperline, "
      "sequence, timestamp" },
  { "lie-value", SIM_KEY_INTEGER, TRUE, "-1", -1, G_MAXUINT32, NULL },
  { 0 },
};

static gboolean
is_choice (const gchar *choices, const gchar *text)
{
  g_auto (GStrv) names = g_strsplit (choices, ", ", -1);

  return g_strv_contains ((const gchar *const *) names, text);
}

static gboolean
parse_size (const SimKey *key, const gchar *text, guint64 size[2])
{
  g_auto (GStrv) sides = g_strsplit (text, "x", 2);

  for (guint i = 0; i < 2; i++) {
    if (!sides[i] ||
        !g_ascii_string_to_unsigned (sides[i], 10, (guint64) key->min,
            (guint64) key->max, &size[i], NULL) ||
        size[i] % 2)
      return FALSE;
  }
  return TRUE;
}

static gboolean
parse_value (SimSetting *setting, const gchar *text, GError **error)
{
  const SimKey *key = setting->key;
  g_autofree gchar *allowed = NULL;
  gchar *end;

  if (key->type == SIM_KEY_TEXT)
    return TRUE;

  if (key->type == SIM_KEY_CHOICE) {
    if (is_choice (key->choices, text))
      return TRUE;
    allowed = g_strdup (key->choices);
  } else if (key->type == SIM_KEY_SIZE) {
    guint64 size[2];

    if (parse_size (key, text, size))
      return TRUE;
    allowed = g_strdup_printf (
        "WxH, with even numbers from %.0f to %.0f", key->min, key->max);
  } else {
    gboolean whole = key->type == SIM_KEY_INTEGER;
    gdouble number = g_ascii_strtod (text, &end);

    setting->number = number;
    if (end != text && !*end && number >= key->min && number <= key->max &&
        (!whole || number == floor (number)))
      return TRUE;
    allowed = g_strdup_printf ("a %snumber from %.10g to %.10g",
        whole ? "whole " : "", key->min, key->max);
  }

  g_set_error (error, GST_CAM_ERROR, GST_CAM_ERROR_CONFIG,
      "The simulator's '%s' cannot be '%s'. Allowed: %s.", key->name, text,
      allowed);
  return FALSE;
}

static gboolean
add_setting (
    SimOptions *self, SimSetting setting, const gchar *text, GError **error)
{
  guint at = self->settings->len;

  if (!parse_value (&setting, text, error))
    return FALSE;

  while (at &&
      g_array_index (self->settings, SimSetting, at - 1).frame > setting.frame)
    at--;
  setting.text = g_strdup (text);
  g_array_insert_val (self->settings, at, setting);
  return TRUE;
}

static void
add_key (SimOptions *self, const SimKey *key)
{
  g_ptr_array_add (self->keys, (gpointer) key);
  if (key->fallback)
    add_setting (self, (SimSetting){ .key = key }, key->fallback, NULL);
}

static const SimKey *
find_key (const SimOptions *self, const gchar *name, GError **error)
{
  g_autoptr (GString) names = g_string_new (NULL);

  for (guint i = 0; i < self->keys->len; i++) {
    const SimKey *key = self->keys->pdata[i];

    if (g_str_equal (key->name, name))
      return key;
    g_string_append_printf (names, "%s%s", i ? ", " : "", key->name);
  }
  g_set_error (error, GST_CAM_ERROR, GST_CAM_ERROR_CONFIG,
      "The simulator has no option '%s'. Allowed: %s.", name, names->str);
  return NULL;
}

static gboolean
parse_item (SimOptions *self, const gchar *item, GError **error)
{
  g_auto (GStrv) sides = g_strsplit (item, "=", 2);
  gchar *frame = strchr (sides[0], '@');
  SimSetting setting = { .scripted = frame != NULL };
  const gchar *problem = NULL;

  if (frame)
    *frame++ = '\0';
  setting.key = find_key (self, g_strstrip (sides[0]), error);
  if (!setting.key)
    return FALSE;

  if (!sides[1])
    problem = "has no value. Allowed: KEY=VALUE, KEY@FRAME=VALUE";
  else if (frame && !setting.key->scriptable)
    problem = "cannot change at a frame. Allowed: KEY=VALUE";
  else if (frame &&
      !g_ascii_string_to_unsigned (
          g_strstrip (frame), 10, 0, G_MAXINT64, &setting.frame, NULL))
    problem = "names no frame. Allowed after '@': a whole number from 0";

  if (problem) {
    g_set_error (error, GST_CAM_ERROR, GST_CAM_ERROR_CONFIG,
        "The simulator's option '%s' %s.", item, problem);
    return FALSE;
  }
  return add_setting (self, setting, g_strstrip (sides[1]), error);
}

SimOptions *
sim_options_parse (
    gchar **items, const SimVocabulary *vocabulary, GError **error)
{
  SimOptions *self = g_new0 (SimOptions, 1);
  g_auto (GStrv) variants = g_strsplit (vocabulary->variants, ", ", 2);

  self->keys = g_ptr_array_new ();
  self->settings = g_array_new (FALSE, FALSE, sizeof (SimSetting));
  self->faults = g_strjoin (", ", COMMON_FAULTS, vocabulary->faults, NULL);
  self->fault =
      (SimKey){ "fault", SIM_KEY_CHOICE, TRUE, NULL, 0, 0, self->faults };
  self->variant = (SimKey){ "variant", SIM_KEY_CHOICE, FALSE, NULL, 0, 0,
    vocabulary->variants };

  add_key (self, &self->variant);
  add_setting (self, (SimSetting){ .key = &self->variant }, variants[0], NULL);
  add_key (self, &self->fault);
  for (const SimKey *key = common_keys; key->name; key++)
    add_key (self, key);
  for (const SimKey *key = vocabulary->keys; key && key->name; key++)
    add_key (self, key);

  for (; *items; items++) {
    if (**items && !parse_item (self, *items, error)) {
      sim_options_free (self);
      return NULL;
    }
  }
  return self;
}

void
sim_options_free (SimOptions *self)
{
  for (guint i = 0; i < self->settings->len; i++)
    g_free (g_array_index (self->settings, SimSetting, i).text);
  g_array_unref (self->settings);
  g_ptr_array_unref (self->keys);
  g_free (self->faults);
  g_free (self);
}

static const SimSetting *
find_setting (const SimOptions *self, const gchar *key, guint64 frame)
{
  for (guint i = self->settings->len; i--;) {
    const SimSetting *setting = &g_array_index (self->settings, SimSetting, i);

    if (setting->frame <= frame && g_str_equal (setting->key->name, key))
      return setting;
  }
  return NULL;
}

gdouble
sim_options_number (const SimOptions *self, const gchar *key, guint64 frame)
{
  const SimSetting *setting = find_setting (self, key, frame);

  return setting ? setting->number : 0;
}

const gchar *
sim_options_text (const SimOptions *self, const gchar *key, guint64 frame)
{
  const SimSetting *setting = find_setting (self, key, frame);

  return setting ? setting->text : "";
}

void
sim_options_size (
    const SimOptions *self, const gchar *key, guint *width, guint *height)
{
  const SimSetting *setting = find_setting (self, key, 0);
  guint64 size[2] = { 0, 0 };

  if (setting)
    parse_size (setting->key, setting->text, size);
  *width = (guint) size[0];
  *height = (guint) size[1];
}

GPtrArray *
sim_options_values (const SimOptions *self, const gchar *key)
{
  GPtrArray *values = g_ptr_array_new ();

  for (guint i = 0; i < self->settings->len; i++) {
    const SimSetting *setting = &g_array_index (self->settings, SimSetting, i);

    if (g_str_equal (setting->key->name, key))
      g_ptr_array_add (values, setting->text);
  }
  return values;
}

const SimSetting *
sim_options_fault (const SimOptions *self, const gchar *fault, guint64 frame)
{
  for (guint i = self->settings->len; i--;) {
    const SimSetting *setting = &g_array_index (self->settings, SimSetting, i);

    if (setting->key != &self->fault || setting->frame > frame)
      continue;
    if (g_str_equal (setting->text, fault))
      return setting;
    if (g_str_equal (setting->text, "none"))
      break;
  }
  return NULL;
}
