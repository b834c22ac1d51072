/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam regs: reads, writes, verifies and imports a sensor's registers. */

#include "ext/io/gstcami2c.h"
#include "ext/sensor/gstcamregisterio.h"
#include "ext/tool/commands.h"
#include "ext/tool/regs/regimport.h"
#include "ext/tool/regs/reglist.h"
#include "ext/tool/regs/regtext.h"

static struct
{
  gchar *device;
  gint bus;
  gchar *address;
  gchar *sensor;
  gint register_bits;
  gint data_bits;
  gboolean little_endian;
  gboolean force;
  gboolean verify;
  ToolListOptions list;
  gchar *output;
  ToolImport mode;
} given = { .bus = -1 };

static const GOptionEntry options[] = {
  { "bus", 'b', 0, G_OPTION_ARG_INT, &given.bus, "The N of /dev/i2c-N", "N" },
  { "address", 'a', 0, G_OPTION_ARG_STRING, &given.address,
      "The 7-bit I2C address", "HEX" },
  { "sensor", 's', 0, G_OPTION_ARG_FILENAME, &given.sensor,
      "The description that gives address and widths", "NAME" },
  { "register-bits", 0, 0, G_OPTION_ARG_INT, &given.register_bits,
      "Width of an address (16)", "8|16" },
  { "data-bits", 0, 0, G_OPTION_ARG_INT, &given.data_bits,
      "Width of a value (8)", "8|16" },
  { "little-endian", 0, 0, G_OPTION_ARG_NONE, &given.little_endian,
      "A value's low byte comes first", NULL },
  { "device", 'd', 0, G_OPTION_ARG_STRING, &given.device,
      "A simulated board in place of this one", "sim:BOARD" },
  { "force", 0, 0, G_OPTION_ARG_NONE, &given.force,
      "Go on although a kernel driver has the chip", NULL },
  { "verify", 0, 0, G_OPTION_ARG_NONE, &given.verify,
      "write: verify afterwards", NULL },
  { "table", 0, 0, G_OPTION_ARG_STRING, &given.list.tables,
      "Which of a file's arrays, functions or sections", "NAME,..." },
  { "define", 'D', 0, G_OPTION_ARG_STRING_ARRAY, &given.list.defines,
      "A macro for a C file", "NAME[=VALUE]" },
  { "include", 'I', 0, G_OPTION_ARG_FILENAME_ARRAY, &given.list.folders,
      "Where its headers are, if not beside it", "FOLDER" },
  { "columns", 0, 0, G_OPTION_ARG_STRING, &given.list.columns,
      "What its rows hold, as in address,value,delay-ms", "LIST" },
  { "literal", 0, 0, G_OPTION_ARG_NONE, &given.list.literal,
      "Its numbers are addresses, and never markers", NULL },
  { "size", 0, 0, G_OPTION_ARG_STRING, &given.mode.size, "import: the picture",
      "WxH" },
  { "bits", 0, 0, G_OPTION_ARG_INT, &given.mode.bits, "import: bits per pixel",
      "N" },
  { "lanes", 0, 0, G_OPTION_ARG_INT, &given.mode.lanes, "import: MIPI lanes",
      "N" },
  { "pixel-rate", 0, 0, G_OPTION_ARG_DOUBLE, &given.mode.pixel_rate,
      "import: pixel clocks per second", "HZ" },
  { "line-length", 0, 0, G_OPTION_ARG_INT, &given.mode.line_length,
      "import: pixel clocks per line", "N" },
  { "frame-length", 0, 0, G_OPTION_ARG_INT, &given.mode.frame_length,
      "import: lines per frame", "N" },
  { "order", 0, 0, G_OPTION_ARG_STRING, &given.mode.order,
      "import: rggb, grbg, gbrg, bggr or mono", "ORDER" },
  { "stream-register", 0, 0, G_OPTION_ARG_STRING, &given.mode.stream_register,
      "import: 1 there starts the sensor, 0 stops it", "HEX" },
  { "output", 'o', 0, G_OPTION_ARG_FILENAME, &given.output,
      "import: write to a file", "FILE" },
  { 0 },
};

typedef struct
{
  GstCamSensor sensor;
  ToolOutput *out;
  GstCamRegisterBus bus;
  GstCamFile *file;
  GstCamRegisterIo io;
} Chip;

static int
transfer (GstCamSensor *sensor, const uint8_t *write, size_t n_write,
    uint8_t *read, size_t n_read)
{
  const Chip *self = (Chip *) sensor;

  return -gst_cam_i2c_transfer (
      self->file, self->bus.address, write, n_write, read, n_read);
}

static gboolean
apply_width (guint *bytes, gint bits, GError **error)
{
  if (bits != 0 && bits != 8 && bits != 16)
    return tool_fail_usage (error, "A width is 8 or 16 bits, not %d.", bits);
  if (bits)
    *bytes = (guint) bits / 8;
  return TRUE;
}

