/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/cexpression.h"

#include <errno.h>
#include <string.h>

#define MAX_DEPTH 64

typedef struct
{
  ToolSpan span;
  GHashTable *constants;
  guint depth;
  /* Within an operand that && , || or ?: has made irrelevant. */
  guint idle;
  ToolValue result;
} Parser;

/* By rising precedence. */
static const gchar *const levels[][5] = { { "||" }, { "&&" }, { "|" }, { "^" },
  { "&" }, { "==", "!=" }, { "<", ">", "<=", ">=" }, { "<<", ">>" },
  { "+", "-" }, { "*", "/", "%" } };

static gint64 parse_choice (Parser *self);

guint
tool_type_bits (const gchar *name)
{
  static const struct
  {
    const gchar *ending;
    guint bits;
  } types[] = { { "u8", 8 }, { "int8_t", 8 }, { "int8", 8 }, { "char", 8 },
    { "byte", 8 }, { "u16", 16 }, { "int16_t", 16 }, { "int16", 16 },
    { "short", 16 }, { "u32", 32 }, { "s32", 32 }, { "int32_t", 32 },
    { "int32", 32 }, { "u64", 64 }, { "int64_t", 64 }, { "int", 64 },
    { "long", 64 }, { "signed", 64 } };
  const gsize length = strlen (name);

  for (guint i = 0; i < G_N_ELEMENTS (types); i++) {
    const gsize size = strlen (types[i].ending);

    if (length >= size && length <= size + 5 &&
        g_ascii_strcasecmp (name + length - size, types[i].ending) == 0)
      return types[i].bits;
  }
  return 0;
}

static gint64
fail (Parser *self, const ToolToken *culprit, const gchar *problem)
{
  if (!self->result.problem) {
    self->result.problem = problem;
    self->result.culprit = culprit < self->span.end ? culprit : NULL;
  }
  self->span.at = self->span.end;
  return 0;
}

static gint64
parse_number (Parser *self, const ToolToken *token)
{
  const gchar *text = token->text;
  const gboolean binary = text[0] == '0' && g_ascii_tolower (text[1]) == 'b';
  const gchar *digits = binary ? text + 2 : text;
  gchar *end;
  guint64 number;

  errno = 0;
  number = g_ascii_strtoull (digits, &end, binary ? 2 : 0);
  if (errno || end == digits || end[strspn (end, "uUlL")])
    return fail (self, token, "is no whole number of C");
  return (gint64) number;
}

static gint64
parse_name (Parser *self, const ToolToken *token)
{
  const gint64 *value = self->constants
      ? g_hash_table_lookup (self->constants, token->text)
      : NULL;

  if (value || (!self->constants && !tool_span_sees (self->span, "(")) ||
      self->idle) {
    ToolSpan arguments;

    if (!value && tool_span_sees (self->span, "("))
      tool_span_take_brackets (&self->span, &arguments);
    return value ? *value : 0;
  }
  self->result.is_undefined |= !self->result.problem;
  return fail (self, token, "is not defined");
}

/* After a parenthesis. Passes a cast and returns its bits, else 0. */
static guint
take_cast (Parser *self)
{
  ToolSpan rest = self->span;
  guint bits = 0;

  for (; rest.at < rest.end && rest.at->kind == TOOL_TOKEN_NAME; rest.at++) {
    const guint own = tool_type_bits (rest.at->text);

    if (!self->constants || (!own && !tool_span_sees (rest, "const")) ||
        g_hash_table_contains (self->constants, rest.at->text))
      return 0;
    bits = own && (!bits || own < bits) ? own : bits;
  }
  if (!bits || !tool_span_takes (&rest, ")") || tool_span_is_empty (rest))
    return 0;
  self->span = rest;
  return bits;
}

/* NOLINTBEGIN(misc-no-recursion): MAX_DEPTH bounds it. */
static gint64 parse_operand (Parser *self);

