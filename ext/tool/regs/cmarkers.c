/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/cmarkers.h"

/* How far an operand, and what a comparison leads to, may reach. */
#define MAX_OPERAND 16
#define MAX_STATEMENT 48
#define MAX_MARKERS 256
#define FIRST_HIGH_MARKER 0xfff0

typedef struct
{
  gint64 value;
  ToolMarker kind;
  /* The number is also a register's, as 0xff often is. */
  gboolean only_last;
} Marker;

struct _ToolMarkers
{
  ToolSource *source;
  guint32 max_address;
  /* Of Marker; those from the code come first. */
  GArray *known;
};

static void
add (ToolMarkers *self, gint64 value, ToolMarker kind, gboolean only_last)
{
  const Marker marker = { value, kind, only_last };

  if (self->known->len < MAX_MARKERS)
    g_array_append_val (self->known, marker);
}

static gboolean
is_high (gint64 value)
{
  return (value >= FIRST_HIGH_MARKER && value <= G_MAXUINT16) ||
      (value < 0 && value >= -16) ||
      (value >= G_MAXUINT32 - 15 && value <= G_MAXUINT32);
}

/* Whether drivers use such a number for a marker. */
static gboolean
is_customary (const ToolMarkers *self, gint64 value)
{
  return is_high (value) ||
      (self->max_address > 0xff ? value == 0 || value == 1 : value == 0xff);
}

/* A macro for whole rows may be called a delay and also write. */
static guint
visit_pure_marker (const gchar *name, gconstpointer data)
{
  const ToolMarkers *self = data;

  return tool_name_is_only_marker (name) &&
          !tool_macros_is_list (self->source->unit->macros, name)
      ? tool_name_to_marker (name)
      : 0;
}

/* What the branch does that begins within @rest, the tail of a condition. */
static ToolMarker
read_branch (ToolSpan rest)
{
  ToolMarker kind = TOOL_MARKER_NONE;

  rest.end = rest.at + MIN (rest.end - rest.at, MAX_STATEMENT);
  tool_span_take_until (&rest, ";:");
  while (tool_span_takes (&rest, ")") || tool_span_takes (&rest, "{") ||
      tool_span_takes (&rest, ":"))
    ;
  if (tool_span_sees (rest, "break") || tool_span_sees (rest, "return"))
    return TOOL_MARKER_END;

  rest = tool_span_take_until (&rest, ";");
  if (rest.end - rest.at > 2 && g_str_equal (rest.at[1].text, "("))
    kind = tool_name_to_marker (rest.at->text);
  for (; kind == TOOL_MARKER_DELAY_US && rest.at < rest.end; rest.at++) {
    if (tool_span_sees (rest, "*") || tool_span_sees (rest, "<<"))
      return TOOL_MARKER_DELAY_MS;
  }
  return kind == TOOL_MARKER_END ? TOOL_MARKER_NONE : kind;
}

static gboolean
ends_operand (const ToolToken *token)
{
  static const gchar *const signs[] = { "&&", "||", "?", ":", ";", ",", "{",
    "}", "=", "return", NULL };

  return g_strv_contains (signs, token->text);
}

/* The operand beside @sign, in the direction @step, within @body. */
static ToolSpan
find_operand (ToolSpan body, const ToolToken *sign, gint step)
{
  const ToolToken *at = sign;
  gint depth = 0;

  for (guint i = 0; i < MAX_OPERAND; i++) {
    if (step > 0 ? at + 1 >= body.end : at <= body.at)
      break;
    depth += step *
        (g_str_equal (at[step].text, "(") - g_str_equal (at[step].text, ")"));
    if (depth < 0 || ends_operand (&at[step]))
      break;
    at += step;
  }
  return step > 0 ? (ToolSpan){ sign + 1, at + 1 } : (ToolSpan){ at, sign };
}

/* As in regs[i].addr, reg or table[i][0]. */
static gboolean
is_address (ToolSpan operand)
{
  if (tool_span_is_empty (operand))
    return FALSE;
  return tool_name_to_column (operand.end[-1].text) == TOOL_COLUMN_ADDRESS ||
      g_str_equal (operand.end[-1].text, "]");
}

/* @sign is ==, != or `case`. */
static void
read_comparison (ToolMarkers *self, ToolSpan body, const ToolToken *sign)
{
  const gboolean is_case = sign->kind == TOOL_TOKEN_NAME;
  const ToolSpan right = find_operand (body, sign, 1);
  ToolSpan constant = right, other = find_operand (body, sign, -1);
  ToolValue number = tool_evaluate (constant, self->source->constants);
  ToolMarker named, done;

  if (number.problem && !is_case) {
    constant = other;
    other = right;
    number = tool_evaluate (constant, self->source->constants);
  }
  if (number.problem || (!is_case && !is_address (other)))
    return;

  named = tool_span_to_marker (constant);
  done = sign->text[0] == '!' ? TOOL_MARKER_END
                              : read_branch ((ToolSpan){ right.end, body.end });
  if (is_case && !tool_span_find_name (constant, visit_pure_marker, self))
    named = TOOL_MARKER_NONE;
  if (named > TOOL_MARKER_END && done > TOOL_MARKER_END)
    add (self, number.value, done, FALSE);
  else if (named)
    add (self, number.value, named, FALSE);
  else if (done == TOOL_MARKER_END && !is_case &&
      (is_customary (self, number.value) || number.value == 0))
    add (self, number.value, done, TRUE);
  else if (done > TOOL_MARKER_END &&
      (is_high (number.value) ||
          (!is_case && other.end[-1].kind == TOOL_TOKEN_NAME &&
              is_customary (self, number.value))))
    add (self, number.value, done, FALSE);
}

