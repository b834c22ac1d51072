/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The registers are those of d4xx.c in Intel's realsense_mipi_platform_driver.
 */

#include "ext/platforms/gmsl/gstcamd457.h"

#include <linux/videodev2.h>

#include "ext/io/gstcamfile.h"

#define REG_DEVICE_TYPE 0x0310
#define TYPE_D45X 6
#define REG_COMMAND 0x1000
#define COMMAND_STOP 0x100
#define COMMAND_START 0x200
#define REG_FIRMWARE_MODE 0x5020
#define MODE_RECOVERY 0x0201

#define STATE_IDLE 1
#define STATE_STREAMING 2
#define STATUS_STREAMING (1U << 0)
#define STATUS_BAD_TYPE (1U << 1)
#define STATUS_BAD_SIZE (1U << 2)
#define STATUS_BAD_RATE (1U << 3)
#define STATUS_BAD (STATUS_BAD_TYPE | STATUS_BAD_SIZE | STATUS_BAD_RATE)

#define CONFIG_FORMAT 0x00
#define CONFIG_CHANNEL 0x02
#define CONFIG_WIDTH 0x04
#define CONFIG_HEIGHT 0x08
#define CONFIG_FPS 0x0c
#define CONFIG_DATA_TYPE 0x1c
#define METADATA_TYPE 0x12

#define CONTROL_EXPOSURE_LOW 0x00
#define CONTROL_EXPOSURE_HIGH 0x02
#define CONTROL_AUTO_EXPOSURE 0x0c

#define POLL_US 10000
#define N_POLLS 100

struct _GstCamD457Stream
{
  const gchar *name;
  guint32 fourcc;
  /* Also its virtual channel. */
  guint id;
  guint format;
  guint state;
  guint status;
  guint config;
  guint control;
  guint exposure_unit_us;
  guint max_exposure;
  guint automatic;
  guint manual;
};

static const GstCamD457Stream streams[] = {
  { "depth", V4L2_PIX_FMT_Z16, .id = 0, .format = 0x31, .state = 0x1004,
      .status = 0x4800, .config = 0x4000, .control = 0x4100,
      .exposure_unit_us = 1, .max_exposure = 200000, .automatic = 1,
      .manual = 0 },
  { "color", V4L2_PIX_FMT_UYVY, .id = 1, .format = 0x1e, .state = 0x1008,
      .status = 0x4802, .config = 0x4020, .control = 0x4200,
      .exposure_unit_us = 100, .max_exposure = 10000, .automatic = 8,
      .manual = 1 },
};

/* Addresses, like values, go low byte first. */
static void
put (GstCamD457 *self, guint address, guint value)
{
  const guint8 bytes[] = { address & 0xff, address >> 8, value & 0xff,
    (value >> 8) & 0xff };

  if (self->result == 0)
    self->result = self->bus->transfer (self->bus, bytes, 4, NULL, 0);
}

static guint
get (GstCamD457 *self, guint address)
{
  const guint8 bytes[] = { address & 0xff, address >> 8 };
  guint8 value[2] = { 0 };

  if (self->result == 0)
    self->result = self->bus->transfer (self->bus, bytes, 2, value, 2);
  return value[0] | (guint) value[1] << 8;
}

/* Ends a run of accesses. */
static gboolean
finish (GstCamD457 *self, GstCamError code, const gchar *action, GError **error)
{
  int result = self->result;

  self->result = 0;
  return result == 0 ||
      gst_cam_fail (error, code,
          "%s: cannot %s: %s.\nCheck the module's "
          "supply and its I2C address.",
          self->label, action, g_strerror (-result));
}

gboolean
gst_cam_d457_choose (GstCamD457 *self, const gchar *label, const gchar *name,
    GstCamLinkStream *sent, GError **error)
{
  for (guint i = 0; i < G_N_ELEMENTS (streams); i++) {
    if (!name || g_str_equal (name, streams[i].name)) {
      *self = (GstCamD457){ .stream = &streams[i], .label = label };
      sent->source_channel = streams[i].id;
      return TRUE;
    }
  }
  return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
      "%s has no stream \"%s\".\nThere are \"depth\" and \"color\".", label,
      name);
}

guint32
gst_cam_d457_fourcc (const GstCamD457 *self)
{
  return self->stream->fourcc;
}

