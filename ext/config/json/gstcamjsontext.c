/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Encodings and syntax. json-glib would not do: it loses lines, repeated keys
 * and the spelling of numbers, and each release lets other mistakes through. */

#include "ext/config/json/gstcamjsontext.h"
#include "ext/io/gstcamfail.h"

#include <math.h>
#include <string.h>

#define EXCERPT_BYTES 48
#define UTF8_BOM "\xef\xbb\xbf"

typedef struct
{
  const gchar *name;
  const gchar *at; /* into text that ends with its only NUL */
  guint line;
  GArray *items;
  GError **error;
} Scanner;

static gboolean scan_value (Scanner *self, gchar **key, guint depth);

gchar *
gst_cam_json_text_excerpt (const gchar *text, gssize length)
{
  const gsize size = length < 0 ? strlen (text) : (gsize) length;
  g_autofree gchar *valid =
      g_utf8_make_valid (text, (gssize) MIN (size, EXCERPT_BYTES));

  for (gchar *c = valid; *c; c++) {
    if (g_ascii_iscntrl (*c))
      *c = '?';
  }
  return g_strconcat (valid, size > EXCERPT_BYTES ? "..." : "", NULL);
}

gboolean
gst_cam_json_text_to_number (const gchar *text, gdouble *number)
{
  gchar *end;

  *number = g_ascii_strtod (text, &end);
  return end != text && *end == '\0' && isfinite (*number);
}

static gboolean G_GNUC_PRINTF (2, 3)
    fail (Scanner *self, const gchar *format, ...)
{
  g_autofree gchar *text = NULL;
  va_list args;

  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);
  return gst_cam_fail (self->error, GST_CAM_ERROR_CONFIG, "%s:%u: %s",
      self->name, self->line, text);
}

static gboolean
fail_expected (Scanner *self, const gchar *expected)
{
  g_autofree gchar *seen = NULL;

  if (!*self->at)
    return fail (self, "expected %s, but the file ends", expected);
  seen =
      gst_cam_json_text_excerpt (self->at, (gssize) strcspn (self->at, "\r\n"));
  return fail (self, "expected %s, found `%s`", expected, seen);
}

static gboolean
starts_with (const gchar *text, const gchar *prefix)
{
  /* g_str_has_prefix() would measure the whole rest of the file. */
  return strncmp (text, prefix, strlen (prefix)) == 0;
}

static gboolean
accept (Scanner *self, const gchar *token)
{
  if (!starts_with (self->at, token))
    return FALSE;
  self->at += strlen (token);
  return TRUE;
}

static void
advance (Scanner *self)
{
  if (self->at[0] == '\n' || (self->at[0] == '\r' && self->at[1] != '\n'))
    self->line++;
  self->at++;
}

static gboolean
skip_block_comment (Scanner *self)
{
  const guint first_line = self->line;

  while (!accept (self, "*/")) {
    if (!*self->at) {
      self->line = first_line;
      return fail (self, "this comment is never closed with */");
    }
    advance (self);
  }
  return TRUE;
}

/* No multi-byte character of GBK, Big5 or Shift JIS contains '*', '/' or a line
 * end, so comments need no decoding. */
static gboolean
skip_blanks (Scanner *self)
{
  for (;;) {
    if (g_ascii_isspace (*self->at)) {
      advance (self);
    } else if (accept (self, "//") || accept (self, "#")) {
      self->at += strcspn (self->at, "\r\n");
    } else if (accept (self, "/*")) {
      if (!skip_block_comment (self))
        return FALSE;
    } else if (!accept (self, UTF8_BOM) && !accept (self, "\u00a0") &&
        !accept (self, "\u3000")) {
      return TRUE;
    }
  }
}

/* The code unit of a \uXXXX escape, else 0. */
static guint
escaped_unit (const gchar *text)
{
  guint unit = 0;

  if (!starts_with (text, "\\u"))
    return 0;
  for (guint i = 2; i < 6; i++) {
    if (!g_ascii_isxdigit (text[i]))
      return 0;
    unit = unit * 16 + (guint) g_ascii_xdigit_value (text[i]);
  }
  return unit;
}

