/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/tool/report.h"

#include <errno.h>
#include <stdio.h>
#include <sys/utsname.h>

#include "ext/io/gstcamlog.h"

static GMutex lock;
/* Under the lock; NULL while the log is closed. */
static GPtrArray *lines;
/* Constant once it has been opened. */
static GstDebugLevel kept_level;
static guint most_lines;

#ifndef GST_DISABLE_GST_DEBUG
static void
keep_line (GstDebugCategory *category, GstDebugLevel level,
    G_GNUC_UNUSED const gchar *file, G_GNUC_UNUSED const gchar *function,
    G_GNUC_UNUSED gint line, G_GNUC_UNUSED GObject *object,
    GstDebugMessage *message, G_GNUC_UNUSED gpointer data)
{
  const gchar *name = gst_debug_category_get_name (category);
  g_autofree gchar *text = NULL;

  if (level > kept_level || !g_str_has_prefix (name, "cam"))
    return;
  text = g_strdup_printf ("%-12s %s", name, gst_debug_message_get (message));
  g_mutex_lock (&lock);
  if (lines && lines->len < most_lines)
    g_ptr_array_add (lines, g_utf8_make_valid (text, -1));
  g_mutex_unlock (&lock);
}
#endif

void
tool_log_open (GstDebugLevel level, guint most)
{
  kept_level = level;
  most_lines = most;
  lines = g_ptr_array_new_with_free_func (g_free);
#ifndef GST_DISABLE_GST_DEBUG
  const gchar *asked = g_getenv ("GST_DEBUG");

  GST_CAM_LOG_REROUTE (gst_debug_add_log_function (keep_line, NULL, NULL));
  gst_debug_set_threshold_for_name ("cam*", level);
  /* The later setting wins, and the user may have asked for more. */
  if (asked && asked[0])
    gst_debug_set_threshold_from_string (asked, FALSE);
  else
    GST_CAM_LOG_REROUTE (gst_debug_remove_log_function (gst_debug_log_default));
#endif
}

GPtrArray *
tool_log_close (GString *text)
{
  GPtrArray *kept;

  g_mutex_lock (&lock);
  kept = g_steal_pointer (&lines);
  g_mutex_unlock (&lock);
  g_string_append_printf (text, "\nLog (GST_DEBUG=cam*:%d):\n", kept_level);
  for (guint i = 0; i < kept->len; i++)
    g_string_append_printf (text, "%s\n", (gchar *) kept->pdata[i]);
  return kept;
}

gchar *
tool_cache_folder (void)
{
  gchar *folder = g_build_filename (g_get_user_cache_dir (), "gst-cam", NULL);

  g_mkdir_with_parents (folder, 0700);
  return folder;
}

gboolean
tool_write_report (ToolOutput *out, const gchar *path, const gchar *text)
{
  g_autofree gchar *gstreamer = gst_version_string ();
  struct utsname system = { 0 };
  FILE *file = fopen (path, "we");

  uname (&system);
  if (file) {
    const int written =
        fprintf (file, "gst-cam " VERSION ", %s, %s %s on %s\n%s", gstreamer,
            system.sysname, system.release, system.machine, text);

    if (fclose (file) == 0 && written > 0) {
      tool_json_set_text (out->root, "report", path);
      tool_print (out, "\nThe report is in %s.\n", path);
      return TRUE;
    }
  }
  tool_warn (
      out, "Cannot write the report to %s: %s.", path, g_strerror (errno));
  return FALSE;
}
