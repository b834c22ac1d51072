/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/regimport.h"

#include <glib/gstdio.h>

#include "ext/io/gstcamfile.h"
#include "ext/io/gstcammode.h"
#include "ext/tool/command.h"
#include "ext/tool/regs/regtext.h"

#define MAX_SIZE 16384

static void
append_text (
    GString *text, const gchar *indent, const gchar *key, const gchar *value)
{
  g_autofree gchar *valid = g_utf8_make_valid (value, -1);

  g_string_append_printf (text, "%s\"%s\": \"", indent, key);
  for (const gchar *c = valid; *c; c++) {
    if (g_ascii_iscntrl (*c) || strchr ("\"\\", *c))
      g_string_append_printf (text, "\\u%04x", (guint) *c);
    else
      g_string_append_c (text, *c);
  }
  g_string_append (text, "\",\n");
}

static void
append_figure (GString *text, const gchar *key, gdouble value)
{
  if (value != 0)
    g_string_append_printf (text, "    \"%s\": %.15g,\n", key, value);
}

static gboolean
append_driver (GString *text, const ToolImport *self,
    const GstCamSensorDesc *base, const GstCamRegisterBus *bus, GError **error)
{
  guint32 address;

  if (!bus->address)
    return tool_fail_usage (
        error, "Give the sensor's --address, or a --sensor that has one.");
  g_string_append_printf (text,
      "  \"bus\": { \"address\": \"0x%02x\", \"register-bits\": %u, "
      "\"data-bits\": %u, \"value-endian\": \"%s\" },\n",
      bus->address, 8 * bus->register_bytes, 8 * bus->data_bytes,
      bus->value_little_endian ? "little" : "big");

  if (!self->stream_register && base && base->map.start)
    return TRUE;
  if (!self->stream_register ||
      !tool_regtext_parse_hex (
          self->stream_register, bus->register_bytes, &address))
    return tool_fail_usage (error,
        "Give the --stream-register, often 0x0100, or a --sensor that has "
        "\"start\" and \"stop\".");
  g_string_append_printf (text,
      "  \"start\": [[\"0x%04x\", 1]],\n  \"stop\": [[\"0x%04x\", 0]],\n",
      address, address);
  return TRUE;
}

static void
append_row (
    GString *text, const GstCamRegisterBus *bus, const GstCamRegisterWrite *row)
{
  const GstCamRegister *target = &row->target;
  const gint places = 2 * (gint) bus->register_bytes,
             digits = 2 * target->bytes;

  if (!target->bytes) {
    g_string_append_printf (text, "{ \"sleep-us\": %u }", row->sleep_us);
  } else if (target->bytes == bus->data_bytes && !target->keep_rest) {
    g_string_append_printf (text, "[\"0x%0*x\", \"0x%0*x\"]", places,
        target->address, digits, row->value);
  } else {
    g_string_append_printf (
        text, "{ \"address\": \"0x%0*x\", ", places, target->address);
    if (target->bytes != bus->data_bytes)
      g_string_append_printf (text, "\"bytes\": %u, ", target->bytes);
    if (target->keep_rest)
      g_string_append_printf (
          text, "\"mask\": \"0x%0*x\", ", digits, target->mask);
    g_string_append_printf (
        text, "\"value\": \"0x%0*x\" }", digits, row->value);
  }
}

static gboolean
append_mode (GString *text, const ToolImport *self,
    const GstCamRegisterBus *bus, const GArray *rows, GError **error)
{
  guint width = 0, height = 0;

  if (self->size && !gst_cam_parse_size (self->size, MAX_SIZE, &width, &height))
    return tool_fail_usage (error, "--size takes WIDTHxHEIGHT.");
  g_string_append (text, "  \"modes\": [{\n");
  append_figure (text, "width", width);
  append_figure (text, "height", height);
  append_figure (text, "bits", self->bits);
  append_figure (text, "lanes", self->lanes);
  append_figure (text, "pixel-rate", self->pixel_rate);
  append_figure (text, "line-length", self->line_length);
  append_figure (text, "frame-length", self->frame_length);
  if (self->order)
    append_text (text, "    ", "order", self->order);

  g_string_append (text, "    \"table\": [");
  for (guint i = 0; i < rows->len; i++) {
    g_string_append (text, i ? ",\n      " : "\n      ");
    append_row (text, bus, &g_array_index (rows, GstCamRegisterWrite, i));
  }
  g_string_append (text, "\n    ]\n  }]\n");
  return TRUE;
}

