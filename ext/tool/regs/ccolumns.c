/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/ccolumns.h"

#include <string.h>

#define MAX_ROWS 65536

#define ROW(self, i) (&g_array_index ((self)->rows, ToolRow, i))

void
tool_grid_clear (ToolGrid *self)
{
  g_clear_pointer (&self->rows, g_array_unref);
}

static guint
count_columns (const ToolGrid *self, ToolColumn kind)
{
  guint count = 0;

  for (guint i = 0; i < self->n_columns; i++)
    count += self->columns[i] == kind;
  return count;
}

static gboolean
is_complete (const ToolGrid *self)
{
  return count_columns (self, TOOL_COLUMN_ADDRESS) == 1 &&
      count_columns (self, TOOL_COLUMN_VALUE) == 1;
}

gboolean
tool_grid_set_columns (ToolGrid *self, const gchar *list)
{
  g_auto (GStrv) names = g_strsplit (list, ",", -1);

  self->n_columns = MIN (g_strv_length (names), TOOL_MAX_COLUMNS);
  for (guint i = 0; i < self->n_columns; i++)
    self->columns[i] = tool_name_to_column (names[i]);
  return !names[self->n_columns] && is_complete (self) &&
      !count_columns (self, TOOL_COLUMN_UNKNOWN);
}

static guint
visit_width (const gchar *name, G_GNUC_UNUSED gconstpointer data)
{
  return tool_name_to_bytes (name);
}

guint
tool_cell_to_bytes (ToolSpan cell, const ToolSource *source)
{
  const guint named = tool_span_find_name (cell, visit_width, NULL);
  const ToolValue number = tool_evaluate (cell, source->constants);

  if (named || number.problem)
    return named;
  if (number.value >= 8 && number.value <= 32 && number.value % 8 == 0)
    return (guint) number.value / 8;
  return number.value >= 1 && number.value <= 4 ? (guint) number.value : 0;
}

static gboolean
add_cell (ToolRow *row, ToolSpan cell, GError **error)
{
  if (row->n_cells == TOOL_MAX_COLUMNS)
    return tool_token_fail (row->whole.at, error,
        "expected an address and a value, found more than %d columns.",
        TOOL_MAX_COLUMNS);
  if (cell.end - cell.at > 3 && tool_span_sees (cell, ".") &&
      g_str_equal (cell.at[2].text, "=")) {
    row->members[row->n_cells] = cell.at[1].text;
    cell.at += 3;
  }
  row->cells[row->n_cells++] = cell;
  return TRUE;
}

static gboolean
add_row (ToolGrid *self, const ToolRow *row, GError **error)
{
  g_array_append_vals (self->rows, row, 1);
  return self->rows->len <= MAX_ROWS ||
      tool_token_fail (
          row->whole.at, error, "a table has at most %d rows.", MAX_ROWS);
}

static gboolean
split_braced (ToolGrid *self, ToolSpan body, GError **error)
{
  while (!tool_span_is_empty (body)) {
    ToolRow row = { .whole = body, .is_bare = !tool_span_sees (body, "{") };
    ToolSpan inside = { 0 };

    if (tool_span_takes (&body, ","))
      continue;
    if (row.is_bare)
      tool_span_take_until (&body, ",");
    if (row.is_bare ? body.at == row.whole.at
                    : !tool_span_take_brackets (&body, &inside))
      return tool_token_fail (
          row.whole.at, error, "the brackets of this row do not match.");
    row.whole.end = body.at;

    while (!tool_span_is_empty (inside)) {
      if (!add_cell (&row, tool_span_take_until (&inside, ","), error))
        return FALSE;
      tool_span_takes (&inside, ",");
    }
    if (!add_row (self, &row, error))
      return FALSE;
  }
  return TRUE;
}

/* Without braces, rows have three cells if each of several lines has. */
static guint
guess_flat_width (ToolSpan body)
{
  guint count = 0, lines = 0;

  while (!tool_span_is_empty (body)) {
    const guint line = body.at->line;

    tool_span_take_until (&body, ",");
    count++;
    if (tool_span_takes (&body, ",") && body.at < body.end &&
        body.at->line == line)
      continue;
    if (count != 3)
      return 2;
    count = 0;
    lines++;
  }
  return lines > 1 ? 3 : 2;
}

static gboolean
split_flat (ToolGrid *self, ToolSpan body, GError **error)
{
  const guint width =
      self->n_columns ? self->n_columns : guess_flat_width (body);

  while (!tool_span_is_empty (body)) {
    ToolRow row = { .whole = body };

    while (row.n_cells < width && !tool_span_is_empty (body)) {
      if (!add_cell (&row, tool_span_take_until (&body, ","), error))
        return FALSE;
      row.whole.end = body.at;
      if (!tool_span_takes (&body, ",") && !tool_span_is_empty (body))
        return tool_token_fail (body.at, error, "this bracket is not open.");
    }
    if (!add_row (self, &row, error))
      return FALSE;
  }
  return TRUE;
}

static void
take_members (ToolGrid *self, const GArray *members)
{
  self->n_columns = MIN (members->len, TOOL_MAX_COLUMNS);
  for (guint i = 0; i < self->n_columns; i++) {
    self->columns[i] =
        tool_name_to_column (g_array_index (members, ToolMember, i).name);
    self->bits[i] = g_array_index (members, ToolMember, i).bits;
  }
  /* As in { addr, reg, val }. */
  if (self->n_columns > 2 && self->columns[0] == TOOL_COLUMN_ADDRESS &&
      self->columns[1] == TOOL_COLUMN_ADDRESS)
    self->columns[0] = TOOL_COLUMN_CHIP;
  /* As in { a, v }, but not { width, height }. */
  if (self->n_columns == 2 &&
      count_columns (self, TOOL_COLUMN_UNKNOWN) +
              (self->columns[0] == TOOL_COLUMN_ADDRESS) +
              (self->columns[1] == TOOL_COLUMN_VALUE) ==
          2) {
    self->columns[0] = TOOL_COLUMN_ADDRESS;
    self->columns[1] = TOOL_COLUMN_VALUE;
  }
}

