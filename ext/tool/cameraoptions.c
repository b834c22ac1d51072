/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/cameraoptions.h"

#include "ext/tool/command.h"

static gchar *config, *sensor;
static gint camera, i2c_bus = -1, i2c_address;

const GOptionEntry tool_camera_options[] = {
  { "config", 0, 0, G_OPTION_ARG_FILENAME, &config, "The board file", "FILE" },
  { "camera", 0, 0, G_OPTION_ARG_INT, &camera,
      "Which camera, or which input of a TV decoder, from 0", "N" },
  { "sensor", 0, 0, G_OPTION_ARG_STRING, &sensor, "The sensor's name", "NAME" },
  { "i2c-bus", 0, 0, G_OPTION_ARG_INT, &i2c_bus,
      "Drive the sensor from user space on this bus", "N" },
  { "i2c-address", 0, 0, G_OPTION_ARG_INT, &i2c_address,
      "The sensor's 7-bit address", "ADDRESS" },
  { 0 },
};

gboolean
tool_camera_options_get (GstCamOptions *options, guint *index, GError **error)
{
  *index = (guint) camera;
  *options = (GstCamOptions){ .config = config,
    .sensor = sensor,
    .has_i2c_bus = i2c_bus >= 0,
    .i2c_bus = (guint) MAX (i2c_bus, 0),
    .i2c_address = (guint) i2c_address };
  if (camera < 0 || i2c_bus < -1 || i2c_bus > G_MAXUINT16 || i2c_address < 0 ||
      i2c_address > G_MAXUINT8)
    return tool_fail_usage (
        error, "--camera, --i2c-bus or --i2c-address is out of range.");
  return TRUE;
}

gchar *
tool_camera_options_describe (void)
{
  return g_strdup_printf (
      "camera %d, sensor %s, i2c-bus %d, i2c-address 0x%02x", camera,
      sensor ? sensor : "unset", i2c_bus, (guint) i2c_address);
}
