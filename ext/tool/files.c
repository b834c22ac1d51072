/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/files.h"

#include "ext/io/gstcamfile.h"

GstCamSensorDesc *
tool_load_sensor (const gchar *name, GError **error)
{
  if (strchr (name, '/') || g_str_has_suffix (name, ".json"))
    return gst_cam_sensor_desc_load (name, error);
  return gst_cam_sensor_desc_find (name, error);
}

gboolean
tool_deliver (
    ToolOutput *out, const gchar *path, const gchar *text, GError **error)
{
  if (!path) {
    tool_print (out, "%s", text);
    tool_json_set_text (out->root, "text", text);
    return TRUE;
  }

  /* The rename would put a file in the place of a device or a pipe. */
  if (g_file_test (path, G_FILE_TEST_EXISTS) &&
      !g_file_test (path, G_FILE_TEST_IS_REGULAR))
    return gst_cam_fail (
        error, GST_CAM_ERROR_CONFIG, "%s is not a regular file.", path);
  if (!g_file_set_contents (path, text, -1, error))
    return FALSE;
  tool_print (out, "Wrote %s\n", path);
  tool_json_set_text (out->root, "output", path);
  return TRUE;
}

gchar *
tool_quote_c (const gchar *text)
{
  GString *quoted = g_string_new ("\"");

  for (const gchar *c = text; *c; c++) {
    if (g_ascii_isprint (*c) && !strchr ("\"\\*?", *c))
      g_string_append_c (quoted, *c);
    else
      g_string_append_printf (quoted, "\\%03o", (guint) (guchar) *c);
  }
  g_string_append_c (quoted, '"');
  return g_string_free (quoted, FALSE);
}
