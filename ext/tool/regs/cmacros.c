/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/cmacros.h"

#include <string.h>

#define MAX_DEPTH 64
#define MAX_PARAMETERS 64
/* Tokens that macros may read and make, in all. */
#define MAX_WORK 2000000
#define MAX_PASTED 256

typedef struct
{
  const ToolToken *name;
  gboolean has_parameters;
  gboolean is_variadic;
  gboolean is_expanding;
  /* Their names. */
  GPtrArray *parameters;
  ToolSpan body;
} Macro;

struct _ToolMacros
{
  GStringChunk *strings;
  GHashTable *by_name;
  /* Owns every Macro that there has been, and the next every ToolOrigin. */
  GPtrArray *all;
  GPtrArray *origins;
  guint depth;
  gsize work;
};

static void
free_macro (gpointer macro)
{
  g_ptr_array_unref (((Macro *) macro)->parameters);
  g_free (macro);
}

ToolMacros *
tool_macros_new (GStringChunk *strings)
{
  ToolMacros *self = g_new0 (ToolMacros, 1);

  self->strings = strings;
  self->by_name = g_hash_table_new (g_str_hash, g_str_equal);
  self->all = g_ptr_array_new_with_free_func (free_macro);
  self->origins = g_ptr_array_new_with_free_func (g_free);
  return self;
}

void
tool_macros_free (ToolMacros *self)
{
  g_hash_table_unref (self->by_name);
  g_ptr_array_unref (self->all);
  g_ptr_array_unref (self->origins);
  g_free (self);
}

static gboolean
read_parameters (Macro *macro, ToolSpan *line)
{
  ToolSpan list;

  if (!tool_span_take_brackets (line, &list))
    return FALSE;
  while (!tool_span_is_empty (list)) {
    const gboolean named = list.at->kind == TOOL_TOKEN_NAME;

    g_ptr_array_add (macro->parameters,
        (gpointer) (named ? list.at++->text : "__VA_ARGS__"));
    macro->is_variadic = tool_span_takes (&list, "...");
    if (!(named || macro->is_variadic) ||
        !(tool_span_takes (&list, ",") || tool_span_is_empty (list)))
      return FALSE;
  }
  return macro->parameters->len <= MAX_PARAMETERS;
}

void
tool_macros_define (ToolMacros *self, ToolSpan line)
{
  Macro *macro;

  if (tool_span_is_empty (line) || line.at->kind != TOOL_TOKEN_NAME)
    return;
  macro = g_new0 (Macro, 1);
  g_ptr_array_add (self->all, macro);
  macro->name = line.at++;
  macro->parameters = g_ptr_array_new ();
  macro->has_parameters = tool_span_sees (line, "(") && !line.at->follows_space;
  if (macro->has_parameters && !read_parameters (macro, &line))
    return;
  macro->body = line;
  g_hash_table_replace (self->by_name, (gpointer) macro->name->text, macro);
}

void
tool_macros_undefine (ToolMacros *self, const gchar *name)
{
  g_hash_table_remove (self->by_name, name);
}

const ToolToken *
tool_macros_find (ToolMacros *self, const gchar *name)
{
  const Macro *macro = g_hash_table_lookup (self->by_name, name);

  return macro ? macro->name : NULL;
}

gboolean
tool_macros_is_list (ToolMacros *self, const gchar *name)
{
  const Macro *macro = g_hash_table_lookup (self->by_name, name);
  ToolSpan rest = macro ? macro->body : (ToolSpan){ 0 };

  tool_span_take_until (&rest, ",{");
  return !tool_span_is_empty (rest);
}

GPtrArray *
tool_macros_list (ToolMacros *self)
{
  GPtrArray *names = g_ptr_array_new ();

  for (guint i = 0; i < self->all->len; i++) {
    const Macro *macro = self->all->pdata[i];

    if (!macro->has_parameters &&
        tool_macros_find (self, macro->name->text) == macro->name)
      g_ptr_array_add (names, (gpointer) macro->name);
  }
  return names;
}

static gboolean
spend (ToolMacros *self, ToolSpan span, const ToolToken *use, GError **error)
{
  self->work += 1 + (gsize) (span.end - span.at);
  return (self->work <= MAX_WORK && self->depth <= MAX_DEPTH) ||
      tool_token_fail (use, error,
          "macros are nested more than %d deep, or make more than %d tokens.",
          MAX_DEPTH, MAX_WORK);
}

/* Up to a comma or the end. Only parentheses hold an argument together. */
static ToolSpan
take_argument (ToolSpan *rest, gboolean with_commas)
{
  const ToolToken *start = rest->at;

  for (guint depth = 0; rest->at < rest->end; rest->at++) {
    const gboolean closes = tool_span_sees (*rest, ")");

    if (!depth && (closes || (!with_commas && tool_span_sees (*rest, ","))))
      break;
    depth += tool_span_sees (*rest, "(");
    depth -= closes;
  }
  return (ToolSpan){ start, rest->at };
}

