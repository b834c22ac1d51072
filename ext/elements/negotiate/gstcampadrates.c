/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/negotiate/gstcampadrates.h"

#include "ext/elements/negotiate/gstcammodecaps.h"

/* No mode has this field, so it passes each intersection. */
#define ASIDE "pad-framerate"

static gint
compare (GstCamRate a, GstCamRate b)
{
  return gst_util_fraction_compare (a.n, a.d, b.n, b.d);
}

void
gst_cam_pad_rates_init (GValue *rates, GstCamRate min, GstCamRate max)
{
  if (compare (min, max) < 0)
    gst_value_set_fraction_range_full (
        g_value_init (rates, GST_TYPE_FRACTION_RANGE), min.n, min.d, max.n,
        max.d);
  else
    gst_value_set_fraction (
        g_value_init (rates, GST_TYPE_FRACTION), max.n, max.d);
}

/* The lowest of @rates for a @direction of -1, the highest for 1. */
static GstCamRate
find_end (const GValue *rates, gint direction)
{
  GstCamRate end = { direction < 0 ? 0 : G_MAXINT, 1 };

  if (rates && GST_VALUE_HOLDS_FRACTION_RANGE (rates))
    rates = direction < 0 ? gst_value_get_fraction_range_min (rates)
                          : gst_value_get_fraction_range_max (rates);
  if (rates && GST_VALUE_HOLDS_FRACTION (rates))
    return (GstCamRate){ gst_value_get_fraction_numerator (rates),
      gst_value_get_fraction_denominator (rates) };

  for (guint i = 0; rates && GST_VALUE_HOLDS_LIST (rates) &&
       i < gst_value_list_get_size (rates);
       i++) {
    const GstCamRate rate =
        find_end (gst_value_list_get_value (rates, i), direction);

    if (i == 0 || compare (rate, end) == direction)
      end = rate;
  }
  return end;
}

static void
raise_to (GstCamRate *rate, GstCamRate other)
{
  if (compare (other, *rate) > 0)
    *rate = other;
}

void
gst_cam_pad_rates_set_aside (
    GPtrArray *wanted, GstCamRate *needed, GstCamRate *useful)
{
  for (guint i = 0; i < wanted->len; i++) {
    GstStructure *s = wanted->pdata[i];
    const GValue *rates = s ? gst_structure_get_value (s, "framerate") : NULL;

    if (i == 0) {
      raise_to (needed, find_end (rates, -1));
      raise_to (useful, find_end (rates, 1));
    }
    if (rates && gst_cam_mode_caps_can_thin (s)) {
      g_auto (GValue) copy = G_VALUE_INIT;

      gst_value_init_and_copy (&copy, rates);
      gst_structure_set_value (s, ASIDE, &copy);
      gst_structure_remove_field (s, "framerate");
    }
  }
}

gboolean
gst_cam_pad_rates_fixate (
    GstStructure *caps, GstCamRate sensor, GstCamRate *rate)
{
  g_auto (GValue) possible = G_VALUE_INIT;
  g_auto (GValue) common = G_VALUE_INIT;
  GstCamRate highest;

  *rate = (GstCamRate){ 0 };
  if (!gst_structure_has_field (caps, ASIDE))
    return TRUE;

  gst_cam_pad_rates_init (&possible, (GstCamRate){ 1, G_MAXINT }, sensor);
  if (!gst_value_intersect (
          &common, gst_structure_get_value (caps, ASIDE), &possible))
    return FALSE;
  gst_structure_remove_field (caps, ASIDE);
  highest = find_end (&common, 1);
  if (compare (highest, sensor) < 0)
    *rate = highest;
  return TRUE;
}
