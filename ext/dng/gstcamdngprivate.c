/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/dng/gstcamdngprivate.h"

#include "config.h"

#include <string.h>

#include "ext/config/tuning/gstcamtuningkeys.h"
#include "ext/config/tuning/gstcamtuningwrite.h"

#define NAME "DNGPrivateData"
#define MAX_NUMBER 1e12

#define FIELD(name, member) \
  { \
    name, G_STRUCT_OFFSET (GstCamDng, member) \
  }

typedef struct
{
  const gchar *key;
  glong offset;
} Field;

static const Field reals[] = {
  FIELD ("exposure-time", exposure_us),
  FIELD ("exposure-ratio", exposure_ratio),
  FIELD ("gain", gain),
  FIELD ("black-level", black_level),
  FIELD ("temperature", as_shot.temperature),
  FIELD ("array-width", array[0]),
  FIELD ("array-height", array[1]),
  FIELD ("view-width", view[0]),
  FIELD ("view-height", view[1]),
};

/* In quotes, as JSON's numbers end at 53 bits. */
static const Field wholes[] = {
  FIELD ("sequence", sequence),
  FIELD ("capture-time", capture_time),
  FIELD ("pts", pts),
  FIELD ("duration", duration),
};

void
gst_cam_dng_cache_clear (GstCamDngCache *self)
{
  g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
  g_clear_pointer (&self->text, g_free);
}

GString *
gst_cam_dng_private_write (const GstCamDng *dng, GstCamDngCache *cache)
{
  GString *out = g_string_new_len (PACKAGE, sizeof PACKAGE);
  gchar text[G_ASCII_DTOSTR_BUF_SIZE];

  g_string_append_printf (out,
      "{\"version\": 1, \"bits\": %u, \"sensor\": \"%s\", \"sensor-flips\": "
      "%u, "
      "\"flips\": %u, \"orientation\": %u, \"fps-n\": %d, \"fps-d\": %d",
      dng->layout.format->bits, dng->sensor, dng->sensor_flips,
      dng->as_shot.flips, dng->orientation, dng->fps_n, dng->fps_d);
  for (guint i = 0; i < G_N_ELEMENTS (reals); i++) {
    const gdouble value = G_STRUCT_MEMBER (gdouble, dng, reals[i].offset);

    if (value > 0 && value <= MAX_NUMBER)
      g_string_append_printf (out, ", \"%s\": %s", reals[i].key,
          g_ascii_dtostr (text, sizeof text, value));
  }
  for (guint i = 0; i < G_N_ELEMENTS (wholes); i++) {
    const guint64 value = G_STRUCT_MEMBER (guint64, dng, wholes[i].offset);

    if (value <= G_MAXINT64)
      g_string_append_printf (
          out, ", \"%s\": \"%" G_GUINT64_FORMAT "\"", wholes[i].key, value);
  }
  g_string_append (out, ", \"isp\": ");
  gst_cam_as_shot_write_values (&dng->as_shot, out);
  g_string_append_len (out, "}", 2);

  if (cache->tuning != dng->as_shot.tuning) {
    gst_cam_dng_cache_clear (cache);
    cache->tuning = gst_cam_tuning_ref (dng->as_shot.tuning);
    cache->text = gst_cam_tuning_write (cache->tuning, GST_CAM_TUNING_SHORT);
  }
  return g_string_append_len (
      out, cache->text, (gssize) strlen (cache->text) + 1);
}

static gboolean
read_frame (GstCamDng *dng, const gchar *text, guint *bits, GError **error)
{
  g_autoptr (GstCamJson) root =
      gst_cam_json_parse (NAME, text, strlen (text), error);

  if (!root)
    return FALSE;
  gst_cam_json_version (root, 1);
  *bits = gst_cam_json_require_uint (root, "bits", 8, 16);
  gst_cam_dng_set_name (dng->sensor, gst_cam_json_string (root, "sensor", ""));
  dng->sensor_flips = gst_cam_json_uint (root, "sensor-flips", 0, 3, 0);
  dng->as_shot.flips = gst_cam_json_uint (root, "flips", 0, 3, 0);
  dng->orientation = gst_cam_json_uint (root, "orientation", 1, 8, 1);
  dng->fps_n = (gint) gst_cam_json_uint (root, "fps-n", 0, G_MAXINT, 0);
  dng->fps_d = (gint) gst_cam_json_uint (root, "fps-d", 1, G_MAXINT, 1);
  for (guint i = 0; i < G_N_ELEMENTS (reals); i++)
    G_STRUCT_MEMBER (gdouble, dng, reals[i].offset) =
        gst_cam_json_double (root, reals[i].key, 0, MAX_NUMBER, 0);
  for (guint i = 0; i < G_N_ELEMENTS (wholes); i++) {
    const gchar *digits = gst_cam_json_string (root, wholes[i].key, NULL);

    if (digits &&
        !g_ascii_string_to_unsigned (digits, 10, 0, G_MAXINT64,
            G_STRUCT_MEMBER_P (dng, wholes[i].offset), NULL))
      gst_cam_json_fail (root, wholes[i].key, "expected a whole number");
  }
  dng->has_sequence = TRUE;
  gst_cam_as_shot_read_values (
      &dng->as_shot, gst_cam_json_object (root, "isp"));
  return gst_cam_json_finish (root, NULL, error);
}

static gboolean
read_tuning (GstCamDngCache *cache, const gchar *text, GError **error)
{
  g_autoptr (GstCamJson) root =
      gst_cam_json_parse (NAME, text, strlen (text), error);
  g_autoptr (GstCamTuning) tuning = gst_cam_tuning_new ();

  if (!root)
    return FALSE;
  gst_cam_tuning_read_own (tuning, root);
  if (!gst_cam_json_finish (root, NULL, error))
    return FALSE;
  gst_cam_dng_cache_clear (cache);
  *cache = (GstCamDngCache){ g_steal_pointer (&tuning), g_strdup (text) };
  return TRUE;
}

gboolean
gst_cam_dng_private_read (GstCamDng *dng, const gchar *data, gsize size,
    GstCamDngCache *cache, guint *bits, GError **error)
{
  const gchar *frame, *tuning;

  if (size <= sizeof PACKAGE || memcmp (data, PACKAGE, sizeof PACKAGE) != 0 ||
      data[size - 1])
    return TRUE;

  frame = data + sizeof PACKAGE;
  tuning = MIN (frame + strlen (frame) + 1, data + size - 1);
  if (!read_frame (dng, frame, bits, error) ||
      (g_strcmp0 (cache->text, tuning) != 0 &&
          !read_tuning (cache, tuning, error)))
    return FALSE;
  dng->as_shot.tuning = gst_cam_tuning_ref (cache->tuning);
  return TRUE;
}