static gboolean
take_arguments (const Macro *macro, ToolSpan *rest, ToolSpan *arguments)
{
  const guint count = macro->parameters->len;

  if (!tool_span_takes (rest, "("))
    return FALSE;
  for (guint i = 0; i < count; i++) {
    const gboolean is_rest = macro->is_variadic && i + 1 == count;

    if (i > 0 && !tool_span_takes (rest, ",") && !is_rest)
      return FALSE;
    arguments[i] = take_argument (rest, is_rest);
  }
  return tool_span_takes (rest, ")");
}

/* Joins the token at @index to the one before it. */
static void
paste (ToolMacros *self, GArray *tokens, guint index)
{
  ToolToken *left = &g_array_index (tokens, ToolToken, index - 1);
  gchar text[MAX_PASTED];

  if (g_str_equal (left->text, ","))
    return;
  g_snprintf (text, sizeof text, "%s%s", left->text, left[1].text);
  left->text = g_string_chunk_insert_const (self->strings, text);
  g_array_remove_index (tokens, index);
}

/* NOLINTBEGIN(misc-no-recursion): MAX_DEPTH bounds it. */
static gboolean
substitute (ToolMacros *self, const Macro *macro, const ToolToken *use,
    const ToolSpan *arguments, GArray *out, GError **error)
{
  ToolOrigin *origin = g_new (ToolOrigin, 1);
  ToolSpan body = macro->body;
  gboolean has_left = FALSE;

  *origin = (ToolOrigin){ macro->name->text, use->origin };
  g_ptr_array_add (self->origins, origin);
  while (!tool_span_is_empty (body)) {
    const gboolean joins = tool_span_takes (&body, "##");
    const guint start = out->len;
    ToolToken token;
    guint index;

    if (tool_span_is_empty (body))
      break;
    token = *body.at++;
    if (!g_ptr_array_find_with_equal_func (
            macro->parameters, token.text, g_str_equal, &index)) {
      token.file = use->file;
      token.line = use->line;
      token.origin = origin;
      g_array_append_val (out, token);
    } else if (!spend (self, arguments[index], use, error)) {
      return FALSE;
    } else if (joins || tool_span_sees (body, "##")) {
      g_array_append_vals (out, arguments[index].at,
          (guint) (arguments[index].end - arguments[index].at));
    } else if (!tool_macros_expand (self, arguments[index], out, error)) {
      return FALSE;
    }
    if (joins && has_left && out->len > start)
      paste (self, out, start);
    else
      has_left = out->len > start || (joins && has_left);
  }
  return spend (self, tool_span_of (out), use, error);
}

/* Passes the arguments. A name that lacks them stays as it is. */
static gboolean
expand_use (ToolMacros *self, Macro *macro, const ToolToken *use,
    ToolSpan *rest, GArray *out, GError **error)
{
  g_autoptr (GArray) body = g_array_new (FALSE, FALSE, sizeof (ToolToken));
  ToolSpan arguments[MAX_PARAMETERS] = { { 0 } }, after = *rest;
  gboolean done;

  if (macro->has_parameters && !take_arguments (macro, &after, arguments)) {
    g_array_append_vals (out, use, 1);
    return spend (self, (ToolSpan){ rest->at, after.at }, use, error);
  }
  *rest = after;
  self->depth++;
  done = substitute (self, macro, use, arguments, body, error);
  macro->is_expanding = TRUE;
  done = done && tool_macros_expand (self, tool_span_of (body), out, error);
  macro->is_expanding = FALSE;
  self->depth--;
  return done;
}

gboolean
tool_macros_expand (
    ToolMacros *self, ToolSpan span, GArray *out, GError **error)
{
  while (!tool_span_is_empty (span)) {
    ToolToken use = *span.at++;
    Macro *macro = g_hash_table_lookup (self->by_name, use.text);
    const guint start = out->len;

    if (!macro || macro->is_expanding) {
      g_array_append_val (out, use);
      continue;
    }
    if (!expand_use (self, macro, &use, &span, out, error))
      return FALSE;
    if (macro->has_parameters || out->len == start)
      continue;

    /* It may have been another name for a macro whose arguments follow. */
    use = g_array_index (out, ToolToken, out->len - 1);
    macro = g_hash_table_lookup (self->by_name, use.text);
    if (macro && macro->has_parameters && !macro->is_expanding) {
      g_array_set_size (out, out->len - 1);
      if (!expand_use (self, macro, &use, &span, out, error))
        return FALSE;
    }
  }
  return TRUE;
}
/* NOLINTEND(misc-no-recursion) */
