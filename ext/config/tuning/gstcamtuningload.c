/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lays the shipped tuning, a file and `isp-params` over each other. */

#include <gst/cam/gstcamerror.h>
#include <string.h>

#include "ext/config/json/gstcamjsontext.h"
#include "ext/config/json/gstcamspelling.h"
#include "ext/config/sensor/gstcamsensorpath.h"
#include "ext/config/tuning/gstcamtuningkeys.h"
#include "ext/config/vendor/k510/gstcamk510layout.h"

#define PARAMS "isp-params"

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

/* An object whose one member is the field @name. */
static GstCamJson *
parse_field (const GstStructure *params, const gchar *name, GError **error)
{
  g_autoptr (GString) text = g_string_new (NULL);

  g_string_printf (text, "{\"%s\":", name);
  append_json (text, gst_structure_get_value (params, name));
  g_string_append_c (text, '}');
  return gst_cam_json_parse (PARAMS, text->str, text->len, error);
}

static const gchar *
leaf_of (const gchar *path)
{
  const gchar *dot = strrchr (path, '.');

  return dot ? dot + 1 : path;
}

/* By its path, or else by a last name that no other key has. */
static const GstCamTuningKey *
find_key (const gchar *name, GError **error)
{
  const GstCamTuningKey *found = NULL, *other = NULL;

  for (const GstCamTuningKey *key = gst_cam_tuning_keys; key->path; key++) {
    if (gst_cam_spelling_equal (name, key->path))
      return key;
    if (gst_cam_spelling_equal (name, leaf_of (key->path))) {
      other = found;
      found = key;
    }
  }
  if (!other)
    return found;
  g_set_error (error, GST_CAM_ERROR, GST_CAM_ERROR_CONFIG,
      PARAMS ": %s is ambiguous; write %s or %s", name, other->path,
      found->path);
  return NULL;
}

static gboolean
is_k510_key (const gchar *name)
{
  return g_hash_table_contains (
      gst_cam_k510_layout_schema (GST_CAM_K510_KEYS_ISP)->names, name);
}

static gchar *
describe_unknown (const gchar *name, gboolean k510)
{
  const GArray *keys = gst_cam_k510_layout_schema (GST_CAM_K510_KEYS_ISP)->keys;
  g_autoptr (GPtrArray) known = g_ptr_array_new ();
  g_autofree gchar *excerpt = gst_cam_json_text_excerpt (name, -1);

  for (const GstCamTuningKey *key = gst_cam_tuning_keys; key->path; key++)
    g_ptr_array_add (known, (gpointer) key->path);
  for (guint i = 0; k510 && i < keys->len; i++)
    g_ptr_array_add (
        known, (gpointer) g_array_index (keys, GstCamK510Key, i).leaf);
  return g_strdup_printf (PARAMS
      ": %s: unknown key, ignored; the nearest known one is %s",
      excerpt, gst_cam_spelling_nearest (name, known));
}

/* Applies what is left of @params, which should be keys of our format. */
static gboolean
apply_own (GstCamTuning *self, const GstStructure *params, gboolean k510,
    GPtrArray *warnings, GError **error)
{
  for (gint i = 0; i < gst_structure_n_fields (params); i++) {
    const gchar *name = gst_structure_nth_field_name (params, (guint) i);
    g_autoptr (GError) ambiguity = NULL;
    const GstCamTuningKey *key = find_key (name, &ambiguity);
    g_autoptr (GstCamJson) field = NULL;

    if (ambiguity) {
      g_propagate_error (error, g_steal_pointer (&ambiguity));
      return FALSE;
    }
    if (!key) {
      if (warnings)
        g_ptr_array_add (warnings, describe_unknown (name, k510));
      continue;
    }
    field = parse_field (params, name, error);
    if (!field)
      return FALSE;
    gst_cam_tuning_read_key (self, key, gst_cam_json_at (field, 0));
    if (!gst_cam_json_finish (field, warnings, error))
      return FALSE;
  }
  return TRUE;
}

/* Moves the fields that name a value of @root into it. */
static gboolean
override_file (GstCamJson *root, GstStructure *params, GError **error)
{
  for (gint i = gst_structure_n_fields (params) - 1; i >= 0; i--) {
    const gchar *name = gst_structure_nth_field_name (params, (guint) i);
    g_autoptr (GstCamJson) field = parse_field (params, name, error);

    if (!field)
      return FALSE;
    if (gst_cam_json_override (root, name, gst_cam_json_at (field, 0)))
      gst_structure_remove_field (params, name);
  }
  return TRUE;
}