/* Returns the length, or 0 for an invalid escape, a NUL or half a surrogate
 * pair. */
static gsize
unescape (const gchar *text, gunichar *c)
{
  static const gchar letters[] = "\"\\/bfnrt";
  const gchar *letter = text[1] ? strchr (letters, text[1]) : NULL;

  *c = letter ? (guchar) "\"\\/\b\f\n\r\t"[letter - letters]
              : escaped_unit (text);
  if ((*c & 0xfc00) == 0xd800) {
    const guint low = escaped_unit (text + 6);

    *c = 0x10000 + ((*c & 0x3ff) << 10 | (low & 0x3ff));
    return (low & 0xfc00) == 0xdc00 ? 12 : 0;
  }
  if (*c == 0 || (*c & 0xfc00) == 0xdc00)
    return 0;
  return letter ? 2 : 6;
}

/* From behind the opening quote. Spaces around the content are dropped. */
static gboolean
scan_string (Scanner *self, gchar **text)
{
  g_autoptr (GString) content = g_string_new (NULL);

  while (!accept (self, "\"")) {
    gunichar c = g_utf8_get_char_validated (self->at, -1);
    const gsize length = c == '\\' ? unescape (self->at, &c)
                                   : (gsize) g_unichar_to_utf8 (c, NULL);

    if (!*self->at || *self->at == '\n' || *self->at == '\r')
      return fail (self, "a string lacks its closing quote");
    if (length == 0)
      return fail_expected (self, "an escape such as \\\\ for a backslash");
    if (!g_unichar_validate (c))
      return fail (self, "a string is not in UTF-8; save the file as UTF-8");
    g_string_append_unichar (content, c);
    self->at += length;
  }
  *text = g_strstrip (g_strdup (content->str));
  return TRUE;
}

static gboolean
scan_word (Scanner *self, gchar **text)
{
  g_autofree gchar *word = NULL;
  gssize length = 0;
  gdouble number;

  while (g_ascii_isalnum (self->at[length]) || self->at[length] == '+' ||
      self->at[length] == '-' || self->at[length] == '.')
    length++;
  word = g_ascii_strdown (self->at, length);

  if (g_str_equal (word, "true") || g_str_equal (word, "false") ||
      gst_cam_json_text_to_number (word, &number))
    *text = g_strndup (self->at, (gsize) length);
  else if (!g_str_equal (word, "null"))
    return fail_expected (
        self, "a number, text in double quotes, true, false, { or [");
  self->at += length;
  return TRUE;
}

static gboolean
scan_key (Scanner *self, gchar **key)
{
  if (!accept (self, "\""))
    return fail_expected (self, "a key in double quotes or }");
  if (!scan_string (self, key) || !skip_blanks (self))
    return FALSE;
  if (!accept (self, ":"))
    return fail_expected (self, "a colon after the key");
  return skip_blanks (self);
}

/* Fills the newest item. */
static gboolean
scan_container (Scanner *self, gboolean object, guint depth)
{
  const gchar *close = object ? "}" : "]";
  const guint index = self->items->len - 1;

  if (depth >= GST_CAM_JSON_MAX_DEPTH)
    return fail (self, "nested deeper than the limit of %d levels",
        GST_CAM_JSON_MAX_DEPTH);

  while (skip_blanks (self)) {
    g_autofree gchar *key = NULL;

    if (accept (self, close))
      return TRUE;
    if ((object && !scan_key (self, &key)) ||
        !scan_value (self, &key, depth + 1) || !skip_blanks (self))
      return FALSE;
    g_array_index (self->items, GstCamJsonItem, index).n_children++;
    if (!accept (self, ",") && *self->at != *close)
      return fail_expected (self, object ? "a comma or }" : "a comma or ]");
  }
  return FALSE;
}

