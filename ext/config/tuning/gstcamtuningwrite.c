/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes our own tuning format, with a line for each row of a table. */

#include "ext/config/tuning/gstcamtuningwrite.h"

#include <string.h>

#include "ext/config/tuning/gstcamtuningkeys.h"
#include "ext/io/gstcamfail.h"

/* The fewest digits that read back as the same number. */
static void
put_number (GString *out, gdouble number, gboolean single)
{
  static const gchar *const formats[] = { "%.6g", "%.9g", "%.15g", "%.17g" };
  gchar text[G_ASCII_DTOSTR_BUF_SIZE];

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    const gdouble back = g_ascii_strtod (
        g_ascii_formatd (text, sizeof text, formats[i], number), NULL);

    if (single ? (gfloat) back == (gfloat) number : back == number)
      break;
  }
  g_string_append (out, text);
}

static void
put_numbers (GString *out, const gdouble *numbers, guint count, gboolean single)
{
  g_string_append (out, count > 1 ? "[" : "");
  for (guint i = 0; i < count; i++) {
    g_string_append (out, i ? ", " : "");
    put_number (out, numbers[i], single);
  }
  g_string_append (out, count > 1 ? "]" : "");
}

static void
new_line (GString *out, guint depth)
{
  g_string_append_printf (out, "\n%*s", (gint) depth * 2, "");
}

/* Begins a member, or an element if @name is NULL. */
static void
begin (GString *out, guint depth, const gchar *name)
{
  if (!strchr ("[{", out->str[out->len - 1]))
    g_string_append_c (out, ',');
  new_line (out, depth);
  if (name)
    g_string_append_printf (out, "\"%s\": ", name);
}

static void
end (GString *out, guint depth, gchar bracket)
{
  if (out->str[out->len - 1] != '[')
    new_line (out, depth);
  g_string_append_c (out, bracket);
}

static void
put_table (GString *out, guint depth, const GstCamTuningColumn *columns,
    const GstCamTuningTable *table)
{
  g_string_append_c (out, '[');
  for (guint i = 0; i < table->rows; i++) {
    const gdouble *cell = gst_cam_tuning_table_row (table, i);

    begin (out, depth + 1, NULL);
    for (const GstCamTuningColumn *c = columns; c->count; c++) {
      if (c->name)
        g_string_append_printf (
            out, "%c \"%s\": ", c == columns ? '{' : ',', c->name);
      put_numbers (out, cell, c->count, FALSE);
      cell += c->count;
    }
    g_string_append (out, columns->name ? " }" : "");
  }
  end (out, depth, ']');
}

static void
put_gains (GString *out, const gfloat *gains, guint count)
{
  gdouble numbers[GST_CAM_TUNING_MAX_GRID];

  count = MIN (count, GST_CAM_TUNING_MAX_GRID);
  for (guint i = 0; i < count; i++)
    numbers[i] = gains[i];
  put_numbers (out, numbers, count, TRUE);
}

static void
put_shading (GString *out, guint depth, const GstCamTuningShading *shading)
{
  begin (out, depth, NULL);
  g_string_append_c (out, '{');
  begin (out, depth + 1, "temperature");
  put_number (out, shading->temperature, FALSE);
  if (!shading->rows) {
    begin (out, depth + 1, "center");
    put_numbers (out, shading->center, 2, FALSE);
  }
  for (guint c = 0; c < 3; c++) {
    begin (out, depth + 1, gst_cam_tuning_colours[c]);
    if (!shading->rows) {
      put_gains (out, shading->gains[c], shading->columns);
      continue;
    }
    g_string_append_c (out, '[');
    for (guint y = 0; y < shading->rows; y++) {
      begin (out, depth + 2, NULL);
      put_gains (out, shading->gains[c] + (gsize) y * shading->columns,
          shading->columns);
    }
    end (out, depth + 1, ']');
  }
  end (out, depth, '}');
}

