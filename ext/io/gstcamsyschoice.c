/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chooses between the kernel and the simulator. */

#include "config.h"

#include <gmodule.h>
#include <string.h>

#include "ext/io/gstcamlinux.h"
#include "gst/cam/gstcamerror.h"

#if GST_CAM_STATIC && HAVE_SIMULATOR
GstCamSys *gst_cam_sim_open (const gchar *spec, GError **error);
#define open_simulator gst_cam_sim_open
#else
static GstCamSys *
open_simulator (const gchar *spec, GError **error)
{
  const gchar *directory = g_getenv ("GST_CAM_MODULE_DIR");
  g_autofree gchar *path =
      g_build_filename (directory ? directory : GST_CAM_MODULE_DIR,
          "lib" GST_CAM_SYS_MODULE_NAME "." G_MODULE_SUFFIX, NULL);
  GModule *module = g_module_open (path, G_MODULE_BIND_LOCAL);
  gpointer entry;

  if (!module || !g_module_symbol (module, GST_CAM_SYS_MODULE_ENTRY, &entry)) {
    g_set_error (error, GST_CAM_ERROR, GST_CAM_ERROR_NOT_FOUND,
        "The simulator is not installed: %s", g_module_error ());
    g_clear_pointer (&module, g_module_close);
    return NULL;
  }

  /* Buffers can outlive every element, and their tables with them. */
  g_module_make_resident (module);
  return ((GstCamSysOpenFunc) entry) (spec, error);
}
#endif

GstCamSys *
gst_cam_sys_for_device (const gchar *device, const gchar **name, GError **error)
{
  if (device && g_str_has_prefix (device, "sim") && strchr (":,", device[3])) {
    *name = "";
    return open_simulator (device + 3, error);
  }

  *name = device ? device : "";
  return gst_cam_linux_new ();
}
