/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A tuning (ours, the K510's, the Raspberry Pi's or none), then `isp-params`.
 */

#include "ext/config/tuning/gstcamtuning.h"
#include "ext/config/vendor/k510/gstcamk510settings.h"
#include "tests/fuzz/fuzz.h"

gboolean
fuzz_read (const FuzzPart *first, const FuzzPart *second, GError **error)
{
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GstStructure) params = fuzz_structure (second->text);
  g_autoptr (GstCamTuning) tuning = gst_cam_tuning_load (
      NULL, first->size ? first->path : NULL, params, warnings, error);

  if (params && !first->size) {
    g_autoptr (GstCamK510Settings) settings =
        gst_cam_k510_settings_new (GST_CAM_K510_KEYS_ISP);

    gst_cam_k510_settings_apply (settings, params, warnings, NULL);
  }
  if (tuning)
    g_free (gst_cam_tuning_to_text (tuning));
  return tuning != NULL;
}
