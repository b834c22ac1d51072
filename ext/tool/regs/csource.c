/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/csource.h"

/* No declaration has more tokens before its braces. */
#define MAX_HEAD 256
/* What all searches for a closing brace may pass together. Only braces that are
 * nested beyond reason get there. */
#define MAX_PASSES 16

typedef struct
{
  ToolSource *source;
  /* The last struct, for an array that is declared together with it. */
  GArray *members;
  const ToolToken *struct_end;
  const ToolToken *function_end;
  gsize allowance;
} Scanner;

static gboolean
sees_name (ToolSpan span)
{
  return !tool_span_is_empty (span) && span.at->kind == TOOL_TOKEN_NAME;
}

static gboolean
take_braces (Scanner *self, ToolSpan *rest, ToolSpan *inside)
{
  const gboolean is_closed = tool_span_take_brackets (rest, inside);

  self->allowance -= MIN ((gsize) (inside->end - inside->at), self->allowance);
  return is_closed;
}

static void
set_constant (ToolSource *self, const gchar *name, gint64 value)
{
  gint64 *copy = g_new (gint64, 1);

  *copy = value;
  g_hash_table_replace (self->constants, (gpointer) name, copy);
}

static void
read_enum (ToolSource *self, ToolSpan body)
{
  ToolValue next = { 0 };

  do {
    ToolSpan item = tool_span_take_until (&body, ",");
    const gchar *name = sees_name (item) ? item.at++->text : NULL;

    if (tool_span_takes (&item, "="))
      next = tool_evaluate (item, self->constants);
    if (name && !next.problem)
      set_constant (self, name, next.value);
    next.value = (gint64) ((guint64) next.value + 1);
  } while (tool_span_takes (&body, ","));
}

static GArray *
read_members (ToolSpan body)
{
  GArray *members = g_array_new (FALSE, FALSE, sizeof (ToolMember));
  guint bits = 0;

  while (!tool_span_is_empty (body)) {
    ToolSpan part = tool_span_take_until (&body, ",;");
    ToolMember member = { 0 };

    /* The name is the last before a width, a dimension or the end. */
    for (ToolSpan head = tool_span_take_until (&part, ":["); head.at < head.end;
         head.at++) {
      if (head.at->kind != TOOL_TOKEN_NAME)
        continue;
      if (member.name && tool_type_bits (member.name))
        bits = MIN (tool_type_bits (member.name), bits ? bits : G_MAXUINT);
      member.name = head.at->text;
    }
    member.bits = bits;
    if (member.name)
      g_array_append_val (members, member);
    if (tool_span_takes (&body, ";"))
      bits = 0;
    else if (!tool_span_takes (&body, ","))
      break;
  }
  return members;
}

static void
name_struct (ToolSource *self, const gchar *name, GArray *members)
{
  if (members)
    g_hash_table_insert (self->structs, (gpointer) name, members);
}

/* From after `struct` or `enum`. */
static void
read_type (Scanner *self, ToolSpan rest, gboolean is_enum, gboolean is_typedef)
{
  ToolSource *source = self->source;
  GArray *members;
  const gchar *tag = NULL;
  ToolSpan body;

  for (guint i = 0; i < 3 && sees_name (rest); i++)
    tag = rest.at++->text;
  if (is_typedef && tag && tool_span_sees (rest, ";"))
    name_struct (
        source, tag, g_hash_table_lookup (source->structs, rest.at[-2].text));
  if (!tool_span_sees (rest, "{") || !take_braces (self, &rest, &body))
    return;
  if (is_enum) {
    read_enum (source, body);
    return;
  }

  members = read_members (body);
  self->members = members;
  self->struct_end = body.end;
  g_ptr_array_add (source->all_structs, members);
  if (tag)
    name_struct (source, tag, members);
  if (is_typedef) {
    rest.end = MIN (rest.end, rest.at + MAX_HEAD);
    body = tool_span_take_until (&rest, ",;");
    if (!tool_span_is_empty (body))
      name_struct (source, body.end[-1].text, members);
  }
}

static gboolean
is_qualifier (const ToolToken *token)
{
  return g_str_equal (token->text, "const") ||
      g_str_equal (token->text, "static") ||
      g_str_has_prefix (token->text, "__") ||
      g_str_equal (token->text, "PROGMEM");
}

