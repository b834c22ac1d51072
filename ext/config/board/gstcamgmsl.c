/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/board/gstcamgmsl.h"

#include "ext/config/board/gstcamboardkeys.h"

#define MAX_SIZE 8192
#define MAX_DESERIALIZERS 16
#define LAST_DESERIALIZER_PIN 16
#define LAST_SERIALIZER_PIN 10
#define N_LANES 4

static const gchar *const link_names[] = { "A", "B", "C", "D", NULL };

static void
read_name (
    GstCamJson *object, const gchar *key, const gchar *const *names, gchar **to)
{
  gint index = gst_cam_json_choice (object, key, names, -1);

  if (index >= 0) {
    g_free (*to);
    *to = g_strdup (names[index]);
  }
}

static void
read_switch (GstCamBoardDeserializer *self, GstCamJson *object)
{
  GstCamJson *outputs = gst_cam_json_array (
      object, "outputs", GST_CAM_GMSL_LINKS, GST_CAM_GMSL_LINKS);
  guint taken = 0;

  self->switch_address = gst_cam_board_read_address (object, "address", 0x28);
  for (guint i = 0; i < gst_cam_json_length (outputs); i++) {
    guint output = gst_cam_json_uint (
        gst_cam_json_at (outputs, i), NULL, 0, GST_CAM_GMSL_LINKS - 1, i);

    if (taken & (1U << output))
      gst_cam_json_fail (outputs, NULL, "two links have output %u", output);
    taken |= 1U << output;
    self->switch_outputs[i] = output;
  }
}

static void
read_sync (GstCamBoardDeserializer *self, GstCamJson *object)
{
  static const gchar *const sources[] = { "off", "internal", "pwm", NULL };

  gst_cam_json_require (object, "source");
  self->sync = gst_cam_json_choice (object, "source", sources, 0);
  if (self->sync == GST_CAM_SYNC_PWM)
    gst_cam_json_require (object, "pin");
  self->sync_pin =
      gst_cam_json_uint (object, "pin", 0, LAST_DESERIALIZER_PIN, 0);
  self->pwm_chip = gst_cam_json_uint (object, "pwm-chip", 0, G_MAXUINT16, 0);
  self->pwm_channel = gst_cam_json_uint (object, "pwm-channel", 0, 255, 0);
  self->pulse_us =
      gst_cam_json_uint (object, "pulse-us", 1, 4095, self->pulse_us);
}

static void
read_deserializer (GstCamBoardDeserializer *self, GstCamJson *object)
{
  static const gchar *const chips[] = { "max96712", NULL };
  static const gchar *const ports[] = { "A", "B", NULL };
  GstCamJson *i2c = gst_cam_json_object (object, "i2c");
  GstCamJson *power_switch = gst_cam_json_object (object, "power-switch");

  read_name (object, "chip", chips, &self->chip);
  gst_cam_json_require (object, "i2c");
  self->i2c_bus = gst_cam_json_require_uint (i2c, "bus", 0, G_MAXUINT16);
  self->i2c_address =
      gst_cam_board_read_address (i2c, "address", self->i2c_address);
  gst_cam_board_read_pins (self->pins, gst_cam_json_object (object, "pins"));

  self->port = (guint) gst_cam_json_choice (object, "port", ports, 0);
  self->lanes = gst_cam_json_uint (object, "lanes", 1, 4, self->lanes);
  self->lane_mbps =
      gst_cam_json_uint (object, "lane-mbps", 100, 2500, self->lane_mbps);
  if (self->lane_mbps % 100)
    gst_cam_json_fail (
        object, "lane-mbps", "%u is no multiple of 100", self->lane_mbps);

  if (power_switch)
    read_switch (self, power_switch);
  read_sync (self, gst_cam_json_object (object, "sync"));
}

void
gst_cam_gmsl_read_deserializers (GstCamBoard *board, GstCamJson *root)
{
  GstCamJson *list =
      gst_cam_json_array (root, "deserializers", 0, MAX_DESERIALIZERS);

  for (guint i = 0; i < gst_cam_json_length (list); i++)
    read_deserializer (gst_cam_board_add_deserializer (board),
        gst_cam_json_object (gst_cam_json_at (list, i), NULL));
}

static void
read_lanes (GstCamBoardLink *link, GstCamJson *object)
{
  GstCamJson *order =
      gst_cam_json_array (object, "lane-order", N_LANES, N_LANES);
  GstCamJson *polarities =
      gst_cam_json_array (object, "lane-polarities", 2, 1 + N_LANES);
  guint taken = 0;

  for (guint i = 0; i < gst_cam_json_length (order); i++) {
    guint lane =
        gst_cam_json_uint (gst_cam_json_at (order, i), NULL, 0, N_LANES - 1, i);

    if (taken & (1U << lane))
      gst_cam_json_fail (order, NULL, "lane %u is there twice", lane);
    taken |= 1U << lane;
    link->lane_order = (link->lane_order & ~(3U << 2 * i)) | lane << 2 * i;
  }
  for (guint i = 0; i < gst_cam_json_length (polarities); i++)
    link->lane_polarities |=
        gst_cam_json_uint (gst_cam_json_at (polarities, i), NULL, 0, 1, 0) << i;
  link->continuous_clock =
      gst_cam_json_boolean (object, "continuous-clock", TRUE);
}

