/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/serdes/gstcamchip.h"

#include <errno.h>

#include "ext/io/gstcamlog.h"

#define POLL_MS 10
#define PATIENCE_MS 1000

static const GstCamChipOps *const drivers[] = {
  &gst_cam_max20087_ops,
  &gst_cam_max9295a_ops,
  &gst_cam_max96712_ops,
  &gst_cam_max96717_ops,
  &gst_cam_max96717f_ops,
};

const GstCamChipOps *
gst_cam_chip_find_ops (const gchar *name, GError **error)
{
  for (guint i = 0; i < G_N_ELEMENTS (drivers); i++) {
    if (g_ascii_strcasecmp (drivers[i]->name, name) == 0)
      return drivers[i];
  }
  gst_cam_fail (
      error, GST_CAM_ERROR_CONFIG, "there is no driver for \"%s\".", name);
  return NULL;
}

static void
transfer (GstCamChip *self, guint reg, guint8 *value, gboolean write)
{
  const guint8 bytes[] = { reg >> 8, reg & 0xFF, *value };
  guint length = self->ops->register_bytes;

  if (self->failure)
    return;

  self->failed_register = reg;
  self->failure = gst_cam_i2c_transfer (self->bus, self->address,
      bytes + 2 - length, length + write, value, !write);
  if (write)
    GST_CAM_DEBUG (SENSOR, "%s at 0x%02x: register 0x%04x = 0x%02x",
        self->ops->name, self->address, reg, *value);
}

guint8
gst_cam_chip_read (GstCamChip *self, guint reg)
{
  guint8 value = 0;

  transfer (self, reg, &value, FALSE);
  return self->failure ? 0 : value;
}

void
gst_cam_chip_write (GstCamChip *self, guint reg, guint8 value)
{
  transfer (self, reg, &value, TRUE);
}

void
gst_cam_chip_write_blind (GstCamChip *self, guint reg, guint8 value)
{
  GstCamChip copy = *self;

  gst_cam_chip_write (&copy, reg, value);
}

void
gst_cam_chip_update (GstCamChip *self, guint reg, guint8 mask, guint8 value)
{
  guint8 before = gst_cam_chip_read (self, reg);
  guint8 after = (before & ~mask) | (value & mask);

  if (after != before)
    gst_cam_chip_write (self, reg, after);
}

void
gst_cam_chip_sleep_ms (GstCamChip *self, guint duration_ms)
{
  if (!self->failure)
    self->bus->sys->sleep_us (self->bus->sys, (guint64) duration_ms * 1000);
}

gboolean
gst_cam_chip_finish (GstCamChip *self, GError **error)
{
  int code = self->failure;

  self->failure = 0;
  if (code == 0 || code == ENODEV)
    return gst_cam_file_check (self->bus, "I2C_RDWR", code, error);

  return gst_cam_fail (error, GST_CAM_ERROR_NO_ANSWER,
      "no answer from the %s at 0x%02x (register 0x%04x: %s).\nCheck its "
      "supply, its wiring and its address in the board file.",
      self->ops->name, self->address, self->failed_register, g_strerror (code));
}

gboolean
gst_cam_chip_answers_at (const GstCamChip *self, guint address)
{
  GstCamChip probe = { .ops = self->ops, .bus = self->bus, .address = address };

  gst_cam_chip_read (&probe, self->ops->id_register);
  return !probe.failure;
}

void
gst_cam_chip_await (GstCamChip *self)
{
  for (guint waited = 0; waited < PATIENCE_MS && !self->failure &&
       !gst_cam_chip_answers_at (self, self->address);
       waited += POLL_MS)
    gst_cam_chip_sleep_ms (self, POLL_MS);
}

gboolean
gst_cam_chip_identify (GstCamChip *self, GError **error)
{
  const GstCamChipOps *ops = self->ops;
  guint8 id = gst_cam_chip_read (self, ops->id_register) & ops->id_mask;
  const gchar *found = "unknown chip";

  if (!gst_cam_chip_finish (self, error))
    return FALSE;
  if (id == ops->id)
    return TRUE;

  for (guint i = 0; i < G_N_ELEMENTS (drivers); i++) {
    if (drivers[i]->id_register == ops->id_register && drivers[i]->id == id)
      found = drivers[i]->name;
  }
  return gst_cam_fail (error, GST_CAM_ERROR_WRONG_ID,
      "the chip id at 0x%02x is 0x%02x (%s), but a %s has 0x%02x.\nCheck the "
      "chip and its address in the board file.",
      self->address, id, found, ops->name, ops->id);
}
