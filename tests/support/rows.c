/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/rows.h"

/* GStreamer's wrapper would match GST_CHECKS against the rows' names too. */
#undef _tcase_add_test

#define MAX_TABLES 4

typedef struct
{
  gchar *name;
  gconstpointer rows[MAX_TABLES];
  guint indices[MAX_TABLES];
} Run;

/* Of all tests, by loop index. Check borrows the names until the program ends.
 */
static GArray *runs;

static const gchar *
row_name (const TestTable *table, guint index)
{
  return G_STRUCT_MEMBER (const gchar *, table->name, index * table->row_size);
}

void
test_rows_add (
    TCase *tcase, TFun test, const gchar *name, const TestTable *const *tables)
{
  guint n_runs = 1;

  if (!_gst_check_run_test_func (name))
    return;
  if (!runs)
    runs = g_array_new (FALSE, FALSE, sizeof (Run));
  for (guint t = 0; tables[t]; t++) {
    g_assert (t < MAX_TABLES && tables[t]->first < tables[t]->end);
    n_runs *= tables[t]->end - tables[t]->first;
  }

  for (guint n = 0; n < n_runs; n++) {
    GString *text = g_string_new (name);
    Run run = { 0 };

    for (guint t = 0, rest = n; tables[t]; t++) {
      const guint n_rows = tables[t]->end - tables[t]->first;

      run.rows[t] = tables[t]->rows;
      run.indices[t] = tables[t]->first + rest % n_rows;
      rest /= n_rows;
      g_string_append_printf (
          text, "%s%s", t ? ", " : "[", row_name (tables[t], run.indices[t]));
    }
    run.name = g_string_free (g_string_append (text, "]"), FALSE);
    g_array_append_val (runs, run);

    if (_gst_check_list_tests)
      g_print ("Test: %s\n", run.name);
    else
      _tcase_add_test (
          tcase, test, run.name, 0, 0, (gint) runs->len - 1, (gint) runs->len);
  }
}

guint
test_rows_index (gint run, gconstpointer rows)
{
  for (guint t = 0; runs && (guint) run < runs->len && t < MAX_TABLES; t++) {
    if (g_array_index (runs, Run, run).rows[t] == rows)
      return g_array_index (runs, Run, run).indices[t];
  }
  g_error ("test_add_rows() was not given this table");
}
