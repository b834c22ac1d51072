/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The text that attribute files take and the state file gives. */

#pragma once

#include <glib.h>

typedef struct
{
  const gchar *key;
  gdouble value;
} SimStateLine;

/* What a write() holds, without the white space at its end. */
gchar *sim_text_word (const void *data, gsize size);

/* FALSE unless a write() holds a decimal number of up to @max. */
gboolean sim_text_number (
    const void *data, gsize size, guint64 max, guint64 *number);

/* Adds lines such as `camera0.gain=2`, where @prefix and @index make the first
 * part. */
void sim_text_add_state (GString *state, const gchar *prefix, guint index,
    const SimStateLine *lines, guint n_lines);
