/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam overlay: the cameras of a board file as device-tree source. */

#include "ext/config/board/gstcamboardfile.h"
#include "ext/config/vendor/rdk/gstcamrdkfile.h"
#include "ext/io/gstcamfile.h"
#include "ext/platforms/gmsl/gstcamyuvmodule.h"
#include "ext/serdes/gstcambandwidth.h"
#include "ext/tool/commands.h"
#include "ext/tool/files.h"

#define LABEL_CHARACTERS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_"
#define USUAL_ADDRESS 0x10
#define USUAL_LANES 2

static struct
{
  gchar **receivers;
  gchar *compatible;
  gint64 link_hz;
  gchar *output;
} given;

static const GOptionEntry options[] = {
  { "receiver", 0, 0, G_OPTION_ARG_STRING_ARRAY, &given.receivers,
      "What a camera feeds; once for each camera", "LABEL" },
  { "compatible", 0, 0, G_OPTION_ARG_STRING, &given.compatible,
      "The kernel driver's name for the sensors", "VENDOR,PART" },
  { "link-frequency", 0, 0, G_OPTION_ARG_INT64, &given.link_hz,
      "Half a lane's bit rate, for direct sensors", "HZ" },
  { "output", 'o', 0, G_OPTION_ARG_FILENAME, &given.output, "Write to a file",
      "FILE" },
  { 0 },
};

typedef struct
{
  ToolOutput *out;
  GString *text;
  guint depth;
} Writer;

static void line (Writer *self, const gchar *format, ...) G_GNUC_PRINTF (2, 3);

/* Indents by the braces of @format. */
static void
line (Writer *self, const gchar *format, ...)
{
  va_list args;

  if (format[0] == '}')
    self->depth--;
  for (guint i = 0; i < self->depth; i++)
    g_string_append_c (self->text, '\t');
  va_start (args, format);
  g_string_append_vprintf (self->text, format, args);
  va_end (args);
  g_string_append_c (self->text, '\n');
  if (g_str_has_suffix (format, "{"))
    self->depth++;
}

static void
close_nodes (Writer *self)
{
  while (self->depth > 0)
    line (self, "};");
  g_string_append_c (self->text, '\n');
}

static gboolean
is_label (const gchar *text)
{
  return text[0] && !g_ascii_isdigit (text[0]) &&
      !text[strspn (text, LABEL_CHARACTERS)];
}

/* Names of nodes and properties cannot be quoted. */
static gchar *
to_name (const gchar *text)
{
  return g_strcanon (g_ascii_strdown (text, -1), LABEL_CHARACTERS, '-');
}

static gchar *
guess_compatible (Writer *self, const GstCamBoardCamera *camera)
{
  static const gchar *const vendors[][2] = { { "imx", "sony" },
    { "ov", "ovti" }, { "ar", "onnn" }, { "gc", "galaxycore" } };
  g_autofree gchar *part = g_ascii_strdown (camera->sensor, -1);

  if (g_str_equal (part, "d457"))
    return g_strdup ("intel,d4xx");
  if (camera->link && g_str_has_prefix (part, "ar0820"))
    return g_strdup ("d-robotics,ar0820");
  for (guint i = 0; i < G_N_ELEMENTS (vendors); i++) {
    if (g_str_has_prefix (part, vendors[i][0]))
      return g_strjoin (",", vendors[i][1], part, NULL);
  }
  tool_warn (self->out,
      "No kernel driver is known for \"%s\"; name one with --compatible.",
      part);
  return g_steal_pointer (&part);
}

static void
open_sensor (
    Writer *self, const GstCamBoardCamera *camera, guint bus, guint address)
{
  const gchar *stream = camera->link ? camera->link->stream : NULL;
  g_autofree gchar *words = g_strjoin ("-", camera->sensor, stream, NULL);
  g_autofree gchar *name = to_name (words);
  g_autofree gchar *compatible = given.compatible
      ? g_strdup (given.compatible)
      : guess_compatible (self, camera);
  g_autofree gchar *quoted = tool_quote_c (compatible);

  line (self, "&i2c%u {", bus);
  line (self, "#address-cells = <1>;");
  line (self, "#size-cells = <0>;");
  line (self, "status = \"okay\";\n");
  line (self, "%s@%x {", name, address);
  line (self, "compatible = %s;", quoted);
  line (self, "reg = <0x%02x>;", address);
  line (self, "status = \"okay\";");
}