/* The reader takes files only, and the user's is not to be replaced by one that
 * does not load. */
static gboolean
try_loading (const gchar *text, GError **error)
{
  g_autofree gchar *folder = g_dir_make_tmp ("gst-cam-XXXXXX", error);
  g_autofree gchar *path = NULL;
  g_autoptr (GstCamSensorDesc) desc = NULL;
  g_autoptr (GError) refusal = NULL;
  const gchar *reason;

  if (!folder)
    return FALSE;
  path = g_build_filename (folder, "result", NULL);
  if (g_file_set_contents (path, text, -1, &refusal))
    desc = gst_cam_sensor_desc_load (path, &refusal);
  g_remove (path);
  g_rmdir (folder);
  if (desc)
    return TRUE;

  reason = refusal->message;
  if (g_str_has_prefix (reason, path)) {
    reason += strlen (path);
    reason += strspn (reason, ": " G_CSET_DIGITS);
  }
  return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
      "The description would not load: %s\nThe mode's figures are options; see "
      "gst-cam regs --help.",
      reason);
}

gchar *
tool_import_describe (const ToolImport *self, const GstCamSensorDesc *base,
    const GstCamRegisterBus *bus, const GArray *rows, const gchar *source,
    GError **error)
{
  g_autoptr (GString) text = g_string_new ("{\n  \"version\": 1,\n");
  g_autofree gchar *name = g_path_get_basename (source);
  g_autofree gchar *comment = g_strconcat ("Imported from ", name, NULL);

  append_text (text, "  ", "comment", comment);
  if (base)
    append_text (text, "  ", "extends", base->name);
  if (!append_driver (text, self, base, bus, error) ||
      !append_mode (text, self, bus, rows, error))
    return NULL;
  g_string_append (text, "}\n");
  return try_loading (text->str, error) ? g_strdup (text->str) : NULL;
}

static void
check_length (ToolOutput *out, const gchar *name, guint32 in_table, gint given,
    guint32 described)
{
  if (given > 0 && (guint32) given != in_table)
    tool_warn (out,
        "The table sets a %s length of %u, but --%s-length says %d, which is "
        "written after it.",
        name, in_table, name, given);
  else if (!given && described && described != in_table)
    tool_warn (out,
        "The table sets a %s length of %u, where the description has %u. The "
        "table's is used.",
        name, in_table, described);
}

void
tool_import_check_lengths (const ToolImport *self, const GstCamSensorDesc *base,
    const GArray *rows, ToolOutput *out)
{
  const GstCamSensorMap *map = &base->map;
  GstCamTableMode described = map->mode_defaults;
  guint width = 0, height = 0;
  guint32 length;

  if (self->size)
    gst_cam_parse_size (self->size, MAX_SIZE, &width, &height);
  for (guint i = map->modes->len; i-- > 0;) {
    const GstCamTableMode *mode =
        &g_array_index (map->modes, GstCamTableMode, i);

    if (mode->width == width && mode->height == height)
      described = *mode;
  }

  if (gst_cam_register_table_lookup (
          rows, &map->bus, &map->line_length, &length))
    check_length (
        out, "line", length, self->line_length, described.line_length);
  if (!gst_cam_register_table_lookup (
          rows, &map->bus, &map->frame_length, &length))
    return;
  check_length (
      out, "frame", length, self->frame_length, described.frame_length);
  if (!self->frame_length &&
      (length < height || length > map->max_frame_length))
    tool_warn (out,
        "The table's frame length, %u, is not from the picture's %u rows to "
        "the "
        "description's most, %u.",
        length, height, map->max_frame_length);
}
