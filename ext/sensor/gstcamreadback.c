/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sensor/gstcamreadback.h"

#include "ext/io/gstcamfile.h"

#define MAX_WRITES 16
#define MAX_WRITE_BYTES 8
#define EXPOSURE_US 5000

/* Stands between a module and the bus. A module does not tell how wide its
 * register addresses are, but its read of the chip id shows it. */
typedef struct
{
  GstCamSensor sensor;
  GstCamSensor *real;
  gsize address_bytes;
  guint n_writes;
  guint8 writes[MAX_WRITES][MAX_WRITE_BYTES];
  gsize sizes[MAX_WRITES];
} Tap;

static int
tap_transfer (GstCamSensor *sensor, const uint8_t *write, size_t n_write,
    uint8_t *read, size_t n_read)
{
  Tap *self = (Tap *) sensor;

  if (n_read > 0) {
    self->address_bytes = n_write;
  } else if (n_write > 0 && n_write <= MAX_WRITE_BYTES &&
      self->n_writes < MAX_WRITES) {
    memcpy (self->writes[self->n_writes], write, n_write);
    self->sizes[self->n_writes++] = n_write;
  }
  return self->real->transfer (self->real, write, n_write, read, n_read);
}

static int
tap_set_pin (GstCamSensor *sensor, const char *name, int value)
{
  GstCamSensor *real = ((Tap *) sensor)->real;

  return real->set_pin (real, name, value);
}

static void
tap_sleep_us (GstCamSensor *sensor, uint32_t duration_us)
{
  GstCamSensor *real = ((Tap *) sensor)->real;

  real->sleep_us (real, duration_us);
}

/* One match is enough, since hold and page registers need not read back. */
static gboolean
keeps_a_write (const Tap *self, gboolean *checked)
{
  static const guint8 zeros[MAX_WRITE_BYTES];
  const gsize head = self->address_bytes;

  for (guint i = 0; head > 0 && i < self->n_writes; i++) {
    const guint8 *sent = self->writes[i];
    gsize size = self->sizes[i] - MIN (head, self->sizes[i]);
    guint8 kept[MAX_WRITE_BYTES];

    if (size == 0 || memcmp (sent + head, zeros, size) == 0)
      continue;
    *checked = TRUE;
    if (self->real->transfer (self->real, sent, head, kept, size) == 0 &&
        memcmp (sent + head, kept, size) == 0)
      return TRUE;
  }
  return !*checked;
}

gboolean
gst_cam_read_back (GstCamSensorHost *host, gboolean *checked, GError **error)
{
  Tap tap = { .sensor = *host->sensor, .real = host->sensor };
  gdouble exposure_us = MIN (EXPOSURE_US, host->frame_us / 2);
  guint32 id = 0;
  int result;

  *checked = FALSE;
  if (!host->wiring ||
      !gst_cam_sensor_host_has (host, GST_CAM_SENSOR_HAS_PROBE) ||
      !gst_cam_sensor_host_has (host, GST_CAM_SENSOR_HAS_SET_EXPOSURE))
    return TRUE;

  tap.sensor.transfer = tap_transfer;
  tap.sensor.set_pin = tap_set_pin;
  tap.sensor.sleep_us = tap_sleep_us;
  result = host->module.probe (&tap.sensor, &id);
  tap.n_writes = 0;
  if (result >= 0)
    result = host->module.set_exposure (&tap.sensor, &exposure_us, 1);

  return (result >= 0 && keeps_a_write (&tap, checked)) ||
      gst_cam_fail (error, GST_CAM_ERROR_WRITE,
          "%s: the exposure does not read back as it was written.\nCheck the "
          "width and byte order of the registers, and the sensor's clock.",
          host->label);
}
