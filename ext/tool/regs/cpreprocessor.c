/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/cpreprocessor.h"

#include <string.h>

#include "ext/tool/regs/cexpression.h"
#include "ext/tool/regs/regfile.h"

#define MAX_CONDITIONS 64
#define MAX_INCLUDE_DEPTH 16
#define MAX_INCLUDES 256

/* What tables use of Linux's headers. */
static const gchar prelude[] =
    "#define BIT(n) (1 << (n))\n"
    "#define GENMASK(high, low) ((2 << (high)) - (1 << (low)))\n"
    "#define FIELD_PREP(mask, n) ((n) * ((mask) & -(mask)) & (mask))\n"
    "#define DIV_ROUND_UP(n, d) (((n) + (d) - 1) / (d))\n"
    "#define U8_MAX 0xff\n"
    "#define U16_MAX 0xffff\n"
    "#define true 1\n"
    "#define false 0\n"
    "#define REG_SEQ0(address, value) { address, value }\n"
    "#define CCI_REG8(address) (1 << 16 | (address))\n"
    "#define CCI_REG16(address) (2 << 16 | (address))\n"
    "#define CCI_REG24(address) (3 << 16 | (address))\n"
    "#define CCI_REG32(address) (4 << 16 | (address))\n"
    "#define CCI_REG64(address) (8 << 16 | (address))\n"
    "#define CCI_REG16_LE(address) (1 << 20 | CCI_REG16 (address))\n"
    "#define CCI_REG24_LE(address) (1 << 20 | CCI_REG24 (address))\n"
    "#define CCI_REG32_LE(address) (1 << 20 | CCI_REG32 (address))\n"
    "#define CCI_REG64_LE(address) (1 << 20 | CCI_REG64 (address))\n";

typedef struct
{
  ToolUnit *unit;
  GStrv folders;
  /* The paths that are being read, or have said #pragma once. */
  GHashTable *closed;
  guint depth;
  guint n_includes;
  gsize n_bytes;
} Reader;

typedef struct
{
  const ToolToken *start;
  gboolean is_active;
  /* No later branch can be taken. */
  gboolean is_decided;
  gboolean has_else;
} Condition;

typedef struct
{
  Condition conditions[MAX_CONDITIONS];
  guint depth;
  gboolean once;
} File;

static gboolean read_text (
    Reader *self, const gchar *path, const gchar *text, GError **error);

static void
doubt (Reader *self, const ToolToken *token, gboolean is_fatal,
    const gchar *before, ToolSpan span, const gchar *after)
{
  g_autofree gchar *quoted = tool_span_quote (span);
  g_autofree gchar *text = g_strconcat (before, quoted, after, NULL);
  const ToolDoubt entry = { self->unit->tokens->len, token,
    g_string_chunk_insert (self->unit->strings, text), is_fatal };

  g_array_append_val (self->unit->doubts, entry);
}

/* Puts numbers in the place of `defined` and its like. */
static GArray *
answer_defined (Reader *self, ToolSpan line)
{
  static const gchar *const questions[] = { "defined", "IS_ENABLED",
    "IS_BUILTIN", "IS_REACHABLE", NULL };
  GArray *out = g_array_new (FALSE, FALSE, sizeof (ToolToken));

  while (!tool_span_is_empty (line)) {
    ToolToken token = *line.at++;
    ToolSpan rest = line;
    const gboolean bracketed = tool_span_takes (&rest, "(");

    if (g_strv_contains (questions, token.text) && !tool_span_is_empty (rest)) {
      const gchar *name = rest.at++->text;

      if (!bracketed || tool_span_takes (&rest, ")")) {
        token.kind = TOOL_TOKEN_NUMBER;
        token.text = tool_macros_find (self->unit->macros, name) ? "1" : "0";
        line = rest;
      }
    }
    g_array_append_val (out, token);
  }
  return out;
}

