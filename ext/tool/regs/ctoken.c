/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/ctoken.h"

#include <string.h>

#include "ext/config/json/gstcamjsontext.h"
#include "ext/io/gstcamfail.h"

#define NAME_CHARACTERS G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_"
#define QUOTE_LENGTH 64

gboolean
tool_token_fail (
    const ToolToken *token, GError **error, const gchar *format, ...)
{
  g_autofree gchar *text = NULL;
  va_list args;

  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);
  gst_cam_fail (
      error, GST_CAM_ERROR_CONFIG, "%s:%u: %s", token->file, token->line, text);
  return FALSE;
}

/* A string ends with its line at the latest. An apostrophe that begins no
 * character is a token by itself. */
static gsize
measure_string (const gchar *text)
{
  const gboolean is_character = text[0] == '\'';
  gsize i = 1;

  for (; text[i] && text[i] != '\n' && (!is_character || i < 8); i++) {
    if (text[i] == text[0])
      return i + 1;
    i += text[i] == '\\' && text[i + 1] && text[i + 1] != '\n';
  }
  return is_character ? 1 : i;
}

static gsize
measure (const gchar *text, guint8 *kind)
{
  static const gchar *const operators[] = { "...", "<<", ">>",
    "<=", ">=", "==", "!=", "&&", "||", "->", "##", "++", "--",
    "|=", "+=", "&=" };

  *kind = g_ascii_isdigit (*text)               ? TOOL_TOKEN_NUMBER
      : g_ascii_isalpha (*text) || *text == '_' ? TOOL_TOKEN_NAME
      : *text == '"' || *text == '\''           ? TOOL_TOKEN_STRING
                                                : TOOL_TOKEN_OTHER;
  if (*kind == TOOL_TOKEN_NUMBER)
    return strspn (text, NAME_CHARACTERS ".");
  if (*kind == TOOL_TOKEN_NAME)
    return strspn (text, NAME_CHARACTERS);
  if (*kind == TOOL_TOKEN_STRING)
    return measure_string (text);
  for (guint i = 0; i < G_N_ELEMENTS (operators); i++) {
    if (strncmp (text, operators[i], strlen (operators[i])) == 0)
      return strlen (operators[i]);
  }
  return 1;
}

/* Of a backslash that continues its line; else 0. */
static gsize
measure_splice (const gchar *text)
{
  const gsize blanks = *text == '\\' ? strspn (text + 1, " \t") : 0;

  return *text == '\\' && text[1 + blanks] == '\n' ? blanks + 2 : 0;
}

/* Of a comment, a blank or a splice; 0 for a token or an endless comment. */
static gsize
measure_gap (const gchar *text)
{
  const gchar *end = text + 2;

  if (text[0] == '/' && text[1] == '*') {
    while (*end && (end[0] != '*' || end[1] != '/'))
      end++;
    return *end ? (gsize) (end + 2 - text) : 0;
  }
  if (text[0] == '/' && text[1] == '/')
    return strcspn (text, "\n");
  return g_ascii_isspace (*text) ? 1 : measure_splice (text);
}

GArray *
tool_tokenize (
    const gchar *text, const gchar *file, GStringChunk *strings, GError **error)
{
  g_autoptr (GArray) tokens =
      g_array_sized_new (FALSE, FALSE, sizeof (ToolToken), 1);
  ToolToken next = { .file = file, .line = 1, .begins_line = TRUE };

  while (*text) {
    gsize length = measure_gap (text);

    if (length) {
      next.begins_line |= *text == '\n';
      next.follows_space = TRUE;
      for (; length > 0; length--)
        next.line += *text++ == '\n';
      continue;
    }
    if (text[0] == '/' && text[1] == '*') {
      tool_token_fail (&next, error, "this comment has no end.");
      return NULL;
    }
    length = measure (text, &next.kind);
    next.text = g_string_chunk_insert_len (strings, text, (gssize) length);
    g_array_append_val (tokens, next);
    next.begins_line = next.follows_space = FALSE;
    text += length;
  }
  return g_steal_pointer (&tokens);
}

ToolSpan
tool_span_of (const GArray *tokens)
{
  const ToolToken *first = (const ToolToken *) (gconstpointer) tokens->data;

  return (ToolSpan){ first, first ? first + tokens->len : NULL };
}

gboolean
tool_span_sees (ToolSpan span, const gchar *text)
{
  return span.at < span.end && strcmp (span.at->text, text) == 0;
}

gboolean
tool_span_takes (ToolSpan *span, const gchar *text)
{
  const gboolean seen = tool_span_sees (*span, text);

  if (seen)
    span->at++;
  return seen;
}

ToolSpan
tool_span_take_until (ToolSpan *span, const gchar *stops)
{
  const ToolToken *start = span->at;

  for (guint depth = 0; span->at < span->end; span->at++) {
    const gchar *text = span->at->text;

    if (span->at->kind != TOOL_TOKEN_OTHER || !text[0] || text[1])
      continue;
    if (depth == 0 && (strchr (stops, *text) || strchr (")]}", *text)))
      break;
    depth += strchr ("([{", *text) != NULL;
    depth -= strchr (")]}", *text) != NULL;
  }
  return (ToolSpan){ start, span->at };
}

gboolean
tool_span_take_brackets (ToolSpan *span, ToolSpan *inside)
{
  const gchar opening = span->at++->text[0];

  *inside = tool_span_take_until (span, "");
  return tool_span_takes (span,
      opening == '('       ? ")"
          : opening == '[' ? "]"
                           : "}");
}

gchar *
tool_span_quote (ToolSpan span)
{
  g_autoptr (GString) text = g_string_new (NULL);

  for (; span.at < span.end && text->len < QUOTE_LENGTH; span.at++) {
    if (text->len && span.at->follows_space)
      g_string_append_c (text, ' ');
    g_string_append (text, span.at->text);
  }
  return gst_cam_json_text_excerpt (text->str, -1);
}