static gboolean
apply_options (GstCamRegisterBus *bus, GError **error)
{
  guint32 address;

  if (given.address) {
    if (!tool_regtext_parse_hex (given.address, 1, &address) ||
        address < GST_CAM_I2C_MIN_ADDRESS || address > GST_CAM_I2C_MAX_ADDRESS)
      return tool_fail_usage (
          error, "--address takes 0x03 to 0x77; halve an 8-bit address.");
    bus->address = address;
  }
  if (given.little_endian)
    bus->value_little_endian = TRUE;
  return apply_width (&bus->register_bytes, given.register_bits, error) &&
      apply_width (&bus->data_bytes, given.data_bits, error);
}

static GstCamFile *
open_bus (guint address, GError **error)
{
  g_autoptr (GstCamSys) sys = NULL;
  g_autoptr (GstCamFile) file = NULL;
  const gchar *rest;

  if (given.bus < 0 || !address) {
    tool_fail_usage (error, "Give --bus, and --address or --sensor.");
    return NULL;
  }
  sys = gst_cam_sys_for_device (given.device, &rest, error);
  /* A mistyped simulator must not lead to a real chip. */
  if (sys && rest[0]) {
    tool_fail_usage (error, "--device takes sim:BOARD only.");
    return NULL;
  }
  file = sys ? gst_cam_i2c_open (sys, (guint) given.bus, error) : NULL;
  if (file && !given.force && gst_cam_i2c_has_driver (file, address)) {
    gst_cam_fail (error, GST_CAM_ERROR_BUSY,
        "A kernel driver has 0x%02x on %s.\n--force goes behind its back.",
        address, file->path);
    return NULL;
  }
  return g_steal_pointer (&file);
}

static gboolean
check_answer (const Chip *self, guint address, GError **error)
{
  return self->io.result == 0 ||
      gst_cam_fail (error, GST_CAM_ERROR_NO_ANSWER,
          "0x%02x on %s: no answer at register 0x%04x (%s).\nThe chip must be "
          "powered and out of reset; `gst-cam doctor` finds out more.",
          self->bus.address, self->file->path, address,
          g_strerror (-self->io.result));
}

/* With @compare, prints only the registers that differ from @rows. */
static gboolean
read_rows (Chip *self, const GArray *rows, gboolean compare, GError **error)
{
  guint count = 0, wrong = 0;

  for (guint i = 0; i < rows->len; i++) {
    const GstCamRegisterWrite *row =
        &g_array_index (rows, GstCamRegisterWrite, i);
    const GstCamField field = { 1, { row->target } };
    const gint digits = 2 * row->target.bytes;
    const guint32 value = gst_cam_register_io_get (&self->io, &field);
    JsonObject *object;

    if (!check_answer (self, row->target.address, error))
      return FALSE;
    count++;
    object = tool_json_append (self->out->root, "registers");
    json_object_set_int_member (object, "address", row->target.address);
    json_object_set_int_member (object, "value", value);
    if (!compare) {
      tool_print (
          self->out, "0x%04x 0x%0*x\n", row->target.address, digits, value);
      continue;
    }
    json_object_set_int_member (object, "expected", row->value);
    if (value != row->value) {
      tool_print (self->out, "0x%04x is 0x%0*x, not 0x%0*x\n",
          row->target.address, digits, value, digits, row->value);
      wrong++;
    }
  }
  if (compare)
    tool_print (self->out, "%u of %u registers differ\n", wrong, count);
  return wrong == 0;
}

/* Only the last write to an address can still be seen. */
static gboolean
verify_rows (Chip *self, const GArray *rows, GError **error)
{
  g_autoptr (GArray) last =
      g_array_new (FALSE, FALSE, sizeof (GstCamRegisterWrite));
  g_autofree guint8 *seen =
      g_malloc0 (G_MAXUINT16 + GST_CAM_REGISTER_MAX_BYTES);

  for (guint i = rows->len; i-- > 0;) {
    const GstCamRegisterWrite *row =
        &g_array_index (rows, GstCamRegisterWrite, i);
    /* Addresses of 16 bits count bytes, so that wide rows may overlap. */
    const guint span = self->bus.register_bytes == 2 ? row->target.bytes : 1;

    if (!row->target.bytes || memchr (seen + row->target.address, TRUE, span))
      continue;
    if (row->target.address == self->bus.page_register)
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "The list selects pages.\nSelect one with `write`, and verify its "
          "registers alone.");
    memset (seen + row->target.address, TRUE, span);
    g_array_prepend_vals (last, row, 1);
  }
  return read_rows (self, last, TRUE, error);
}

