/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam lut: a sensor's gains as the RDK's tables and helper library. */

#include <math.h>

#include "ext/io/gstcamfile.h"
#include "ext/sensor/gstcamgainhelper.h"
#include "ext/tool/commands.h"
#include "ext/tool/files.h"

#define N_GAINS 2
#define CODES_PER_LINE 6

static const gchar *const gain_names[N_GAINS] = { "analogue", "digital" };

static struct
{
  gboolean helper;
  gchar *form;
  gchar *codes;
  gchar *output;
} given;

static const GOptionEntry options[] = {
  { "helper", 0, 0, G_OPTION_ARG_NONE, &given.helper,
      "Write the C source of the RDK S100's lib<sensor>_v4l2.so", NULL },
  { "form", 0, 0, G_OPTION_ARG_STRING, &given.form,
      "Write C arrays: hbn, hbn-swapped or v4l2", "FORM" },
  { "codes", 0, 0, G_OPTION_ARG_STRING, &given.codes,
      "The range of analogue codes, if the description has none", "MIN-MAX" },
  { "output", 'o', 0, G_OPTION_ARG_FILENAME, &given.output, "Write to a file",
      "FILE" },
  { 0 },
};

static gboolean
lacks_range (const GstCamGainModel *model)
{
  return model->type != GST_CAM_GAIN_NONE &&
      model->type != GST_CAM_GAIN_TABLE && model->max_code == 0;
}

static gboolean
apply_range (GstCamGainModel *model, GError **error)
{
  g_auto (GStrv) ends = g_strsplit (given.codes ? given.codes : "", "-", 2);
  guint64 min, max;

  if (g_strv_length (ends) != 2 ||
      !g_ascii_string_to_unsigned (ends[0], 10, 0, G_MAXUINT32, &min, NULL) ||
      !g_ascii_string_to_unsigned (
          ends[1], 10, MAX (min, 1), G_MAXUINT32, &max, NULL))
    return tool_fail_usage (error,
        "Give the range of the driver's analogue gain as --codes MIN-MAX, in "
        "decimal.");
  model->min_code = (guint32) min;
  model->max_code = (guint32) max;
  return TRUE;
}

static gboolean
load (ToolOutput *out, const gchar *name, GstCamGainLut *luts, GError **error)
{
  g_autoptr (GstCamSensorDesc) desc = NULL;

  if (g_str_has_suffix (name, ".so"))
    return gst_cam_gain_lut_load_helper (name, &luts[0], &luts[1], error);

  desc = tool_load_sensor (name, error);
  if (!desc)
    return FALSE;
  if (desc->analogue_gain.type == GST_CAM_GAIN_NONE)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s has no model of the analogue gain.", desc->path);
  if ((given.codes || lacks_range (&desc->analogue_gain)) &&
      !apply_range (&desc->analogue_gain, error))
    return FALSE;
  gst_cam_gain_lut_from_model (&luts[0], &desc->analogue_gain);
  if (lacks_range (&desc->digital_gain))
    tool_warn (out, "The digital gain has no \"codes\" and is left out.");
  else
    gst_cam_gain_lut_from_model (&luts[1], &desc->digital_gain);
  return TRUE;
}

static void
append_listing (GString *text, const GstCamGainLut *luts)
{
  g_string_append (text, "index     gain     dB    analogue     digital\n");
  for (guint i = 0; i < MAX (luts[0].n_codes, luts[1].n_codes); i++) {
    const gdouble gain = gst_cam_gain_lut_nominal_gain (i);

    g_string_append_printf (
        text, "%5u %8.3f %6.2f", i, gain, 20 * log10 (gain));
    for (guint k = 0; k < N_GAINS; k++) {
      g_autofree gchar *code = i < luts[k].n_codes
          ? g_strdup_printf ("0x%04x", luts[k].codes[i])
          : g_strdup ("-");

      g_string_append_printf (text, "%12s", code);
    }
    g_string_append_c (text, '\n');
  }
}