/* Steals @key. */
static gboolean
scan_value (Scanner *self, gchar **key, guint depth)
{
  const guint index = self->items->len;
  GstCamJsonItem *item;

  if (index >= GST_CAM_JSON_MAX_VALUES)
    return fail (
        self, "more values than the limit of %d", GST_CAM_JSON_MAX_VALUES);
  g_array_set_size (self->items, index + 1);
  item = &g_array_index (self->items, GstCamJsonItem, index);
  *item = (GstCamJsonItem){ .line = self->line, .key = g_steal_pointer (key) };

  if (*self->at == '{' || *self->at == '[') {
    item->bracket = *self->at++;
    return scan_container (self, item->bracket == '{', depth);
  }
  return accept (self, "\"") ? scan_string (self, &item->text)
                             : scan_word (self, &item->text);
}

/* Not g_convert(): small images ship no iconv modules. */
static gchar *
decode_utf16 (const guint8 *data, gsize size, gboolean big_endian)
{
  g_autofree gunichar2 *units = g_new0 (gunichar2, size / 2 + 1);
  const guint high = big_endian ? 0 : 1;

  if (size % 2)
    return NULL;
  for (gsize i = 0; i < size / 2; i++) {
    units[i] = (gunichar2) (data[2 * i + high] << 8 | data[2 * i + 1 - high]);
    if (units[i] == 0)
      return NULL;
  }
  return g_utf16_to_utf8 (units, -1, NULL, NULL, NULL);
}

/* JSON starts with an ASCII character, so UTF-16 shows without a BOM too. */
static gchar *
decode (const guint8 *data, gsize size)
{
  if (size == 0)
    return g_strdup ("");
  if (size >= 2 && (data[0] == 0 || (data[0] == 0xfe && data[1] == 0xff)))
    return decode_utf16 (data, size, TRUE);
  if (size >= 2 && (data[1] == 0 || (data[0] == 0xff && data[1] == 0xfe)))
    return decode_utf16 (data, size, FALSE);
  return memchr (data, 0, size) ? NULL : g_strndup ((const gchar *) data, size);
}

static gboolean
scan_document (Scanner *self)
{
  gchar *no_key = NULL;

  if (!skip_blanks (self))
    return FALSE;
  if (*self->at != '{')
    return fail_expected (self, "a JSON object, starting with {");
  if (!scan_value (self, &no_key, 0) || !skip_blanks (self))
    return FALSE;
  return !*self->at || fail_expected (self, "nothing after the closing }");
}

static void
clear_item (gpointer data)
{
  g_free (((GstCamJsonItem *) data)->key);
  g_free (((GstCamJsonItem *) data)->text);
}

GArray *
gst_cam_json_items_new (void)
{
  GArray *items = g_array_new (FALSE, FALSE, sizeof (GstCamJsonItem));

  g_array_set_clear_func (items, clear_item);
  return items;
}

gchar *
gst_cam_json_text_decode (
    const gchar *name, const guint8 *data, gsize size, GError **error)
{
  gchar *text;

  if (size > GST_CAM_JSON_MAX_BYTES) {
    gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s: larger than the limit of %d MiB", name,
        GST_CAM_JSON_MAX_BYTES >> 20);
    return NULL;
  }
  text = decode (data, size);
  if (!text)
    gst_cam_fail (
        error, GST_CAM_ERROR_CONFIG, "%s: not text in UTF-8 or UTF-16", name);
  return text;
}

GArray *
gst_cam_json_text_parse (
    const gchar *name, const guint8 *data, gsize size, GError **error)
{
  g_autoptr (GArray) items = gst_cam_json_items_new ();
  g_autofree gchar *text = gst_cam_json_text_decode (name, data, size, error);
  Scanner scanner = { name, text, 1, items, error };

  return text && scan_document (&scanner) ? g_steal_pointer (&items) : NULL;
}
