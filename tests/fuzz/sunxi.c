/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An Allwinner tuning header. What is made of it has to read back. */

#include "ext/config/vendor/sunxi/gstcamtuningsunxi.h"
#include "tests/fuzz/fuzz.h"

gboolean
fuzz_read (const FuzzPart *first, const FuzzPart *second, GError **error)
{
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GstCamTuning) tuning = gst_cam_tuning_read_sunxi (
      first->path, first->text, first->size, warnings, error);

  if (tuning && !gst_cam_tuning_save (tuning, second->path, NULL))
    g_error ("the tuning does not read back");
  return tuning != NULL;
}
