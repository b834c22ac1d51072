/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcamasshotmeta.h"

#define EVENT_NAME "gst-cam-as-shot"

typedef struct
{
  GstMeta meta;
  GstCamAsShot as_shot;
  gboolean replayed;
} AsShotMeta;

static gboolean
init_meta (GstMeta *meta, G_GNUC_UNUSED gpointer params,
    G_GNUC_UNUSED GstBuffer *buffer)
{
  *(AsShotMeta *) meta = (AsShotMeta){ .meta = *meta };
  return TRUE;
}

static void
free_meta (GstMeta *meta, G_GNUC_UNUSED GstBuffer *buffer)
{
  gst_cam_as_shot_clear (&((AsShotMeta *) meta)->as_shot);
}

static gboolean
transform_meta (GstBuffer *to, GstMeta *meta, G_GNUC_UNUSED GstBuffer *from,
    GQuark type, G_GNUC_UNUSED gpointer data)
{
  const AsShotMeta *self = (AsShotMeta *) meta;

  if (GST_META_TRANSFORM_IS_COPY (type))
    gst_cam_as_shot_meta_add (to, &self->as_shot, self->replayed);
  return GST_META_TRANSFORM_IS_COPY (type);
}

static const GstMetaInfo *
get_info (void)
{
  /* The tag keeps it off what is made of the frame. */
  static const gchar *tags[] = { GST_META_TAG_VIDEO_COLORSPACE_STR, NULL };
  static const GstMetaInfo *info;

  if (g_once_init_enter (&info))
    g_once_init_leave (&info,
        gst_meta_register (
            gst_meta_api_type_register ("GstCamAsShotMetaAPI", tags),
            "GstCamAsShotMeta", sizeof (AsShotMeta), init_meta, free_meta,
            transform_meta));
  return info;
}

void
gst_cam_as_shot_meta_add (
    GstBuffer *buffer, const GstCamAsShot *as_shot, gboolean replayed)
{
  AsShotMeta *meta =
      (AsShotMeta *) gst_buffer_add_meta (buffer, get_info (), NULL);

  gst_cam_as_shot_copy (&meta->as_shot, as_shot);
  meta->replayed = replayed;
}

const GstCamAsShot *
gst_cam_as_shot_meta_get (GstBuffer *buffer, gboolean only_replayed)
{
  const AsShotMeta *meta =
      (AsShotMeta *) gst_buffer_get_meta (buffer, get_info ()->api);

  return meta && (meta->replayed || !only_replayed) ? &meta->as_shot : NULL;
}

GstEvent *
gst_cam_as_shot_event_new (const GstCamAsShot *as_shot)
{
  g_autoptr (GstBuffer) carrier = gst_buffer_new ();

  if (as_shot)
    gst_cam_as_shot_meta_add (carrier, as_shot, FALSE);
  return gst_event_new_custom (GST_EVENT_CUSTOM_UPSTREAM,
      gst_structure_new (
          EVENT_NAME, "carrier", GST_TYPE_BUFFER, carrier, NULL));
}

gboolean
gst_cam_as_shot_event_parse (GstEvent *event, const GstCamAsShot **as_shot)
{
  const GValue *carrier = gst_event_has_name (event, EVENT_NAME)
      ? gst_structure_get_value (gst_event_get_structure (event), "carrier")
      : NULL;

  if (!carrier || !GST_VALUE_HOLDS_BUFFER (carrier))
    return FALSE;
  *as_shot = gst_cam_as_shot_meta_get (gst_value_get_buffer (carrier), FALSE);
  return TRUE;
}
