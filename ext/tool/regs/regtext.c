/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/regtext.h"

#include <string.h>

#include "ext/config/json/gstcamjsontext.h"
#include "ext/io/gstcamfail.h"

#define BLANKS " \t\v\f"
#define NAME_CHARACTERS G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_"

typedef struct
{
  ToolRows *rows;
  /* In a section of OmniVision's tool. */
  gboolean is_ovd;
  gboolean has_begun;
  gboolean has_ended;
} Reader;

static gboolean
parse_number (const gchar *text, guint base, guint32 max, guint32 *value)
{
  const gboolean prefixed = text[0] == '0' && g_ascii_tolower (text[1]) == 'x';
  gchar *end;
  const guint64 number = g_ascii_strtoull (text, &end, prefixed ? 16 : base);

  *value = (guint32) number;
  return g_ascii_isxdigit (text[0]) && end != text && number <= max &&
      !end[strspn (end, base == 16 ? "uUlLhH" : "uUlL")];
}

gboolean
tool_regtext_parse_hex (const gchar *text, guint bytes, guint32 *value)
{
  return parse_number (text, 16, tool_capacity (bytes), value);
}

static gboolean
is_hex (const gchar *word)
{
  guint32 value;

  return tool_regtext_parse_hex (word, 4, &value);
}

static gboolean
has_prefix (const gchar *word)
{
  return g_ascii_strncasecmp (word, "0x", 2) == 0;
}

/* Blanks all comments but those after a semicolon, in which no other may begin
 * that would outlast the line. */
static void
blank_comments (gchar *at)
{
  gboolean after_semicolon = FALSE;

  while (*at) {
    const gchar *end = at;

    after_semicolon = *at == ';' ? at[1 + strspn (at + 1, BLANKS)] != '/'
                                 : after_semicolon && *at != '\n';
    if (*at == '#' || (at[0] == '/' && at[1] == '/')) {
      end += strcspn (at, "\n");
    } else if (at[0] == '/' && at[1] == '*') {
      for (end += 2; *end && (end[0] != '*' || end[1] != '/') &&
           !(after_semicolon && *end == '\n');)
        end++;
      if (!*end && !after_semicolon)
        return;
      end += *end == '*' ? 2 : 0;
    } else {
      at++;
    }
    for (; at < end; at++)
      *at = *at == '\n' ? '\n' : ' ';
  }
}

static GStrv
split_lines (const gchar *original)
{
  g_autofree gchar *text = g_strdup (original);
  GStrv lines;

  blank_comments (text);
  lines = g_strsplit_set (text, "\n", -1);
  for (GStrv line = lines; *line; line++)
    g_strstrip (*line);
  return lines;
}

/* The name of the section that @line begins, or NULL. */
static gchar *
read_heading (const gchar *line)
{
  const gsize length = strcspn (line, "]");

  if (line[0] == '@' && line[1] == '@')
    return g_strstrip (g_strdup (line + 2));
  return line[0] == '[' && line[length] &&
          strchr (";", line[length + 1 + strspn (line + length + 1, BLANKS)])
      ? g_strstrip (g_strndup (line + 1, length - 1))
      : NULL;
}

gboolean
tool_regtext_is_c (const gchar *text)
{
  g_auto (GStrv) lines = split_lines (text);

  if (g_regex_match_simple (
          "^[ \\t]*+#[ \\t]*+(define[ \\t]++[A-Z_]{2}|"
          "include[ \\t]*+[\"<]|if(n?def)?[ \\t]++\\w++[ \\t]*+$)",
          text, G_REGEX_RAW | G_REGEX_MULTILINE, 0))
    return TRUE;
  for (GStrv line = lines; *line; line++) {
    g_autofree gchar *heading = read_heading (*line);
    const gchar sign = (*line)[strcspn (*line, "{(;")];

    if (!heading && (sign == '{' || sign == '(') && !g_ascii_isdigit (**line))
      return TRUE;
  }
  return FALSE;
}

static GStrv
split_words (const gchar *text, gsize length)
{
  g_autofree gchar *copy = g_strndup (text, length);
  GStrv words = g_strsplit_set (copy, BLANKS ",=:", -1);
  guint count = 0;

  for (GStrv word = words; *word; word++) {
    if (**word)
      words[count++] = *word;
    else
      g_free (*word);
  }
  words[count] = NULL;
  return words;
}

static gboolean
read_write (Reader *self, const gchar *address, const gchar *value, guint base,
    GError **error)
{
  const GstCamRegisterBus *bus = self->rows->bus;
  guint32 numbers[2];

  if (!tool_regtext_parse_hex (address, bus->register_bytes, &numbers[0]))
    return tool_rows_fail (self->rows, error,
        "\"%.40s\" is no address of %u bits.", address,
        8 * bus->register_bytes);
  if (!parse_number (value, base, tool_capacity (bus->data_bytes), &numbers[1]))
    return tool_rows_fail (self->rows, error,
        "\"%.40s\" is no value of %u bits.", value, 8 * bus->data_bytes);
  if (numbers[0] == G_MAXUINT16 && self->rows->file)
    tool_rows_warn (self->rows,
        "0xffff is taken as an address; for a wait, write \"delay\".");
  return tool_rows_write (self->rows,
      (ToolWrite){ .address = numbers[0], .value = numbers[1] }, error);
}

