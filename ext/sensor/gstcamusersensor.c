/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/sensor/gstcamusersensor.h"

#include <glib-object.h>
#include <gmodule.h>

#include "ext/config/sensor/gstcamsensorpath.h"
#include "ext/sensor/gstcamtablesensor.h"
#include "ext/io/gstcamlog.h"

#define MAX_STATE_SIZE (16 * 1024 * 1024)

static gboolean
check_module (
    const gchar *path, const GstCamSensorModule *module, GError **error)
{
  /* The mask's bits are in the order of the callbacks. */
  const gsize first = G_STRUCT_OFFSET (GstCamSensorModule, power_on);
  const gsize end = G_STRUCT_OFFSET (GstCamSensorModule, _reserved);

  if (module->abi_version != GST_CAM_SENSOR_ABI_VERSION)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s was built for sensor ABI version %u, and these plugins have "
        "version %d.\nRebuild it against their gst/cam/gstcamsensor.h.",
        path, module->abi_version, GST_CAM_SENSOR_ABI_VERSION);

  for (guint bit = 0; first + bit * sizeof (GCallback) < end; bit++) {
    if ((module->callbacks >> bit & 1) &&
        !G_STRUCT_MEMBER (GCallback, module, first + bit * sizeof (GCallback)))
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "%s has bit %u in its mask of callbacks, but not that callback.",
          path, bit);
  }

  if (!(module->callbacks & GST_CAM_SENSOR_HAS_GET_MODE))
    return gst_cam_fail (
        error, GST_CAM_ERROR_CONFIG, "%s has no get_mode callback.", path);
  if (module->state_size > MAX_STATE_SIZE)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s asks for %u bytes of state; the most is %d.", path,
        module->state_size, MAX_STATE_SIZE);
  return TRUE;
}

static gboolean
load_module (const gchar *name, const GstCamSensorDesc *desc,
    GstCamSensorModule *module, GError **error)
{
  g_autofree gchar *path = gst_cam_sensor_path_find (name, ".so", NULL);
  GModule *library = path ? g_module_open (path, G_MODULE_BIND_LOCAL) : NULL;
  gpointer symbol = NULL;

#if GST_CAM_STATIC
  if (!path && g_str_equal (desc->name, "imx219")) {
    *module = gst_cam_sensor_module;
    return TRUE;
  }
#endif
  if (!path)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "Nothing can drive the sensor %s from user space: there is no module "
        "%s.so, and %s%s.\ndocs/guide/new-sensor.md shows how to describe its "
        "modes.",
        name, desc->name, desc->path ? desc->path : "no description",
        desc->path ? " has no \"modes\"" : "");

  if (!library ||
      !g_module_symbol (library, "gst_cam_sensor_module", &symbol)) {
    gst_cam_fail (error, GST_CAM_ERROR_CONFIG, "%s is not a sensor module: %s",
        path, g_module_error ());
  } else if (check_module (path, symbol, error)) {
    *module = *(const GstCamSensorModule *) symbol;
    g_module_make_resident (library);
    GST_CAM_INFO (SENSOR, "loaded the module %s", path);
    return TRUE;
  }
  g_clear_pointer (&library, g_module_close);
  return FALSE;
}

GstCamSensorHost *
gst_cam_user_sensor_open (GstCamSys *sys, const GstCamBoardCamera *camera,
    GPtrArray *warnings, GError **error)
{
  g_autoptr (GstCamSensorDesc) desc =
      gst_cam_sensor_host_describe (camera->sensor, warnings, error);
  g_autoptr (GstCamSensorHost) host = NULL;
  g_autofree gpointer state = NULL;
  g_autofree gchar *label = NULL;
  GstCamSensorModule module = { 0 };
  GstCamWiring *wiring;
  guint address;

  if (!desc)
    return NULL;
  if (gst_cam_table_sensor_is_possible (desc))
    state = gst_cam_table_sensor_new (desc, &module);
  else if (load_module (camera->sensor, desc, &module, error))
    state = g_malloc0 (module.state_size);
  else
    return NULL;

  address = camera->i2c_address ? camera->i2c_address : module.address;
  if (address == 0 || address > 0x7f) {
    gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "The I2C address of %s is not known; set i2c-address.", camera->sensor);
    return NULL;
  }
  wiring = gst_cam_wiring_new (sys, camera, address, error);
  if (!wiring)
    return NULL;

  if (camera->link)
    label = g_strdup_printf ("%s at 0x%02x on %s", camera->sensor,
        camera->link->sensor_alias,
        gst_cam_link_label (gst_cam_wiring_link (wiring)));
  else
    label = g_strdup_printf (
        "%s at i2c-%d 0x%02x", camera->sensor, camera->i2c_bus, address);
  GST_CAM_INFO (SENSOR, "%s is driven from user space, by its %s", label,
      gst_cam_table_sensor_is_possible (desc) ? "register tables" : "module");
  host = gst_cam_sensor_host_new (label, g_steal_pointer (&desc), &module,
      g_steal_pointer (&state), g_free, wiring);
  if (!gst_cam_sensor_host_power_on (host, warnings, error) ||
      !gst_cam_sensor_host_power_off (host, error))
    return NULL;
  return g_steal_pointer (&host);
}
