/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/cam/gstcamerror.h"

GQuark
gst_cam_error_quark (void)
{
  return g_quark_from_static_string ("gst-cam-error-quark");
}
