/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/carray.h"

#define CCI_WIDTH_SHIFT 16
#define CCI_LITTLE_ENDIAN (1 << 20)
#define CCI_PRIVATE 0xf0000000

/* One row's cells, by what they hold. */
typedef struct
{
  ToolSpan of[TOOL_COLUMN_SKIP + 1];
  gboolean is_last;
  /* Of the value's type; 0 if unknown. */
  guint value_bits;
} Cells;

#define HAS(cells, KIND) (!tool_span_is_empty ((cells)->of[TOOL_COLUMN_##KIND]))

gboolean
tool_creader_number (const ToolCReader *reader, ToolSpan cell,
    const gchar *what, gint64 *value, GError **error)
{
  const ToolValue number = tool_evaluate (cell, reader->source->constants);
  const GString *missing = reader->source->unit->missing;
  g_autofree gchar *seen = NULL, *culprit = NULL;

  *value = number.value;
  if (!number.problem)
    return TRUE;
  seen = tool_span_quote (cell);
  if (!number.culprit)
    return tool_rows_fail (
        reader->out, error, "\"%s\" is no %s: it is incomplete.", seen, what);

  culprit = tool_span_quote ((ToolSpan){ number.culprit, number.culprit + 1 });
  reader->out->line = number.culprit->line;
  return tool_rows_fail (reader->out, error, "\"%s\" is no %s: %s %s.%s%s",
      seen, what, culprit, number.problem,
      !number.is_undefined ? ""
          : missing->len   ? "\nGive it with -D, or with -I the folder of:"
                           : "\nGive it with -D.",
      number.is_undefined ? missing->str : "");
}

static guint
visit_cci (const gchar *name, G_GNUC_UNUSED gconstpointer data)
{
  return g_str_has_prefix (name, "CCI_REG");
}

static guint
visit_any (G_GNUC_UNUSED const gchar *name, G_GNUC_UNUSED gconstpointer data)
{
  return TRUE;
}

void
tool_write_unpack_address (ToolWrite *write, ToolSpan cell)
{
  const gint64 flags = write->address & ~(gint64) (G_MAXUINT16 | CCI_PRIVATE);
  const gint64 bytes = (flags & ~CCI_LITTLE_ENDIAN) >> CCI_WIDTH_SHIFT;

  /* A plain number that large is a mistake. */
  if (bytes < 1 || (bytes > 4 && bytes != 8) ||
      !tool_span_find_name (cell, visit_any, NULL))
    return;
  write->address &= G_MAXUINT16;
  write->bytes = (guint) bytes;
  /* Drivers that are older than CCI have its widths, but their own order. */
  if (flags & CCI_LITTLE_ENDIAN)
    write->byte_order = G_LITTLE_ENDIAN;
  else if (tool_span_find_name (cell, visit_cci, NULL))
    write->byte_order = G_BIG_ENDIAN;
}

/* C makes 0 of a cell that is left out. */
static gboolean
read_cell (const ToolCReader *reader, const Cells *cells, ToolColumn kind,
    const gchar *what, gint64 *value, GError **error)
{
  *value = 0;
  return tool_span_is_empty (cells->of[kind]) ||
      tool_creader_number (reader, cells->of[kind], what, value, error);
}

static gboolean
is_zero (const ToolCReader *reader, ToolSpan cell)
{
  const ToolValue number = tool_evaluate (cell, reader->source->constants);

  return !number.problem && number.value == 0;
}

static gboolean
fail_row (const ToolCReader *reader, const ToolRow *row, GError **error)
{
  g_autofree gchar *seen = tool_span_quote (row->whole);

  return tool_rows_fail (reader->out, error,
      "expected an address and a value, found \"%s\".%s", seen,
      row->n_cells > 2 ? "\n--columns says what the others are." : "");
}

static gboolean
sort_cells (const ToolCReader *reader, const ToolGrid *grid, const ToolRow *row,
    Cells *cells, GError **error)
{
  for (guint i = 0; i < row->n_cells; i++) {
    const ToolSpan cell = row->cells[i];
    const ToolColumn kind = row->members[i]
        ? tool_name_to_column (row->members[i])
        : i < grid->n_columns ? grid->columns[i]
                              : TOOL_COLUMN_UNKNOWN;

    if (tool_span_is_empty (cell) ||
        (!kind && cell.at->text[0] != '"' && !is_zero (reader, cell)))
      return fail_row (reader, row, error);
    cells->of[kind] = cell;
  }
  for (guint i = 0; i < grid->n_columns; i++) {
    if (grid->columns[i] == TOOL_COLUMN_VALUE)
      cells->value_bits = grid->bits[i];
  }
  return TRUE;
}

