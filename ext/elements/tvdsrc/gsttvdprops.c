/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/tvdsrc/gsttvdprops.h"

#include <math.h>

#include "ext/elements/base/gstcamenums.h"

#define NTSC \
  { \
    GST_CAM_TV_NTSC, "525 lines, 59.94 fields a second", "ntsc" \
  }
#define PAL \
  { \
    GST_CAM_TV_PAL, "625 lines, 50 fields a second", "pal" \
  }

static GST_CAM_DEFINE_ENUM (GstTvdInterface, gst_tvd_interface,
    { GST_CAM_TV_COMPOSITE, "Composite video", "composite" },
    { GST_CAM_TV_YPBPR, "Component video", "ypbpr" });

static GST_CAM_DEFINE_ENUM (GstTvdStandard, gst_tvd_standard,
    { GST_CAM_TV_UNKNOWN, "Follow the signal", "auto" }, NTSC, PAL);

static GST_CAM_DEFINE_ENUM (GstTvdDetectedStandard, gst_tvd_detected_standard,
    { GST_CAM_TV_UNKNOWN, "No signal, or the driver does not say", "unknown" },
    NTSC, PAL);

static GST_CAM_DEFINE_ENUM (GstTvdFieldOrder, gst_tvd_field_order,
    { GST_VIDEO_FIELD_ORDER_UNKNOWN, "The driver's, else the standard's",
        "auto" },
    { GST_VIDEO_FIELD_ORDER_TOP_FIELD_FIRST, "Top field first",
        "top-field-first" },
    { GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST, "Bottom field first",
        "bottom-field-first" });

static GST_CAM_DEFINE_ENUM (GstTvdNoSignal, gst_tvd_no_signal,
    { GST_TVD_NO_SIGNAL_BLACK, "Show black", "black" },
    { GST_TVD_NO_SIGNAL_WAIT, "Deliver nothing while no input has a signal",
        "wait" },
    { GST_TVD_NO_SIGNAL_ERROR, "Fail", "error" });

const gchar *
gst_tvd_standard_name (GstCamTvStandard standard)
{
  static const gchar *const names[] = { "unknown", "ntsc", "pal" };

  return names[standard];
}

void
gst_tvd_props_install (GObjectClass *klass)
{
  static const gchar *const names[] = GST_CAM_COLOR_BALANCE_PROPERTIES;
  static const gchar *const nicks[] = { "Brightness", "Contrast", "Saturation",
    "Hue" };
  const GParamFlags readable = G_PARAM_READABLE | G_PARAM_STATIC_STRINGS;
  const GParamFlags live =
      readable | G_PARAM_WRITABLE | GST_PARAM_MUTABLE_PLAYING;

  g_object_class_install_property (klass, GST_TVD_PROP_INTERFACE,
      g_param_spec_enum ("interface", "Interface", "The kind of signal",
          gst_tvd_interface_get_type (), GST_CAM_TV_COMPOSITE, live));
  g_object_class_install_property (klass, GST_TVD_PROP_STANDARD,
      g_param_spec_enum ("standard", "Standard",
          "The TV standard of all inputs", gst_tvd_standard_get_type (),
          GST_CAM_TV_UNKNOWN, live));
  g_object_class_install_property (klass, GST_TVD_PROP_LAYOUT,
      g_param_spec_string ("layout", "Layout",
          "The cells of the picture, as ACROSSxDOWN", "1x1", live));
  g_object_class_install_property (klass, GST_TVD_PROP_CHANNEL_MAP,
      g_param_spec_string ("channel-map", "Channel map",
          "The cell of each of the four inputs, from 1 and by rows, 0 for off, "
          "such as \"1,2,3,4\"; empty: fill the layout in order",
          NULL, live));
  g_object_class_install_property (klass, GST_TVD_PROP_FIELD_ORDER,
      g_param_spec_enum ("field-order", "Field order",
          "Which field the caps call the earlier one",
          gst_tvd_field_order_get_type (), GST_VIDEO_FIELD_ORDER_UNKNOWN,
          live));
  g_object_class_install_property (klass, GST_TVD_PROP_NO_SIGNAL,
      g_param_spec_enum ("no-signal", "No signal",
          "What to do about an input without a signal",
          gst_tvd_no_signal_get_type (), GST_TVD_NO_SIGNAL_BLACK, live));
  g_object_class_install_property (klass, GST_TVD_PROP_SIGNAL,
      g_param_spec_boolean ("signal", "Signal",
          "Whether every input that is on has a signal", FALSE, readable));
  g_object_class_install_property (klass, GST_TVD_PROP_DETECTED_STANDARD,
      g_param_spec_enum ("detected-standard", "Detected standard",
          "The standard on the first input with a signal",
          gst_tvd_detected_standard_get_type (), GST_CAM_TV_UNKNOWN, readable));

  for (guint i = 0; i < GST_CAM_TV_N_CONTROLS; i++) {
    gdouble neutral = i == GST_CAM_TV_CONTRAST || i == GST_CAM_TV_SATURATION;

    g_object_class_install_property (klass, GST_TVD_PROP_FIRST_PICTURE + i,
        g_param_spec_double (names[i], nicks[i],
            "The decoder's own control, over its whole range; the default is "
            "neutral",
            neutral - 1, neutral + 1, neutral, live | GST_PARAM_CONTROLLABLE));
  }
}

