/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/tvdsrc/gsttvdprops.h"

#define MEMBER(KIND, member) GST_CAM_PROP_MEMBER (KIND, GstTvdProps, member)
#define ENUM(member, name, list) \
  MEMBER (ENUM, member), GST_CAM_PROP_VALUES (name, list, 0)
#define PICTURE(CONTROL, name, nick, neutral) \
  [GST_CAM_TV_##CONTROL] = { { name, nick, \
                                 "The decoder's own control, over its whole " \
                                 "range; the default is neutral" }, \
    MEMBER (DOUBLE, picture[GST_CAM_TV_##CONTROL]), \
    GST_CAM_PROP_RANGE (neutral - 1, neutral + 1, neutral) }
#define NTSC "525 lines, 59.94 fields a second"
#define PAL "625 lines, 50 fields a second"

static const GEnumValue interfaces[] = {
  { GST_CAM_TV_COMPOSITE, "Composite video", "composite" },
  { GST_CAM_TV_YPBPR, "Component video", "ypbpr" },
  { 0 },
};

static const GEnumValue standards[] = {
  { GST_CAM_TV_UNKNOWN, "Follow the signal", "auto" },
  { GST_CAM_TV_NTSC, NTSC, "ntsc" },
  { GST_CAM_TV_PAL, PAL, "pal" },
  { 0 },
};

static const GEnumValue detected_standards[] = {
  { GST_CAM_TV_UNKNOWN, "No signal, or the driver does not say", "unknown" },
  { GST_CAM_TV_NTSC, NTSC, "ntsc" },
  { GST_CAM_TV_PAL, PAL, "pal" },
  { 0 },
};

static const GEnumValue field_orders[] = {
  { GST_VIDEO_FIELD_ORDER_UNKNOWN, "The driver's, else the standard's",
      "auto" },
  { GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST, "Top field first",
      "top-field-first" },
  { GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST, "Bottom field first",
      "bottom-field-first" },
  { 0 },
};

static const GEnumValue no_signal_policies[] = {
  { GST_TVD_NO_SIGNAL_BLACK, "Show black", "black" },
  { GST_TVD_NO_SIGNAL_WAIT, "Deliver nothing while no input has a signal",
      "wait" },
  { GST_TVD_NO_SIGNAL_ERROR, "Fail", "error" },
  { 0 },
};

const GstCamProp gst_tvd_props[GST_TVD_N_PROPS] = {
  PICTURE (BRIGHTNESS, "brightness", "Brightness", 0),
  PICTURE (CONTRAST, "contrast", "Contrast", 1),
  PICTURE (SATURATION, "saturation", "Saturation", 1),
  PICTURE (HUE, "hue", "Hue", 0),
  { { "interface", "Interface", "The kind of signal" },
      ENUM (interface, "GstTvdInterface", interfaces),
      .effect = GST_CAM_EFFECT_REOPEN },
  { { "standard", "Standard", "The TV standard of all inputs" },
      ENUM (standard, "GstTvdStandard", standards),
      .effect = GST_CAM_EFFECT_APPLY },
  { { "layout", "Layout", "The cells of the picture, as ACROSSxDOWN" },
      MEMBER (STRING, layout), .initial_text = "1x1",
      .effect = GST_CAM_EFFECT_REOPEN },
  { { "channel-map", "Channel map",
        "The cell of each of the four inputs, from 1 and by rows, 0 for off, "
        "such as \"1,2,3,4\"; empty: fill the layout in order" },
      MEMBER (STRING, channel_map), .effect = GST_CAM_EFFECT_REOPEN },
  { { "mirror", "Mirror",
        "The inputs, 0 to 3, that are shown mirrored, such as \"1,3\"" },
      MEMBER (STRING, mirror) },
  { { "field-order", "Field order",
        "Which field the caps call the earlier one" },
      ENUM (field_order, "GstTvdFieldOrder", field_orders),
      .effect = GST_CAM_EFFECT_RENEGOTIATE },
  { { "no-signal", "No signal", "What to do about an input without a signal" },
      ENUM (no_signal, "GstTvdNoSignal", no_signal_policies) },
  { { "signal", "Signal", "Whether every input that is on has a signal" },
      MEMBER (BOOLEAN, signal), .read_only = TRUE },
  { { "detected-standard", "Detected standard",
        "The standard on the first input with a signal" },
      ENUM (detected, "GstTvdDetectedStandard", detected_standards),
      .read_only = TRUE },
};

gboolean
gst_tvd_parse_inputs (const gchar *list, guint *inputs)
{
  g_auto (GStrv) parts = g_strsplit (list ? list : "", ",", -1);

  *inputs = 0;
  for (guint i = 0; parts[i]; i++) {
    guint64 input;

    if (!g_ascii_string_to_unsigned (
            g_strstrip (parts[i]), 10, 0, GST_CAM_TV_INPUTS - 1, &input, NULL))
      return FALSE;
    *inputs |= 1U << input;
  }
  return TRUE;
}

const gchar *
gst_tvd_standard_name (GstCamTvStandard standard)
{
  return detected_standards[standard].value_nick;
}
