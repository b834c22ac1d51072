/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/json/gstcamspelling.h"

#include <string.h>

#define MAX_COMPARED 64

static gint
fold (gchar c)
{
  return c == '_' ? '-' : g_ascii_tolower (c);
}

gboolean
gst_cam_spelling_equal (gconstpointer a, gconstpointer b)
{
  const gchar *left = a;
  const gchar *right = b;

  while (*left && fold (*left) == fold (*right)) {
    left++;
    right++;
  }
  return *left == *right;
}

guint
gst_cam_spelling_hash (gconstpointer name)
{
  guint hash = 5381;

  for (const gchar *c = name; *c; c++)
    hash = hash * 33 + (guint) fold (*c);
  return hash;
}

static guint
edit_distance (const gchar *a, const gchar *b)
{
  const gsize length = strnlen (b, MAX_COMPARED);
  guint row[MAX_COMPARED + 1];

  for (guint j = 0; j <= MAX_COMPARED; j++)
    row[j] = j;
  for (guint i = 0; i < MAX_COMPARED && a[i]; i++) {
    guint diagonal = row[0]++;

    for (guint j = 0; j < length; j++) {
      const guint replace = diagonal + (fold (a[i]) != fold (b[j]));
      const guint insert = MIN (row[j], row[j + 1]) + 1;

      diagonal = row[j + 1];
      row[j + 1] = MIN (replace, insert);
    }
  }
  return row[length];
}

const gchar *
gst_cam_spelling_nearest (const gchar *name, const GPtrArray *known)
{
  const gchar *nearest = NULL;
  guint least = G_MAXUINT;

  for (guint i = 0; known && i < known->len; i++) {
    const guint distance = edit_distance (name, known->pdata[i]);

    if (distance < least) {
      least = distance;
      nearest = known->pdata[i];
    }
  }
  return nearest;
}
