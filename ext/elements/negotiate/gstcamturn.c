/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/negotiate/gstcamturn.h"

#define H GST_CAM_TURN_HORIZONTAL
#define V GST_CAM_TURN_VERTICAL
#define T GST_CAM_TURN_TRANSPOSE

/* By GstCamTurn. A tag's flip comes before its clockwise rotation. */
static const struct
{
  GstVideoOrientationMethod direction;
  const gchar *tag;
} turns[] = {
  [GST_CAM_TURN_NONE] = { GST_VIDEO_ORIENTATION_IDENTITY, "rotate-0" },
  [H] = { GST_VIDEO_ORIENTATION_HORIZ, "flip-rotate-0" },
  [V] = { GST_VIDEO_ORIENTATION_VERT, "flip-rotate-180" },
  [H | V] = { GST_VIDEO_ORIENTATION_180, "rotate-180" },
  [T] = { GST_VIDEO_ORIENTATION_UL_LR, "flip-rotate-270" },
  [T | H] = { GST_VIDEO_ORIENTATION_90R, "rotate-90" },
  [T | V] = { GST_VIDEO_ORIENTATION_90L, "rotate-270" },
  [T | H | V] = { GST_VIDEO_ORIENTATION_UR_LL, "flip-rotate-90" },
};

GstCamTurn
gst_cam_turn_from_direction (GstVideoOrientationMethod direction)
{
  for (guint i = 0; i < G_N_ELEMENTS (turns); i++) {
    if (turns[i].direction == direction)
      return i;
  }
  return GST_CAM_TURN_NONE;
}

static GstCamTurn
compose (GstCamTurn first, GstCamTurn second)
{
  if (second & T && !(first & H) != !(first & V))
    first ^= H | V;
  return first ^ second;
}

GstCamTurn
gst_cam_turn_find (guint anticlockwise, GstCamTurn direction, gboolean flipped)
{
  static const GstCamTurn quarters[] = { GST_CAM_TURN_NONE, T | V, H | V,
    T | H };
  const GstCamTurn mounting = quarters[anticlockwise / 90 % 4];

  if (direction & T)
    return compose (mounting, direction);
  /* The flip came before the mounting was undone, and belongs after that. */
  return flipped ? compose (compose (direction, mounting), direction)
                 : mounting;
}

const gchar *
gst_cam_turn_to_tag (GstCamTurn turn)
{
  return turns[turn].tag;
}

static gboolean
can_turn (const GstCapsFeatures *features, const GstStructure *s)
{
  return gst_structure_has_name (s, "video/x-raw") &&
      (!features ||
          gst_caps_features_contains (
              features, GST_CAPS_FEATURE_MEMORY_SYSTEM_MEMORY));
}

gboolean
gst_cam_turn_is_possible (const GstCaps *caps)
{
  return caps &&
      can_turn (
          gst_caps_get_features (caps, 0), gst_caps_get_structure (caps, 0));
}

static gboolean
transpose (
    GstCapsFeatures *features, GstStructure *s, G_GNUC_UNUSED gpointer data)
{
  static const gchar *const sides[] = { "width", "height" };
  g_autoptr (GstStructure) before = gst_structure_copy (s);
  gint across, down;

  if (!can_turn (features, s))
    return TRUE;

  for (guint i = 0; i < G_N_ELEMENTS (sides); i++) {
    const GValue *other = gst_structure_get_value (before, sides[1 - i]);

    if (other)
      gst_structure_set_value (s, sides[i], other);
    else
      gst_structure_remove_field (s, sides[i]);
  }
  if (gst_structure_get_fraction (s, "pixel-aspect-ratio", &across, &down) &&
      across > 0)
    gst_structure_set (
        s, "pixel-aspect-ratio", GST_TYPE_FRACTION, down, across, NULL);
  return TRUE;
}

GstCaps *
gst_cam_turn_caps (GstCamTurn turn, GstCaps *caps)
{
  if (caps && turn & T) {
    caps = gst_caps_make_writable (caps);
    gst_caps_map_in_place (caps, transpose, NULL);
  }
  return caps;
}
