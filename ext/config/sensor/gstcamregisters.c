/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/sensor/gstcamregisters.h"

#include "ext/config/sensor/gstcamsequence.h"

#define MAX_ROWS 16384

static guint32
all_ones (guint bytes)
{
  return bytes >= 4 ? G_MAXUINT32 : (1U << 8 * bytes) - 1;
}

void
gst_cam_register_bus_init (GstCamRegisterBus *bus)
{
  *bus = (GstCamRegisterBus){
    .register_bytes = 2,
    .data_bytes = 1,
    .auto_increment = TRUE,
    .page_register = GST_CAM_NO_PAGE,
  };
}

static void
read_width (guint *bytes, gboolean fixed, GstCamJson *json, const gchar *key)
{
  static const gchar *const widths[] = { "8", "16", NULL };
  const guint read =
      1 + gst_cam_json_choice (json, key, widths, (gint) *bytes - 1);

  if (fixed && read != *bytes)
    gst_cam_json_fail (json, key,
        "the registers of the extended description need %u", 8 * *bytes);
  *bytes = read;
}

void
gst_cam_register_bus_read (GstCamRegisterBus *bus, GstCamJson *json)
{
  static const gchar *const orders[] = { "big", "little", NULL };
  const gboolean inherited = bus->address != 0;

  bus->address = gst_cam_json_uint (json, "address", 8, 0xff, bus->address);
  if (bus->address > 0x77)
    gst_cam_json_fail (json, "address",
        "0x%02x is no 7-bit address; if it includes the read/write bit, write "
        "0x%02x",
        bus->address, bus->address >> 1);
  read_width (&bus->register_bytes, inherited, json, "register-bits");
  read_width (&bus->data_bytes, inherited, json, "data-bits");
  bus->register_little_endian = gst_cam_json_choice (
      json, "register-endian", orders, bus->register_little_endian);
  bus->value_little_endian = gst_cam_json_choice (
      json, "value-endian", orders, bus->value_little_endian);
  bus->auto_increment =
      gst_cam_json_boolean (json, "auto-increment", bus->auto_increment);
  if (!bus->auto_increment && bus->data_bytes != 1)
    gst_cam_json_fail (json, "auto-increment", "false needs 8-bit data");
  bus->page_register = (gint) gst_cam_json_int (json, "page-register", 0,
      all_ones (bus->register_bytes), bus->page_register);
}

static GstCamRegister
read_address (const GstCamRegisterBus *bus, GstCamJson *address)
{
  return (GstCamRegister){
    .address =
        gst_cam_json_uint (address, NULL, 0, all_ones (bus->register_bytes), 0),
    .page = GST_CAM_NO_PAGE,
    .bytes = bus->data_bytes,
    .mask = all_ones (bus->data_bytes),
  };
}

static GstCamRegister
read_register (const GstCamRegisterBus *bus, GstCamJson *json)
{
  GstCamRegister reg =
      read_address (bus, gst_cam_json_require (json, "address"));

  reg.bytes = gst_cam_json_uint (
      json, "bytes", 1, GST_CAM_REGISTER_MAX_BYTES, reg.bytes);
  if (bus->data_bytes == 1 &&
      reg.address + reg.bytes - 1U > all_ones (bus->register_bytes))
    gst_cam_json_fail (json, "bytes", "goes past the last register");

  reg.page = (gint16) gst_cam_json_int (json, "page", 0, 0xff, GST_CAM_NO_PAGE);
  if (reg.page != GST_CAM_NO_PAGE && bus->page_register == GST_CAM_NO_PAGE)
    gst_cam_json_fail (json, "page", "needs bus.page-register");

  reg.keep_rest = gst_cam_json_member (json, "mask") != NULL;
  reg.mask = gst_cam_json_uint (
      json, "mask", 1, all_ones (reg.bytes), all_ones (reg.bytes));
  return reg;
}

static GstCamRegister
read_part (const GstCamRegisterBus *bus, GstCamJson *json)
{
  GstCamRegister part;
  guint32 bits;

  if (gst_cam_json_kind (json, NULL) != GST_CAM_JSON_OBJECT)
    return read_address (bus, json);

  part = read_register (bus, json);
  part.from = gst_cam_json_uint (json, "from-bit", 0, 31, 0);
  if (part.keep_rest && gst_cam_json_member (json, "shift"))
    gst_cam_json_fail (json, "shift", "a mask implies the shift; give one");
  part.mask &= G_MAXUINT32 << gst_cam_json_uint (
                   json, "shift", 0, 8 * part.bytes - 1, 0);
  part.shift = MAX (g_bit_nth_lsf (part.mask, -1), 0);

  bits = part.mask >> part.shift;
  if (bits & (bits + 1))
    gst_cam_json_fail (json, "mask",
        "0x%x has a gap; list one part for each run of bits", part.mask);
  return part;
}

