/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/ccalls.h"

#define MAX_ARGUMENTS 6

#define WRITES "WRITE WR WRITEREG WREG WRITE8 WRITE16 WRITE32"
#define LOGS "PRINTF PRINTK PRINT PR LOG DBG DEBUG INFO INF TRACE SENSORDB DMSG"

static gboolean
read_write (const ToolCReader *reader, const gchar *function,
    const ToolSpan *arguments, guint count, GError **error)
{
  ToolWrite write = { .bytes = tool_name_to_bytes (function) };
  guint first = 0;

  /* A device comes first; Linux's cci_write() has an error's place last. */
  if (g_str_equal (function, "cci_write"))
    count--;
  while (count - first > 2 &&
      tool_evaluate (arguments[first], reader->source->constants).problem)
    first++;
  if (count - first != 2)
    return tool_rows_fail (reader->out, error,
        "expected an address and a value as the last arguments of %s.",
        function);
  if (!tool_creader_number (
          reader, arguments[first], "address", &write.address, error) ||
      !tool_creader_number (
          reader, arguments[first + 1], "value", &write.value, error))
    return FALSE;
  tool_write_unpack_address (&write, arguments[first]);
  return tool_rows_write (reader->out, write, error);
}

static gboolean
read_call (const ToolCReader *reader, const gchar *function, ToolSpan list,
    GError **error)
{
  const ToolMarker unit = tool_name_to_marker (function);
  ToolSpan arguments[MAX_ARGUMENTS];
  guint count = 0;
  gint64 time;

  do
    arguments[count++] = tool_span_take_until (&list, ",");
  while (count < MAX_ARGUMENTS && tool_span_takes (&list, ","));

  if (unit > TOOL_MARKER_END)
    return tool_creader_number (reader, arguments[0], "delay", &time, error) &&
        tool_rows_wait (reader->out, time, unit, error);
  if (tool_name_has (function, WRITES))
    return read_write (reader, function, arguments, count, error);
  return tool_rows_fail (reader->out, error,
      "%s is no write and no delay.\n-D '%s(...)=' leaves it out.", function,
      function);
}

static gboolean
read_statement (const ToolCReader *reader, ToolSpan statement, GError **error)
{
  static const gchar *const assignments[] = { "=", "|=", "+=", NULL };
  g_autofree gchar *seen = tool_span_quote (statement);
  ToolSpan rest = statement, list;
  const ToolSpan head = tool_span_take_until (&rest, "({");
  const gssize length = head.end - head.at;

  if (tool_span_has_word ((ToolSpan){ statement.at, statement.at + 1 }, LOGS))
    return TRUE;
  /* A declaration, or the function's end. */
  if (tool_span_is_empty (rest) &&
      (tool_span_sees (head, "return") ||
          (length > 1 && head.at[0].kind == TOOL_TOKEN_NAME &&
              head.at[1].kind == TOOL_TOKEN_NAME &&
              !tool_span_sees (head, "goto"))))
    return TRUE;
  if ((length == 1 || (length == 2 && tool_span_sees (head, "return")) ||
          (length > 2 && g_strv_contains (assignments, head.end[-2].text))) &&
      tool_span_sees (rest, "(") && tool_span_take_brackets (&rest, &list) &&
      tool_span_is_empty (rest))
    return read_call (reader, head.end[-1].text, list, error);
  return tool_rows_fail (
      reader->out, error, "expected a write or a delay, found \"%s\".", seen);
}

gboolean
tool_ccalls_read (const ToolCReader *reader, ToolSpan body, GError **error)
{
  while (!tool_span_is_empty (body)) {
    ToolSpan statement;

    reader->out->file = body.at->file;
    reader->out->line = body.at->line;
    statement = tool_span_take_until (&body, ";");
    if (!tool_span_takes (&body, ";") && !tool_span_is_empty (body))
      return tool_token_fail (body.at, error, "this bracket is not open.");
    if (!tool_span_is_empty (statement) &&
        !read_statement (reader, statement, error))
      return FALSE;
  }
  return TRUE;
}