static gboolean
decide (Reader *self, const ToolToken *directive, ToolSpan line,
    gboolean *holds, GError **error)
{
  g_autoptr (GArray) expanded = g_array_new (FALSE, FALSE, sizeof (ToolToken));
  g_autoptr (GArray) answered = NULL;
  ToolValue result;

  if (g_str_has_suffix (directive->text, "def") && !tool_span_is_empty (line)) {
    *holds = (tool_macros_find (self->unit->macros, line.at->text) == NULL) ==
        g_str_has_suffix (directive->text, "ndef");
    return TRUE;
  }
  answered = answer_defined (self, line);
  if (!tool_macros_expand (
          self->unit->macros, tool_span_of (answered), expanded, error))
    return FALSE;

  result = tool_evaluate (tool_span_of (expanded), NULL);
  *holds = !result.problem && result.value;
  if (result.problem)
    doubt (self, directive, TRUE, "\"", line, "\" cannot be decided; try -D.");
  for (ToolSpan s = tool_span_of (expanded); s.at < s.end; s.at++) {
    if (s.at->kind == TOOL_TOKEN_NAME) {
      doubt (self, directive, FALSE, "", (ToolSpan){ s.at, s.at + 1 },
          " is not defined and counts as 0; -D sets it.");
      break;
    }
  }
  return TRUE;
}

static gboolean
is_active (const File *file)
{
  return !file->depth || file->conditions[file->depth - 1].is_active;
}

static gboolean
follow_condition (Reader *self, File *file, const ToolToken *directive,
    ToolSpan line, GError **error)
{
  const gchar *name = directive->text;
  Condition *top;

  if (name[0] == 'i') {
    if (file->depth == MAX_CONDITIONS)
      return tool_token_fail (directive, error,
          "conditions are nested more than %d deep.", MAX_CONDITIONS);
    file->conditions[file->depth] =
        (Condition){ .start = directive, .is_decided = !is_active (file) };
    file->depth++;
  }
  if (!file->depth)
    return tool_token_fail (directive, error, "this #%s has no #if.", name);
  top = &file->conditions[file->depth - 1];
  if (g_str_equal (name, "endif")) {
    file->depth--;
    return TRUE;
  }
  if (top->has_else)
    return tool_token_fail (directive, error, "this #%s follows #else.", name);

  top->has_else = g_str_equal (name, "else");
  top->is_active = !top->is_decided;
  if (top->is_active && !top->has_else &&
      !decide (self, directive, line, &top->is_active, error))
    return FALSE;
  top->is_decided |= top->is_active;
  return TRUE;
}

/* Only in or below the includer's folder and those of -I. */
static gchar *
find_header (Reader *self, const gchar *includer, const gchar *name)
{
  g_autofree gchar *beside = g_path_get_dirname (includer);
  g_autofree gchar *base = g_path_get_basename (name);
  const gchar *names[] = { strstr (name, "..") ? base : name, base };
  const guint count = self->folders ? g_strv_length (self->folders) : 0;

  for (guint n = 0; n < G_N_ELEMENTS (names); n++) {
    for (guint i = 0; i <= count; i++) {
      g_autofree gchar *path =
          g_build_filename (i ? self->folders[i - 1] : beside, names[n], NULL);

      if (g_file_test (path, G_FILE_TEST_IS_REGULAR))
        return g_strdup (path + (g_str_has_prefix (path, "./") ? 2 : 0));
    }
  }
  return NULL;
}

/* NOLINTBEGIN(misc-no-recursion): MAX_INCLUDE_DEPTH bounds it. */
static gboolean
include (
    Reader *self, const ToolToken *directive, ToolSpan line, GError **error)
{
  g_autoptr (GString) name = g_string_new (NULL);
  g_autofree gchar *path = NULL, *text = NULL;

  for (const ToolToken *token = line.at; token < line.end; token++)
    g_string_append (name, token->text);
  path = find_header (self, directive->file,
      g_strstrip (g_strdelimit (name->str, "\"<>", ' ')));
  if (!path) {
    doubt (self, directive, TRUE, "", line, " is not there; try -I.");
    if (!tool_span_sees (line, "<") && self->unit->missing->len < 200)
      g_string_append_printf (self->unit->missing, " %.60s", name->str);
    return TRUE;
  }
  if (g_hash_table_contains (self->closed, path))
    return TRUE;

  text = tool_regfile_read (path, error);
  if (!text)
    return FALSE;
  self->n_bytes += strlen (text);
  if (self->depth > MAX_INCLUDE_DEPTH || ++self->n_includes > MAX_INCLUDES ||
      self->n_bytes > TOOL_REGFILE_MAX_BYTES)
    return tool_token_fail (directive, error,
        "the most is %d headers, %d deep and of 4 MiB together.", MAX_INCLUDES,
        MAX_INCLUDE_DEPTH);
  return read_text (self, path, text, error);
}