/* Takes the K510's keys out of @params. @root is such a file, or NULL. */
static gboolean
apply_k510 (GstCamTuning *self, GstCamJson *root, GstStructure *params,
    GPtrArray *warnings, GError **error)
{
  g_autoptr (GstCamK510Settings) settings = NULL;
  g_autoptr (GstStructure) taken = gst_structure_new_empty ("k510");
  g_autofree gchar *missing = NULL;

  for (gint i = gst_structure_n_fields (params) - 1; i >= 0; i--) {
    const gchar *name = gst_structure_nth_field_name (params, (guint) i);

    if (!find_key (name, NULL) && is_k510_key (name)) {
      gst_structure_set_value (
          taken, name, gst_structure_get_value (params, name));
      gst_structure_remove_field (params, name);
    }
  }
  if (!root && !gst_structure_n_fields (taken))
    return TRUE;

  settings = gst_cam_k510_settings_new (GST_CAM_K510_KEYS_ISP);
  if (root)
    gst_cam_k510_settings_read (settings, root);
  if ((root && !gst_cam_json_finish (root, warnings, error)) ||
      !gst_cam_k510_settings_apply (settings, taken, warnings, error))
    return FALSE;
  missing = gst_cam_tuning_read_k510 (self, settings);
  if (missing && warnings)
    g_ptr_array_add (warnings,
        g_strdup_printf ("The K510 settings enable blocks that have no "
                         "counterpart in the software ISP: %s",
            missing));
  return TRUE;
}

/* Takes the fields that belong to a foreign format out of @params. */
static gboolean
apply_file (GstCamTuning *self, GstCamJson *root, GstStructure *params,
    GPtrArray *warnings, GError **error)
{
  if (gst_cam_k510_is_isp_file (root))
    return apply_k510 (self, root, params, warnings, error);

  if (gst_cam_tuning_is_pi_file (root)) {
    if (!override_file (root, params, error))
      return FALSE;
    gst_cam_tuning_read_pi (self, root);
  } else if (gst_cam_k510_is_video_config (root)) {
    gst_cam_json_fail (root, "isp_core",
        "missing; this is a K510 video config, which belongs in `config`");
  } else {
    gst_cam_tuning_read_own (self, root);
  }
  return gst_cam_json_finish (root, warnings, error);
}

static gboolean
apply_shipped (GstCamTuning *self, const gchar *sensor, GPtrArray *warnings,
    GError **error)
{
  g_autofree gchar *path = gst_cam_sensor_path_find_tuning (sensor);
  g_autoptr (GstStructure) none = gst_structure_new_empty ("none");
  g_autoptr (GstCamJson) root = path ? gst_cam_json_load (path, error) : NULL;

  return !path || (root && apply_file (self, root, none, warnings, error));
}

/* Takes `inherit` out of @params. */
static gboolean
read_inherit (
    GstCamJson *root, GstStructure *params, gboolean *inherit, GError **error)
{
  g_autoptr (GstCamJson) field = NULL;

  *inherit = gst_cam_json_kind (root, "inherit") == GST_CAM_JSON_ABSENT ||
      gst_cam_json_boolean (root, "inherit", TRUE);
  if (!gst_structure_has_field (params, "inherit"))
    return TRUE;
  field = parse_field (params, "inherit", error);
  gst_structure_remove_field (params, "inherit");
  *inherit = gst_cam_json_boolean (field, "inherit", TRUE);
  return field && gst_cam_json_finish (field, NULL, error);
}

GstCamTuning *
gst_cam_tuning_load (const gchar *sensor, const gchar *path,
    const GstStructure *params, GPtrArray *warnings, GError **error)
{
  g_autoptr (GstCamTuning) self = gst_cam_tuning_new ();
  g_autoptr (GstStructure) rest =
      params ? gst_structure_copy (params) : gst_structure_new_empty ("none");
  g_autoptr (GstCamJson) root = path ? gst_cam_json_load (path, error) : NULL;
  gboolean inherit;

  if ((path && !root) || !read_inherit (root, rest, &inherit, error) ||
      (sensor && inherit && !apply_shipped (self, sensor, warnings, error)) ||
      (root && !apply_file (self, root, rest, warnings, error)) ||
      !apply_k510 (self, NULL, rest, warnings, error) ||
      !apply_own (self, rest, gst_cam_k510_is_isp_file (root), warnings, error))
    return NULL;
  return g_steal_pointer (&self);
}
