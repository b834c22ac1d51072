/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/selftest/description.h"

#include <sys/stat.h>

#include "ext/tool/selftest/bench.h"

static gboolean
is_same_file (const gchar *a, const gchar *b)
{
  struct stat one, other;

  return stat (a, &one) == 0 && stat (b, &other) == 0 &&
      one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

static void
merge_member (G_GNUC_UNUSED JsonObject *from, const gchar *key, JsonNode *node,
    gpointer into)
{
  if (JSON_NODE_HOLDS_OBJECT (node))
    json_object_foreach_member (
        json_node_get_object (node), merge_member, bench_section (into, key));
  else
    json_object_set_member (into, key, json_node_copy (node));
}

static JsonNode *
read_own (const gchar *path, GError **error)
{
  g_autofree gchar *text = NULL;
  JsonNode *root = g_file_get_contents (path, &text, NULL, NULL)
      ? json_from_string (text, NULL)
      : NULL;

  if (!root)
    gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s is not plain JSON, so it is left alone; name another --output.",
        path);
  return root;
}

static JsonNode *
start_anew (const gchar *base)
{
  JsonNode *root = json_node_new (JSON_NODE_OBJECT);
  JsonObject *object = json_object_new ();

  json_object_set_int_member (object, "version", 1);
  json_object_set_string_member (
      object, "comment", "Measured by gst-cam selftest.");
  if (base)
    json_object_set_string_member (object, "extends", base);
  json_node_take_object (root, object);
  return root;
}

gchar *
selftest_write_description (const gchar *folder, const GstCamSensorDesc *desc,
    JsonObject *corrections, GError **error)
{
  g_autofree gchar *name =
      desc->path ? g_path_get_basename (desc->path) : g_strdup (desc->name);
  g_autofree gchar *file =
      g_strconcat (g_strdelimit (name, ".", '\0'), ".json", NULL);
  g_autofree gchar *path = g_build_filename (folder, file, NULL);
  g_autoptr (JsonNode) root = desc->path && is_same_file (path, desc->path)
      ? read_own (path, error)
      : start_anew (desc->path ? name : NULL);
  g_autofree gchar *json = NULL;
  g_autofree gchar *text = NULL;

  if (!root)
    return NULL;
  /* The first file that speaks of a gain has to name its model. */
  if (desc->analogue_gain.type == GST_CAM_GAIN_NONE &&
      json_object_has_member (corrections, "analogue-gain"))
    json_object_set_string_member (
        bench_section (corrections, "analogue-gain"), "model", "none");
  json_object_foreach_member (
      corrections, merge_member, json_node_get_object (root));
  json = json_to_string (root, TRUE);
  text = g_strconcat (json, "\n", NULL);
  return g_file_set_contents (path, text, -1, error) ? g_steal_pointer (&path)
                                                     : NULL;
}