/* For a number of which the file says nothing. */
static ToolMarker
guess_marker (const ToolCReader *reader, const Cells *cells, gint64 address)
{
  const ToolValue value =
      tool_evaluate (cells->of[TOOL_COLUMN_VALUE], reader->source->constants);
  const gboolean is_wide = reader->out->bus->register_bytes > 1;
  const gboolean is_blank =
      value.value == 0 || value.value == 0xff || value.value == 0xffff;
  ToolMarker marker = TOOL_MARKER_NONE;

  if (cells->is_last &&
      (address == 0xffff ? is_blank
              : is_wide  ? address == 0 && value.value == 0
                         : address == 0xff && value.value == 0xff))
    marker = TOOL_MARKER_END;
  else if (address == 0xffff)
    marker = TOOL_MARKER_DELAY_MS;

  if (marker)
    tool_rows_warn (reader->out,
        "0x%x is taken for %s; --literal makes it an address.", (guint) address,
        marker == TOOL_MARKER_END ? "the end" : "a delay in ms");
  else if (address == 0xfffe)
    tool_rows_warn (reader->out,
        "0xfffe is taken as an address; -D REG_DELAY=0xfffe makes it a delay.");
  return marker;
}

static ToolMarker
find_marker (const ToolCReader *reader, const Cells *cells)
{
  const ToolSpan address = cells->of[TOOL_COLUMN_ADDRESS];
  const ToolValue number = tool_evaluate (address, reader->source->constants);
  ToolMarker marker = tool_span_to_marker (cells->of[TOOL_COLUMN_WIDTH]);

  if (!marker)
    marker = tool_markers_by_name (reader->markers, address, cells->is_last);
  if (marker || reader->literal || number.problem)
    return marker;
  marker =
      tool_markers_by_value (reader->markers, number.value, cells->is_last);
  return marker ? marker : guess_marker (reader, cells, number.value);
}

static gboolean
read_width (
    const ToolCReader *reader, ToolSpan cell, ToolWrite *write, GError **error)
{
  g_autofree gchar *seen = NULL;

  write->bytes = tool_cell_to_bytes (cell, reader->source);
  if (write->bytes || tool_span_has_word (cell, TOOL_WRITE_WORDS) ||
      (is_zero (reader, cell) && !tool_span_find_name (cell, visit_any, NULL)))
    return TRUE;
  seen = tool_span_quote (cell);
  return tool_rows_fail (reader->out, error,
      "\"%s\" is no width, write, delay or end; see --columns.", seen);
}

static gboolean
read_write (const ToolCReader *reader, const Cells *cells, GError **error)
{
  ToolWrite write = { 0 };
  gint64 chip;

  if (!read_cell (reader, cells, TOOL_COLUMN_ADDRESS, "address", &write.address,
          error) ||
      !read_cell (
          reader, cells, TOOL_COLUMN_VALUE, "value", &write.value, error) ||
      !read_cell (
          reader, cells, TOOL_COLUMN_MASK, "mask", &write.mask, error) ||
      !read_cell (
          reader, cells, TOOL_COLUMN_CHIP, "I2C address", &chip, error) ||
      (HAS (cells, CHIP) && !tool_rows_check_chip (reader->out, chip, error)) ||
      (HAS (cells, WIDTH) &&
          !read_width (reader, cells->of[TOOL_COLUMN_WIDTH], &write, error)))
    return FALSE;

  tool_write_unpack_address (&write, cells->of[TOOL_COLUMN_ADDRESS]);
  if (cells->value_bits == 8 && write.value > 0xff) {
    tool_rows_warn (reader->out,
        "0x%" G_GINT64_MODIFIER "x is cut to 8 bits, as the compiler does.",
        write.value);
    write.value &= 0xff;
  }
  return tool_rows_write (reader->out, write, error);
}

static gboolean
read_waits (const ToolCReader *reader, const Cells *cells, ToolMarker marker,
    GError **error)
{
  const struct
  {
    ToolColumn column;
    ToolMarker unit;
  } times[] = { { TOOL_COLUMN_VALUE, marker },
    { TOOL_COLUMN_DELAY_MS, TOOL_MARKER_DELAY_MS },
    { TOOL_COLUMN_DELAY_US, TOOL_MARKER_DELAY_US },
    /* Where the marker is in the width's column, the time may be in either. */
    { TOOL_COLUMN_ADDRESS,
        tool_span_to_marker (cells->of[TOOL_COLUMN_WIDTH]) &&
                is_zero (reader, cells->of[TOOL_COLUMN_VALUE])
            ? marker
            : TOOL_MARKER_NONE } };

  for (guint i = 0; i < G_N_ELEMENTS (times); i++) {
    gint64 time = 0;

    if ((times[i].unit &&
            !read_cell (
                reader, cells, times[i].column, "delay", &time, error)) ||
        (time && !tool_rows_wait (reader->out, time, times[i].unit, error)))
      return FALSE;
  }
  return TRUE;
}

