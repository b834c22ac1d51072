/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camisp/gstcamispcaps.h"

#include "ext/elements/isp/gstcamsoftisp.h"

/* Sizes that the ISP cannot take pass here, to be refused with a reason rather
 * than as "not negotiated". A frame rate is left out because a caps filter
 * behind filesrc needs every field that it is offered to be fixed. */
#define ANY_SIZE "width=(int)[1,MAX],height=(int)[1,MAX]"
#define ANY_RATE "framerate=(fraction)[0/1,MAX]"

static GstCaps *
new_sink_template (void)
{
  GstCaps *caps =
      gst_caps_from_string ("video/x-bayer," ANY_SIZE
                            ";video/x-raw,format={GRAY8,GRAY16_LE}," ANY_SIZE);
  const GstCamFormat *format;
  GValue names = G_VALUE_INIT;

  g_value_init (&names, GST_TYPE_LIST);
  for (guint i = 0; (format = gst_cam_format_nth (i)); i++) {
    GValue name = G_VALUE_INIT;

    if (!gst_cam_format_raw_name (format))
      continue;
    g_value_set_static_string (
        g_value_init (&name, G_TYPE_STRING), gst_cam_format_raw_name (format));
    gst_value_list_append_and_take_value (&names, &name);
  }
  gst_structure_take_value (gst_caps_get_structure (caps, 0), "format", &names);
  return caps;
}

GstCaps *
gst_cam_isp_caps_new_template (GstPadDirection direction)
{
  if (direction == GST_PAD_SINK)
    return new_sink_template ();
  return gst_caps_from_string (
      "video/x-raw,format={NV12,NV21,I420}," ANY_SIZE
      ",colorimetry=(string)" GST_CAM_SOFT_ISP_COLORIMETRY "," ANY_RATE
      ";video/x-raw,format={RGB,BGR,RGBx,BGRx,RGBA,BGRA}," ANY_SIZE
      ",colorimetry={sRGB}," ANY_RATE
      ";video/x-raw,format={YV12,YUY2,UYVY}," ANY_SIZE
      ",colorimetry=(string)" GST_CAM_SOFT_ISP_COLORIMETRY "," ANY_RATE
      ";video/x-raw,format={GRAY8,GRAY16_LE}," ANY_SIZE "," ANY_RATE);
}

/* What is not one number is left open. Nor is a side made smaller than 2: that
 * is refused with a reason elsewhere. */
static void
grow_side (GstCaps *caps, const GstStructure *s, const gchar *field, gint64 by)
{
  gint side;

  if (by && gst_structure_get_int (s, field, &side))
    gst_caps_set_simple (
        caps, field, G_TYPE_INT, (gint) CLAMP (side + by, 2, G_MAXINT), NULL);
  else if (by)
    gst_caps_set_simple (caps, field, GST_TYPE_INT_RANGE, 1, G_MAXINT, NULL);
}

/* The ISP scales down, to even sizes. */
static void
open_side (GstCaps *caps, const gchar *field, GstPadDirection direction)
{
  const GValue *value =
      gst_structure_get_value (gst_caps_get_structure (caps, 0), field);
  const gint side = G_VALUE_HOLDS_INT (value) ? g_value_get_int (value) : 0;
  g_auto (GValue) range = G_VALUE_INIT;

  g_value_init (&range, GST_TYPE_INT_RANGE);
  if (direction == GST_PAD_SRC)
    gst_value_set_int_range (&range, CLAMP (side, 1, G_MAXINT - 1), G_MAXINT);
  else if (side >= 4)
    gst_value_set_int_range_step (&range, 2, side & ~1, 2);
  else
    return;
  gst_caps_set_value (caps, field, &range);
}

GstCaps *
gst_cam_isp_caps_transform (
    GstPadDirection direction, const GstCaps *caps, GstCamCrop crop)
{
  static const gchar *const kept[] = { "width", "height", "framerate",
    "pixel-aspect-ratio" };
  g_autoptr (GstCaps) other = gst_cam_isp_caps_new_template (
      direction == GST_PAD_SINK ? GST_PAD_SRC : GST_PAD_SINK);
  const gint64 sign = direction == GST_PAD_SINK ? -1 : 1;
  GstCaps *result = gst_caps_new_empty (), *scaled = gst_caps_new_empty ();

  for (guint i = 0; i < gst_caps_get_size (caps); i++) {
    const GstStructure *s = gst_caps_get_structure (caps, i);
    GstCaps *part = gst_caps_copy (other);

    for (guint k = 0; k < G_N_ELEMENTS (kept); k++) {
      const GValue *value = gst_structure_get_value (s, kept[k]);
      const gboolean is_size = k < 2;

      if (value &&
          (is_size || direction == GST_PAD_SINK || gst_value_is_fixed (value)))
        gst_caps_set_value (part, kept[k], value);
    }
    grow_side (part, s, "width", sign * (crop.left + crop.right));
    grow_side (part, s, "height", sign * (crop.top + crop.bottom));
    result = gst_caps_merge (result, gst_caps_copy (part));
    open_side (part, "width", direction);
    open_side (part, "height", direction);
    scaled = gst_caps_merge (scaled, part);
  }
  return gst_caps_merge (result, scaled);
}

