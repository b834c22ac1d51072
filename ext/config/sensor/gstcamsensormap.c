/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/sensor/gstcamsensormap.h"

#include "ext/config/sensor/gstcamsequence.h"
#include "gst/isp/gstcambayer.h"

#define MAX_MODES 64
#define MAX_SIZE 16384
#define MAX_LENGTH 0xffffffU

const gchar *const gst_cam_flip_names[] = { "none", "horizontal", "vertical",
  "both", NULL };

static void
clear_mode (gpointer data)
{
  GstCamTableMode *mode = data;

  g_clear_pointer (&mode->table, g_array_unref);
}

void
gst_cam_sensor_map_init (GstCamSensorMap *map)
{
  *map = (GstCamSensorMap){
    .max_frame_length = MAX_LENGTH,
    .min_exposure = 1,
    .order = -1,
    .order_flips = GST_CAM_FLIP_HORIZONTAL | GST_CAM_FLIP_VERTICAL,
    .mode_defaults = { .order = -1, .n_exposures = 1 },
    .modes = g_array_new (FALSE, FALSE, sizeof (GstCamTableMode)),
  };
  g_array_set_clear_func (map->modes, clear_mode);
  gst_cam_register_bus_init (&map->bus);
}

void
gst_cam_sensor_map_clear (GstCamSensorMap *map)
{
  GArray **arrays[] = { &map->power_on, &map->power_off, &map->chip_id_wake,
    &map->init, &map->start, &map->stop, &map->hold, &map->release,
    &map->modes };

  for (guint i = 0; i < G_N_ELEMENTS (arrays); i++)
    g_clear_pointer (arrays[i], g_array_unref);
  for (guint i = 0; i < GST_CAM_N_TEST_PATTERNS; i++)
    g_clear_pointer (&map->test_patterns[i], g_array_unref);
}

static void
update_uint (guint32 *value, GstCamJson *json, const gchar *key, guint32 min,
    guint32 max)
{
  *value = gst_cam_json_uint (json, key, min, max, *value);
}

static void
read_power (GstCamSensorMap *map, GstCamJson *root)
{
  GArray *on = gst_cam_sequence_read (root, "power-on");
  GArray *off = gst_cam_sequence_read (root, "power-off");

  if (on) {
    g_clear_pointer (&map->power_on, g_array_unref);
    map->power_on = on;
  }
  if (on || off) {
    g_clear_pointer (&map->power_off, g_array_unref);
    map->power_off = off ? off : gst_cam_sequence_reverse (on);
  }
}

static void
read_chip_id (GstCamSensorMap *map, GstCamJson *json)
{
  if (!json)
    return;
  if (map->chip_id.n_parts == 0) {
    gst_cam_json_require (json, "register");
    gst_cam_json_require (json, "value");
  }
  gst_cam_field_read (&map->chip_id, &map->bus, json, "register");
  update_uint (&map->chip_id_value, json, "value", 0,
      gst_cam_field_capacity (&map->chip_id));
  gst_cam_register_table_read (&map->chip_id_wake, &map->bus, json, "wake");
}

static void
read_tables (GstCamSensorMap *map, GstCamJson *root)
{
  static const gchar *const patterns[GST_CAM_N_TEST_PATTERNS] = { "off", "bars",
    "solid", "fade", "noise" };
  const GstCamRegisterBus *bus = &map->bus;
  GstCamJson *json;

  gst_cam_register_table_read (&map->init, bus, root, "init");
  gst_cam_register_table_read (&map->start, bus, root, "start");
  gst_cam_register_table_read (&map->stop, bus, root, "stop");

  json = gst_cam_json_object (root, "group-hold");
  gst_cam_register_table_read (
      &map->hold, bus, gst_cam_json_require (json, "begin"), NULL);
  gst_cam_register_table_read (
      &map->release, bus, gst_cam_json_require (json, "end"), NULL);

  json = gst_cam_json_object (root, "test-patterns");
  if (!map->test_patterns[GST_CAM_TEST_PATTERN_OFF])
    gst_cam_json_require (json, "off");
  for (guint i = 0; i < GST_CAM_N_TEST_PATTERNS; i++)
    gst_cam_register_table_read (
        &map->test_patterns[i], bus, json, patterns[i]);
}

static void
read_per_exposure (
    GstCamField *fields, const GstCamRegisterBus *bus, GstCamJson *json)
{
  GstCamJson *further = gst_cam_json_array (
      json, "hdr-registers", 0, GST_CAM_SENSOR_MAX_EXPOSURES - 1);

  gst_cam_field_read (&fields[0], bus, json, "register");
  for (guint i = 1; further && i < GST_CAM_SENSOR_MAX_EXPOSURES; i++) {
    fields[i].n_parts = 0;
    gst_cam_field_read (
        &fields[i], bus, gst_cam_json_at (further, i - 1), NULL);
  }
}

static void
read_timing (GstCamSensorMap *map, GstCamJson *root)
{
  static const gchar *const styles[] = { "lines", "shutter", NULL };
  GstCamJson *json = gst_cam_json_object (root, "line-length");

  gst_cam_field_read (&map->line_length, &map->bus, json, "register");

  json = gst_cam_json_object (root, "frame-length");
  gst_cam_field_read (&map->frame_length, &map->bus, json, "register");
  update_uint (&map->max_frame_length, json, "max", 1, MAX_LENGTH);

  json = gst_cam_json_object (root, "exposure");
  read_per_exposure (map->exposure, &map->bus, json);
  update_uint (&map->min_exposure, json, "min", 1, G_MAXUINT16);
  map->exposure_offset_us =
      gst_cam_json_double (json, "offset-us", 0, 1000, map->exposure_offset_us);
  map->shutter = gst_cam_json_choice (json, "style", styles, map->shutter);
  update_uint (&map->shutter_offset, json, "shutter-offset", 0, G_MAXUINT16);
}

