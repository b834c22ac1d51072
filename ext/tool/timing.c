/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam timing: what follows from a mode's clock and lengths. */

#include <math.h>

#include "ext/io/gstcamfile.h"
#include "ext/io/gstcammode.h"
#include "ext/tool/commands.h"
#include "ext/tool/files.h"

#define MAX_SIZE 16384

static struct
{
  gdouble pixel_rate;
  gdouble fps;
  gint line_length;
  gint frame_length;
  gint bits;
  gint lanes;
  gchar *size;
  gboolean wdr;
  gboolean dual_pixel;
} given;

static const GOptionEntry options[] = {
  { "pixel-rate", 0, 0, G_OPTION_ARG_DOUBLE, &given.pixel_rate,
      "Pixel clocks per second", "HZ" },
  { "fps", 0, 0, G_OPTION_ARG_DOUBLE, &given.fps, "Frames per second", "RATE" },
  { "line-length", 0, 0, G_OPTION_ARG_INT, &given.line_length,
      "Pixel clocks per line (HTS)", "N" },
  { "frame-length", 0, 0, G_OPTION_ARG_INT, &given.frame_length,
      "Lines per frame (VTS)", "N" },
  { "bits", 0, 0, G_OPTION_ARG_INT, &given.bits, "Bits per pixel (10)", "N" },
  { "lanes", 0, 0, G_OPTION_ARG_INT, &given.lanes, "MIPI lanes (2)", "N" },
  { "size", 0, 0, G_OPTION_ARG_STRING, &given.size,
      "The picture, for the payload", "WxH" },
  { "wdr", 0, 0, G_OPTION_ARG_NONE, &given.wdr, "Two exposures a frame", NULL },
  { "dual-pixel", 0, 0, G_OPTION_ARG_NONE, &given.dual_pixel,
      "The CSI takes two pixels a clock", NULL },
  { 0 },
};

static guint
first_known (gint option, guint described, guint fallback)
{
  if (option)
    return (guint) option;
  return described ? described : fallback;
}

/* Lays the options over @mode. */
static gboolean
complete (GstCamTableMode *mode, GError **error)
{
  mode->line_length = first_known (given.line_length, mode->line_length, 0);
  mode->frame_length = first_known (given.frame_length, mode->frame_length, 0);
  mode->bits = first_known (given.bits, mode->bits, 10);
  mode->lanes = first_known (given.lanes, mode->lanes, 2);
  mode->n_exposures = given.wdr ? 2 : MAX (mode->n_exposures, 1);
  if (given.size &&
      !gst_cam_parse_size (given.size, MAX_SIZE, &mode->width, &mode->height))
    return tool_fail_usage (error, "--size takes WIDTHxHEIGHT.");

  if (given.fps > 0)
    mode->pixel_rate = given.fps * mode->line_length * mode->frame_length;
  else if (given.pixel_rate > 0)
    mode->pixel_rate = given.pixel_rate;
  if (!mode->line_length || !mode->frame_length || mode->pixel_rate <= 0)
    return tool_fail_usage (error,
        "Give --line-length, --frame-length, and --pixel-rate or --fps; or a "
        "sensor whose description has modes.");
  return TRUE;
}

/* What is above a whole number by a rounding error only is not rounded up. */
static gdouble
whole_mhz (gdouble hz)
{
  return ceil ((hz / 1e6) - 1e-9);
}

static void
report (ToolOutput *out, const GstCamTableMode *mode)
{
  const gdouble lines = mode->pixel_rate / mode->line_length;
  const gdouble fps = lines / mode->frame_length;
  const gdouble bits = (gdouble) mode->bits * mode->n_exposures;
  const struct
  {
    const gchar *key;
    const gchar *label;
    gdouble value;
    gint decimals;
    const gchar *unit;
  } figures[] = {
    { "fps", "Frame rate", fps, 3, "fps" },
    { "line-time-us", "Line time", 1e6 / lines, 3, "us" },
    { "lines-per-second", "Lines", lines, 0, "per second" },
    { "pixel-rate", "Pixel rate", mode->pixel_rate, 0, "Hz" },
    { "mipi-mbps", "MIPI rate", mode->pixel_rate * bits / 1e6, 1, "Mbit/s" },
    { "lane-mbps", "On each lane", mode->pixel_rate * bits / mode->lanes / 1e6,
        1, "Mbit/s" },
    { "payload-mbps", "Payload", fps * mode->width * mode->height * bits / 1e6,
        1, "Mbit/s" },
    { "csi-top-mhz", "csi_top",
        whole_mhz (mode->pixel_rate * bits / (given.dual_pixel ? 16 : 8)), 0,
        "MHz or more" },
    { "csi-isp-mhz", "csi_isp", whole_mhz (mode->pixel_rate), 0,
        "MHz or more" },
  };
  JsonObject *object = tool_json_append (out->root, "modes");

  if (mode->width)
    tool_print (out, "%ux%u, ", mode->width, mode->height);
  tool_print (out, "%u bits, %u lanes, %u clocks x %u lines\n", mode->bits,
      mode->lanes, mode->line_length, mode->frame_length);
  for (guint i = 0; i < G_N_ELEMENTS (figures); i++) {
    if (figures[i].value <= 0)
      continue;
    tool_print (out, "  %-14s%.*f %s\n", figures[i].label, figures[i].decimals,
        figures[i].value, figures[i].unit);
    json_object_set_double_member (object, figures[i].key, figures[i].value);
  }
}

static gboolean
is_rate (gdouble value)
{
  return value == 0 || (value >= 1e-3 && value <= 1e11);
}

static gboolean
run (ToolOutput *out, gchar **arguments, GError **error)
{
  g_autoptr (GstCamSensorDesc) desc = NULL;
  const GArray *modes;

  if (!is_rate (given.fps) || !is_rate (given.pixel_rate) ||
      given.line_length < 0 || given.frame_length < 0 || given.bits < 0 ||
      given.lanes < 0)
    return tool_fail_usage (
        error, "Figures must be positive, and rates from 0.001 to 1e11.");
  if (given.fps > 0 && given.pixel_rate > 0)
    return tool_fail_usage (error, "Give --pixel-rate or --fps, not both.");

  desc = arguments[0] ? tool_load_sensor (arguments[0], error)
                      : gst_cam_sensor_desc_new_unknown ("none");
  if (!desc)
    return FALSE;
  modes = desc->map.modes;
  for (guint i = 0; i < MAX (modes->len, 1); i++) {
    GstCamTableMode mode = modes->len
        ? g_array_index (modes, GstCamTableMode, i)
        : desc->map.mode_defaults;

    if (!complete (&mode, error))
      return FALSE;
    report (out, &mode);
  }
  return TRUE;
}

const ToolCommand tool_timing_command = {
  .name = "timing",
  .arguments = "[SENSOR]",
  .summary = "Work out frame rate, line time, MIPI rate and CSI clocks",
  .description = "SENSOR is a description's name or path. The options replace "
                 "the figures\nof its modes.",
  .options = options,
  .max_arguments = 1,
  .run = run,
};