static void
put_value (GString *out, guint depth, const GstCamTuning *self,
    const GstCamTuningKey *key)
{
  gconstpointer member = (const guint8 *) self + key->offset;

  switch (key->kind) {
    case GST_CAM_TUNING_KEY_UINT:
      g_string_append_printf (out, "%u", *(const guint *) member);
      break;
    case GST_CAM_TUNING_KEY_CHOICE:
      g_string_append_printf (
          out, "\"%s\"", key->choices[*(const guint *) member]);
      break;
    case GST_CAM_TUNING_KEY_TABLE:
      put_table (out, depth, key->columns, member);
      break;
    case GST_CAM_TUNING_KEY_SHADING:
      g_string_append_c (out, '[');
      for (guint i = 0; i < self->n_shadings; i++)
        put_shading (out, depth + 1, &self->shadings[i]);
      end (out, depth, ']');
      break;
    default:
      put_numbers (out, member, MAX (key->count, 1), FALSE);
      break;
  }
}

static gboolean
has_default (const GstCamTuning *self, const GstCamTuning *neutral,
    const GstCamTuningKey *key)
{
  g_autoptr (GString) value = g_string_new (NULL),
                      initial = g_string_new (NULL);

  /* A level is nothing without its bits. */
  if (g_str_has_suffix (key->path, ".bits"))
    key--;
  put_value (value, 0, self, key);
  put_value (initial, 0, neutral, key);
  return g_string_equal (value, initial);
}

gchar *
gst_cam_tuning_write (const GstCamTuning *self, GstCamTuningExtent extent)
{
  GString *out = g_string_new ("{\n  \"version\": 1");
  g_autoptr (GstCamTuning) neutral = gst_cam_tuning_new ();
  g_auto (GStrv) last = NULL;
  /* Of the objects that are open, the root left aside. */
  guint depth = 0;

  if (extent != GST_CAM_TUNING_OVERLAY)
    g_string_append (out, ",\n  \"inherit\": false");
  for (const GstCamTuningKey *key = gst_cam_tuning_keys (); key->path; key++) {
    guint shared = 0;
    GStrv names;

    if (extent != GST_CAM_TUNING_WHOLE && has_default (self, neutral, key))
      continue;
    names = g_strsplit (key->path, ".", -1);
    while (shared < depth && g_str_equal (names[shared], last[shared]))
      shared++;
    for (; depth > shared; depth--)
      end (out, depth, '}');
    for (; names[depth + 1]; depth++) {
      begin (out, depth + 1, names[depth]);
      g_string_append_c (out, '{');
    }
    begin (out, depth + 1, names[depth]);
    put_value (out, depth + 1, self, key);
    g_strfreev (last);
    last = names;
  }
  for (; depth > 0; depth--)
    end (out, depth, '}');
  g_string_append (out, "\n}\n");
  return g_string_free (out, FALSE);
}

gboolean
gst_cam_tuning_save_as (const GstCamTuning *self, GstCamTuningExtent extent,
    const gchar *path, GError **error)
{
  g_autofree gchar *text = gst_cam_tuning_write (self, extent);
  g_autofree gchar *name = g_filename_display_name (path);
  g_autoptr (GstCamJson) root =
      gst_cam_json_parse (name, text, strlen (text), error);
  g_autoptr (GstCamTuning) back = gst_cam_tuning_new ();
  g_autoptr (GError) cause = NULL;

  if (!root)
    return FALSE;
  gst_cam_tuning_read_own (back, root);
  if (gst_cam_json_finish (root, NULL, &cause) &&
      g_file_set_contents (path, text, -1, &cause))
    return TRUE;
  return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
      "The tuning was not saved. %s", cause->message);
}

gchar *
gst_cam_tuning_to_text (const GstCamTuning *self)
{
  return gst_cam_tuning_write (self, GST_CAM_TUNING_WHOLE);
}

gboolean
gst_cam_tuning_save (
    const GstCamTuning *self, const gchar *path, GError **error)
{
  return gst_cam_tuning_save_as (self, GST_CAM_TUNING_WHOLE, path, error);
}