static gboolean
scale_rate (
    G_GNUC_UNUSED GstCapsFeatures *features, GstStructure *s, gpointer data)
{
  const guint *by = data;
  GstCamRate rate;

  if (gst_structure_get_fraction (s, "framerate", &rate.n, &rate.d)) {
    rate = gst_cam_rate_scale (rate, by[0], by[1]);
    gst_structure_set (s, "framerate", GST_TYPE_FRACTION, rate.n, rate.d, NULL);
  } else {
    gst_structure_remove_field (s, "framerate");
  }
  return TRUE;
}

GstCaps *
gst_cam_isp_caps_scale_rates (
    GstPadDirection direction, GstCaps *caps, guint bracket)
{
  guint by[2] = { direction == GST_PAD_SINK ? 1 : bracket,
    direction == GST_PAD_SINK ? bracket : 1 };

  if (bracket > 0) {
    caps = gst_caps_make_writable (caps);
    gst_caps_map_in_place (caps, scale_rate, by);
  }
  return caps;
}

/* The size that the crop leaves, if that is on offer at all. Else a side that
 * is open follows from the other, or both shrink alike. */
static GstCaps *
fixate_size (GstCaps *out, const GstCaps *in, GstCamCrop crop)
{
  g_autoptr (GstCaps) native = gst_caps_new_empty_simple ("video/x-raw");
  gint width = 0, height = 0, w = 0, h = 0;
  GstStructure *s = gst_caps_get_structure (in, 0);

  gst_structure_get_int (s, "width", &width);
  gst_structure_get_int (s, "height", &height);
  width = MAX (width - (gint) (crop.left + crop.right), 2);
  height = MAX (height - (gint) (crop.top + crop.bottom), 2);
  gst_caps_set_simple (
      native, "width", G_TYPE_INT, width, "height", G_TYPE_INT, height, NULL);
  if (gst_caps_can_intersect (out, native)) {
    g_autoptr (GstCaps) all = out;

    out = gst_caps_intersect_full (all, native, GST_CAPS_INTERSECT_FIRST);
  }

  out = gst_caps_make_writable (gst_caps_truncate (out));
  s = gst_caps_get_structure (out, 0);
  gst_structure_fixate_field_nearest_int (s, "width",
      gst_structure_get_int (s, "height", &h)
          ? GST_ROUND_UP_2 ((gint) gst_util_uint64_scale_int (h, width, height))
          : width);
  gst_structure_get_int (s, "width", &w);
  gst_structure_fixate_field_nearest_int (s, "height",
      GST_ROUND_UP_2 ((gint) gst_util_uint64_scale_int (w, height, width)));
  return out;
}

GstCaps *
gst_cam_isp_caps_fixate_output (
    GstCaps *out, const GstCaps *in, GstCamCrop crop)
{
  GstStructure *s;
  GValue unknown = G_VALUE_INIT;

  out = fixate_size (out, in, crop);
  s = gst_caps_get_structure (out, 0);
  gst_structure_fixate_field (s, "format");
  gst_cam_soft_isp_fixate_color (s);

  gst_value_set_fraction (g_value_init (&unknown, GST_TYPE_FRACTION), 0, 1);
  gst_structure_fixate_field_nearest_fraction (s, "framerate",
      gst_value_intersect (
          NULL, &unknown, gst_structure_get_value (s, "framerate"))
          ? 0
          : 30,
      1);
  if (gst_structure_has_field (s, "pixel-aspect-ratio"))
    gst_structure_fixate_field_nearest_fraction (s, "pixel-aspect-ratio", 1, 1);
  if (gst_structure_has_field (s, "interlace-mode"))
    gst_structure_fixate_field_string (s, "interlace-mode", "progressive");
  return gst_caps_fixate (out);
}