static gboolean
write_rows (Chip *self, const GArray *rows, GError **error)
{
  guint count = 0;

  for (guint i = 0; i < rows->len; i++) {
    const GstCamRegisterWrite *row =
        &g_array_index (rows, GstCamRegisterWrite, i);
    const GstCamField field = { 1, { row->target } };

    if (!row->target.bytes) {
      g_usleep (row->sleep_us);
      continue;
    }
    gst_cam_register_io_set (&self->io, &field, row->value);
    if (!check_answer (self, row->target.address, error))
      return FALSE;
    count++;
  }
  tool_print (self->out, "Wrote %u registers\n", count);
  json_object_set_int_member (self->out->root, "written", count);
  return !given.verify || verify_rows (self, rows, error);
}

static GArray *
parse_ranges (gchar **words, const GstCamRegisterBus *bus, GError **error)
{
  g_autoptr (GArray) rows =
      g_array_new (FALSE, FALSE, sizeof (GstCamRegisterWrite));

  for (; *words; words++) {
    g_auto (GStrv) ends = g_strsplit (*words, "-", 2);
    guint32 first, last;

    if (!ends[0] ||
        !tool_regtext_parse_hex (ends[0], bus->register_bytes, &first) ||
        !tool_regtext_parse_hex (
            ends[ends[1] ? 1 : 0], bus->register_bytes, &last) ||
        last < first) {
      tool_fail_usage (error,
          "\"%s\" is no address of %u bits, nor FIRST-LAST.", *words,
          8 * bus->register_bytes);
      return NULL;
    }
    /* Addresses of 16 bits count bytes; those of 8 bits count registers. */
    for (; first <= last;
         first += bus->register_bytes == 2 ? bus->data_bytes : 1) {
      const GstCamRegisterWrite row = { .target =
                                            tool_whole_register (bus, first) };

      g_array_append_val (rows, row);
    }
  }
  return g_steal_pointer (&rows);
}

static GArray *
parse_list (gchar **words, const GstCamRegisterBus *bus, GPtrArray *warnings,
    GError **error)
{
  g_autoptr (GError) mistake = NULL;
  GArray *rows;

  if (!words[1] && (!strchr (words[0], '=') || strchr (words[0], '/')))
    return tool_reglist_load (words[0], &given.list, bus, warnings, error);
  rows = tool_reglist_from_words (words, bus, warnings, &mistake);
  if (!rows)
    tool_fail_usage (error, "%s", mistake->message);
  return rows;
}

static gboolean
access_chip (
    Chip *self, const gchar *action, const GArray *rows, GError **error)
{
  g_autoptr (GstCamFile) file = open_bus (self->bus.address, error);

  if (!file)
    return FALSE;
  self->file = file;
  self->io = gst_cam_register_io_begin (&self->sensor, &self->bus);
  if (g_str_equal (action, "read"))
    return read_rows (self, rows, FALSE, error);
  if (g_str_equal (action, "write"))
    return write_rows (self, rows, error);
  return verify_rows (self, rows, error);
}

static gboolean
run (ToolOutput *out, gchar **arguments, GError **error)
{
  static const gchar *const actions[] = { "read", "write", "verify", "import",
    NULL };
  const gchar *action = arguments[0];
  Chip chip = { .sensor.transfer = transfer, .out = out };
  g_autoptr (GstCamSensorDesc) desc = NULL;
  g_autoptr (GArray) rows = NULL;
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autofree gchar *text = NULL;

  if (!g_strv_contains (actions, action))
    return tool_fail_usage (
        error, "Expected read, write, verify or import, not \"%s\".", action);
  gst_cam_register_bus_init (&chip.bus);
  if (given.sensor) {
    desc = tool_load_sensor (given.sensor, error);
    if (!desc)
      return FALSE;
    chip.bus = desc->map.bus;
  }
  if (!apply_options (&chip.bus, error))
    return FALSE;

  rows = g_str_equal (action, "read")
      ? parse_ranges (arguments + 1, &chip.bus, error)
      : parse_list (arguments + 1, &chip.bus, warnings, error);
  for (guint i = 0; i < warnings->len; i++)
    tool_warn (out, "%s", (gchar *) warnings->pdata[i]);
  if (!rows)
    return FALSE;
  if (!g_str_equal (action, "import"))
    return access_chip (&chip, action, rows, error);
  if (desc)
    tool_import_check_lengths (&given.mode, desc, rows, out);
  text = tool_import_describe (
      &given.mode, desc, &chip.bus, rows, arguments[1], error);
  return text && tool_deliver (out, given.output, text, error);
}

const ToolCommand tool_regs_command = {
  .name = "regs",
  .arguments = "read|write|verify|import ARGUMENT...",
  .summary = "Read, write and verify registers, or import a vendor's list",
  .description =
      "  read ADDRESS[-LAST]...\n"
      "  write FILE | ADDRESS=VALUE...\n"
      "  verify FILE | ADDRESS=VALUE...\n"
      "  import FILE\n\n"
      "Addresses and values are hexadecimal. FILE is a driver in C, or "
      "has an\naddress and a value on each line.",
  .options = options,
  .min_arguments = 2,
  .max_arguments = G_MAXUINT,
  .run = run,
};