/* As in "delay 10", "sleep 500 us", or OmniVision's "sl 10 10". */
static gboolean
read_delay (Reader *self, GStrv words, ToolMarker unit, GError **error)
{
  g_autofree gchar *text =
      words[1] && words[2] && !words[3] && g_str_equal (words[1], words[2])
      ? g_strdup (words[1])
      : g_strjoinv (
            words[1] && words[2] && g_ascii_isalpha (*words[2]) ? "" : " ",
            words + 1);
  const gsize length = strlen (text);
  guint32 time;

  if (length > 2 && strchr ("mMuU", text[length - 2]) &&
      g_ascii_tolower (text[length - 1]) == 's') {
    unit = g_ascii_tolower (text[length - 2]) == 'u' ? TOOL_MARKER_DELAY_US
                                                     : TOOL_MARKER_DELAY_MS;
    text[length - 2] = 0;
  }
  return parse_number (text, 10, G_MAXUINT32, &time)
      ? tool_rows_wait (self->rows, time, unit, error)
      : tool_rows_fail (self->rows, error, "\"%.40s\" is no delay.", text);
}

/* In onsemi's files, a value beside an address with 0x is decimal. */
static guint
base_beside (const gchar *address)
{
  return has_prefix (address) ? 10 : 16;
}

/* "REG_BURST = address, value, value..." */
static gboolean
read_burst (Reader *self, GStrv words, GError **error)
{
  const GstCamRegisterBus *bus = self->rows->bus;
  guint32 address = 0;

  tool_regtext_parse_hex (words[0], 2, &address);
  for (guint i = 1; words[i]; i++) {
    gchar text[16];

    g_snprintf (text, sizeof text, "0x%x", address);
    if (!read_write (self, i > 1 ? text : words[0], words[i],
            base_beside (words[0]), error))
      return FALSE;
    address += bus->register_bytes == 2 ? bus->data_bytes : 1;
  }
  return TRUE;
}

/* "BITFIELD = address, mask, value" */
static gboolean
read_bit_field (Reader *self, GStrv words, GError **error)
{
  guint32 n[3] = { 0 };

  for (guint i = 0; i < 3; i++) {
    if (!parse_number (words[i], base_beside (words[0]), G_MAXUINT16, &n[i]))
      return tool_rows_fail (
          self->rows, error, "\"%.40s\" is no number of 16 bits.", words[i]);
  }
  if (!n[1] || n[1] > tool_capacity (self->rows->bus->data_bytes) ||
      n[2] << g_bit_nth_lsf (n[1], -1) & ~n[1])
    return tool_rows_fail (self->rows, error,
        "the mask 0x%x does not fit the value or the register.", n[1]);
  return tool_rows_write (self->rows,
      (ToolWrite){ .address = n[0],
          .value = n[2] << g_bit_nth_lsf (n[1], -1),
          .mask = n[1] },
      error);
}

/* Whether several pairs share the line: their addresses are written alike. */
static gboolean
are_pairs (GStrv words, guint count)
{
  for (guint i = 0; count % 2 == 0 && i < count; i += 2) {
    if (strlen (words[i]) != strlen (words[0]) ||
        (count > 2 && strlen (words[i]) <= strlen (words[i + 1])))
      return FALSE;
  }
  return count > 0 && count % 2 == 0;
}

