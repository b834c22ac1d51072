/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/reglist.h"

#include <stdio.h>

gchar *
test_reglist_read (const gchar *text, guint register_bytes, guint data_bytes,
    const ToolListOptions *options)
{
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GError) error = NULL;
  g_autoptr (GArray) rows = NULL;
  GstCamRegisterBus bus;
  GString *out;
  FILE *file = fopen ("f", "wb");

  if (!file || fputs (text, file) < 0 || fclose (file) != 0)
    g_error ("cannot write the list");
  gst_cam_register_bus_init (&bus);
  bus.address = 0x36;
  bus.register_bytes = register_bytes;
  bus.data_bytes = data_bytes;
  rows = tool_reglist_load ("f", options, &bus, warnings, &error);
  if (!rows)
    return g_strdup (error->message);

  out = g_string_new (NULL);
  for (guint i = 0; i < rows->len; i++) {
    const GstCamRegisterWrite *row =
        &g_array_index (rows, GstCamRegisterWrite, i);
    const gint digits = 2 * row->target.bytes;

    g_string_append (out, i ? " " : "");
    if (!digits) {
      g_string_append_printf (out, "%uus", row->sleep_us);
      continue;
    }
    g_string_append_printf (out, "%04x", row->target.address);
    if (row->target.keep_rest)
      g_string_append_printf (out, "&%0*x", digits, row->target.mask);
    g_string_append_printf (out, "=%0*x", digits, row->value);
  }
  for (guint i = 0; i < warnings->len; i++)
    g_string_append_printf (out, "; %s", (gchar *) warnings->pdata[i]);
  return g_string_free (out, FALSE);
}