static void
find_type (Scanner *self, ToolDefinition *array)
{
  const ToolToken *first =
      &g_array_index (self->source->unit->tokens, ToolToken, 0);
  gssize index = array->name - first;

  /* Two words may have to be passed that only a missing header explains. */
  for (guint others = 0; index > 0 && others < 3 && !array->members;) {
    const ToolToken *word = &first[--index];

    if (word->kind != TOOL_TOKEN_NAME) {
      array->members = word == self->struct_end ? self->members : NULL;
      break;
    }
    array->members = g_hash_table_lookup (self->source->structs, word->text);
    if (!is_qualifier (word) && !others++)
      array->type = word->text;
  }
}

/* From a name that may begin an array, a function or a constant. */
static void
read_declarator (Scanner *self, ToolSpan rest, gboolean is_const)
{
  ToolDefinition found = { .name = rest.at++ };
  ToolSpan head = { rest.at, rest.at + MIN (rest.end - rest.at, MAX_HEAD) };
  const gboolean is_array = tool_span_sees (head, "[");
  ToolSpan inside;

  found.is_function = tool_span_sees (head, "(");
  if (found.is_function && found.name < self->function_end)
    return;
  while (tool_span_sees (head, is_array ? "[" : "(")) {
    if (!tool_span_take_brackets (&head, &inside))
      return;
  }
  /* Attributes. */
  while (is_array && sees_name (head)) {
    head.at++;
    if (tool_span_sees (head, "("))
      tool_span_take_brackets (&head, &inside);
  }
  if (!found.is_function && !tool_span_takes (&head, "="))
    return;

  if (!is_array && !found.is_function) {
    const ToolValue value = tool_evaluate (
        tool_span_take_until (&head, ",;"), self->source->constants);

    if (is_const && !value.problem && found.name >= self->function_end)
      set_constant (self->source, found.name->text, value.value);
  } else if (tool_span_sees (head, "{")) {
    rest.at = head.at;
    found.is_closed = take_braces (self, &rest, &found.body);
    if (found.is_function)
      self->function_end = found.body.end;
    else
      find_type (self, &found);
    g_array_append_val (self->source->definitions, found);
  }
}

ToolSource *
tool_source_new (ToolUnit *unit)
{
  ToolSource *self = g_new (ToolSource, 1);
  ToolSpan rest = tool_span_of (unit->tokens);
  Scanner scanner = { .source = self,
    .function_end = rest.at,
    .allowance = (gsize) MAX_PASSES * unit->tokens->len };
  gboolean is_typedef = FALSE, is_const = FALSE;

  *self =
      (ToolSource){ unit, g_array_new (FALSE, FALSE, sizeof (ToolDefinition)),
        g_hash_table_new_full (g_str_hash, g_str_equal, NULL, g_free),
        g_hash_table_new (g_str_hash, g_str_equal),
        g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref) };

  for (; rest.at < rest.end && scanner.allowance; rest.at++) {
    const gboolean is_enum = tool_span_sees (rest, "enum");

    if (is_enum || tool_span_sees (rest, "struct"))
      read_type (
          &scanner, (ToolSpan){ rest.at + 1, rest.end }, is_enum, is_typedef);
    else if (sees_name (rest))
      read_declarator (&scanner, rest, is_const);
    is_typedef = tool_span_sees (rest, "typedef") ||
        (is_typedef && tool_span_sees (rest, "const"));
    is_const = tool_span_sees (rest, "const") ||
        tool_span_sees (rest, "constexpr") || (is_const && sees_name (rest));
  }
  return self;
}

void
tool_source_free (ToolSource *self)
{
  g_array_unref (self->definitions);
  g_hash_table_unref (self->constants);
  g_hash_table_unref (self->structs);
  g_ptr_array_unref (self->all_structs);
  tool_unit_free (self->unit);
  g_free (self);
}

guint
tool_span_find_name (ToolSpan span,
    guint (*visit) (const gchar *name, gconstpointer data), gconstpointer data)
{
  const ToolOrigin *last = NULL;
  guint result = 0;

  for (; span.at < span.end && !result; span.at++) {
    if (span.at->kind == TOOL_TOKEN_NAME)
      result = visit (span.at->text, data);
    for (const ToolOrigin *origin = span.at->origin;
         origin && span.at->origin != last && !result; origin = origin->outer)
      result = visit (origin->macro, data);
    last = span.at->origin;
  }
  return result;
}

static guint
visit_marker (const gchar *name, G_GNUC_UNUSED gconstpointer data)
{
  return tool_name_to_marker (name);
}

ToolMarker
tool_span_to_marker (ToolSpan span)
{
  return tool_span_find_name (span, visit_marker, NULL);
}

static guint
visit_words (const gchar *name, gconstpointer words)
{
  return tool_name_has (name, words);
}

gboolean
tool_span_has_word (ToolSpan span, const gchar *words)
{
  return tool_span_find_name (span, visit_words, words) != 0;
}
