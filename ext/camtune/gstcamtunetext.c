/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtunetext.h"

#include <string.h>

/* A number as GStreamer prints a double that is no binary fraction. */
#define LONG_NUMBER "(?<![\\w.\"\\\\])\\d+\\.\\d{12,}(?:e[+-]\\d+)?(?![\\w.])"

/* With the fewest digits that read back as @number. */
static void
append_number (GString *text, gdouble number)
{
  static const gchar *const formats[] = { "%.15g", "%.16g", "%.17g" };
  gchar digits[G_ASCII_DTOSTR_BUF_SIZE];

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_ascii_formatd (digits, sizeof digits, formats[i], number);
    if (g_ascii_strtod (digits, NULL) == number)
      break;
  }
  g_string_append (text, digits);
}

static gboolean
shorten_number (
    const GMatchInfo *match, GString *text, G_GNUC_UNUSED gpointer data)
{
  g_autofree gchar *number = g_match_info_fetch (match, 0);

  append_number (text, g_ascii_strtod (number, NULL));
  return FALSE;
}

/* Takes @text. */
static gchar *
shorten_numbers (gchar *text)
{
  g_autofree gchar *given = text;
  g_autoptr (GRegex) regex = g_regex_new (LONG_NUMBER, G_REGEX_RAW, 0, NULL);

  return given ? g_regex_replace_eval (
                     regex, given, -1, 0, 0, shorten_number, NULL, NULL)
               : NULL;
}

/* Each has a point, by which GStreamer's parser knows a double. */
static gchar *
text_of_numbers (const GValue *array)
{
  GString *text = g_string_new ("<");

  for (guint i = 0; i < gst_value_array_get_size (array); i++) {
    const gsize start = g_string_append (text, i ? "," : "")->len;

    append_number (
        text, g_value_get_double (gst_value_array_get_value (array, i)));
    if (!strpbrk (text->str + start, ".e"))
      g_string_append (text, ".0");
  }
  return g_string_free (g_string_append_c (text, '>'), FALSE);
}

static gchar *
text_of_single (const GValue *value)
{
  if (G_VALUE_HOLDS_STRING (value))
    return g_value_dup_string (value);
  if (G_VALUE_HOLDS_OBJECT (value) ||
      (G_VALUE_HOLDS_BOXED (value) && !g_value_get_boxed (value)))
    return NULL;
  if (GST_VALUE_HOLDS_STRUCTURE (value))
    return shorten_numbers (
        gst_structure_to_string (g_value_get_boxed (value)));
  if (G_VALUE_HOLDS_ENUM (value)) {
    const GEnumValue *choice = g_enum_get_value (
        g_type_class_peek (G_VALUE_TYPE (value)), g_value_get_enum (value));

    return choice ? g_strdup (choice->value_nick) : NULL;
  }
  if (G_VALUE_HOLDS_DOUBLE (value)) {
    GString *text = g_string_new (NULL);

    append_number (text, g_value_get_double (value));
    return g_string_free (text, FALSE);
  }
  return gst_value_serialize (value);
}

/* As the manual writes `boxes`; GStreamer's own form is all backslashes. */
static gchar *
text_of_texts (const GValue *array)
{
  GString *text = g_string_new ("<");

  for (guint i = 0; i < gst_value_array_get_size (array); i++) {
    g_autofree gchar *entry =
        text_of_single (gst_value_array_get_value (array, i));

    g_string_append (text, i ? ",\"" : "\"");
    for (const gchar *c = entry; c && *c; c++)
      g_string_append_printf (
          text, "%s%c", strchr ("\"\\", *c) ? "\\" : "", *c);
    g_string_append_c (text, '"');
  }
  return g_string_free (g_string_append_c (text, '>'), FALSE);
}

gchar *
gst_cam_tune_text_of (const GValue *value)
{
  if (!GST_VALUE_HOLDS_ARRAY (value))
    return text_of_single (value);
  if (!gst_value_array_get_size (value) ||
      G_VALUE_HOLDS_DOUBLE (gst_value_array_get_value (value, 0)))
    return text_of_numbers (value);
  return text_of_texts (value);
}