static gboolean
append_arrays (GString *text, const gchar *source, const GstCamGainLut *luts,
    GstCamGainLutForm form, GError **error)
{
  g_autofree gchar *name = g_path_get_basename (source);
  g_autofree gchar *quoted = tool_quote_c (name);

  g_string_append_printf (text,
      "/* Made by gst-cam lut from %s.\n * Entry i is the code for a gain of "
      "2^(i/32). */\n\n#include <stdint.h>\n",
      quoted);
  for (guint k = 0; k < N_GAINS; k++) {
    guint32 table[GST_CAM_GAIN_LUT_SIZE];
    const guint length =
        gst_cam_gain_lut_to_table (&luts[k], form, table, error);

    if (length == 0)
      return FALSE;
    g_string_append_printf (
        text, "\nstatic const uint32_t %s_lut[%u] = {", gain_names[k], length);
    for (guint i = 0; i < length; i++)
      g_string_append_printf (
          text, "%s0x%04x,", i % CODES_PER_LINE ? " " : "\n  ", table[i]);
    g_string_append (text, "\n};\n");
  }
  return TRUE;
}

static void
append_callbacks (GString *text)
{
  for (guint k = 0; k < N_GAINS; k++)
    g_string_append_printf (text,
        "\nstatic uint32_t\n%s_code (uint8_t index)\n{\n"
        "  const unsigned length = sizeof %s_lut / sizeof (uint32_t);\n\n"
        "  return %s_lut[index < length ? index : length - 1];\n}\n",
        gain_names[k], gain_names[k], gain_names[k]);
  g_string_append (text,
      "\nstruct callbacks\n{\n"
      "  uint32_t (*again_index_to_reg_callback) (uint8_t index);\n"
      "  uint32_t (*dgain_index_to_reg_callback) (uint8_t index);\n};\n\n"
      "struct callbacks *get_index_to_reg_callbacks (void);\n\n"
      "struct callbacks *\nget_index_to_reg_callbacks (void)\n{\n"
      "  static struct callbacks all = { analogue_code, digital_code };\n\n"
      "  return &all;\n}\n");
}

static gboolean
choose_form (GstCamGainLutForm *form, GError **error)
{
  if (given.helper && given.form)
    return tool_fail_usage (error, "Give --helper or --form, not both.");
  if (g_strcmp0 (given.form, "hbn") == 0)
    *form = GST_CAM_GAIN_LUT_HBN;
  else if (g_strcmp0 (given.form, "hbn-swapped") == 0)
    *form = GST_CAM_GAIN_LUT_HBN_SWAPPED;
  else if (given.form && !g_str_equal (given.form, "v4l2"))
    return tool_fail_usage (error, "--form takes hbn, hbn-swapped or v4l2.");
  return TRUE;
}

static gboolean
run (ToolOutput *out, gchar **arguments, GError **error)
{
  g_autoptr (GString) text = g_string_new (NULL);
  GstCamGainLut luts[N_GAINS] = { { 0 } };
  GstCamGainLutForm form = GST_CAM_GAIN_LUT_V4L2;

  if (!choose_form (&form, error) || !load (out, arguments[0], luts, error))
    return FALSE;
  for (guint k = 0; k < N_GAINS; k++) {
    JsonArray *codes = tool_json_array (out->root, gain_names[k]);

    for (guint i = 0; i < luts[k].n_codes; i++)
      json_array_add_int_element (codes, luts[k].codes[i]);
  }

  if (!given.helper && !given.form)
    append_listing (text, luts);
  else if (!append_arrays (text, arguments[0], luts, form, error))
    return FALSE;
  if (given.helper)
    append_callbacks (text);
  return tool_deliver (out, given.output, text->str, error);
}

const ToolCommand tool_lut_command = {
  .name = "lut",
  .arguments = "SENSOR",
  .summary = "Print a gain table, or write an RDK gain helper",
  .description = "SENSOR is a description's name or path, or a "
                 "lib<sensor>_v4l2.so, whose\ncode is then run.",
  .options = options,
  .min_arguments = 1,
  .max_arguments = 1,
  .run = run,
};
