/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs a test once for each row of a table, or for each combination of the rows
 * of several. A failure names its rows: `test_step[grey, darker]`.
 *
 *   test_add_rows (tcase, test_step, TEST_TABLE (scenes), TEST_TABLE (steps));
 *
 * The test reads `TEST_ROW (steps).lux`. Its loop index means nothing else. */

#pragma once

#include <gst/check/check.h>

/* Rows of one value. */
typedef struct
{
  const gchar *name;
  gint value;
} TestInt;

typedef struct
{
  const gchar *name;
  gdouble value;
} TestReal;

typedef struct
{
  const gchar *name;
  const gchar *value;
} TestText;

typedef struct
{
  gconstpointer rows;
  gsize row_size;
  /* Within the first row. */
  const gchar *const *name;
  /* The rows to run: from @first to before @end. */
  guint first;
  guint end;
} TestTable;

/* Some of an array of structs, which their member @label names. */
#define TEST_SLICE(table, label, first, end) \
  (&(TestTable){ table, sizeof (table)[0], &(table)[0].label, first, end })

#define TEST_TABLE_BY(table, label) \
  TEST_SLICE (table, label, 0, G_N_ELEMENTS (table))

#define TEST_TABLE(table) TEST_TABLE_BY (table, name)

/* An array of strings, which name themselves. */
#define TEST_STRINGS(table) \
  (&(TestTable){ table, sizeof (table)[0], table, 0, G_N_ELEMENTS (table) })

#define test_add_rows(tcase, test, ...) \
  test_rows_add (tcase, test, #test, (const TestTable *[]){ __VA_ARGS__, NULL })

/* Within a test: the row of @table that it runs for, and that row's number. */
#define TEST_ROW(table) ((table)[TEST_INDEX (table)])
#define TEST_INDEX(table) test_rows_index (__i__, table)

/* For the macros above. */
void test_rows_add (
    TCase *tcase, TFun test, const gchar *name, const TestTable *const *tables);

guint test_rows_index (gint run, gconstpointer rows);