gboolean
gst_cam_d457_probe (GstCamD457 *self, GstCamSensor *bus, GError **error)
{
  guint mode, type;

  self->bus = bus;
  mode = get (self, REG_FIRMWARE_MODE);
  for (guint i = 0; self->result != 0 && i < N_POLLS; i++) {
    bus->sleep_us (bus, POLL_US);
    self->result = 0;
    mode = get (self, REG_FIRMWARE_MODE);
  }
  if (mode == MODE_RECOVERY)
    return gst_cam_fail (error, GST_CAM_ERROR_INIT,
        "%s is in firmware recovery.\nLoad its firmware with Intel's tools.",
        self->label);

  type = get (self, REG_DEVICE_TYPE);
  if (!finish (self, GST_CAM_ERROR_NO_ANSWER, "read the device type", error))
    return FALSE;
  return type == TYPE_D45X ||
      gst_cam_fail (error, GST_CAM_ERROR_WRONG_ID,
          "%s: the device type is %u, not %d.\nAnother module is plugged in.",
          self->label, type, TYPE_D45X);
}

/* A killed program leaves its stream running, so this also precedes a start. */
static void
halt (GstCamD457 *self)
{
  put (self, REG_COMMAND, COMMAND_STOP + self->stream->id);
  for (guint i = 0; i < N_POLLS; i++) {
    if (get (self, self->stream->state) == STATE_IDLE || self->result != 0)
      break;
    self->bus->sleep_us (self->bus, POLL_US);
  }
}

static void
configure (GstCamD457 *self, const GstCamLinkStream *sent)
{
  const GstCamD457Stream *stream = self->stream;

  put (self, stream->config + CONFIG_FORMAT, stream->format);
  put (self, stream->config + CONFIG_CHANNEL,
      sent->source_channel << 8 | METADATA_TYPE);
  if (stream->format != sent->data_type)
    put (self, stream->config + CONFIG_DATA_TYPE, sent->data_type);
  put (self, stream->config + CONFIG_WIDTH, sent->width);
  put (self, stream->config + CONFIG_HEIGHT, sent->height);
  put (self, stream->config + CONFIG_FPS, sent->fps_n / sent->fps_d);
}

gboolean
gst_cam_d457_start (
    GstCamD457 *self, const GstCamLinkStream *sent, GError **error)
{
  const GstCamD457Stream *stream = self->stream;
  guint status = 0;

  halt (self);
  configure (self, sent);
  put (self, REG_COMMAND, COMMAND_START + stream->id);
  for (guint i = 0; i < N_POLLS && self->result == 0; i++) {
    status = get (self, stream->status);
    if (get (self, stream->state) == STATE_STREAMING &&
        (status & STATUS_STREAMING))
      return TRUE;
    self->bus->sleep_us (self->bus, POLL_US);
  }

  if (!finish (self, GST_CAM_ERROR_START, "start the stream", error))
    return FALSE;
  if (status & STATUS_BAD)
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%s refuses the %s of %s at %ux%u and %u frames a second.\nChange "
        "\"width\", \"height\" or \"fps\" in the board file.",
        self->label,
        status & STATUS_BAD_SIZE       ? "size"
            : status & STATUS_BAD_RATE ? "rate"
                                       : "data type",
        stream->name, sent->width, sent->height, sent->fps_n / sent->fps_d);
  return gst_cam_fail (error, GST_CAM_ERROR_START,
      "%s: the %s stream has not started after %d ms.", self->label,
      stream->name, N_POLLS * POLL_US / 1000);
}

void
gst_cam_d457_stop (GstCamD457 *self)
{
  halt (self);
  self->result = 0;
}

gboolean
gst_cam_d457_set_exposure (
    GstCamD457 *self, gdouble exposure_us, GError **error)
{
  const GstCamD457Stream *stream = self->stream;
  gdouble units = exposure_us / stream->exposure_unit_us + 0.5;
  guint code = (guint) CLAMP (units, 1, stream->max_exposure);

  put (self, stream->control + CONTROL_AUTO_EXPOSURE,
      exposure_us > 0 ? stream->manual : stream->automatic);
  if (exposure_us > 0) {
    put (self, stream->control + CONTROL_EXPOSURE_HIGH, code >> 16);
    put (self, stream->control + CONTROL_EXPOSURE_LOW, code & 0xffff);
  }
  return finish (self, GST_CAM_ERROR_WRITE, "set the exposure", error);
}
