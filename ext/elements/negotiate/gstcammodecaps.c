/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/negotiate/gstcammodecaps.h"

#include <string.h>

#include "ext/elements/isp/gstcamsoftisp.h"
#include "ext/elements/negotiate/gstcamdmacaps.h"

#define MIN_SCALED_SIZE 16
/* In seconds: a day. */
#define LONGEST_INTERVAL 86400

static gboolean
is_discrete (const GstCamMode *mode)
{
  return mode->width.min == mode->width.max &&
      mode->height.min == mode->height.max;
}

GArray *
gst_cam_mode_caps_filter (
    const GArray *modes, const GstCamModeConstraints *constraints)
{
  GArray *fitting = g_array_new (FALSE, FALSE, sizeof (GstCamMode));
  guint width = constraints->mode_width, height = constraints->mode_height;

  for (guint i = 0; i < modes->len; i++) {
    GstCamMode mode = g_array_index (modes, GstCamMode, i);

    if (width && mode.sensor_width) {
      if (mode.sensor_width != width || mode.sensor_height != height)
        continue;
    } else if (width) {
      if (!gst_cam_range_holds (&mode.width, width) ||
          !gst_cam_range_holds (&mode.height, height))
        continue;
      mode.width = (GstCamRange){ width, width, 1 };
      mode.height = (GstCamRange){ height, height, 1 };
    }
    g_array_append_val (fitting, mode);
  }
  return fitting;
}

gboolean
gst_cam_mode_falls_short (
    const GstCamMode *mode, const GstCamModeConstraints *constraints)
{
  if (!mode->isp_properties || constraints->isp != GST_CAM_ISP_AUTO)
    return FALSE;
  for (const gchar *const *name = constraints->isp_changes; *name; name++) {
    if (!g_strv_contains (mode->isp_properties, *name))
      return TRUE;
  }
  return constraints->crop_width || constraints->crop_height ||
      constraints->zooms_too_far;
}

static void
set_range (GstStructure *s, const gchar *field, GstCamRange range)
{
  GValue value = G_VALUE_INIT;

  if (range.min == range.max) {
    gst_structure_set (s, field, G_TYPE_INT, (gint) range.min, NULL);
    return;
  }

  /* Caps can only express steps that count from 0. */
  g_value_init (&value, GST_TYPE_INT_RANGE);
  gst_value_set_int_range_step (&value, (gint) range.min, (gint) range.max,
      range.min % range.step ? 1 : (gint) range.step);
  gst_structure_take_value (s, field, &value);
}

/* FALSE if nothing is left. */
static gboolean
cut (GstCamRange *range, guint margins)
{
  guint short_of =
      margins >= range->min ? (margins - range->min) / range->step + 1 : 0;

  return margins < range->max &&
      gst_cam_range_init (range, range->min + short_of * range->step - margins,
          range->max - margins, range->step);
}

/* The ISP works on whole 2x2 cells. FALSE if no such size is left. */
static gboolean
keep_even (GstCamRange *range, gboolean scaled)
{
  if (scaled)
    return range->max % 2 == 0 &&
        gst_cam_range_init (
            range, MIN (MIN_SCALED_SIZE, range->max), range->max, 2);
  return gst_cam_range_init (range, GST_ROUND_UP_2 (range->min), range->max,
      range->step % 2 ? 2 * range->step : range->step);
}

static gboolean
may_take (const GstCamMode *mode, GstCamPath path,
    const GstCamModeConstraints *constraints)
{
  if (mode->format->coding || path == GST_CAM_PATH_CODED)
    return mode->format->coding && path == GST_CAM_PATH_CODED &&
        constraints->isp != GST_CAM_ISP_SOFTWARE;

  switch (path) {
    case GST_CAM_PATH_HARDWARE:
      return !mode->raw && constraints->isp != GST_CAM_ISP_SOFTWARE &&
          (!mode->on_request || constraints->isp == GST_CAM_ISP_HARDWARE) &&
          (!constraints->formats ||
              strstr (constraints->formats,
                  gst_video_format_to_string (mode->format->video_format)));
    case GST_CAM_PATH_CONVERTED:
      return !mode->raw && constraints->formats;
    case GST_CAM_PATH_SOFTWARE:
      return mode->raw && constraints->isp != GST_CAM_ISP_HARDWARE;
    default:
      return mode->raw && constraints->isp == GST_CAM_ISP_AUTO;
  }
}

