/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam import: a vendor's tuning in our format. */

#include "ext/config/json/gstcamreadfile.h"
#include "ext/config/tuning/gstcamtuningwrite.h"
#include "ext/config/vendor/sunxi/gstcaminitializer.h"
#include "ext/config/vendor/sunxi/gstcamtuningsunxi.h"
#include "ext/tool/commands.h"

static GstCamTuning *
read_json (const gchar *path, GPtrArray *warnings, GError **error)
{
  return gst_cam_tuning_load (NULL, path, NULL, warnings, error);
}

static gboolean
is_sunxi (const gchar *path)
{
  g_autoptr (GBytes) bytes =
      gst_cam_read_file (path, GST_CAM_INITIALIZER_MAX_SIZE, NULL);

  return bytes &&
      gst_cam_tuning_is_sunxi_header (
          g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes));
}

static GstCamTuning *
read_sunxi (const gchar *path, GPtrArray *warnings, GError **error)
{
  g_autoptr (GBytes) bytes =
      gst_cam_read_file (path, GST_CAM_INITIALIZER_MAX_SIZE, error);
  g_autofree gchar *name = g_filename_display_name (path);

  if (!bytes)
    return NULL;
  return gst_cam_tuning_read_sunxi (name, g_bytes_get_data (bytes, NULL),
      g_bytes_get_size (bytes), warnings, error);
}

static const struct
{
  /* NULL takes any file. */
  gboolean (*knows) (const gchar *path);
  /* @warnings receives newly allocated strings. */
  GstCamTuning *(*read) (
      const gchar *path, GPtrArray *warnings, GError **error);
} formats[] = {
  { is_sunxi, read_sunxi },
  /* All that `isp-config` takes: the Raspberry Pi's, the K510's and our own. */
  { NULL, read_json },
};

static gboolean
run (ToolOutput *out, gchar **arguments, GError **error)
{
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GstCamTuning) tuning = NULL;
  g_autofree gchar *text = NULL;
  guint format = 0;

  while (formats[format].knows && !formats[format].knows (arguments[0]))
    format++;
  tuning = formats[format].read (arguments[0], warnings, error);
  for (guint i = 0; i < warnings->len; i++)
    tool_warn (out, "%s", (gchar *) warnings->pdata[i]);
  if (!tuning)
    return FALSE;

  text = gst_cam_tuning_write (tuning, GST_CAM_TUNING_SHORT);
  tool_print (out, "%s", text);
  json_object_set_member (out->root, "tuning", json_from_string (text, NULL));
  return TRUE;
}

const ToolCommand tool_import_command = {
  .name = "import",
  .arguments = "FILE",
  .summary = "Turn a vendor's tuning into ours",
  .description =
      "The format is told by the content. The result goes to the standard\n"
      "output, and inherits nothing from a shipped tuning.\n",
  .min_arguments = 1,
  .max_arguments = 1,
  .run = run,
};
