/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/gstcamboard.h"

#include "ext/config/gstcamgmsl.h"
#include "ext/config/gstcamsequence.h"

#define VERSION 1
#define MAX_CAMERAS 64
#define MAX_PINS 32

static void
clear_pin (gpointer data)
{
  GstCamBoardPin *pin = data;

  g_free (pin->name);
  g_free (pin->chip);
}

GArray *
gst_cam_board_pins_new (void)
{
  GArray *pins = g_array_new (FALSE, TRUE, sizeof (GstCamBoardPin));

  g_array_set_clear_func (pins, clear_pin);
  return pins;
}

static void
free_camera (gpointer data)
{
  GstCamBoardCamera *camera = data;

  if (camera->vendor)
    camera->free_vendor (camera->vendor);
  g_clear_pointer (&camera->link, gst_cam_board_link_free);
  g_free (camera->sensor);
  g_free (camera->device);
  g_array_unref (camera->pins);
  g_clear_pointer (&camera->power_on, g_array_unref);
  g_clear_pointer (&camera->power_off, g_array_unref);
  g_free (camera);
}

GstCamBoard *
gst_cam_board_new (const gchar *path)
{
  GstCamBoard *self = g_new0 (GstCamBoard, 1);

  self->path = g_strdup (path);
  self->cameras = g_ptr_array_new_with_free_func (free_camera);
  self->deserializers =
      g_ptr_array_new_with_free_func (gst_cam_board_deserializer_free);
  self->warnings = g_ptr_array_new_with_free_func (g_free);
  return self;
}

void
gst_cam_board_free (GstCamBoard *self)
{
  g_ptr_array_unref (self->warnings);
  g_ptr_array_unref (self->cameras);
  g_ptr_array_unref (self->deserializers);
  g_free (self->path);
  g_free (self);
}

GstCamBoardCamera *
gst_cam_board_add_camera (GstCamBoard *self)
{
  GstCamBoardCamera *camera = g_new0 (GstCamBoardCamera, 1);

  camera->i2c_bus = -1;
  camera->pins = gst_cam_board_pins_new ();
  g_ptr_array_add (self->cameras, camera);
  return camera;
}

const GstCamBoardPin *
gst_cam_board_camera_find_pin (
    const GstCamBoardCamera *camera, const gchar *name)
{
  for (guint i = 0; i < camera->pins->len; i++) {
    const GstCamBoardPin *pin =
        &g_array_index (camera->pins, GstCamBoardPin, i);

    if (g_ascii_strcasecmp (pin->name, name) == 0)
      return pin;
  }
  return NULL;
}

guint
gst_cam_board_read_address (
    GstCamJson *object, const gchar *key, guint fallback)
{
  guint address = gst_cam_json_uint (object, key, 0x03, 0xff, fallback);

  if (address > 0x77)
    gst_cam_json_fail (object, key,
        "0x%02x has more than 7 bits; if it is a write address, use 0x%02x",
        address, address >> 1);
  return address;
}

/* Behind a link, the bus is the deserializer's. */
static void
read_i2c (GstCamBoardCamera *camera, GstCamJson *i2c)
{
  if (!camera->link) {
    gst_cam_json_require (i2c, "bus");
    camera->i2c_bus = (gint) gst_cam_json_int (i2c, "bus", 0, G_MAXUINT16, -1);
  }
  camera->i2c_address = gst_cam_board_read_address (i2c, "address", 0);
}

void
gst_cam_board_read_pins (GArray *pins, GstCamJson *object)
{
  if (gst_cam_json_length (object) > MAX_PINS) {
    gst_cam_json_fail (object, NULL, "more than %d pins", MAX_PINS);
    return;
  }

  for (guint i = 0; i < gst_cam_json_length (object); i++) {
    GstCamJson *member = gst_cam_json_at (object, i);
    GstCamJson *fields = gst_cam_json_object (member, NULL);
    GstCamBoardPin pin = {
      .name = g_strstrip (g_strdup (gst_cam_json_key (member))),
      .chip = g_strdup (gst_cam_json_string (fields, "chip", NULL)),
      .line = gst_cam_json_uint (fields, "line", 0, G_MAXUINT16, 0),
      .number = (gint) gst_cam_json_int (fields, "number", 0, G_MAXINT, -1),
      .active_low = gst_cam_json_boolean (fields, "active-low", FALSE),
    };

    if (pin.chip)
      gst_cam_json_require (fields, "line");
    else if (pin.number < 0)
      gst_cam_json_fail (member, NULL,
          "expected \"chip\" and \"line\", or a sysfs \"number\"");
    g_array_append_val (pins, pin);
  }
}

static GArray *
read_sequence (GstCamBoardCamera *camera, GstCamJson *object, const gchar *key)
{
  GArray *steps = gst_cam_sequence_read (object, key);

  for (guint i = 0; steps && i < steps->len; i++) {
    const gchar *pin = g_array_index (steps, GstCamPowerStep, i).pin;

    if (pin && !gst_cam_board_camera_find_pin (camera, pin))
      gst_cam_json_fail (object, key, "\"%s\" is not among the \"pins\"", pin);
  }
  return steps;
}

static void
read_camera (GstCamBoard *board, GstCamJson *object)
{
  GstCamBoardCamera *camera = gst_cam_board_add_camera (board);
  GstCamJson *gmsl = gst_cam_json_object (object, "gmsl");

  if (gmsl) {
    gst_cam_gmsl_read_link (board, camera, gmsl);
    gst_cam_gmsl_check_last (board, gmsl);
  }
  camera->sensor = g_strdup (gst_cam_json_string (object, "sensor", NULL));
  camera->device = g_strdup (gst_cam_json_string (object, "device", NULL));
  read_i2c (camera, gst_cam_json_object (object, "i2c"));
  camera->clock_hz =
      gst_cam_json_uint (object, "clock-hz", 1000000, 200000000, 0);
  camera->lanes = gst_cam_json_uint (object, "lanes", 1, 8, 0);
  gst_cam_board_read_pins (camera->pins, gst_cam_json_object (object, "pins"));
  camera->power_on = read_sequence (camera, object, "power-on");
  camera->power_off = read_sequence (camera, object, "power-off");

  if (camera->i2c_bus >= 0 || camera->link)
    gst_cam_json_require (object, "sensor");
  if (camera->power_on || camera->power_off) {
    gst_cam_json_require (object, "power-on");
    gst_cam_json_require (object, "power-off");
  }
}

void
gst_cam_board_read_own (GstCamBoard *self, GstCamJson *root)
{
  GstCamJson *cameras;

  gst_cam_json_version (root, VERSION);
  gst_cam_gmsl_read_deserializers (self, root);
  gst_cam_json_require (root, "cameras");
  cameras = gst_cam_json_array (root, "cameras", 1, MAX_CAMERAS);
  for (guint i = 0; i < gst_cam_json_length (cameras); i++)
    read_camera (
        self, gst_cam_json_object (gst_cam_json_at (cameras, i), NULL));
}