guint
gst_cam_mode_caps_count_frames (const GstCamMode *mode, GstCamPath path)
{
  return path == GST_CAM_PATH_SOFTWARE ? MAX (mode->bracket, 1) : 1;
}

GstStructure *
gst_cam_mode_caps_structure (const GstCamMode *mode, GstCamPath path,
    const GstCamModeConstraints *constraints, gboolean scaled)
{
  GstCamRange width = mode->width, height = mode->height;
  const guint frames = gst_cam_mode_caps_count_frames (mode, path);
  const GstCamRate min = gst_cam_rate_scale (mode->min_rate, 1, frames);
  const GstCamRate max = gst_cam_rate_scale (mode->max_rate, 1, frames);
  GstStructure *s;

  if (!may_take (mode, path, constraints))
    return NULL;

  if (path == GST_CAM_PATH_SOFTWARE) {
    scaled &= is_discrete (mode);
    if (!cut (&width, constraints->crop_width) ||
        !cut (&height, constraints->crop_height) ||
        !keep_even (&width, scaled) || !keep_even (&height, scaled))
      return NULL;
    s = gst_structure_from_string (
        "video/x-raw, format = (string) " GST_CAM_SOFT_ISP_FORMATS
        ", interlace-mode = progressive",
        NULL);
  } else if (path == GST_CAM_PATH_CONVERTED) {
    g_autofree gchar *text = g_strconcat (
        "video/x-raw, format = (string) ", constraints->formats, NULL);

    if (constraints->scales &&
        (!keep_even (&width, TRUE) || !keep_even (&height, TRUE)))
      return NULL;
    s = gst_structure_from_string (text, NULL);
  } else if (!(s = path == GST_CAM_PATH_RAW
                     ? gst_cam_format_to_raw_structure (mode->format)
                     : gst_cam_format_to_structure (mode->format))) {
    return NULL;
  }

  set_range (s, "width", width);
  set_range (s, "height", height);
  if (gst_util_fraction_compare (min.n, min.d, max.n, max.d) < 0)
    gst_structure_set (s, "framerate", GST_TYPE_FRACTION_RANGE, min.n, min.d,
        max.n, max.d, NULL);
  else
    gst_structure_set (s, "framerate", GST_TYPE_FRACTION, max.n, max.d, NULL);
  if (gst_structure_has_name (s, "video/x-raw"))
    gst_structure_set (s, "pixel-aspect-ratio", GST_TYPE_FRACTION,
        MAX (mode->pixel_width, 1), MAX (mode->pixel_height, 1), NULL);
  return s;
}

static GstCaps *
merge_path (GstCaps *caps, const GArray *modes, GstCamPath path,
    const GstCamModeConstraints *constraints, gboolean scaled)
{
  for (guint i = 0; i < modes->len; i++) {
    GstStructure *s = gst_cam_mode_caps_structure (
        &g_array_index (modes, GstCamMode, i), path, constraints, scaled);

    if (s)
      caps = gst_caps_merge_structure (caps, s);
  }
  return caps;
}