static gboolean
read_numbers (Reader *self, GStrv words, guint base, GError **error)
{
  const guint count = g_strv_length (words);
  g_autofree gchar *all = g_strjoinv (" ", words);
  g_autofree gchar *seen = gst_cam_json_text_excerpt (all, -1);
  guint32 chip;

  if (count == 3 && strlen (words[0]) <= (has_prefix (words[0]) ? 4U : 2U) &&
      tool_regtext_parse_hex (words[0], 1, &chip))
    return tool_rows_check_chip (self->rows, chip, error) &&
        read_write (self, words[1], words[2], base, error);
  if (!are_pairs (words, count))
    return tool_rows_fail (self->rows, error,
        "expected an address and a value, found \"%s\".", seen);
  for (guint i = 0; i < count; i += 2) {
    if (!read_write (self, words[i], words[i + 1], base, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
is_keyword (const gchar *word, const gchar *keyword)
{
  return g_ascii_strcasecmp (word, keyword) == 0;
}

static ToolMarker
find_marker (const gchar *word)
{
  if (is_keyword (word, "sl"))
    return TOOL_MARKER_DELAY_MS;
  return word[strspn (word, NAME_CHARACTERS)] ? TOOL_MARKER_NONE
                                              : tool_name_to_marker (word);
}

/* Of a table that was saved from a spreadsheet. */
static gboolean
is_column_heading (GStrv words, guint count)
{
  return count >= 2 && count <= 3 &&
      tool_name_to_column (words[count - 2]) == TOOL_COLUMN_ADDRESS &&
      tool_name_to_column (words[count - 1]) == TOOL_COLUMN_VALUE;
}

static gboolean
read_statement (Reader *self, GStrv words, GError **error)
{
  const guint count = g_strv_length (words);
  const ToolMarker marker = find_marker (words[0]);
  const gboolean is_first = !self->has_begun;

  self->has_begun = TRUE;
  if (self->has_ended) {
    tool_rows_warn (self->rows, "this follows the end, and is left out.");
  } else if (marker == TOOL_MARKER_END && count <= 2) {
    self->has_ended = TRUE;
  } else if (marker > TOOL_MARKER_END) {
    return read_delay (self, words, marker, error);
  } else if (is_keyword (words[0], "REG_BURST") && count > 2) {
    return read_burst (self, words + 1, error);
  } else if (is_keyword (words[0], "BITFIELD") && count == 4) {
    return read_bit_field (self, words + 1, error);
  } else if (is_keyword (words[0], "REG") && count == 3) {
    return read_numbers (self, words + 1, base_beside (words[1]), error);
  } else if (tool_name_has (words[0], "W WR WRITE") && count > 2) {
    return read_numbers (self, words + 1, 16, error);
  } else if (self->is_ovd && count > 2 &&
      (is_keyword (words[0], "100") || is_keyword (words[0], "102"))) {
    tool_rows_warn (
        self->rows, "this sets up OmniVision's tool, and is left out.");
  } else if (!is_first || !is_column_heading (words, count)) {
    return read_numbers (self, words, 16, error);
  }
  return TRUE;
}

/* A semicolon leads to a comment, unless what follows is written like the row
 * before it. @is_close: there is no blank before the semicolon. */
static gboolean
is_further_row (GStrv before, GStrv words, gboolean is_close)
{
  const guint count = g_strv_length (words);

  if (count < 2)
    return FALSE;
  if (find_marker (words[0]) > TOOL_MARKER_END)
    return is_close && count == 2 && g_ascii_isdigit (words[1][0]);
  if (!is_hex (words[0]))
    return is_hex (words[1]) &&
        (is_keyword (words[0], before[0]) || is_keyword (words[0], "REG"));
  if (has_prefix (words[0]) && has_prefix (words[1]) && is_close)
    return TRUE;
  return is_hex (words[count - 1]) &&
      (!is_hex (before[0]) ||
          (count == g_strv_length (before) &&
              (has_prefix (words[0]) ||
                  strlen (words[0]) == strlen (before[0]))));
}

static gboolean
read_line (Reader *self, const gchar *line, GError **error)
{
  g_auto (GStrv) before = NULL;
  gboolean is_close = FALSE;

  for (;;) {
    const gsize length = strcspn (line, ";");
    g_auto (GStrv) words = split_words (line, length);

    if (!words[0] || (before && !is_further_row (before, words, is_close)))
      return TRUE;
    if (!read_statement (self, words, error))
      return FALSE;
    if (!line[length])
      return TRUE;
    is_close = !g_ascii_isspace (line[length - 1]);
    line += length + 1;
    g_strfreev (before);
    before = g_steal_pointer (&words);
  }
}

static gboolean
check_sections (
    ToolRows *rows, GStrv lines, const gchar *wanted, GError **error)
{
  g_autoptr (GString) names = g_string_new (NULL);
  guint count = 0;

  for (; *lines; lines++) {
    g_autofree gchar *heading = read_heading (*lines);

    if (heading)
      g_string_append_printf (names, " [%s]", heading);
    count += heading && (!wanted || g_str_equal (heading, wanted));
  }
  return count == 1 || (count == 0 && !wanted) ||
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "%s: --table has to name exactly one of the file's sections:%.1000s",
          rows->file ? rows->file : "",
          names->len ? names->str : " there is none");
}

gboolean
tool_regtext_read (
    ToolRows *rows, const gchar *text, const gchar *section, GError **error)
{
  g_auto (GStrv) lines = split_lines (text);
  Reader reader = { .rows = rows };
  gboolean is_wanted = !section;

  if (!check_sections (rows, lines, section, error))
    return FALSE;
  for (guint i = 0; lines[i]; i++) {
    g_autofree gchar *heading = read_heading (lines[i]);

    rows->line = i + 1;
    if (heading) {
      is_wanted = !section || g_str_equal (heading, section);
      reader.is_ovd = lines[i][0] == '@';
    } else if (is_wanted && !read_line (&reader, lines[i], error)) {
      return FALSE;
    }
  }
  return TRUE;
}