typedef struct
{
  guint cells;
  guint zeros;
  guint widths;
  guint named_widths;
  /* Those that equal the first, which could be an I2C address. */
  guint chips;
} Census;

/* Such rows need not be filled in as the others are. */
static gboolean
is_marker_row (const ToolRow *row, const ToolSource *source)
{
  const ToolValue first = tool_evaluate (row->cells[0], source->constants);

  return !row->n_cells || tool_span_to_marker (row->cells[0]) ||
      (!first.problem && (first.value == 0 || first.value >= 0xfffe) &&
          first.value <= 0xffff);
}

static Census
count_cells (const ToolGrid *self, const ToolSource *source, guint column)
{
  Census census = { 0 };
  gint64 first = 0;

  for (guint i = 0; i < self->rows->len; i++) {
    const ToolRow *row = ROW (self, i);
    const ToolSpan cell = row->cells[column];
    const ToolValue number = tool_evaluate (cell, source->constants);

    if (is_marker_row (row, source) || tool_span_to_marker (cell))
      continue;
    first = census.cells++ ? first : number.value;
    census.zeros +=
        column >= row->n_cells || (!number.problem && number.value == 0);
    census.widths += tool_cell_to_bytes (cell, source) != 0;
    census.named_widths +=
        (tool_span_find_name (cell, visit_width, NULL) ||
            tool_span_has_word (cell, TOOL_WRITE_WORDS " " TOOL_SKIP_WORDS)) &&
        (number.problem || number.value <= 32);
    census.chips += number.value == first && first >= 0x10 && first <= 0xff;
  }
  return census;
}

static void
place_column (ToolGrid *self, guint index, ToolColumn kind)
{
  self->columns[index == 0] = TOOL_COLUMN_ADDRESS;
  self->columns[index >= 2 ? 1 : 2] = TOOL_COLUMN_VALUE;
  self->columns[index] = kind;
}

/* For a struct of a missing header. Returns the words for what is a guess. */
static const gchar *
guess_columns (ToolGrid *self, const ToolSource *source)
{
  Census census[4];
  guint all;

  *self = (ToolGrid){ .rows = self->rows,
    .n_columns = 2,
    .columns = { TOOL_COLUMN_ADDRESS, TOOL_COLUMN_VALUE } };
  for (guint i = 0; i < self->rows->len; i++)
    self->n_columns = MAX (self->n_columns, ROW (self, i)->n_cells);
  if (self->n_columns == 2)
    return NULL;
  for (guint i = 0; i < G_N_ELEMENTS (census); i++)
    census[i] = count_cells (self, source, i);
  all = census[0].cells;

  for (guint i = MIN (self->n_columns, 4); i-- > 0;) {
    if (census[i].cells && census[i].named_widths == census[i].cells) {
      place_column (self, i, TOOL_COLUMN_WIDTH);
      return NULL;
    }
  }
  if (self->n_columns == 3 && all > 1 && census[0].chips == all) {
    place_column (self, 0, TOOL_COLUMN_CHIP);
    return "chip,address,value";
  }
  for (guint i = 3; self->n_columns == 3 && all > 1 && i-- > 0;) {
    static const gchar *const lists[] = { "width,address,value",
      "address,width,value", "address,value,width" };

    if (census[i].widths == all && 2 * census[2].zeros < all) {
      place_column (self, i, TOOL_COLUMN_WIDTH);
      return lists[i];
    }
  }
  /* Most rows have no delay and no mask. */
  if (self->n_columns == 3 && census[2].zeros && census[2].zeros < all) {
    self->columns[2] = TOOL_COLUMN_DELAY_MS;
    return "address,value,delay-ms";
  }
  if (self->n_columns == 4 && all && !census[2].zeros &&
      census[3].widths == all) {
    self->columns[2] = TOOL_COLUMN_MASK;
    self->columns[3] = TOOL_COLUMN_WIDTH;
    return "address,value,mask,width";
  }
  if (self->n_columns == 4 && census[2].zeros == all && census[3].zeros &&
      census[3].zeros < all) {
    self->columns[3] = TOOL_COLUMN_DELAY_MS;
    return "address,value,mask,delay-ms";
  }
  return NULL;
}

static gboolean
has_braces (ToolSpan body)
{
  tool_span_take_until (&body, "{");
  return tool_span_sees (body, "{");
}

gboolean
tool_grid_read (ToolGrid *self, const ToolSource *source,
    const ToolDefinition *array, ToolRows *out, GError **error)
{
  const gchar *guess;

  if (!self->n_columns && array->members) {
    take_members (self, array->members);
    if (!is_complete (self))
      return tool_rows_fail (out, error,
          "the struct of %s has no plain address and value; try --columns.",
          array->name->text);
  } else if (!self->n_columns && g_strcmp0 (array->type, "reg_sequence") == 0) {
    tool_grid_set_columns (self, "address,value,delay-us");
  }

  self->rows = g_array_new (FALSE, FALSE, sizeof (ToolRow));
  if (!(has_braces (array->body) ? split_braced : split_flat) (
          self, array->body, error))
    return FALSE;
  guess = self->n_columns ? NULL : guess_columns (self, source);
  if (guess)
    tool_rows_warn (out,
        "the columns are taken to be %s; --columns says otherwise.", guess);
  return TRUE;
}
