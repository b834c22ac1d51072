/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sensor descriptions. */

#include "ext/config/gstcamsensordesc.h"
#include "tests/fuzz/fuzz.h"

gboolean
fuzz_read (const gchar *path, GError **error)
{
  g_autoptr (GstCamSensorDesc) desc = gst_cam_sensor_desc_load (path, error);

  return desc != NULL;
}
