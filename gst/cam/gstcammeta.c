/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/cam/gstcammeta.h"

GType
gst_cam_frame_meta_api_get_type (void)
{
  static gsize type;
  static const gchar *tags[] = { NULL };

  if (g_once_init_enter (&type))
    g_once_init_leave (
        &type, gst_meta_api_type_register ("GstCamFrameMetaAPI", tags));
  return type;
}

static gboolean
gst_cam_frame_meta_init (GstMeta *meta, G_GNUC_UNUSED gpointer params,
    G_GNUC_UNUSED GstBuffer *buffer)
{
  *(GstCamFrameMeta *) meta = (GstCamFrameMeta){
    .meta = *meta,
    .capture_time = GST_CLOCK_TIME_NONE,
    .digital_gain = 1.0,
  };
  return TRUE;
}

static void
gst_cam_frame_meta_free (GstMeta *meta, G_GNUC_UNUSED GstBuffer *buffer)
{
  g_clear_pointer (&((GstCamFrameMeta *) meta)->stats, gst_cam_stats_unref);
  g_clear_pointer (&((GstCamFrameMeta *) meta)->guide, gst_cam_guide_unref);
}

static gboolean
gst_cam_frame_meta_transform (GstBuffer *dest, GstMeta *meta,
    G_GNUC_UNUSED GstBuffer *buffer, G_GNUC_UNUSED GQuark type,
    G_GNUC_UNUSED gpointer data)
{
  GstCamFrameMeta *copy = gst_buffer_get_cam_frame_meta (dest);

  if (!copy)
    copy = gst_buffer_add_cam_frame_meta (dest);
  if (!copy)
    return FALSE;

  gst_cam_frame_meta_copy_into (copy, (const GstCamFrameMeta *) meta);
  return TRUE;
}

const GstMetaInfo *
gst_cam_frame_meta_get_info (void)
{
  static const GstMetaInfo *info;

  if (g_once_init_enter (&info))
    g_once_init_leave (&info,
        gst_meta_register (GST_CAM_FRAME_META_API_TYPE, "GstCamFrameMeta",
            sizeof (GstCamFrameMeta), gst_cam_frame_meta_init,
            gst_cam_frame_meta_free, gst_cam_frame_meta_transform));
  return info;
}

/**
 * gst_buffer_add_cam_frame_meta:
 * @buffer: a writable buffer
 *
 * Returns: (transfer none): a new meta in which everything is unknown
 */
GstCamFrameMeta *
gst_buffer_add_cam_frame_meta (GstBuffer *buffer)
{
  return (GstCamFrameMeta *) gst_buffer_add_meta (
      buffer, GST_CAM_FRAME_META_INFO, NULL);
}

/**
 * gst_buffer_get_cam_frame_meta:
 * @buffer: a buffer
 *
 * Returns: (transfer none) (nullable): the buffer's frame meta
 */
GstCamFrameMeta *
gst_buffer_get_cam_frame_meta (GstBuffer *buffer)
{
  return (GstCamFrameMeta *) gst_buffer_get_meta (
      buffer, GST_CAM_FRAME_META_API_TYPE);
}

/**
 * gst_cam_frame_meta_copy_into:
 * @dest: the meta of a writable buffer
 * @src: the meta to copy
 *
 * Gives @dest all the values of @src. The two share the statistics and the
 * guide.
 */
void
gst_cam_frame_meta_copy_into (GstCamFrameMeta *dest, const GstCamFrameMeta *src)
{
  g_autoptr (GstCamStats) replaced = dest->stats;
  g_autoptr (GstCamGuide) replaced_guide = dest->guide;
  GstMeta header = dest->meta;

  *dest = *src;
  dest->meta = header;
  if (dest->stats)
    gst_cam_stats_ref (dest->stats);
  if (dest->guide)
    gst_cam_guide_ref (dest->guide);
}

/**
 * gst_cam_frame_meta_get_lux:
 * @meta: a frame's meta
 * @luma: the frame's mean linear luma, before digital gain
 *
 * Returns: the light on the scene in lux; 0 if the exposure or the camera's
 *   sensitivity is unknown
 */
gdouble
gst_cam_frame_meta_get_lux (const GstCamFrameMeta *meta, gdouble luma)
{
  const gdouble exposure = meta->exposure_us * meta->gain;

  return meta->guide && exposure > 0 && luma > 0
      ? meta->guide->lux_scale * luma / exposure
      : 0;
}