/* As SensorRegVal (0x3000, 1). FALSE if @row is something else. */
static gboolean
split_call (const ToolRow *row, Cells *cells)
{
  ToolSpan rest = { row->whole.at + 1, row->whole.end }, list;

  if (!tool_name_has (row->whole.at->text, "VAL PAIR") ||
      !tool_span_sees (rest, "(") || !tool_span_take_brackets (&rest, &list))
    return FALSE;
  cells->of[TOOL_COLUMN_ADDRESS] = tool_span_take_until (&list, ",");
  tool_span_takes (&list, ",");
  cells->of[TOOL_COLUMN_VALUE] = list;
  return tool_span_is_empty (rest) && HAS (cells, ADDRESS) &&
      HAS (cells, VALUE);
}

/* As ENDMARKER or SensorWaitMs (10), from a missing header. */
static gboolean
read_bare (const ToolCReader *reader, const ToolRow *row, gboolean is_last,
    gboolean *has_ended, GError **error)
{
  const ToolSpan name = { row->whole.at, row->whole.at + 1 };
  const ToolSpan rest = { name.end, row->whole.end };
  const ToolMarker marker =
      tool_markers_by_name (reader->markers, name, is_last);
  gint64 number;

  *has_ended = marker == TOOL_MARKER_END && tool_span_is_empty (rest);
  if (marker > TOOL_MARKER_END && tool_span_sees (rest, "("))
    return tool_creader_number (reader, rest, "delay", &number, error) &&
        tool_rows_wait (reader->out, number, marker, error);
  return *has_ended ||
      (tool_creader_number (reader, row->whole, "row", &number, error) &&
          fail_row (reader, row, error));
}

static gboolean
read_row (const ToolCReader *reader, const ToolGrid *grid, const ToolRow *row,
    gboolean is_last, gboolean *has_ended, GError **error)
{
  Cells cells = { .is_last = is_last };
  ToolMarker marker;

  if (row->is_bare)
    return split_call (row, &cells)
        ? read_write (reader, &cells, error)
        : read_bare (reader, row, is_last, has_ended, error);
  *has_ended =
      !row->n_cells || (row->n_cells == 1 && is_zero (reader, row->cells[0]));
  if (*has_ended)
    return TRUE;
  if (!sort_cells (reader, grid, row, &cells, error))
    return FALSE;

  marker = find_marker (reader, &cells);
  *has_ended = marker == TOOL_MARKER_END;
  if (*has_ended)
    return TRUE;
  if (!marker &&
      tool_span_has_word (cells.of[TOOL_COLUMN_WIDTH], TOOL_SKIP_WORDS) &&
      !tool_span_has_word (cells.of[TOOL_COLUMN_WIDTH], TOOL_WRITE_WORDS))
    return TRUE;
  if (row->n_cells == 1 && !marker &&
      !read_cell (reader, &cells, TOOL_COLUMN_ADDRESS, "address",
          &(gint64){ 0 }, error))
    return FALSE;
  if (!HAS (&cells, VALUE) && !(marker && row->n_cells > 1))
    return fail_row (reader, row, error);
  if (!marker && !HAS (&cells, ADDRESS))
    return fail_row (reader, row, error);
  return (marker || read_write (reader, &cells, error)) &&
      read_waits (reader, &cells, marker, error);
}

static void
check_types (const ToolCReader *reader, const ToolGrid *grid)
{
  for (guint i = 0; i < grid->n_columns; i++) {
    if (grid->columns[i] == TOOL_COLUMN_ADDRESS && grid->bits[i] == 8 &&
        reader->out->bus->register_bytes > 1)
      tool_rows_warn (reader->out,
          "the table's addresses have 8 bits; try --register-bits 8.");
  }
}

gboolean
tool_carray_read (
    const ToolCReader *reader, const ToolDefinition *array, GError **error)
{
  g_auto (ToolGrid) grid = reader->given;
  gboolean has_ended = FALSE;

  if (!tool_grid_read (&grid, reader->source, array, reader->out, error))
    return FALSE;
  check_types (reader, &grid);
  for (guint i = 0; i < grid.rows->len; i++) {
    const ToolRow *row = &g_array_index (grid.rows, ToolRow, i);

    reader->out->file = row->whole.at->file;
    reader->out->line = row->whole.at->line;
    if (has_ended) {
      tool_rows_warn (reader->out,
          "%u of the table's rows follow its end, and are left out.",
          grid.rows->len - i);
      break;
    }
    if (!read_row (
            reader, &grid, row, i + 1 == grid.rows->len, &has_ended, error))
      return FALSE;
  }
  return TRUE;
}
