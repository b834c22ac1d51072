/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/dng/gstcamdng.h"

#include <math.h>
#include <string.h>

void
gst_cam_dng_init (GstCamDng *self)
{
  *self = (GstCamDng){ .orientation = 1,
    .capture_time = GST_CLOCK_TIME_NONE,
    .pts = GST_CLOCK_TIME_NONE,
    .duration = GST_CLOCK_TIME_NONE,
    .fps_d = 1 };
}

void
gst_cam_dng_clear (GstCamDng *self)
{
  gst_cam_as_shot_clear (&self->as_shot);
}

static gdouble
level_or (GstCamTuningLevel level, guint bits, gdouble fallback)
{
  return level.level < 0 ? fallback : gst_cam_tuning_level_codes (level, bits);
}

GstCamDngLook
gst_cam_dng_get_look (const GstCamDng *self)
{
  const GstCamAsShot *shot = &self->as_shot;
  const GstCamTuning *tuning = shot->tuning;
  const guint bits = self->layout.format->bits;
  const gdouble range = exp2 (bits);
  GstCamDngLook look = {
    .black = GST_CAM_AS_SHOT_HAS (shot, black_level)
        ? shot->values.black_level
        : level_or (tuning->black, bits, self->black_level * range),
    .white = GST_CAM_AS_SHOT_HAS (shot, white_level)
        ? shot->values.white_level
        : level_or (tuning->white, bits, range - 1),
    .gains = { GST_CAM_AS_SHOT_SETTING (shot, red_gain), 1,
        GST_CAM_AS_SHOT_SETTING (shot, blue_gain) },
    .digital_gain = GST_CAM_AS_SHOT_SETTING (shot, digital_gain),
    .matrix = { 1, 0, 0, 0, 1, 0, 0, 0, 1 },
  };

  look.white = CLAMP (look.white, 1, range - 1);
  if (look.black >= look.white)
    look.black = 0;
  if (GST_CAM_AS_SHOT_HAS (shot, matrix))
    memcpy (look.matrix, shot->values.matrix, sizeof look.matrix);
  else
    gst_cam_tuning_matrix (tuning,
        shot->temperature > 0
            ? shot->temperature
            : gst_cam_tuning_temperature (tuning, look.gains[0], look.gains[2]),
        look.matrix);
  return look;
}

gboolean
gst_cam_dng_has_magic (const guint8 *data, gsize size)
{
  return size >= 4 &&
      (memcmp (data, "II*\0", 4) == 0 || memcmp (data, "MM\0*", 4) == 0 ||
          memcmp (data, "II+\0", 4) == 0 || memcmp (data, "MM\0+", 4) == 0);
}

void
gst_cam_dng_set_name (gchar name[GST_CAM_DNG_NAME_SIZE], const gchar *text)
{
  g_strlcpy (name, text ? text : "", GST_CAM_DNG_NAME_SIZE);
  for (gchar *c = name; *c; c++) {
    if (!g_ascii_isprint (*c) || *c == '"' || *c == '\\')
      *c = '?';
  }
  g_strchomp (name);
}