static void
read_serializer (GstCamBoardLink *link, GstCamJson *object)
{
  static const gchar *const chips[] = { "max9295a", "max96717", "max96717f",
    NULL };

  read_name (object, "chip", chips, &link->serializer);
  link->serializer_address =
      gst_cam_board_read_address (object, "address", link->serializer_address);
  link->serializer_alias =
      gst_cam_board_read_address (object, "alias", link->serializer_alias);
  link->reset_pin =
      (gint) gst_cam_json_int (object, "reset-pin", 0, LAST_SERIALIZER_PIN, -1);
  link->sync_pin =
      (gint) gst_cam_json_int (object, "sync-pin", 0, LAST_SERIALIZER_PIN, -1);
  link->clock_pin =
      (gint) gst_cam_json_int (object, "clock-pin", 0, LAST_SERIALIZER_PIN, -1);
  read_lanes (link, object);
}

static void
read_link (GstCamBoardLink *link, GstCamJson *object)
{
  GstCamJson *eeprom = gst_cam_json_object (object, "eeprom");

  read_serializer (link, gst_cam_json_object (object, "serializer"));
  if (g_str_equal (link->serializer, "max96717f"))
    link->gbps = 3;
  link->gbps = gst_cam_json_uint (object, "gbps", 3, 6, link->gbps);
  if (link->gbps % 3)
    gst_cam_json_fail (object, "gbps", "%u is neither 3 nor 6", link->gbps);

  link->sensor_alias =
      gst_cam_board_read_address (object, "sensor-alias", link->sensor_alias);
  if (eeprom) {
    link->eeprom_address =
        gst_cam_board_read_address (eeprom, "address", link->eeprom_address);
    link->eeprom_alias =
        gst_cam_board_read_address (eeprom, "alias", 0x51 + link->index);
  }

  link->channel = gst_cam_json_uint (
      object, "virtual-channel", 0, GST_CAM_GMSL_CHANNELS - 1, link->channel);
  link->stream = g_strdup (gst_cam_json_string (object, "stream", NULL));
  link->width = gst_cam_json_uint (object, "width", 2, MAX_SIZE, 0);
  link->height = gst_cam_json_uint (object, "height", 2, MAX_SIZE, 0);
  link->fps = gst_cam_json_uint (object, "fps", 1, 1000, 0);
}

void
gst_cam_gmsl_read_link (
    GstCamBoard *board, GstCamBoardCamera *camera, GstCamJson *object)
{
  GPtrArray *deserializers = board->deserializers;
  guint number, index;

  if (deserializers->len == 0) {
    gst_cam_json_fail (object, NULL, "the file has no \"deserializers\"");
    return;
  }
  number =
      gst_cam_json_uint (object, "deserializer", 0, deserializers->len - 1, 0);
  gst_cam_json_require (object, "link");
  index = (guint) gst_cam_json_choice (object, "link", link_names, 0);
  read_link (gst_cam_board_camera_add_link (
                 camera, deserializers->pdata[number], index),
      object);
}

/* What answers at @address on @link's bus, apart from its own aliases. */
static const gchar *
find_fixed_user (const GstCamBoardLink *link, guint address)
{
  if (address == link->deserializer->i2c_address)
    return "the deserializer";
  if (address == link->deserializer->switch_address)
    return "the power switch";
  return address == link->serializer_address ? "a serializer after power-on"
                                             : NULL;
}

static gboolean
has_alias (const GstCamBoardLink *link, guint address)
{
  return address == link->serializer_alias || address == link->sensor_alias ||
      address == link->eeprom_alias;
}

static void
check_alias (const GstCamBoard *board, const GstCamBoardLink *link, guint alias,
    GstCamJson *object)
{
  for (guint i = 0; i < board->cameras->len; i++) {
    const GstCamBoardCamera *camera = board->cameras->pdata[i];
    const GstCamBoardLink *other = camera->link;
    const gchar *user;

    if (!other || other->deserializer->i2c_bus != link->deserializer->i2c_bus)
      continue;

    user = find_fixed_user (other, alias);
    if (user)
      gst_cam_json_fail (
          object, NULL, "the alias 0x%02x is the address of %s", alias, user);
    else if ((other->deserializer != link->deserializer ||
                 other->index != link->index) &&
        has_alias (other, alias))
      gst_cam_json_fail (object, NULL, "link %s has the alias 0x%02x too",
          link_names[other->index], alias);
  }
}

void
gst_cam_gmsl_check_last (const GstCamBoard *board, GstCamJson *object)
{
  guint last = board->cameras->len - 1;
  const GstCamBoardCamera *camera = board->cameras->pdata[last];
  const GstCamBoardLink *link = camera->link;

  if (!link)
    return;

  check_alias (board, link, link->serializer_alias, object);
  check_alias (board, link, link->sensor_alias, object);
  if (link->eeprom_alias)
    check_alias (board, link, link->eeprom_alias, object);
  if (link->serializer_alias == link->sensor_alias ||
      link->eeprom_alias == link->serializer_alias ||
      link->eeprom_alias == link->sensor_alias)
    gst_cam_json_fail (object, NULL, "two of the link's aliases are the same");

  for (guint i = 0; i < last; i++) {
    const GstCamBoardLink *other =
        ((GstCamBoardCamera *) board->cameras->pdata[i])->link;

    if (other && other->deserializer == link->deserializer &&
        other->channel == link->channel)
      gst_cam_json_fail (object, NULL, "camera %u has virtual channel %u too",
          i, link->channel);
  }
}