static void
read_code (ToolMarkers *self)
{
  const GArray *definitions = self->source->definitions;

  for (guint i = 0; i < definitions->len; i++) {
    const ToolDefinition *one = &g_array_index (definitions, ToolDefinition, i);

    for (ToolSpan s = one->body; one->is_function && s.at < s.end; s.at++) {
      if (tool_span_sees (s, "==") || tool_span_sees (s, "!=") ||
          tool_span_sees (s, "case"))
        read_comparison (self, one->body, s.at);
    }
  }
}

/* A small number, as in RESET_DELAY_MS, is more likely to be a time. */
static void
read_name (
    ToolMarkers *self, const gchar *name, gint64 value, gboolean is_given)
{
  const gboolean is_pure = tool_name_is_only_marker (name);

  if (tool_name_to_marker (name) && !tool_name_has (name, "VAL VALUE DATA") &&
      (is_given || is_high (value) ||
          (is_pure && tool_name_has (name, "REG TABLE TOKEN FLAG MARKER") &&
              (is_customary (self, value) || value >= 0xf0))))
    add (self, value, tool_name_to_marker (name), FALSE);
}

static void
read_names (ToolMarkers *self)
{
  ToolMacros *macros = self->source->unit->macros;
  g_autoptr (GPtrArray) names = tool_macros_list (macros);
  GHashTableIter iter;
  gpointer name, value;

  for (guint i = 0; i < names->len; i++) {
    g_autoptr (GArray) body = g_array_new (FALSE, FALSE, sizeof (ToolToken));
    const ToolToken *token = names->pdata[i];
    ToolValue number;

    if (!tool_name_to_marker (token->text) ||
        !tool_macros_expand (
            macros, (ToolSpan){ token, token + 1 }, body, NULL))
      continue;
    number = tool_evaluate (tool_span_of (body), self->source->constants);
    if (!number.problem)
      read_name (self, token->text, number.value,
          g_str_equal (token->file, TOOL_COMMAND_LINE) &&
              tool_name_is_only_marker (token->text) &&
              tool_name_has (token->text, "REG TABLE"));
  }
  g_hash_table_iter_init (&iter, self->source->constants);
  while (g_hash_table_iter_next (&iter, &name, &value))
    read_name (self, name, *(gint64 *) value, FALSE);
}

ToolMarkers *
tool_markers_new (ToolSource *source, guint32 max_address)
{
  ToolMarkers *self = g_new (ToolMarkers, 1);

  *self = (ToolMarkers){ source, max_address,
    g_array_new (FALSE, FALSE, sizeof (Marker)) };
  read_code (self);
  read_names (self);
  return self;
}

void
tool_markers_free (ToolMarkers *self)
{
  g_array_unref (self->known);
  g_free (self);
}

ToolMarker
tool_markers_by_value (
    const ToolMarkers *self, gint64 address, gboolean is_last)
{
  ToolMarker delay = TOOL_MARKER_NONE, end = TOOL_MARKER_NONE;

  for (guint i = 0; i < self->known->len; i++) {
    const Marker *marker = &g_array_index (self->known, Marker, i);

    if (marker->value != address)
      continue;
    if (marker->kind == TOOL_MARKER_END && (is_last || !marker->only_last))
      end = marker->kind;
    else if (marker->kind != TOOL_MARKER_END && !delay)
      delay = marker->kind;
  }
  return end && (is_last || !delay) ? end : delay;
}

ToolMarker
tool_markers_by_name (
    const ToolMarkers *self, ToolSpan address, gboolean is_last)
{
  const ToolMarker named = tool_span_to_marker (address);
  const ToolMarker pure =
      tool_span_find_name (address, visit_pure_marker, self);
  ToolValue number;
  ToolMarker known;

  if (!named)
    return named;
  number = tool_evaluate (address, self->source->constants);
  /* X_ADDR_END from a missing header must not cut a table short. */
  if (number.problem)
    return number.is_undefined && (pure || is_last || named != TOOL_MARKER_END)
        ? named
        : TOOL_MARKER_NONE;

  known = tool_markers_by_value (self, number.value, named == TOOL_MARKER_END);
  if (known && (known == TOOL_MARKER_END) == (named == TOOL_MARKER_END))
    return named == TOOL_MARKER_DELAY_US ? named : known;
  return pure ? pure : is_customary (self, number.value) ? named : 0;
}
