/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/ctables.h"

#include "ext/io/gstcamfail.h"
#include "ext/tool/command.h"
#include "ext/tool/regs/ccalls.h"

#define MAX_TRIALS 256

static gboolean
check_doubts (const ToolCReader *reader, ToolSpan body, GError **error)
{
  const ToolUnit *unit = reader->source->unit;
  const ToolToken *first = tool_span_of (unit->tokens).at;

  for (guint i = 0; i < unit->doubts->len; i++) {
    const ToolDoubt *doubt = &g_array_index (unit->doubts, ToolDoubt, i);
    ToolRows there = *reader->out;

    if (first + doubt->position < body.at || first + doubt->position > body.end)
      continue;
    there.file = doubt->token->file;
    there.line = doubt->token->line;
    if (doubt->is_fatal)
      return tool_rows_fail (&there, error, "%s", doubt->text);
    tool_rows_warn (&there, "%s", doubt->text);
  }
  return TRUE;
}

static gboolean
read_body (
    const ToolCReader *reader, const ToolDefinition *table, GError **error)
{
  reader->out->file = table->name->file;
  reader->out->line = table->name->line;
  if (!table->is_closed)
    return tool_rows_fail (reader->out, error,
        "%s has no end, or a bracket too many.", table->name->text);
  return table->is_function ? tool_ccalls_read (reader, table->body, error)
                            : tool_carray_read (reader, table, error);
}

static gboolean
read_definition (
    const ToolCReader *reader, const ToolDefinition *table, GError **error)
{
  return check_doubts (reader, table->body, error) &&
      read_body (reader, table, error);
}

/* As in #define INIT_REGS { { 0x0100, 0 }, ... } */
static gboolean
read_macro (const ToolCReader *reader, const ToolToken *name, GError **error)
{
  g_autoptr (GArray) tokens = g_array_new (FALSE, FALSE, sizeof (ToolToken));
  ToolDefinition table = { .name = name, .is_closed = TRUE };
  ToolSpan rest, inside;

  if (!tool_macros_expand (reader->source->unit->macros,
          (ToolSpan){ name, name + 1 }, tokens, error))
    return FALSE;
  table.body = rest = tool_span_of (tokens);
  if (tool_span_sees (rest, "{") && tool_span_take_brackets (&rest, &inside) &&
      tool_span_is_empty (rest))
    table.body = inside;
  return read_body (reader, &table, error);
}

/* Whether it is written as a table is, be it a good one or not. */
static gboolean
is_likely (const ToolCReader *reader, const ToolDefinition *table)
{
  g_autoptr (GArray) rows =
      g_array_new (FALSE, FALSE, sizeof (GstCamRegisterWrite));
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  ToolRows out = { reader->out->bus, rows, warnings, .file = NULL };
  ToolCReader trial = *reader;

  if (table->type && tool_name_has (table->type, "REG REGS REGVAL SEQUENCE"))
    return !tool_span_is_empty (table->body);
  trial.out = &out;
  return read_body (&trial, table, NULL) ? rows->len > 0 : rows->len > 2;
}

static gboolean
fail_choice (const gchar *path, const GPtrArray *tables, gboolean is_hidden,
    GError **error)
{
  g_autoptr (GString) names = g_string_new (NULL);

  for (guint i = 0; i < tables->len; i++)
    g_string_append_printf (
        names, " %s", ((const ToolDefinition *) tables->pdata[i])->name->text);
  return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
      "%s: --table has to name exactly one of the file's arrays:%.1000s%s",
      path, names->len ? names->str : " there is none",
      is_hidden ? "\nOne that stands under an #if may need -D." : "");
}

/* The likely tables; else all arrays; else all functions. */
static GPtrArray *
list_tables (const ToolCReader *reader)
{
  const GArray *all = reader->source->definitions;
  GPtrArray *tables = g_ptr_array_new ();

  for (guint round = 0; round < 3 && !tables->len; round++) {
    for (guint i = 0; i < all->len; i++) {
      ToolDefinition *one = &g_array_index (all, ToolDefinition, i);

      if (round ? one->is_function == (round == 2)
                : i >= MAX_TRIALS || is_likely (reader, one))
        g_ptr_array_add (tables, one);
    }
  }
  return tables;
}

static gboolean
read_named (const ToolCReader *reader, const gchar *path, const gchar *name,
    GError **error)
{
  const GArray *all = reader->source->definitions;
  const ToolToken *macro =
      tool_macros_find (reader->source->unit->macros, name);
  const ToolDefinition *found = NULL;
  g_autoptr (GPtrArray) tables = NULL;
  guint count = 0;

  for (guint i = 0; i < all->len; i++) {
    if (g_str_equal (g_array_index (all, ToolDefinition, i).name->text, name)) {
      found = &g_array_index (all, ToolDefinition, i);
      count++;
    }
  }
  if (count == 1)
    return read_definition (reader, found, error);
  if (!count && macro)
    return read_macro (reader, macro, error);
  tables = list_tables (reader);
  return fail_choice (path, tables, !count, error);
}

static gboolean
read_only (const ToolCReader *reader, const gchar *path, GError **error)
{
  g_autoptr (GPtrArray) tables = list_tables (reader);
  const ToolSpan all = tool_span_of (reader->source->unit->tokens);
  ToolSpan rest = all;

  if (tables->len == 1)
    return read_definition (reader, tables->pdata[0], error);
  if (tables->len || tool_span_is_empty (all))
    return fail_choice (path, tables, !tables->len, error);

  /* Rows or calls that were cut out of a driver. */
  tool_span_take_until (&rest, ";");
  return read_body (reader,
             &(ToolDefinition){ .name = all.at,
                 .is_function =
                     tool_span_sees (rest, ";") && !tool_span_sees (all, "{"),
                 .body = all,
                 .is_closed = TRUE },
             error) &&
      check_doubts (reader, (ToolSpan){ all.at + 1, all.end }, error);
}

gboolean
tool_ctables_read (ToolRows *out, const gchar *text,
    const ToolListOptions *options, GError **error)
{
  const gchar *path = out->file;
  ToolCReader reader = { .out = out, .literal = options->literal };
  g_autoptr (ToolSource) source = NULL;
  g_autoptr (ToolMarkers) markers = NULL;
  g_auto (GStrv) names = NULL;
  gboolean done = TRUE;
  ToolUnit *unit;

  if (options->columns &&
      !tool_grid_set_columns (&reader.given, options->columns))
    return tool_fail_usage (error,
        "--columns takes address and value, and any of delay-ms, delay-us, "
        "width, mask, chip and skip, with commas between them.");
  unit =
      tool_preprocess (path, text, options->defines, options->folders, error);
  if (!unit)
    return FALSE;
  source = tool_source_new (unit);
  markers = tool_markers_new (source, tool_capacity (out->bus->register_bytes));
  reader.source = source;
  reader.markers = markers;

  names = g_strsplit (options->tables ? options->tables : "", ",", -1);
  if (!names[0])
    done = read_only (&reader, path, error);
  for (guint i = 0; done && names[i]; i++)
    done = read_named (&reader, path, names[i], error);
  out->file = path;
  return done;
}
