/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sensor/gstcamwiring.h"

#include <errno.h>

#include "ext/config/sensor/gstcamsequence.h"
#include "ext/io/gstcamgpio.h"
#include "ext/io/gstcami2c.h"
#include "ext/io/gstcamlog.h"

/* For 16 bytes of a transfer. */
#define LOG_TEXT_SIZE 49

struct _GstCamWiring
{
  GstCamSensor sensor;
  const GstCamBoardCamera *camera;
  GstCamFile *bus;
  guint address;
  GstCamLink *link;
  /* From GstCamBoardPin to GstCamGpio. A line is taken when it is first driven,
   * so that it never has a level that nobody asked for. */
  GHashTable *lines;
  gchar *pin_failure;
};

/* In hexadecimal, and cut short to fit @text, which starts empty. */
G_GNUC_UNUSED static const gchar *
print_bytes (gchar text[LOG_TEXT_SIZE], const uint8_t *bytes, size_t count)
{
  for (size_t i = 0; i < MIN (count, LOG_TEXT_SIZE / 3); i++)
    g_snprintf (text + 3 * i, 4, " %02x", bytes[i]);
  return text;
}

static int
wiring_transfer (GstCamSensor *sensor, const uint8_t *write, size_t n_write,
    uint8_t *read, size_t n_read)
{
  GstCamWiring *self = (GstCamWiring *) sensor;
  int code = gst_cam_i2c_transfer (
      self->bus, self->address, write, n_write, read, n_read);

  if (code == 0)
    GST_CAM_DEBUG (SENSOR, "%s 0x%02x: wrote%s%s%s", self->bus->path,
        self->address,
        print_bytes ((gchar[LOG_TEXT_SIZE]){ 0 }, write, n_write),
        n_read ? ", read" : "",
        print_bytes ((gchar[LOG_TEXT_SIZE]){ 0 }, read, n_read));
  return -code;
}

static void
drive_line (
    GstCamWiring *self, const GstCamBoardPin *pin, int active, GError **error)
{
  GstCamGpio *line = g_hash_table_lookup (self->lines, pin);
  gboolean level = !active != !pin->active_low;

  GST_CAM_DEBUG (SENSOR, "pin \"%s\" %s: %s", pin->name,
      active ? "active" : "inactive", level ? "high" : "low");
  if (line)
    gst_cam_gpio_set (line, level, error);
  else if ((line = gst_cam_gpio_open (self->bus->sys, pin->chip, pin->line,
                pin->number, level, error)))
    g_hash_table_insert (self->lines, (gpointer) pin, line);
}

static int
wiring_set_pin (GstCamSensor *sensor, const char *name, int active)
{
  GstCamWiring *self = (GstCamWiring *) sensor;
  const GstCamBoardPin *pin =
      gst_cam_board_camera_find_pin (self->camera, name);
  g_autoptr (GError) error = NULL;

  if (pin)
    drive_line (self, pin, active, &error);
  else if (self->link && g_ascii_strcasecmp (name, "reset") == 0)
    gst_cam_link_set_reset (self->link, active != 0, &error);

  if (error && !self->pin_failure)
    self->pin_failure =
        g_strdup_printf ("pin \"%s\": %s", name, error->message);
  return error ? -EIO : 0;
}

static void
wiring_sleep_us (GstCamSensor *sensor, uint32_t duration_us)
{
  GstCamSys *sys = ((GstCamWiring *) sensor)->bus->sys;

  sys->sleep_us (sys, duration_us);
}

GstCamWiring *
gst_cam_wiring_new (GstCamSys *sys, const GstCamBoardCamera *camera,
    guint address, GError **error)
{
  const GstCamBoardLink *remote = camera->link;
  guint number =
      remote ? remote->deserializer->i2c_bus : (guint) camera->i2c_bus;
  guint reached_at = remote ? remote->sensor_alias : address;
  g_autoptr (GstCamFile) bus = gst_cam_i2c_open (sys, number, error);
  GstCamLink *link = NULL;
  GstCamWiring *self;

  if (!bus)
    return NULL;
  if (gst_cam_i2c_has_driver (bus, reached_at)) {
    gst_cam_fail (error, GST_CAM_ERROR_BUSY,
        "A kernel driver has the device at i2c-%u 0x%02x.\n%s, or unload it.",
        number, reached_at,
        remote ? "Choose another \"sensor-alias\""
               : "Leave i2c-bus unset to use that driver");
    return NULL;
  }
  if (remote) {
    link = gst_cam_link_open (sys, remote, address, camera->clock_hz, error);
    if (!link)
      return NULL;
  }

  self = g_new0 (GstCamWiring, 1);
  self->sensor = (GstCamSensor){
    .clock_hz = camera->clock_hz,
    .lanes = camera->lanes,
    .transfer = wiring_transfer,
    .set_pin = wiring_set_pin,
    .sleep_us = wiring_sleep_us,
  };
  self->camera = camera;
  self->bus = g_steal_pointer (&bus);
  self->address = reached_at;
  self->link = link;
  self->lines = g_hash_table_new_full (
      NULL, NULL, NULL, (GDestroyNotify) gst_cam_gpio_close);
  return self;
}

void
gst_cam_wiring_free (GstCamWiring *self)
{
  g_hash_table_unref (self->lines);
  g_clear_pointer (&self->link, gst_cam_link_close);
  gst_cam_file_unref (self->bus);
  g_free (self->pin_failure);
  g_free (self);
}

GstCamLink *
gst_cam_wiring_link (GstCamWiring *self)
{
  return self->link;
}

GstCamSensor *
gst_cam_wiring_sensor (GstCamWiring *self)
{
  return &self->sensor;
}

int
gst_cam_power_run (GstCamSensor *sensor, const GArray *steps, gboolean on)
{
  int first = 0;

  for (guint i = 0; i < steps->len && !(on && first); i++) {
    const GstCamPowerStep *step = &g_array_index (steps, GstCamPowerStep, i);
    int result =
        step->pin ? sensor->set_pin (sensor, step->pin, step->active) : 0;

    if (result == 0 && step->sleep_us > 0)
      sensor->sleep_us (sensor, step->sleep_us);
    first = first ? first : result;
  }
  return first;
}

int
gst_cam_wiring_switch_power (
    GstCamWiring *self, gboolean on, int (*own) (GstCamSensor *sensor))
{
  const GArray *steps = on ? self->camera->power_on : self->camera->power_off;

  if (steps)
    return gst_cam_power_run (&self->sensor, steps, on);
  return own ? own (&self->sensor) : 0;
}

gchar *
gst_cam_wiring_take_pin_failure (GstCamWiring *self)
{
  return g_steal_pointer (&self->pin_failure);
}

void
gst_cam_wiring_check_pins (GstCamWiring *self, GPtrArray *warnings)
{
  for (guint i = 0; i < self->camera->pins->len; i++) {
    const GstCamBoardPin *pin =
        &g_array_index (self->camera->pins, GstCamBoardPin, i);

    if (!g_hash_table_contains (self->lines, pin) &&
        pin !=
            gst_cam_board_camera_find_pin (self->camera, GST_CAM_PIN_IR_CUT) &&
        pin !=
            gst_cam_board_camera_find_pin (self->camera, GST_CAM_PIN_IR_LAMP))
      g_ptr_array_add (warnings,
          g_strdup_printf ("The board's pin \"%s\" is never driven: the sensor "
                           "knows no pin of that name. Rename it, or give the "
                           "board a \"power-on\" sequence.",
              pin->name));
  }
}
