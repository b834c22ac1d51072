/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What follows "sim" in a device name, then the picture that it may name as
 * "scene=second.json". */

#include <string.h>

#include "ext/io/gstcamsys.h"
#include "tests/fuzz/fuzz.h"

gboolean
fuzz_read (
    const FuzzPart *first, G_GNUC_UNUSED const FuzzPart *second, GError **error)
{
  g_autofree gchar *device = g_strconcat ("sim", first->text, NULL);
  g_autoptr (GstCamSys) sys = NULL;
  const gchar *name;

  /* Without a slash, no scene lies outside the scratch folder. */
  if (strchr (device, '/'))
    return TRUE;
  g_setenv ("GST_CAM_MODULE_DIR", BUILD_DIR "/ext/sim", TRUE);
  sys = gst_cam_sys_for_device (device, &name, error);
  return sys != NULL;
}