void
gst_tvd_props_init (GstTvdProps *self)
{
  *self = (GstTvdProps){ .layout = g_strdup ("1x1") };
  for (guint i = 0; i < GST_CAM_TV_N_CONTROLS; i++)
    self->picture[i] = NAN;
}

void
gst_tvd_props_clear (GstTvdProps *self)
{
  g_clear_pointer (&self->layout, g_free);
  g_clear_pointer (&self->channel_map, g_free);
}

void
gst_tvd_props_set (
    GstTvdProps *self, guint id, const GValue *value, GParamSpec *pspec)
{
  switch (id) {
    case GST_TVD_PROP_INTERFACE:
      self->interface = g_value_get_enum (value);
      self->changes |= GST_TVD_CHANGED_WIRING;
      break;
    case GST_TVD_PROP_STANDARD:
      self->standard = g_value_get_enum (value);
      break;
    case GST_TVD_PROP_LAYOUT:
      g_free (self->layout);
      self->layout = g_value_dup_string (value);
      self->changes |= GST_TVD_CHANGED_WIRING;
      break;
    case GST_TVD_PROP_CHANNEL_MAP:
      g_free (self->channel_map);
      self->channel_map = g_value_dup_string (value);
      self->changes |= GST_TVD_CHANGED_WIRING;
      break;
    case GST_TVD_PROP_FIELD_ORDER:
      self->field_order = g_value_get_enum (value);
      self->changes |= GST_TVD_CHANGED_FORMAT;
      break;
    case GST_TVD_PROP_NO_SIGNAL:
      self->no_signal = g_value_get_enum (value);
      break;
    default:
      self->picture[id - GST_TVD_PROP_FIRST_PICTURE] =
          g_value_get_double (value) -
          G_PARAM_SPEC_DOUBLE (pspec)->default_value;
      self->changes |= GST_TVD_CHANGED_PICTURE;
  }
}

void
gst_tvd_props_get (
    const GstTvdProps *self, guint id, GValue *value, GParamSpec *pspec)
{
  gdouble offset;

  switch (id) {
    case GST_TVD_PROP_INTERFACE:
      g_value_set_enum (value, self->interface);
      break;
    case GST_TVD_PROP_STANDARD:
      g_value_set_enum (value, self->standard);
      break;
    case GST_TVD_PROP_LAYOUT:
      g_value_set_string (value, self->layout);
      break;
    case GST_TVD_PROP_CHANNEL_MAP:
      g_value_set_string (value, self->channel_map);
      break;
    case GST_TVD_PROP_FIELD_ORDER:
      g_value_set_enum (value, self->field_order);
      break;
    case GST_TVD_PROP_NO_SIGNAL:
      g_value_set_enum (value, self->no_signal);
      break;
    case GST_TVD_PROP_SIGNAL:
      g_value_set_boolean (value, self->signal);
      break;
    case GST_TVD_PROP_DETECTED_STANDARD:
      g_value_set_enum (value, self->detected);
      break;
    default:
      offset = self->picture[id - GST_TVD_PROP_FIRST_PICTURE];
      g_value_set_double (value,
          G_PARAM_SPEC_DOUBLE (pspec)->default_value +
              (isnan (offset) ? 0 : offset));
  }
}
