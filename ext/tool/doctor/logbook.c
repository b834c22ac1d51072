/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/doctor/logbook.h"

#include <gst/gst.h>

#define MAX_LINES 1000

static GMutex lock;
/* Under the lock; NULL while the book is closed. */
static GPtrArray *lines;

#ifndef GST_DISABLE_GST_DEBUG
static void
keep_line (GstDebugCategory *category, GstDebugLevel level,
    G_GNUC_UNUSED const gchar *file, G_GNUC_UNUSED const gchar *function,
    G_GNUC_UNUSED gint line, G_GNUC_UNUSED GObject *object,
    GstDebugMessage *message, G_GNUC_UNUSED gpointer data)
{
  const gchar *name = gst_debug_category_get_name (category);
  g_autofree gchar *text = NULL;

  if (level > GST_LEVEL_INFO || !g_str_has_prefix (name, "cam"))
    return;
  text = g_strdup_printf ("%-12s %s", name, gst_debug_message_get (message));
  g_mutex_lock (&lock);
  if (lines && lines->len < MAX_LINES)
    g_ptr_array_add (lines, g_utf8_make_valid (text, -1));
  g_mutex_unlock (&lock);
}
#endif

void
doctor_logbook_open (void)
{
  lines = g_ptr_array_new_with_free_func (g_free);
#ifndef GST_DISABLE_GST_DEBUG
  const gchar *asked = g_getenv ("GST_DEBUG");

  gst_debug_add_log_function (keep_line, NULL, NULL);
  gst_debug_set_threshold_for_name ("cam*", GST_LEVEL_INFO);
  /* The later setting wins, and the user may have asked for more. */
  if (asked && asked[0])
    gst_debug_set_threshold_from_string (asked, FALSE);
  else
    gst_debug_remove_log_function (gst_debug_log_default);
#endif
}

void
doctor_logbook_close (DoctorChart *chart)
{
  JsonArray *json = tool_json_array (chart->out->root, "log");
  g_autoptr (GPtrArray) kept = NULL;

  g_mutex_lock (&lock);
  kept = g_steal_pointer (&lines);
  g_mutex_unlock (&lock);
  g_string_append (chart->log, "\nLog (GST_DEBUG=cam*:4):\n");
  for (guint i = 0; i < kept->len; i++) {
    json_array_add_string_element (json, kept->pdata[i]);
    g_string_append_printf (chart->log, "%s\n", (gchar *) kept->pdata[i]);
  }
}
