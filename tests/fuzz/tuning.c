/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tunings: ours, the K510's and the Raspberry Pi's. */

#include "ext/config/gstcamtuning.h"
#include "tests/fuzz/fuzz.h"

gboolean
fuzz_read (const gchar *path, GError **error)
{
  g_autoptr (GstCamTuning) tuning =
      gst_cam_tuning_load (NULL, path, NULL, NULL, error);

  if (tuning)
    g_free (gst_cam_tuning_to_text (tuning));
  return tuning != NULL;
}