GstCaps *
gst_cam_mode_caps_list (
    const GArray *modes, const GstCamModeConstraints *constraints)
{
  g_autoptr (GArray) fitting = gst_cam_mode_caps_filter (modes, constraints);
  GstCaps *caps = gst_caps_new_empty ();
  g_autoptr (GstCaps) exported = NULL;

  /* Native sizes come before the ranges, so that a list of caps shows them. */
  caps = merge_path (caps, fitting, GST_CAM_PATH_HARDWARE, constraints, FALSE);
  caps = merge_path (caps, fitting, GST_CAM_PATH_SOFTWARE, constraints, FALSE);
  caps = merge_path (caps, fitting, GST_CAM_PATH_SOFTWARE, constraints, TRUE);
  caps = merge_path (caps, fitting, GST_CAM_PATH_CONVERTED, constraints, FALSE);
  caps = merge_path (caps, fitting, GST_CAM_PATH_RAW, constraints, FALSE);
  caps = merge_path (caps, fitting, GST_CAM_PATH_CODED, constraints, FALSE);

  for (guint i = fitting->len; i-- > 0;) {
    if (constraints->formats || g_array_index (fitting, GstCamMode, i).emulated)
      g_array_remove_index (fitting, i);
  }
  exported = merge_path (gst_caps_new_empty (), fitting, GST_CAM_PATH_HARDWARE,
      constraints, FALSE);
  gst_cam_dma_caps_append (caps, exported);
  return caps;
}

gboolean
gst_cam_mode_caps_can_thin (const GstStructure *s)
{
  return !gst_structure_has_name (s, "video/x-h264");
}

static gboolean
open_rate (G_GNUC_UNUSED GstCapsFeatures *features, GstStructure *s,
    G_GNUC_UNUSED gpointer data)
{
  GstCamRate top = { 0, 1 };

  gst_structure_fixate_field_nearest_fraction (s, "framerate", G_MAXINT, 1);
  gst_structure_get_fraction (s, "framerate", &top.n, &top.d);
  if (!gst_cam_mode_caps_can_thin (s) ||
      gst_cam_rate_to_fps (top) <= 1.0 / LONGEST_INTERVAL)
    return FALSE;
  gst_structure_set (s, "framerate", GST_TYPE_FRACTION_RANGE, 1,
      LONGEST_INTERVAL, top.n, top.d, NULL);
  return TRUE;
}

void
gst_cam_mode_caps_answer (const GArray *modes,
    const GstCamModeConstraints *constraints, GstQuery *query)
{
  g_autoptr (GstCaps) caps = gst_cam_turn_caps (
      constraints->turn, gst_cam_mode_caps_list (modes, constraints));
  g_autoptr (GstCaps) common = NULL;
  GstCaps *filter;

  gst_query_parse_caps (query, &filter);
  if (filter && !gst_caps_can_intersect (filter, caps))
    gst_caps_filter_and_map_in_place (caps, open_rate, NULL);
  if (filter)
    common = gst_caps_intersect_full (filter, caps, GST_CAPS_INTERSECT_FIRST);
  gst_query_set_caps_result (query, common ? common : caps);
}

const gchar *
gst_cam_path_describe (GstCamPath path)
{
  static const gchar *const texts[GST_CAM_N_PATHS] = {
    [GST_CAM_PATH_HARDWARE] = "as the driver delivers it",
    [GST_CAM_PATH_SOFTWARE] = "through the software ISP",
    [GST_CAM_PATH_CONVERTED] = "converted in software",
    [GST_CAM_PATH_RAW] = "raw",
    [GST_CAM_PATH_CODED] = "as the camera has coded it",
  };

  return texts[path];
}

GstCaps *
gst_cam_mode_caps_template (void)
{
  GstCaps *caps = gst_caps_from_string (
      "video/x-raw, format = (string) " GST_CAM_SOFT_ISP_FORMATS);
  const GstCamFormat *format;

  for (guint i = 0; (format = gst_cam_format_nth (i)); i++) {
    GstStructure *s = gst_cam_format_to_structure (format);

    if (s)
      caps = gst_caps_merge_structure (caps, s);
    if (format->mono_name)
      caps = gst_caps_merge_structure (
          caps, gst_cam_format_to_raw_structure (format));
  }
  gst_caps_set_simple (caps, "width", GST_TYPE_INT_RANGE, 1, GST_CAM_MAX_SIZE,
      "height", GST_TYPE_INT_RANGE, 1, GST_CAM_MAX_SIZE, "framerate",
      GST_TYPE_FRACTION_RANGE, 0, 1, G_MAXINT, 1, NULL);
  caps = gst_caps_simplify (caps);
  gst_cam_dma_caps_append (caps, caps);
  return caps;
}

