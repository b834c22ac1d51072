/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simtext.h"

gchar *
sim_text_word (const void *data, gsize size)
{
  return g_strchomp (g_strndup (size ? data : "", size));
}

gboolean
sim_text_number (const void *data, gsize size, guint64 max, guint64 *number)
{
  g_autofree gchar *word = sim_text_word (data, size);

  return g_ascii_string_to_unsigned (word, 10, 0, max, number, NULL);
}

void
sim_text_add_state (GString *state, const gchar *prefix, guint index,
    const SimStateLine *lines, guint n_lines)
{
  for (guint i = 0; i < n_lines; i++) {
    gchar text[G_ASCII_DTOSTR_BUF_SIZE];

    g_string_append_printf (state, "%s%u.%s=%s\n", prefix, index, lines[i].key,
        g_ascii_formatd (text, sizeof (text), "%.10g", lines[i].value));
  }
}
