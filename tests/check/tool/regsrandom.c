/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Random tables, written in every form and with every line end, read back as
 * exactly their rows. */

#include "tests/support/files.h"
#include "tests/support/reglist.h"
#include "tests/support/rows.h"

#define N_TABLES 20
#define MAX_ROWS 24

/* In the rows, A is the address and V the value in hexadecimal, a and v the
 * same in any way that C allows, and T the delay in milliseconds. */
typedef struct
{
  const gchar *name;
  const gchar *head;
  const gchar *write;
  const gchar *delay;
  const gchar *tail;
  gboolean is_c;
} Form;

static const Form forms[] = {
  { "rows", "struct reg t[] = {\n", "{$a, $v},", "{REG_DLY, $T},", "};", TRUE },
  { "numbers", "u32 t[] = {\n", "$a, $v,", "DELAY_MS, $T,", "};", TRUE },
  { "markers by value",
      "#define REG_DELAY 0xfffe\n#define REG_NULL 0xffff\nreg t[] = {\n",
      "{ $a, $v },", "{ 0xfffe, $T },", "{ 0xffff, 0 } };", TRUE },
  { "members", "struct r { u16 addr; u16 data; };\nstruct r t[] = {\n",
      "{ .data = $v, .addr = $a },", "{ .addr = TABLE_WAIT_MS, .data = $T },",
      "{}\n};", TRUE },
  { "delay column", "struct { u16 reg, val; int delay; } t[] = {\n",
      "{$a, $v, 0},", "{REG_DELAY, 0, $T},", "};", TRUE },
  { "width column", "struct r t[] = {\n", "{WIDTH, $a, $v},",
      "{TOK_DELAY, 0, $T},", "{TOK_TERM, 0, 0}};", TRUE },
  { "CCI", "struct cci_reg_sequence t[] = {\n", "{CCI($a), $v},",
      "{SLEEP, $T},", "};", TRUE },
  { "calls", "void init(int pipe)\n{\n", "sensor_write(pipe, $a, $v);",
      "msleep($T);", "}", TRUE },
  { "pairs", "", "$A $V\n", "delay $T\n", "", FALSE },
  { "equations", "", "0x$A=0x$V;", "delay=$T;", "", FALSE },
  { "keywords", "[mode]\n", "REG = 0x$A, 0x$V\n", "DELAY = $T\n", "", FALSE },
  { "chips", "@@ mode\n", "6c $A $V\n", "sl $T $T\n", "", FALSE },
};

static const TestText line_ends[] = { { "LF", "\n" }, { "CRLF", "\r\n" },
  { "CR", "\r" } };

typedef struct
{
  GRand *random;
  /* What has to stand before the table. */
  GString *definitions;
  GString *body;
  guint register_bytes;
  guint data_bytes;
} Writer;

static guint
pick (Writer *self, guint count)
{
  return (guint) g_rand_int_range (self->random, 0, (gint) count);
}

static void
put_constant (Writer *self, guint number)
{
  const guint id = (guint) self->definitions->len, part = pick (self, 200);

  switch (pick (self, 7)) {
    case 0:
      g_string_append_printf (self->body, "%uU", number);
      break;
    case 1:
      g_string_append_printf (
          self->body, "(0x%x >> 4) & 0xffff", number << 4 | 5);
      break;
    case 2:
      g_string_append_printf (
          self->body, "%u - %u * 2", number + 2 * part, part);
      break;
    case 3:
      g_string_append_printf (
          self->definitions, "#define M%u (0x%X)\n", id, number);
      g_string_append_printf (self->body, "M%u", id);
      break;
    case 4:
      g_string_append_printf (
          self->definitions, "enum { E%u = %u - 1, F%u };\n", id, number, id);
      g_string_append_printf (self->body, "F%u", id);
      break;
    default:
      g_string_append_printf (self->body, "0x%04x", number);
  }
}

static void
put_row (Writer *self, const gchar *pattern, guint address, guint value)
{
  for (; *pattern; pattern++) {
    const gchar kind = (gchar) (*pattern == '$' ? *++pattern : 0);

    if (!kind)
      g_string_append_c (self->body, *pattern);
    else if (kind == 'T')
      g_string_append_printf (self->body, "%u", value);
    else if (kind == 'A')
      g_string_append_printf (
          self->body, "%0*x", 2 * (gint) self->register_bytes, address);
    else if (kind == 'V')
      g_string_append_printf (
          self->body, "%0*X", 2 * (gint) self->data_bytes, value);
    else
      put_constant (self, kind == 'a' ? address : value);
  }
}

static void
put_gap (Writer *self, gboolean is_c)
{
  static const gchar *const gaps[] = { "", "", " ", "\n",
    "\t// {1, 2}, \xb2\xe2\n", "/* 3 4\n5 6 */\n", "\n#if 0\n{7, 8},\n#endif\n",
    "\n#ifndef NONE\n#else\nwrite(9, 9);\n#endif\n" };
  const guint index = pick (self, G_N_ELEMENTS (gaps));

  g_string_append (self->body, is_c || index < 6 ? gaps[index] : "\n; 07 08\n");
}

static gchar *
write_table (Writer *self, const Form *form, GString *wanted)
{
  const guint count = 1 + pick (self, MAX_ROWS);

  for (guint i = 0; i < count; i++) {
    /* Clear of the numbers that markers have. */
    const guint address =
        2 + pick (self, (1U << 8 * self->register_bytes) - 20);
    const guint value = pick (self, 1U << 8 * self->data_bytes);

    if (i > 0 && pick (self, 5) == 0) {
      put_row (self, form->delay, 0, 1 + value % 300);
      g_string_append_printf (wanted, " %uus", 1000 * (1 + value % 300));
    } else {
      put_row (self, form->write, address, value);
      g_string_append_printf (wanted, "%s%04x=%0*x", i ? " " : "", address,
          2 * (gint) self->data_bytes, value);
    }
    put_gap (self, form->is_c);
  }
  if (form->is_c)
    g_string_append_printf (self->definitions,
        "#define CCI CCI_REG%u\n#define WIDTH S_%uBIT\n", 8 * self->data_bytes,
        8 * self->data_bytes);
  return g_strconcat (
      self->definitions->str, form->head, self->body->str, form->tail, NULL);
}

GST_START_TEST (test_reads_back)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (
      23 + 3 * TEST_INDEX (forms) + TEST_INDEX (line_ends));

  for (guint i = 0; i < N_TABLES; i++) {
    g_autoptr (GString) definitions = g_string_new (NULL),
                        body = g_string_new (NULL),
                        wanted = g_string_new (NULL);
    Writer writer = { random, definitions, body, 1 + i % 2, 1 + i / 2 % 2 };
    g_autofree gchar *text = write_table (&writer, &TEST_ROW (forms), wanted);
    g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
    g_autofree gchar *saved = g_strjoinv (TEST_ROW (line_ends).value, lines);
    g_autofree gchar *seen = test_reglist_read (saved, writer.register_bytes,
        writer.data_bytes, &(ToolListOptions){ 0 });

    fail_unless (
        g_str_equal (seen, wanted->str), "%s, not %s", seen, wanted->str);
  }
}
GST_END_TEST

static Suite *
regsrandom_suite (void)
{
  Suite *suite = suite_create ("regsrandom");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, test_folder_enter, test_folder_leave);
  test_add_rows (
      tcase, test_reads_back, TEST_TABLE (forms), TEST_TABLE (line_ends));
  return suite;
}

GST_CHECK_MAIN (regsrandom)
