/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A register list, then a header that it may include as "second.json". The
 * table is the only one, or else "t". */

#include "ext/tool/regs/reglist.h"
#include "tests/fuzz/fuzz.h"

gboolean
fuzz_read (
    const FuzzPart *first, G_GNUC_UNUSED const FuzzPart *second, GError **error)
{
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GArray) rows = NULL;
  ToolListOptions options = { 0 };
  GstCamRegisterBus bus;
  gchar table[] = "t";

  gst_cam_register_bus_init (&bus);
  bus.register_bytes = first->size % 5 ? 2 : 1;
  bus.data_bytes = first->size % 3 ? 1 : 2;
  rows = tool_reglist_load (first->path, &options, &bus, warnings, NULL);
  options.tables = table;
  if (!rows)
    rows = tool_reglist_load (first->path, &options, &bus, warnings, error);

  for (guint i = 0; rows && i < rows->len; i++) {
    const GstCamRegisterWrite *row =
        &g_array_index (rows, GstCamRegisterWrite, i);

    if (row->target.bytes > GST_CAM_REGISTER_MAX_BYTES ||
        row->value & ~row->target.mask)
      g_error ("a row does not fit its register");
  }
  return rows != NULL;
}
