/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcammode.h"

#include <math.h>

/* Line times rarely divide a second: 30.002 fps is meant as 30. */
#define WHOLE_RATE_TOLERANCE 0.0005
#define MAX_FPS 100000

GstCamMode
gst_cam_mode_from_sensor (
    const GstCamSensorMode *sent, const GstCamFormat *format)
{
  return (GstCamMode){
    .format = format,
    .width = { sent->width, sent->width, 1 },
    .height = { sent->height, sent->height, 1 },
    .min_rate = gst_cam_rate_from_fps (1e6 / sent->max_frame_us),
    .max_rate = gst_cam_rate_from_fps (1e6 / sent->min_frame_us),
    .raw = TRUE,
    .view = (guint64) sent->view_width * sent->view_height,
    .sensor_width = sent->width,
    .sensor_height = sent->height,
  };
}

gboolean
gst_cam_range_init (GstCamRange *range, guint32 min, guint32 max, guint32 step)
{
  step = CLAMP (step, 1, GST_CAM_MAX_SIZE);
  max = MIN (max, GST_CAM_MAX_SIZE);
  min = min ? min : step;
  if (min > max)
    return FALSE;

  *range = (GstCamRange){ min, max - (max - min) % step, step };
  return TRUE;
}

gboolean
gst_cam_range_holds (const GstCamRange *range, guint value)
{
  return value >= range->min && value <= range->max &&
      (value - range->min) % range->step == 0;
}

static GstCamRate
reduce (gint n, gint d)
{
  gint divisor = gst_util_greatest_common_divisor (n, d);

  return (GstCamRate){ n / divisor, d / divisor };
}

GstCamRate
gst_cam_rate_from_interval (guint32 numerator, guint32 denominator)
{
  if (!numerator || !denominator || numerator > G_MAXINT ||
      denominator > G_MAXINT || denominator / numerator > MAX_FPS)
    return (GstCamRate){ 0, 1 };
  return reduce ((gint) denominator, (gint) numerator);
}

GstCamRate
gst_cam_rate_from_fps (gdouble fps)
{
  if (!(fps > 0) || fps > MAX_FPS)
    return (GstCamRate){ 0, 1 };
  if (fabs (fps - round (fps)) <= fps * WHOLE_RATE_TOLERANCE)
    return (GstCamRate){ (gint) round (fps), 1 };
  return reduce ((gint) fmax (round (fps * 1000), 1), 1000);
}

gdouble
gst_cam_rate_to_fps (GstCamRate rate)
{
  return rate.d ? (gdouble) rate.n / rate.d : 0;
}

GstCamRate
gst_cam_rate_scale (GstCamRate rate, guint n, guint d)
{
  GstCamRate scaled;

  return n != d && rate.d > 0 &&
          gst_util_fraction_multiply (
              rate.n, rate.d, (gint) n, (gint) d, &scaled.n, &scaled.d)
      ? scaled
      : rate;
}

gboolean
gst_cam_parse_size (const gchar *text, guint max, guint *a, guint *b)
{
  g_auto (GStrv) parts = g_strsplit_set (text, "xX", -1);
  guint64 first, second;

  if (g_strv_length (parts) != 2 ||
      !g_ascii_string_to_unsigned (
          g_strstrip (parts[0]), 10, 1, max, &first, NULL) ||
      !g_ascii_string_to_unsigned (
          g_strstrip (parts[1]), 10, 1, max, &second, NULL))
    return FALSE;

  *a = (guint) first;
  *b = (guint) second;
  return TRUE;
}