static gboolean
write_pin (Writer *self, const GstCamBoardPin *pin, GError **error)
{
  g_autofree gchar *name = to_name (pin->name);
  g_autofree gchar *chip = g_path_get_basename (pin->chip ? pin->chip : "");
  g_autofree gchar *label = g_str_has_prefix (chip, "gpiochip")
      ? g_strconcat ("gpio", chip + strlen ("gpiochip"), NULL)
      : g_strdup (chip);

  if (!is_label (label))
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "The pin \"%s\" needs a \"line\" and a \"chip\" that is gpiochipN or a "
        "label of the device tree.",
        pin->name);
  line (self, "%s-gpios = <&%s %u %d>;", name, label, pin->line,
      pin->active_low ? 1 : 0);
  return TRUE;
}

static void
write_lanes (Writer *self, const GstCamBoardCamera *camera)
{
  g_autoptr (GString) lanes = g_string_new ("1");

  for (guint i = 2; i <= (camera->lanes ? camera->lanes : USUAL_LANES); i++)
    g_string_append_printf (lanes, " %u", i);
  line (self, "clock-lanes = <0>;");
  line (self, "data-lanes = <%s>;", lanes->str);
}

static void
write_clock (Writer *self, guint index, guint32 clock_hz)
{
  line (self, "&{/} {");
  line (self, "camera%u_clock: camera%u-clock {", index, index);
  line (self, "compatible = \"fixed-clock\";");
  line (self, "#clock-cells = <0>;");
  line (self, "clock-frequency = <%u>;", clock_hz);
  close_nodes (self);
}

static void
write_receiver (Writer *self, const GstCamBoardCamera *camera, guint index,
    const gchar *label)
{
  if (label)
    line (self, "&%s {", label);
  else
    line (self, "&mipi_host%u {", index);
  line (self, "status = \"okay\";\n");
  line (self, "ports {");
  line (self, "#address-cells = <1>;");
  line (self, "#size-cells = <0>;\n");
  line (self, "port@0 {");
  line (self, "reg = <0>;\n");
  line (self, "camera%u_in: endpoint {", index);
  line (self, "remote-endpoint = <&camera%u_out>;", index);
  write_lanes (self, camera);
  close_nodes (self);
}

/* 0 if neither the board file nor a description has it. */
static guint
find_address (const GstCamBoardCamera *camera)
{
  g_autoptr (GstCamSensorDesc) desc = NULL;

  if (camera->i2c_address)
    return camera->i2c_address;
  if (camera->link && gst_cam_yuv_module_knows (camera->sensor))
    return USUAL_ADDRESS;
  desc = gst_cam_sensor_desc_find (camera->sensor, NULL);
  return desc ? desc->map.bus.address : 0;
}

static gboolean
write_direct (Writer *self, const GstCamBoardCamera *camera, guint index,
    const gchar *receiver, GError **error)
{
  if (camera->clock_hz)
    write_clock (self, index, camera->clock_hz);
  open_sensor (self, camera, (guint) camera->i2c_bus, find_address (camera));
  if (camera->clock_hz)
    line (self, "clocks = <&camera%u_clock>;", index);
  for (guint i = 0; i < camera->pins->len; i++) {
    if (!write_pin (
            self, &g_array_index (camera->pins, GstCamBoardPin, i), error))
      return FALSE;
  }
  line (self, "port {");
  line (self, "camera%u_out: endpoint {", index);
  line (self, "remote-endpoint = <&camera%u_in>;", index);
  write_lanes (self, camera);
  if (given.link_hz)
    line (self, "link-frequencies = /bits/ 64 <%" G_GINT64_FORMAT ">;",
        given.link_hz);
  else
    tool_warn (self->out, "Most kernel drivers also need --link-frequency.");
  close_nodes (self);
  write_receiver (self, camera, index, receiver);
  return TRUE;
}

static void
write_d457 (Writer *self, const GstCamBoardCamera *camera)
{
  const GstCamLinkStream sent =
      gst_cam_yuv_module_stream (camera->sensor, camera);
  const gboolean colour = g_strcmp0 (camera->link->stream, "color") == 0;

  line (self, "def-addr = <0x%02x>;", find_address (camera));
  line (self, "width = <%u>;", sent.width);
  line (self, "height = <%u>;", sent.height);
  line (self, "cam-type = \"%s\";", colour ? "RGB" : "Depth");
  line (self, "data_type = <0x%02x>;", colour ? sent.data_type : 0x2eU);
  line (self, "lane_num = <%u>;", sent.lanes);
  line (self, "vc_id = <%u>;", camera->link->channel);
}

