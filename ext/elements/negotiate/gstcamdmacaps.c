/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/negotiate/gstcamdmacaps.h"

#include <gst/allocators/allocators.h>

#include "ext/io/gstcamformat.h"

/* A boolean: whether the format is to be DMA_DRM. */
#define MARK "cam-dmabuf"

/* NULL for a format that DRM lacks, and before GStreamer 1.24. Cameras write
 * linear frames, whose modifier is 0. */
static gchar *
drm_name (G_GNUC_UNUSED GstVideoFormat format)
{
#if GST_CHECK_VERSION(1, 24, 0)
  guint32 fourcc = gst_video_dma_drm_fourcc_from_format (format);

  if (fourcc)
    return gst_video_dma_drm_fourcc_to_string (fourcc, 0);
#endif
  return NULL;
}

static gboolean
allows (const GstStructure *s, const gchar *field, const gchar *text)
{
  const GValue *allowed = gst_structure_get_value (s, field);
  g_auto (GValue) value = G_VALUE_INIT;

  g_value_set_static_string (g_value_init (&value, G_TYPE_STRING), text);
  return !allowed || gst_value_intersect (NULL, allowed, &value);
}

/* A copy of @s with the formats that it allows under the other kind of name;
 * NULL if there are none. */
static GstStructure *
rename_formats (const GstStructure *s, gboolean to_drm)
{
  g_auto (GValue) names = G_VALUE_INIT;
  const GstCamFormat *format;
  GstStructure *renamed;
  guint count;

  g_value_init (&names, GST_TYPE_LIST);
  for (guint i = 0; (format = gst_cam_format_nth (i)); i++) {
    const gchar *plain = gst_cam_format_name (format);
    g_autofree gchar *drm = format->video_format > GST_VIDEO_FORMAT_ENCODED
        ? drm_name (format->video_format)
        : NULL;
    g_auto (GValue) name = G_VALUE_INIT;

    if (!drm ||
        !(to_drm ? allows (s, "format", plain) : allows (s, "drm-format", drm)))
      continue;
    g_value_set_string (
        g_value_init (&name, G_TYPE_STRING), to_drm ? drm : plain);
    /* Several fourccs can have one name. */
    if (!gst_value_intersect (NULL, &names, &name))
      gst_value_list_append_value (&names, &name);
  }
  count = gst_value_list_get_size (&names);
  if (count == 0)
    return NULL;

  renamed = gst_structure_copy (s);
  gst_structure_set_value (renamed, to_drm ? "drm-format" : "format",
      count > 1 ? &names : gst_value_list_get_value (&names, 0));
  if (to_drm)
    gst_structure_set (renamed, "format", G_TYPE_STRING, "DMA_DRM", NULL);
  else
    gst_structure_remove_field (renamed, "drm-format");
  return renamed;
}

/* Takes @s, which may be NULL. */
static void
append_dmabuf (GstCaps *caps, GstStructure *s)
{
  if (s)
    gst_caps_append_structure_full (caps, s,
        gst_caps_features_from_string (GST_CAPS_FEATURE_MEMORY_DMABUF));
}

void
gst_cam_dma_caps_append (GstCaps *caps, const GstCaps *plain)
{
  for (guint i = 0, count = gst_caps_get_size (plain); i < count; i++) {
    const GstStructure *s = gst_caps_get_structure (plain, i);

    if (gst_structure_has_name (s, "video/x-raw")) {
      append_dmabuf (caps, rename_formats (s, TRUE));
      append_dmabuf (caps, gst_structure_copy (s));
    }
  }
}

/* Takes @s, which may be NULL. */
static void
append_marked (GstCaps *caps, GstStructure *s, gboolean drm)
{
  if (s) {
    gst_structure_set (s, MARK, G_TYPE_BOOLEAN, drm, NULL);
    gst_caps_append_structure (caps, s);
  }
}

GstCaps *
gst_cam_dma_caps_unfold (const GstCaps *wanted)
{
  GstCaps *caps = gst_caps_copy (wanted);

  for (guint i = 0; i < gst_caps_get_size (wanted); i++) {
    const GstCapsFeatures *features = gst_caps_get_features (wanted, i);
    const GstStructure *s = gst_caps_get_structure (wanted, i);

    if (gst_caps_features_is_any (features) ||
        gst_caps_features_get_size (features) != 1 ||
        !gst_caps_features_contains (features, GST_CAPS_FEATURE_MEMORY_DMABUF))
      continue;
    if (allows (s, "format", "DMA_DRM"))
      append_marked (caps, rename_formats (s, FALSE), TRUE);
    if (!gst_structure_has_field (s, "drm-format"))
      append_marked (caps, gst_structure_copy (s), FALSE);
  }
  return caps;
}

gboolean
gst_cam_dma_caps_is_marked (const GstStructure *s)
{
  return s && gst_structure_has_field (s, MARK);
}

GstCaps *
gst_cam_dma_caps_fold (GstCaps *plain)
{
  const GstStructure *marked = gst_caps_get_structure (plain, 0);
  GstCaps *caps;
  gboolean drm;

  if (!gst_structure_get_boolean (marked, MARK, &drm))
    return gst_caps_ref (plain);

  caps = gst_caps_new_empty ();
  append_dmabuf (
      caps, drm ? rename_formats (marked, TRUE) : gst_structure_copy (marked));
  gst_structure_remove_field (gst_caps_get_structure (caps, 0), MARK);
  return caps;
}