static gint64
parse_operand_within (Parser *self)
{
  const ToolToken *token = self->span.at++;
  const gchar *text = token->text;
  gint64 value;
  guint bits;

  if (token->kind == TOOL_TOKEN_NUMBER)
    return parse_number (self, token);
  if (token->kind == TOOL_TOKEN_NAME)
    return parse_name (self, token);
  if (text[0] == '\'' && strlen (text) == 3)
    return text[1];
  if (!text[0] || text[1] || !strchr ("+-~!(", text[0]))
    return fail (self, token, "is not expected here");

  bits = text[0] == '(' ? take_cast (self) : 64;
  if (!bits) {
    value = parse_choice (self);
    return tool_span_takes (&self->span, ")")
        ? value
        : fail (self, self->span.at, "is not expected here");
  }
  value =
      (gint64) ((guint64) parse_operand (self) & G_MAXUINT64 >> (64 - bits));
  return text[0] == '-' ? (gint64) (0 - (guint64) value)
      : text[0] == '~'  ? ~value
      : text[0] == '!'  ? !value
                        : value;
}

static gint64
parse_operand (Parser *self)
{
  gint64 value;

  if (tool_span_is_empty (self->span))
    return fail (self, self->span.at, "a number is missing");
  if (self->depth >= MAX_DEPTH)
    return fail (self, self->span.at, "is nested too deeply");
  self->depth++;
  value = parse_operand_within (self);
  self->depth--;
  return value;
}

static gint64
apply (Parser *self, const ToolToken *sign, gint64 a, gint64 b)
{
  const gchar first = sign->text[0], second = sign->text[1];
  const guint64 p = (guint64) a, q = (guint64) b;
  const gboolean shifts = second == first && (first == '<' || first == '>');

  if (shifts ? q > 63
             : (first == '/' || first == '%') &&
              (b == 0 || (b == -1 && a == G_MININT64)))
    return self->idle ? 0 : fail (self, sign, "has no result here");
  switch (first) {
    case '|':
      return second ? a || b : a | b;
    case '&':
      return second ? a && b : a & b;
    case '^':
      return a ^ b;
    case '=':
      return a == b;
    case '!':
      return a != b;
    case '<':
      return shifts ? (gint64) (p << q) : a < b || (second && a == b);
    case '>':
      return shifts ? a >> q : a > b || (second && a == b);
    case '+':
      return (gint64) (p + q);
    case '-':
      return (gint64) (p - q);
    case '*':
      return (gint64) (p * q);
    default:
      return first == '/' ? a / b : a % b;
  }
}

static gint64
parse_level (Parser *self, guint level)
{
  gint64 value;

  if (level == G_N_ELEMENTS (levels))
    return parse_operand (self);
  value = parse_level (self, level + 1);
  while (!tool_span_is_empty (self->span) &&
      g_strv_contains (levels[level], self->span.at->text)) {
    const ToolToken *sign = self->span.at++;
    const guint idle = level == 0 ? value != 0 : level == 1 && value == 0;
    gint64 other;

    self->idle += idle;
    other = parse_level (self, level + 1);
    self->idle -= idle;
    value = apply (self, sign, value, other);
  }
  return value;
}

static gint64
parse_choice (Parser *self)
{
  const gint64 condition = parse_level (self, 0);
  gint64 values[2] = { 0 };

  if (!tool_span_takes (&self->span, "?"))
    return condition;
  if (self->depth >= MAX_DEPTH)
    return fail (self, self->span.at, "is nested too deeply");
  for (guint i = 0; i < 2; i++) {
    const guint idle = (condition != 0) == i;

    self->depth++;
    self->idle += idle;
    values[i] = parse_choice (self);
    self->idle -= idle;
    self->depth--;
    if (i == 0 && !tool_span_takes (&self->span, ":"))
      return fail (self, self->span.at, "is not expected here");
  }
  return values[!condition];
}
/* NOLINTEND(misc-no-recursion) */

ToolValue
tool_evaluate (ToolSpan span, GHashTable *constants)
{
  Parser parser = { .span = span, .constants = constants };

  parser.result.value = parse_choice (&parser);
  if (!tool_span_is_empty (parser.span))
    fail (&parser, parser.span.at, "is not expected here");
  return parser.result;
}