/* The S100's own tree has the deserializer, the serializers and the receiver's
 * endpoints. */
static void
write_gmsl (Writer *self, const GstCamBoardCamera *camera, guint index,
    const gchar *endpoint)
{
  const GstCamBoardLink *link = camera->link;

  open_sensor (self, camera, link->deserializer->i2c_bus, link->sensor_alias);
  if (g_ascii_strcasecmp (camera->sensor, "d457") == 0)
    write_d457 (self, camera);
  else
    line (self, "addr = <0x%02x>;", find_address (camera));
  if (link->reset_pin >= 0)
    line (self, "mfp-reset = <%d>;", link->reset_pin);
  if (link->sync_pin >= 0)
    line (self, "mfp-trigger = <%d>;", link->sync_pin);
  line (self, "d-robotics,serdes-ser-device = <&ser_%c>;",
      (gchar) ('a' + link->index));
  line (self, "d-robotics,serdes-dser-device = <&dser>;");
  line (self, "port {");
  line (self, "camera%u_out: endpoint {", index);
  if (endpoint)
    line (self, "remote-endpoint = <&%s>;", endpoint);
  else
    line (self, "remote-endpoint = <&mipi_csi%d_from_cam_%u>;",
        GST_CAM_RDK_GMSL_RECEIVER, link->channel);
  line (self, "virtual-channel = <%u>;", link->channel);
  close_nodes (self);
}

static gboolean
write_camera (
    Writer *self, const GstCamBoardCamera *camera, guint index, GError **error)
{
  const gchar *receiver = given.receivers ? given.receivers[index] : NULL;

  if (receiver && !is_label (receiver))
    return tool_fail_usage (
        error, "\"%s\" is no label of a device tree.", receiver);
  if (!camera->sensor || !camera->sensor[0] ||
      (!camera->link && camera->i2c_bus < 0) || !find_address (camera))
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "Camera %u needs a sensor, an I2C bus and an address in the board "
        "file.",
        index);
  if (!camera->link)
    return write_direct (self, camera, index, receiver, error);
  write_gmsl (self, camera, index, receiver);
  return TRUE;
}

static gboolean
run (ToolOutput *out, gchar **arguments, GError **error)
{
  g_autoptr (GstCamBoard) board = gst_cam_board_load (arguments[0], error);
  g_autoptr (GString) text = g_string_new (NULL);
  g_autofree gchar *name = g_path_get_basename (arguments[0]);
  g_autofree gchar *quoted = tool_quote_c (name);
  Writer writer = { out, text, 0 };

  if (!board)
    return FALSE;
  if (given.link_hz < 0)
    return tool_fail_usage (error, "--link-frequency must be positive.");
  if (given.receivers && g_strv_length (given.receivers) != board->cameras->len)
    return tool_fail_usage (error,
        "Give --receiver once for each camera; the file has %u.",
        board->cameras->len);
  if (board->deserializers->len > 1)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s has %u deserializers, but an overlay can name only one.",
        board->path, board->deserializers->len);
  for (guint i = 0; i < board->warnings->len; i++)
    tool_warn (out, "%s", (gchar *) board->warnings->pdata[i]);

  line (&writer, "/* Made by gst-cam overlay from %s. */\n", quoted);
  line (&writer, "/dts-v1/;\n/plugin/;\n");
  for (guint i = 0; i < board->cameras->len; i++) {
    if (!write_camera (&writer, board->cameras->pdata[i], i, error))
      return FALSE;
  }
  g_string_truncate (text, text->len - 1);
  return tool_deliver (out, given.output, text->str, error);
}

const ToolCommand tool_overlay_command = {
  .name = "overlay",
  .arguments = "BOARD-FILE",
  .summary = "Write a device-tree overlay for a board file's cameras",
  .description = "Labels follow the RDK S100's tree. Compile the result with\n "
                 " dtc -@ -I dts -O dtb -o camera.dtbo camera.dtso",
  .options = options,
  .min_arguments = 1,
  .max_arguments = 1,
  .run = run,
};
