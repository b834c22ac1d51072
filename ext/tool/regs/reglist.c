/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/reglist.h"

#include "ext/config/json/gstcamreadfile.h"
#include "ext/config/sensor/gstcamsequence.h"
#include "ext/io/gstcamfile.h"

#define MAX_FILE_BYTES (4U << 20)
#define BOM "\xef\xbb\xbf"
#define SPACE " \t\r\n"

typedef struct
{
  const GstCamRegisterBus *bus;
  GArray *rows;
  /* 0 for the numbers of C. */
  guint base;
  gboolean ended;
  /* What an error is about. */
  const gchar *place;
} Parser;

static guint32
capacity (guint bytes)
{
  return G_MAXUINT32 >> (32 - 8 * bytes);
}

static gboolean
parse_number (const gchar *text, guint base, guint32 max, guint32 *value)
{
  gchar *end;
  const guint64 number = g_ascii_strtoull (text, &end, base);

  *value = (guint32) number;
  return g_ascii_isxdigit (text[0]) && end != text &&
      !end[strspn (end, "uUlL")] && number <= max;
}

gboolean
tool_reglist_parse_hex (const gchar *text, guint bytes, guint32 *value)
{
  return parse_number (text, 16, capacity (bytes), value);
}

GstCamRegister
tool_reglist_register (const GstCamRegisterBus *bus, guint32 address)
{
  return (GstCamRegister){ .address = (guint16) address,
    .page = GST_CAM_NO_PAGE,
    .bytes = (guint8) bus->data_bytes,
    .mask = capacity (bus->data_bytes) };
}

static gboolean
matches (const gchar *pattern, const gchar *word)
{
  return g_regex_match_simple (
      pattern, word, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

static gboolean
add_row (Parser *self, const gchar *key, const gchar *value, GError **error)
{
  const GstCamRegisterBus *bus = self->bus;
  GstCamRegisterWrite row = { .target.page = GST_CAM_NO_PAGE };
  guint32 number;

  if (parse_number (key, self->base, capacity (bus->register_bytes), &number)) {
    row.target = tool_reglist_register (bus, number);
    if (!parse_number (value, self->base, row.target.mask, &row.value))
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "\"%.40s\" is no value of %u bits.", value, 8 * bus->data_bytes);
  } else if (matches ("(^|_)(END|NULL|EOF|TERM)$", key)) {
    self->ended = TRUE;
    return TRUE;
  } else if (matches ("(^|_)(DELAY|DLY|WAIT|SLEEP)(_MS)?$", key)) {
    if (!parse_number (value, 0, GST_CAM_MAX_SLEEP_US / 1000, &number))
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "\"%.40s\" is no delay of up to %u ms.", value,
          GST_CAM_MAX_SLEEP_US / 1000);
    row.sleep_us = number * 1000;
  } else {
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "\"%.40s\" is no address of %u bits.", key, 8 * bus->register_bytes);
  }
  g_array_append_val (self->rows, row);
  return TRUE;
}

/* @text is one row, or nothing. */
static gboolean
add_pair (Parser *self, const gchar *text, gsize length, GError **error)
{
  g_autofree gchar *copy = g_strndup (text, length);
  g_auto (GStrv) parts = g_strsplit_set (copy, SPACE ",=:", -1);
  const gchar *words[2] = { NULL };
  guint count = 0;

  self->place = text + strspn (text, SPACE);
  for (gchar **part = parts; *part; part++) {
    if (**part && count++ < G_N_ELEMENTS (words))
      words[count - 1] = *part;
  }
  if (count == 2)
    return add_row (self, words[0], words[1], error);
  return count == 0 ||
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "expected an address and a value, found \"%.40s\".",
          g_strstrip (copy));
}

static gboolean
parse_lines (Parser *self, const gchar *text, GError **error)
{
  self->base = 16;
  while (*text && !self->ended) {
    if (!add_pair (self, text, strcspn (text, "#;\n"), error))
      return FALSE;
    text += strcspn (text, "\n");
    text += *text == '\n';
  }
  return TRUE;
}

/* From after the opening brace. Rows have braces of their own, or none. */
static gboolean
parse_array (Parser *self, const gchar *text, gboolean closed, GError **error)
{
  while (!self->ended) {
    gboolean braced;
    gsize length;

    text += strspn (text, SPACE ",");
    self->place = text;
    if (*text == '}' || (!*text && !closed))
      break;
    braced = *text == '{';
    text += braced;
    length = strcspn (text, braced ? "}" : ",}");
    if (!braced && text[length] == ',')
      length += 1 + strcspn (text + length + 1, ",}");
    if (!text[length])
      return gst_cam_fail (
          error, GST_CAM_ERROR_CONFIG, "the array has no end.");
    if (!add_pair (self, text, length, error))
      return FALSE;
    text += length + (braced ? 1 : 0);
  }
  return TRUE;
}

