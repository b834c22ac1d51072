/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lays the shipped tuning, a file and `isp-params` over each other. */

#include "ext/config/json/gstcamjsontext.h"
#include "ext/config/json/gstcamspelling.h"
#include "ext/config/sensor/gstcamsensorpath.h"
#include "ext/config/vendor/k510/gstcamtuningk510.h"
#include "ext/config/vendor/rpi/gstcamtuningpi.h"
#include "ext/io/gstcamlog.h"

static gboolean
read_own (GstCamTuningLoad *load, GstCamJson *root, GError **error)
{
  gst_cam_tuning_read_own (load->tuning, root);
  return gst_cam_json_finish (root, load->warnings, error);
}

static const struct
{
  /* NULL takes any file. */
  gboolean (*knows) (GstCamJson *root);
  gboolean (*read) (GstCamTuningLoad *load, GstCamJson *root, GError **error);
  /* Its keys work in `isp-params` over any file: @read also comes without one.
   */
  gboolean has_params;
} formats[] = {
  { gst_cam_k510_is_isp_file, gst_cam_tuning_read_k510, TRUE },
  { gst_cam_tuning_is_pi_file, gst_cam_tuning_read_pi, FALSE },
  { gst_cam_k510_is_video_config, gst_cam_k510_refuse_as_tuning, FALSE },
  { NULL, read_own, FALSE },
};

static gboolean
apply_file (GstCamTuningLoad *load, GstCamJson *root, GError **error)
{
  guint format = 0;

  while (formats[format].knows && !formats[format].knows (root))
    format++;
  return formats[format].read (load, root, error);
}

/* @sensors is a list with commas. `isp-params` does not reach into its files.
 */
static gboolean
apply_shipped (GstCamTuningLoad load, const gchar *sensors, GError **error)
{
  g_autoptr (GstStructure) none = gst_structure_new_empty ("none");
  g_auto (GStrv) names = g_strsplit (sensors, ",", -1);

  load.params = none;
  for (guint i = 0; names[i]; i++) {
    g_autofree gchar *path = gst_cam_sensor_path_find_tuning (names[i]);
    g_autoptr (GstCamJson) root = path ? gst_cam_json_load (path, error) : NULL;

    GST_CAM_INFO (ISP, "the sensor's tuning: %s", path ? path : "none");
    if (path && !(root && apply_file (&load, root, error)))
      return FALSE;
  }
  return TRUE;
}

static void
warn_of_unknown (GstCamTuningLoad *load, const gchar *name)
{
  g_autofree gchar *excerpt = gst_cam_json_text_excerpt (name, -1);

  if (load->warnings)
    g_ptr_array_add (load->warnings,
        g_strdup_printf (GST_CAM_TUNING_PARAMS
            ": %s: unknown key, ignored; the nearest known one is %s",
            excerpt, gst_cam_spelling_nearest (name, load->names)));
}

/* The vendors' keys, then ours. */
static gboolean
apply_params (GstCamTuningLoad *load, GError **error)
{
  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (formats[i].has_params && !formats[i].read (load, NULL, error))
      return FALSE;
  }
  for (gint i = 0; i < gst_structure_n_fields (load->params); i++) {
    const gchar *name = gst_structure_nth_field_name (load->params, (guint) i);
    g_autoptr (GError) ambiguity = NULL;
    const GstCamTuningKey *key = gst_cam_tuning_find_key (name, &ambiguity);
    g_autoptr (GstCamJson) field = NULL;

    if (ambiguity) {
      g_propagate_error (error, g_steal_pointer (&ambiguity));
      return FALSE;
    }
    if (!key) {
      warn_of_unknown (load, name);
      continue;
    }
    field = gst_cam_tuning_parse_param (load->params, name, error);
    if (!field)
      return FALSE;
    gst_cam_tuning_read_key (load->tuning, key, gst_cam_json_at (field, 0));
    if (!gst_cam_json_finish (field, load->warnings, error))
      return FALSE;
  }
  return TRUE;
}

/* Takes `inherit` out of @params. A Raspberry Pi file is complete. */
static gboolean
read_inherit (
    GstCamJson *root, GstStructure *params, gboolean *inherit, GError **error)
{
  g_autoptr (GstCamJson) field = NULL;

  *inherit = gst_cam_json_kind (root, "inherit") == GST_CAM_JSON_ABSENT
      ? !gst_cam_tuning_is_pi_file (root)
      : gst_cam_json_boolean (root, "inherit", TRUE);
  if (!gst_structure_has_field (params, "inherit"))
    return TRUE;
  field = gst_cam_tuning_parse_param (params, "inherit", error);
  gst_structure_remove_field (params, "inherit");
  *inherit = gst_cam_json_boolean (field, "inherit", TRUE);
  return field && gst_cam_json_finish (field, NULL, error);
}

static GstCamTuning *
load_layers (const GstCamTuning *base, const gchar *sensor, const gchar *path,
    const GstStructure *params, gpointer native, GPtrArray *warnings,
    GError **error)
{
  g_autoptr (GstCamTuning) self = gst_cam_tuning_new ();
  g_autoptr (GstStructure) rest =
      params ? gst_structure_copy (params) : gst_structure_new_empty ("none");
  g_autoptr (GstCamJson) root = path ? gst_cam_json_load (path, error) : NULL;
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  g_autofree gchar *text = NULL;
  GstCamTuningLoad load = { self, rest, names, warnings, native };
  gboolean inherit;

  if ((path && !root) || !read_inherit (root, rest, &inherit, error))
    return NULL;
  for (const GstCamTuningKey *key = gst_cam_tuning_keys (); key->path; key++)
    g_ptr_array_add (names, (gpointer) key->path);
  if (base && inherit)
    *self = *base;
  if ((!base && sensor && inherit && !apply_shipped (load, sensor, error)) ||
      (root && !apply_file (&load, root, error)) ||
      !apply_params (&load, error))
    return NULL;

  text = params ? gst_structure_to_string (params) : NULL;
  GST_CAM_INFO (ISP, "tuning file: %s; isp-params: %s", path ? path : "none",
      text ? text : "none");
  return g_steal_pointer (&self);
}

GstCamTuning *
gst_cam_tuning_load (const gchar *sensor, const gchar *path,
    const GstStructure *params, GPtrArray *warnings, GError **error)
{
  return load_layers (NULL, sensor, path, params, NULL, warnings, error);
}

GstCamTuning *
gst_cam_tuning_load_over (const GstCamTuning *base, const gchar *sensor,
    const gchar *path, const GstStructure *params, GPtrArray *warnings,
    GError **error)
{
  return load_layers (base, sensor, path, params, NULL, warnings, error);
}

GstCamTuning *
gst_cam_tuning_load_native (const gchar *sensor, const gchar *path,
    const GstStructure *params, gpointer native, GPtrArray *warnings,
    GError **error)
{
  return load_layers (NULL, sensor, path, params, native, warnings, error);
}