static void
read_colour (GstCamSensorMap *map, GstCamJson *root)
{
  GstCamJson *json = gst_cam_json_object (root, "white-balance");

  if (map->white_balance_unity == 0) {
    gst_cam_json_require (json, "unity");
    gst_cam_json_require (json, "red");
    gst_cam_json_require (json, "blue");
  }
  update_uint (&map->white_balance_unity, json, "unity", 1, G_MAXUINT16);
  gst_cam_field_read (&map->red_gain, &map->bus, json, "red");
  gst_cam_field_read (&map->blue_gain, &map->bus, json, "blue");

  json = gst_cam_json_object (root, "bayer");
  map->order =
      gst_cam_json_choice (json, "order", gst_cam_bayer_orders, map->order);
  map->order_flips = gst_cam_json_choice (
      json, "changed-by", gst_cam_flip_names, (gint) map->order_flips);

  json = gst_cam_json_object (root, "flip");
  gst_cam_field_read (&map->horizontal_flip, &map->bus, json, "horizontal");
  gst_cam_field_read (&map->vertical_flip, &map->bus, json, "vertical");
  map->inverted_flips = gst_cam_json_choice (
      json, "inverted", gst_cam_flip_names, (gint) map->inverted_flips);
}

static void
read_mode_keys (GstCamTableMode *mode, GstCamJson *json)
{
  update_uint (&mode->width, json, "width", 2, MAX_SIZE);
  update_uint (&mode->height, json, "height", 2, MAX_SIZE);
  update_uint (&mode->bits, json, "bits", 8, 16);
  if (mode->bits % 2)
    gst_cam_json_fail (
        json, "bits", "expected 8, 10, 12, 14 or 16, found %u", mode->bits);
  update_uint (&mode->view_width, json, "view-width", 2, MAX_SIZE);
  update_uint (&mode->view_height, json, "view-height", 2, MAX_SIZE);
  mode->order =
      gst_cam_json_choice (json, "order", gst_cam_bayer_orders, mode->order);
  update_uint (
      &mode->n_exposures, json, "exposures", 1, GST_CAM_SENSOR_MAX_EXPOSURES);
  update_uint (&mode->lanes, json, "lanes", 1, 8);
  update_uint (&mode->clock_hz, json, "clock-hz", 1000000, 1000000000);
  mode->lane_rate =
      gst_cam_json_double (json, "lane-rate", 1e6, 1e11, mode->lane_rate);
  mode->pixel_rate =
      gst_cam_json_double (json, "pixel-rate", 1e6, 1e11, mode->pixel_rate);
  update_uint (&mode->line_length, json, "line-length", 1, MAX_LENGTH);
  update_uint (&mode->frame_length, json, "frame-length", 1, MAX_LENGTH);
}

static void
take_from_tables (guint32 *length, const GstCamField *field,
    const GstCamSensorMap *map, const GArray *table)
{
  if (!gst_cam_register_table_lookup (table, &map->bus, field, length))
    gst_cam_register_table_lookup (map->init, &map->bus, field, length);
  *length = MIN (*length, MAX_LENGTH);
}

static void
require_unless (gboolean known, GstCamJson *json, const gchar *key)
{
  if (!known)
    gst_cam_json_require (json, key);
}

static GstCamTableMode
read_mode (const GstCamSensorMap *map, GstCamJson *json)
{
  GstCamTableMode mode = map->mode_defaults;

  gst_cam_register_table_read (
      &mode.table, &map->bus, gst_cam_json_require (json, "table"), NULL);
  take_from_tables (&mode.line_length, &map->line_length, map, mode.table);
  take_from_tables (&mode.frame_length, &map->frame_length, map, mode.table);
  read_mode_keys (&mode, json);

  require_unless (mode.width > 0, json, "width");
  require_unless (mode.height > 0, json, "height");
  require_unless (mode.bits > 0, json, "bits");
  require_unless (mode.order >= 0 || map->order >= 0, json, "order");
  require_unless (mode.pixel_rate > 0, json, "pixel-rate");
  require_unless (mode.line_length > 0, json, "line-length");
  require_unless (mode.frame_length > 0, json, "frame-length");
  return mode;
}

void
gst_cam_sensor_map_read (GstCamSensorMap *map, GstCamJson *root)
{
  GstCamJson *modes = gst_cam_json_array (root, "modes", 0, MAX_MODES);

  gst_cam_register_bus_read (&map->bus, gst_cam_json_object (root, "bus"));
  read_power (map, root);
  read_chip_id (map, gst_cam_json_object (root, "chip-id"));
  read_tables (map, root);
  read_timing (map, root);
  read_per_exposure (map->analogue_gain, &map->bus,
      gst_cam_json_object (root, "analogue-gain"));
  read_per_exposure (
      map->digital_gain, &map->bus, gst_cam_json_object (root, "digital-gain"));
  read_colour (map, root);

  read_mode_keys (
      &map->mode_defaults, gst_cam_json_object (root, "mode-defaults"));
  if (modes)
    g_array_set_size (map->modes, 0);
  for (guint i = 0; i < gst_cam_json_length (modes); i++) {
    GstCamTableMode mode = read_mode (map, gst_cam_json_at (modes, i));

    g_array_append_val (map->modes, mode);
  }
}
