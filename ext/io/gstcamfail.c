/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamfail.h"

gboolean
gst_cam_fail (GError **error, GstCamError code, const gchar *format, ...)
{
  va_list args;

  va_start (args, format);
  g_propagate_error (
      error, g_error_new_valist (GST_CAM_ERROR, code, format, args));
  va_end (args);
  return FALSE;
}