gchar *
gst_cam_mode_caps_describe_size (const GstCamMode *mode)
{
  GString *text = g_string_new (NULL);
  gdouble min = gst_cam_rate_to_fps (mode->min_rate);
  gdouble max = gst_cam_rate_to_fps (mode->max_rate);

  if (!is_discrete (mode))
    g_string_printf (text, "%ux%u to ", mode->width.min, mode->height.min);
  g_string_append_printf (text, "%ux%u", mode->width.max, mode->height.max);
  if (min < max)
    g_string_append_printf (text, " at %.4g to %.5g fps", min, max);
  else if (max > 0)
    g_string_append_printf (
        text, " at %d/%d fps", mode->max_rate.n, mode->max_rate.d);
  else
    g_string_append (text, " at no stated rate (0/1)");
  return g_string_free (text, FALSE);
}

/* Takes @item. */
static void
add_unique (GPtrArray *items, gchar *item)
{
  if (g_ptr_array_find_with_equal_func (items, item, g_str_equal, NULL))
    g_free (item);
  else
    g_ptr_array_add (items, item);
}

static void
append_list (GString *text, GPtrArray *items)
{
  for (guint i = 0; i < items->len; i++)
    g_string_append_printf (
        text, "%s%s", i ? ", " : "", (const gchar *) items->pdata[i]);
}

static void
describe_kind (GString *text, const GArray *modes, GstCamPath path)
{
  const gboolean raw = path == GST_CAM_PATH_RAW,
                 coded = path == GST_CAM_PATH_CODED;
  g_autoptr (GPtrArray) formats = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GPtrArray) sizes = g_ptr_array_new_with_free_func (g_free);

  for (guint i = 0; i < modes->len; i++) {
    const GstCamMode *mode = &g_array_index (modes, GstCamMode, i);
    const gchar *name = raw ? gst_cam_format_raw_name (mode->format)
                            : gst_cam_format_name (mode->format);

    if (!mode->raw != !raw || !mode->format->coding != !coded)
      continue;
    add_unique (sizes, gst_cam_mode_caps_describe_size (mode));
    if (name)
      add_unique (formats, g_strdup (name));
  }
  if (sizes->len == 0)
    return;

  g_string_append (text, raw ? "\n  Sensor modes: " : "\n  Sizes: ");
  append_list (text, sizes);
  if (raw && g_array_index (modes, GstCamMode, 0).bracket)
    g_string_append_printf (text,
        "\n    with this wdr-mode, pictures come at 1/%u of these rates",
        g_array_index (modes, GstCamMode, 0).bracket);
  if (raw)
    g_string_append (text,
        "\n    through the software ISP, also at any smaller even size "
        "from " G_STRINGIFY (MIN_SCALED_SIZE) "x" G_STRINGIFY (
            MIN_SCALED_SIZE) ": "
                             "video/x-raw " GST_CAM_SOFT_ISP_FORMATS);
  if (formats->len > 0) {
    g_string_append (text,
        raw         ? "\n    unprocessed: "
            : coded ? "\n    coded: "
                    : "\n    as video/x-raw: ");
    append_list (text, formats);
  }
}

gchar *
gst_cam_mode_caps_describe (const GArray *modes)
{
  GString *text = g_string_new ("It has:");

  describe_kind (text, modes, GST_CAM_PATH_HARDWARE);
  describe_kind (text, modes, GST_CAM_PATH_RAW);
  describe_kind (text, modes, GST_CAM_PATH_CODED);
  return g_string_free (text, FALSE);
}
