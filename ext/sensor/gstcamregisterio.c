/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sensor/gstcamregisterio.h"

#include <string.h>

#define MAX_ADDRESS_BYTES 2

GstCamRegisterIo
gst_cam_register_io_begin (GstCamSensor *sensor, const GstCamRegisterBus *bus)
{
  return (GstCamRegisterIo){ sensor, bus, GST_CAM_NO_PAGE, 0 };
}

static void
pack (guint8 *bytes, guint size, guint32 value, gboolean little_endian)
{
  for (guint i = 0; i < size; i++)
    bytes[i] = (guint8) (value >> gst_cam_byte_shift (i, size, little_endian));
}

static void
transfer (GstCamRegisterIo *io, guint address, guint8 *data, guint size,
    gboolean write)
{
  const guint head = io->bus->register_bytes;
  const guint burst = io->bus->auto_increment ? size : 1;
  guint8 message[MAX_ADDRESS_BYTES + GST_CAM_REGISTER_MAX_BYTES];

  for (guint i = 0; i < size && io->result == 0; i += burst) {
    pack (message, head, address + i, io->bus->register_little_endian);
    if (write) {
      memcpy (message + head, data + i, burst);
      io->result =
          io->sensor->transfer (io->sensor, message, head + burst, NULL, 0);
    } else {
      io->result =
          io->sensor->transfer (io->sensor, message, head, data + i, burst);
    }
  }
}

static void
write_value (GstCamRegisterIo *io, guint address, guint size, guint32 value)
{
  guint8 data[GST_CAM_REGISTER_MAX_BYTES];

  pack (data, size, value, io->bus->value_little_endian);
  transfer (io, address, data, size, TRUE);
}

static void
select_page (GstCamRegisterIo *io, const GstCamRegister *reg)
{
  if (reg->page == GST_CAM_NO_PAGE || reg->page == io->page)
    return;
  write_value (io, io->bus->page_register, io->bus->data_bytes, reg->page);
  io->page = reg->page;
}

static guint32
read_register (GstCamRegisterIo *io, const GstCamRegister *reg)
{
  guint8 data[GST_CAM_REGISTER_MAX_BYTES] = { 0 };
  guint32 value = 0;

  select_page (io, reg);
  transfer (io, reg->address, data, reg->bytes, FALSE);
  for (guint i = 0; i < reg->bytes; i++)
    value |= (guint32) data[i]
        << gst_cam_byte_shift (i, reg->bytes, io->bus->value_little_endian);
  return value;
}

static void
write_register (GstCamRegisterIo *io, const GstCamRegister *reg, guint32 value)
{
  value &= reg->mask;
  if (reg->keep_rest)
    value |= read_register (io, reg) & ~reg->mask;
  select_page (io, reg);
  write_value (io, reg->address, reg->bytes, value);
}

guint32
gst_cam_register_io_get (GstCamRegisterIo *io, const GstCamField *field)
{
  guint32 code = 0;

  for (guint i = 0; i < field->n_parts; i++)
    code |= gst_cam_register_extract (
        &field->parts[i], read_register (io, &field->parts[i]));
  return code;
}

void
gst_cam_register_io_set (
    GstCamRegisterIo *io, const GstCamField *field, guint32 code)
{
  for (guint i = 0; i < field->n_parts; i++) {
    const GstCamRegister *part = &field->parts[i];

    write_register (io, part, code >> part->from << part->shift);
  }
}

void
gst_cam_register_io_play (GstCamRegisterIo *io, const GArray *table, guint bits)
{
  for (guint i = 0; table && i < table->len && io->result == 0; i++) {
    const GstCamRegisterWrite *row =
        &g_array_index (table, GstCamRegisterWrite, i);

    if (row->if_bits && row->if_bits != bits)
      continue;
    if (row->target.bytes > 0)
      write_register (io, &row->target, row->value);
    /* Any row may have turned the page, or reset the chip. */
    io->page = GST_CAM_NO_PAGE;
    if (row->sleep_us > 0 && io->result == 0)
      io->sensor->sleep_us (io->sensor, row->sleep_us);
  }
}