/* Lines keep their numbers. */
static void
blank_comments (gchar *text)
{
  if (g_str_has_prefix (text, BOM))
    memset (text, ' ', strlen (BOM));
  while (*text) {
    const gchar *end = NULL;

    if (text[0] == '/' && text[1] == '/') {
      end = text + strcspn (text, "\n");
    } else if (text[0] == '/' && text[1] == '*') {
      end = strstr (text + 2, "*/");
      if (!end)
        return;
      end += 2;
    } else {
      text++;
    }
    for (; end && text < end; text++)
      *text = *text == '\n' ? '\n' : ' ';
  }
}

/* Sets @body to what follows the array's brace, or to NULL without arrays. */
static gboolean
find_array (
    const gchar *text, const gchar *table, const gchar **body, GError **error)
{
  g_autoptr (GRegex) head = g_regex_new (
      "\\b(\\w++)\\s*+(\\[[^][]*+]\\s*+){1,2}=\\s*+{", G_REGEX_RAW, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  g_autoptr (GString) names = g_string_new (NULL);
  guint count = 0;

  *body = NULL;
  for (g_regex_match (head, text, 0, &match); g_match_info_matches (match);
       g_match_info_next (match, NULL)) {
    g_autofree gchar *name = g_match_info_fetch (match, 1);
    gint end;

    g_string_append_printf (names, " %s", name);
    if ((!table || g_str_equal (name, table)) &&
        g_match_info_fetch_pos (match, 0, NULL, &end)) {
      *body = text + end;
      count++;
    }
  }
  if (count == 1 || (count == 0 && !table))
    return TRUE;
  return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
      "--table has to name exactly one of the file's arrays:%.1000s",
      names->len ? names->str : " there is none");
}

static gboolean
parse (Parser *self, const gchar *text, const gchar *table, GError **error)
{
  const gchar *body;

  if (!find_array (text, table, &body, error))
    return FALSE;
  if (body)
    return parse_array (self, body, TRUE, error);
  if (text[strspn (text, SPACE)] == '{')
    return parse_array (self, text, FALSE, error);
  return parse_lines (self, text, error);
}

static GArray *
finish (Parser *self, GError **error)
{
  if (self->rows->len > 0)
    return g_array_ref (self->rows);
  gst_cam_fail (error, GST_CAM_ERROR_CONFIG, "The list has no registers.");
  return NULL;
}

GArray *
tool_reglist_load (const gchar *path, const gchar *table,
    const GstCamRegisterBus *bus, GError **error)
{
  g_autoptr (GBytes) bytes = gst_cam_read_file (path, MAX_FILE_BYTES, error);
  g_autoptr (GArray) rows =
      g_array_new (FALSE, FALSE, sizeof (GstCamRegisterWrite));
  g_autofree gchar *text = NULL;
  Parser parser = { .bus = bus, .rows = rows };
  guint line = 1;
  gsize size;

  if (!bytes)
    return NULL;
  size = g_bytes_get_size (bytes);
  text = g_strndup (size ? g_bytes_get_data (bytes, NULL) : "", size);
  if (size > MAX_FILE_BYTES || strlen (text) != size) {
    gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s: expected up to 4 MiB of text, and not in UTF-16.", path);
    return NULL;
  }
  blank_comments (text);
  if (parse (&parser, text, table, error))
    return finish (&parser, error);

  for (const gchar *c = text; parser.place && c < parser.place; c++)
    line += *c == '\n';
  if (parser.place)
    g_prefix_error (error, "%s:%u: ", path, line);
  else
    g_prefix_error (error, "%s: ", path);
  return NULL;
}

GArray *
tool_reglist_from_words (
    gchar **words, const GstCamRegisterBus *bus, GError **error)
{
  g_autoptr (GArray) rows =
      g_array_new (FALSE, FALSE, sizeof (GstCamRegisterWrite));
  g_autofree gchar *text = g_strjoinv ("\n", words);
  Parser parser = { .bus = bus, .rows = rows };

  return parse_lines (&parser, text, error) ? finish (&parser, error) : NULL;
}
