/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/regrows.h"

#include "ext/config/sensor/gstcamsequence.h"
#include "ext/io/gstcamfail.h"

#define MAX_WARNINGS 20

#define HEX "0x%" G_GINT64_MODIFIER "x"

guint32
tool_capacity (guint bytes)
{
  return G_MAXUINT32 >> (32 - 8 * bytes);
}

GstCamRegister
tool_whole_register (const GstCamRegisterBus *bus, guint32 address)
{
  return (GstCamRegister){ .address = (guint16) address,
    .page = GST_CAM_NO_PAGE,
    .bytes = (guint8) bus->data_bytes,
    .mask = tool_capacity (bus->data_bytes) };
}

G_GNUC_PRINTF (2, 0)
static gchar *
place (const ToolRows *self, const gchar *format, va_list args)
{
  g_autofree gchar *text = g_strdup_vprintf (format, args);

  return self->file
      ? g_strdup_printf ("%s:%u: %s", self->file, self->line, text)
      : g_steal_pointer (&text);
}

gboolean
tool_rows_fail (ToolRows *self, GError **error, const gchar *format, ...)
{
  g_autofree gchar *text = NULL;
  va_list args;

  va_start (args, format);
  text = place (self, format, args);
  va_end (args);
  gst_cam_fail (error, GST_CAM_ERROR_CONFIG, "%s", text);
  return FALSE;
}

void
tool_rows_warn (ToolRows *self, const gchar *format, ...)
{
  va_list args;

  va_start (args, format);
  if (self->warnings->len < MAX_WARNINGS)
    g_ptr_array_add (self->warnings, place (self, format, args));
  else if (self->warnings->len == MAX_WARNINGS)
    g_ptr_array_add (self->warnings, g_strdup ("There are more warnings."));
  va_end (args);
}

/* As single bytes, for what one row of a description cannot say. */
static void
add_bytes (ToolRows *self, const ToolWrite *write, gboolean little_endian)
{
  for (guint i = 0; i < write->bytes; i++) {
    const guint shift = gst_cam_byte_shift (i, write->bytes, little_endian);
    const GstCamRegisterWrite row = {
      .target = { .address = (guint16) (write->address + i),
          .page = GST_CAM_NO_PAGE,
          .bytes = 1,
          .mask = (guint8) ((guint64) write->mask >> shift),
          .keep_rest = (guint8) ((guint64) write->mask >> shift) != 0xff },
      .value = (guint8) ((guint64) (write->value & write->mask) >> shift),
    };

    if (row.target.mask)
      g_array_append_val (self->rows, row);
  }
}

gboolean
tool_rows_write (ToolRows *self, ToolWrite write, GError **error)
{
  const GstCamRegisterBus *bus = self->bus;
  const guint bytes = write.bytes ? write.bytes : bus->data_bytes;
  const gint64 all = bytes >= 8 ? -1 : ((gint64) 1 << 8 * bytes) - 1;
  const gboolean little_endian = write.byte_order
      ? write.byte_order == G_LITTLE_ENDIAN
      : bus->value_little_endian;
  const guint last = bus->data_bytes == 1 ? bytes - 1 : 0;
  GstCamRegisterWrite row = { .target = tool_whole_register (
                                  bus, (guint32) write.address) };

  if (write.address < 0 ||
      write.address > tool_capacity (bus->register_bytes) - last)
    return tool_rows_fail (self, error, HEX " is no address of %u bits.",
        write.address, 8 * bus->register_bytes);
  /* As in ~0x80 or -2. */
  if (write.value < 0 && write.value >= ~all)
    write.value &= all;
  if (write.value & ~all)
    return tool_rows_fail (self, error, HEX " is no value of %u bits%s.",
        write.value, 8 * bytes,
        write.bytes || bytes > 1 ? "" : "; try --data-bits 16");

  write.bytes = bytes;
  write.mask = write.mask & all ? write.mask & all : all;
  if (bytes > GST_CAM_REGISTER_MAX_BYTES ||
      (bytes > 1 && little_endian != bus->value_little_endian)) {
    add_bytes (self, &write, little_endian);
    return TRUE;
  }
  row.target.bytes = (guint8) bytes;
  row.target.mask = (guint32) write.mask;
  row.target.keep_rest = write.mask != all;
  row.value = (guint32) (write.value & write.mask);
  g_array_append_val (self->rows, row);
  return TRUE;
}

gboolean
tool_rows_wait (ToolRows *self, gint64 time, ToolMarker unit, GError **error)
{
  const guint scale = unit == TOOL_MARKER_DELAY_US ? 1 : 1000;
  const GstCamRegisterWrite row = { .target.page = GST_CAM_NO_PAGE,
    .sleep_us = (guint32) time * scale };

  if (time < 0 || time > GST_CAM_MAX_SLEEP_US / scale)
    return tool_rows_fail (self, error,
        "%" G_GINT64_FORMAT " is no delay of up to %u %s.", time,
        GST_CAM_MAX_SLEEP_US / scale, scale == 1 ? "us" : "ms");
  g_array_append_val (self->rows, row);
  return TRUE;
}

gboolean
tool_rows_check_chip (ToolRows *self, gint64 chip, GError **error)
{
  const guint own = self->bus->address;

  if (chip <= 0 || chip > 0xff)
    return tool_rows_fail (self, error, HEX " is no I2C address.", chip);
  if (self->chip && chip != self->chip)
    return tool_rows_fail (self, error,
        "this row is for the chip " HEX ", and those before for 0x%02x.", chip,
        self->chip);
  if (!self->chip && own && chip != own && chip >> 1 != own) {
    /* Such rows may as well be an address, a value and something else. */
    if (self->bus->register_bytes == 1)
      return tool_rows_fail (self, error,
          "this row is for the chip " HEX ", not for 0x%02x; see --address.",
          chip, own);
    tool_rows_warn (
        self, "the rows are for the chip " HEX ", not for 0x%02x.", chip, own);
  }
  self->chip = (guint) chip;
  return TRUE;
}
