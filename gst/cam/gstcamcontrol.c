/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/cam/gstcamcontrol.h"

#include <math.h>

#define EVENT_NAME "GstCamControl"

static const struct
{
  const gchar *name;
  GstCamControlFields field;
  glong offset;
  gboolean optional;
} values[] = {
#define VALUE(name, field, member, optional) \
  { \
    name, GST_CAM_CONTROL_##field, G_STRUCT_OFFSET (GstCamControl, member), \
        optional \
  }
  VALUE ("exposure-time", EXPOSURE, exposure_us, FALSE),
  VALUE ("exposure-ratio", EXPOSURE, exposure_ratio, TRUE),
  VALUE ("gain", GAIN, gain, FALSE),
  VALUE ("digital-gain", DIGITAL_GAIN, digital_gain, FALSE),
  VALUE ("red-gain", WHITE_BALANCE, red_gain, FALSE),
  VALUE ("blue-gain", WHITE_BALANCE, blue_gain, FALSE),
  VALUE ("color-temperature", WHITE_BALANCE, color_temperature, TRUE),
  VALUE ("lens-position", LENS, lens_position, FALSE),
  VALUE ("night", NIGHT, night, FALSE),
#undef VALUE
};

/**
 * gst_cam_event_new_control:
 * @control: the request
 *
 * Makes the custom upstream event that carries a request. Its structure is
 * named `GstCamControl` and has a double for each value that is set, named like
 * the receiver's property, and the unsigned integer `release`.
 *
 * Returns: (transfer full): the event
 */
GstEvent *
gst_cam_event_new_control (const GstCamControl *control)
{
  GstStructure *s;

  g_return_val_if_fail (control != NULL, NULL);

  s = gst_structure_new (
      EVENT_NAME, "release", G_TYPE_UINT, (guint) control->release, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (values); i++) {
    if (control->set & values[i].field)
      gst_structure_set (s, values[i].name, G_TYPE_DOUBLE,
          G_STRUCT_MEMBER (gdouble, control, values[i].offset), NULL);
  }
  return gst_event_new_custom (GST_EVENT_CUSTOM_UPSTREAM, s);
}

static gboolean
is_valid (GstCamControlFields field, gdouble value)
{
  if (field & (GST_CAM_CONTROL_LENS | GST_CAM_CONTROL_NIGHT))
    return value >= 0 && value <= 1;
  return isfinite (value) && value > 0;
}

/**
 * gst_cam_event_parse_control:
 * @event: any event
 * @control: (out caller-allocates): the request. Values that are not finite
 *   and positive, or for the lens and night from 0 to 1, are left out of its
 *   `set`
 *
 * Returns: whether @event is a control event
 */
gboolean
gst_cam_event_parse_control (GstEvent *event, GstCamControl *control)
{
  const GstStructure *s;
  guint release = 0, wanted = 0, missing = 0;

  g_return_val_if_fail (GST_IS_EVENT (event) && control != NULL, FALSE);

  if (GST_EVENT_TYPE (event) != GST_EVENT_CUSTOM_UPSTREAM ||
      !gst_event_has_name (event, EVENT_NAME))
    return FALSE;

  s = gst_event_get_structure (event);
  gst_structure_get_uint (s, "release", &release);
  *control = (GstCamControl){ .release = release };

  for (guint i = 0; i < G_N_ELEMENTS (values); i++) {
    gdouble value;

    wanted |= values[i].field;
    if (gst_structure_get_double (s, values[i].name, &value) &&
        is_valid (values[i].field, value))
      G_STRUCT_MEMBER (gdouble, control, values[i].offset) = value;
    else if (!values[i].optional)
      missing |= values[i].field;
  }
  control->set = wanted & ~missing;
  return TRUE;
}