void
gst_cam_field_read (GstCamField *field, const GstCamRegisterBus *bus,
    GstCamJson *object, const gchar *key)
{
  GstCamJson *json = gst_cam_json_member (object, key);

  if (!json)
    return;
  if (gst_cam_json_kind (json, NULL) != GST_CAM_JSON_ARRAY) {
    field->n_parts = 1;
    field->parts[0] = read_part (bus, json);
    return;
  }

  json = gst_cam_json_array (json, NULL, 0, GST_CAM_FIELD_MAX_PARTS);
  field->n_parts = gst_cam_json_length (json);
  for (guint i = 0; i < field->n_parts; i++)
    field->parts[i] = read_part (bus, gst_cam_json_at (json, i));
}

guint32
gst_cam_field_capacity (const GstCamField *field)
{
  guint32 bits = 0;

  for (guint i = 0; i < field->n_parts; i++)
    bits |= gst_cam_register_extract (&field->parts[i], G_MAXUINT32);
  return bits & ~(bits + 1);
}

static GstCamRegisterWrite
read_row (const GstCamRegisterBus *bus, GstCamJson *json, guint32 *total_us)
{
  GstCamRegisterWrite row = { 0 };
  GstCamJson *value;

  if (gst_cam_json_kind (json, NULL) == GST_CAM_JSON_OBJECT) {
    row.sleep_us = gst_cam_sequence_read_sleep (json, total_us);
    row.if_bits = gst_cam_json_uint (json, "if-bits", 8, 16, 0);
    if (gst_cam_json_member (json, "sleep-us") &&
        !gst_cam_json_member (json, "address"))
      return row;
    row.target = read_register (bus, json);
    value = gst_cam_json_require (json, "value");
  } else {
    json = gst_cam_json_array (json, NULL, 2, 2);
    row.target = read_address (bus, gst_cam_json_at (json, 0));
    value = gst_cam_json_at (json, 1);
  }

  row.value =
      gst_cam_json_uint (value, NULL, 0, all_ones (row.target.bytes), 0);
  if (row.value & ~row.target.mask)
    gst_cam_json_fail (value, NULL, "0x%x has bits outside the mask 0x%x",
        row.value, row.target.mask);
  return row;
}

void
gst_cam_register_table_read (GArray **table, const GstCamRegisterBus *bus,
    GstCamJson *object, const gchar *key)
{
  GstCamJson *rows = gst_cam_json_array (object, key, 0, MAX_ROWS);
  guint32 total_us = 0;

  if (!rows)
    return;
  g_clear_pointer (table, g_array_unref);
  *table = g_array_new (FALSE, FALSE, sizeof (GstCamRegisterWrite));
  for (guint i = 0; i < gst_cam_json_length (rows); i++) {
    GstCamRegisterWrite row =
        read_row (bus, gst_cam_json_at (rows, i), &total_us);

    g_array_append_val (*table, row);
  }
}

/* With 8-bit addresses, each register has one address however wide it is. */
static guint
byte_address (const GstCamRegisterBus *bus, const GstCamRegister *reg)
{
  return reg->address * (bus->register_bytes == 1 ? bus->data_bytes : 1);
}

static gboolean
lookup_part (const GArray *table, const GstCamRegisterBus *bus,
    const GstCamRegister *part, guint32 *value)
{
  const gboolean little = bus->value_little_endian;
  guint32 written = 0;
  gint64 page = 0;

  *value = 0;
  for (guint i = 0; table && i < table->len; i++) {
    const GstCamRegisterWrite *row =
        &g_array_index (table, GstCamRegisterWrite, i);
    const GstCamRegister *target = &row->target;

    if (target->bytes == 0 || row->if_bits)
      continue;
    if (target->address == bus->page_register)
      page = row->value;
    else if (target->page != GST_CAM_NO_PAGE)
      page = target->page;
    if (part->page != GST_CAM_NO_PAGE && part->page != page)
      continue;

    for (guint b = 0; b < target->bytes; b++) {
      const guint at =
          byte_address (bus, target) + b - byte_address (bus, part);
      const guint from = gst_cam_byte_shift (b, target->bytes, little);
      guint32 mask;
      guint to;

      if (at >= part->bytes)
        continue;
      to = gst_cam_byte_shift (at, part->bytes, little);
      mask = (target->mask >> from & 0xff) << to;
      *value = (*value & ~mask) | (row->value >> from << to & mask);
      written |= mask;
    }
  }
  return (written & part->mask) == part->mask;
}

gboolean
gst_cam_register_table_lookup (const GArray *table,
    const GstCamRegisterBus *bus, const GstCamField *field, guint32 *code)
{
  guint32 found = 0;

  if (field->n_parts == 0)
    return FALSE;
  for (guint i = 0; i < field->n_parts; i++) {
    guint32 value;

    if (!lookup_part (table, bus, &field->parts[i], &value))
      return FALSE;
    found |= gst_cam_register_extract (&field->parts[i], value);
  }
  *code = found;
  return TRUE;
}
