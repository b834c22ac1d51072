/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcamhintsmeta.h"

#include "gst/cam/gstcammeta.h"

typedef struct
{
  GstMeta meta;
  GstCamIspHints hints;
} HintsMeta;

static gboolean
init_meta (GstMeta *meta, G_GNUC_UNUSED gpointer params,
    G_GNUC_UNUSED GstBuffer *buffer)
{
  ((HintsMeta *) meta)->hints = (GstCamIspHints){ 0 };
  return TRUE;
}

static gboolean
transform_meta (GstBuffer *to, GstMeta *meta, G_GNUC_UNUSED GstBuffer *from,
    GQuark type, G_GNUC_UNUSED gpointer data)
{
  if (GST_META_TRANSFORM_IS_COPY (type))
    gst_cam_hints_meta_add (to, &((HintsMeta *) meta)->hints);
  return GST_META_TRANSFORM_IS_COPY (type);
}

static const GstMetaInfo *
get_info (void)
{
  /* The tag keeps it off what is made of the frame. */
  static const gchar *tags[] = { GST_META_TAG_VIDEO_COLORSPACE_STR, NULL };
  static const GstMetaInfo *info;
  static gsize done;

  if (g_once_init_enter (&done)) {
    info = gst_meta_register (
        gst_meta_api_type_register ("GstCamHintsMetaAPI", tags),
        "GstCamHintsMeta", sizeof (HintsMeta), init_meta, NULL, transform_meta);
    g_once_init_leave (&done, 1);
  }
  return info;
}

void
gst_cam_hints_meta_add (GstBuffer *buffer, const GstCamIspHints *hints)
{
  ((HintsMeta *) gst_buffer_add_meta (buffer, get_info (), NULL))->hints =
      *hints;
}

GstCamIspHints
gst_cam_hints_meta_read (GstBuffer *buffer)
{
  const HintsMeta *meta =
      (HintsMeta *) gst_buffer_get_meta (buffer, get_info ()->api);
  const GstCamFrameMeta *frame = gst_buffer_get_cam_frame_meta (buffer);
  GstCamIspHints hints = meta ? meta->hints : (GstCamIspHints){ 0 };

  hints.from_upstream = TRUE;
  if (frame && frame->black_level > 0 && frame->black_level < 1)
    hints.black_level = frame->black_level;
  return hints;
}

gboolean
gst_cam_isp_hints_equal (const GstCamIspHints *a, const GstCamIspHints *b)
{
  return a->sensor == b->sensor && a->black_level == b->black_level &&
      a->flips == b->flips && a->array[0] == b->array[0] &&
      a->array[1] == b->array[1] && a->view[0] == b->view[0] &&
      a->view[1] == b->view[1] && gst_cam_cfa_equal (&a->cfa, &b->cfa);
}