static gboolean
follow (Reader *self, File *file, ToolSpan line, GError **error)
{
  static const gchar *const conditions[] = { "if", "ifdef", "ifndef", "elif",
    "elifdef", "elifndef", "else", "endif", NULL };
  ToolMacros *macros = self->unit->macros;
  const ToolSpan whole = line;
  const ToolToken *directive = ++line.at;

  if (tool_span_is_empty (line))
    return TRUE;
  if (g_strv_contains (conditions, directive->text))
    return follow_condition (
        self, file, directive, (ToolSpan){ line.at + 1, line.end }, error);
  if (!is_active (file))
    return TRUE;
  if (tool_span_takes (&line, "include"))
    return include (self, directive, line, error);

  if (tool_span_takes (&line, "define") && !tool_span_is_empty (line)) {
    const ToolToken *old = tool_macros_find (macros, line.at->text);

    /* So that -D can choose where the file has a default. */
    if (!old || !g_str_equal (old->file, TOOL_COMMAND_LINE))
      tool_macros_define (macros, line);
  } else if (tool_span_takes (&line, "undef") && !tool_span_is_empty (line)) {
    tool_macros_undefine (macros, line.at->text);
  } else if (tool_span_takes (&line, "pragma")) {
    file->once |= tool_span_sees (line, "once");
  } else {
    doubt (self, directive, !tool_span_sees (line, "warning"), "\"", whole,
        "\" stands in the table.");
  }
  return TRUE;
}

static gboolean
is_directive (const ToolToken *token)
{
  return token->begins_line && g_str_equal (token->text, "#");
}

static gboolean
read_tokens (Reader *self, File *file, ToolSpan rest, GError **error)
{
  while (!tool_span_is_empty (rest)) {
    const gboolean directive = is_directive (rest.at);
    ToolSpan part = { rest.at++, NULL };

    while (rest.at < rest.end &&
        !(directive ? rest.at->begins_line : is_directive (rest.at)))
      rest.at++;
    part.end = rest.at;
    if (directive ? !follow (self, file, part, error)
                  : is_active (file) &&
                !tool_macros_expand (
                    self->unit->macros, part, self->unit->tokens, error))
      return FALSE;
  }
  return !file->depth ||
      tool_token_fail (file->conditions[file->depth - 1].start, error,
          "this condition has no #endif.");
}

static gboolean
read_text (Reader *self, const gchar *path, const gchar *text, GError **error)
{
  gchar *name = g_string_chunk_insert (self->unit->strings, path);
  GArray *tokens = tool_tokenize (text, name, self->unit->strings, error);
  File file = { .depth = 0 };
  gboolean done;

  if (!tokens)
    return FALSE;
  g_ptr_array_add (self->unit->files, tokens);
  g_hash_table_add (self->closed, name);
  self->depth++;
  done = read_tokens (self, &file, tool_span_of (tokens), error);
  self->depth--;
  if (!file.once)
    g_hash_table_remove (self->closed, name);
  return done;
}
/* NOLINTEND(misc-no-recursion) */

ToolUnit *
tool_preprocess (const gchar *path, const gchar *text, GStrv defines,
    GStrv folders, GError **error)
{
  g_autoptr (ToolUnit) unit = g_new0 (ToolUnit, 1);
  g_autoptr (GHashTable) closed = g_hash_table_new (g_str_hash, g_str_equal);
  g_autoptr (GString) given = g_string_new (NULL);
  Reader reader = { .unit = unit, .folders = folders, .closed = closed };

  unit->tokens = g_array_sized_new (FALSE, FALSE, sizeof (ToolToken), 1);
  unit->doubts = g_array_new (FALSE, FALSE, sizeof (ToolDoubt));
  unit->missing = g_string_new (NULL);
  unit->strings = g_string_chunk_new (4096);
  unit->macros = tool_macros_new (unit->strings);
  unit->files = g_ptr_array_new_with_free_func ((GDestroyNotify) g_array_unref);

  for (; defines && *defines; defines++) {
    g_auto (GStrv) sides = g_strsplit (*defines, "=", 2);

    if (sides[0])
      g_string_append_printf (
          given, "#define %s %s\n", sides[0], sides[1] ? sides[1] : "1");
  }
  return read_text (&reader, "", prelude, error) &&
          read_text (&reader, TOOL_COMMAND_LINE, given->str, error) &&
          read_text (&reader, path, text, error)
      ? g_steal_pointer (&unit)
      : NULL;
}

void
tool_unit_free (ToolUnit *self)
{
  g_array_unref (self->tokens);
  g_array_unref (self->doubts);
  g_string_free (self->missing, TRUE);
  tool_macros_free (self->macros);
  g_ptr_array_unref (self->files);
  g_string_chunk_free (self->strings);
  g_free (self);
}
