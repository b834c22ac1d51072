/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camautosrc/gstcamturner.h"

#include <string.h>

#include "gst/cam/gstcammeta.h"

/* A tile's rows and columns both stay in the cache. */
#define TILE 32

/* For the thread that pushes on the pad. */
typedef struct
{
  GstCamSrc *source;
  GstCaps *caps;
  GstBufferPool *pool;
} Turner;

/* Samples of @size bytes. The strides are from one to the next, and may be
 * negative. */
typedef struct
{
  guint8 *data;
  gssize across;
  gssize down;
  gint width;
  gint height;
  gint size;
} Grid;

static Grid
find_grid (const GstVideoFrame *frame, guint component, gboolean whole_plane)
{
  const gint step = GST_VIDEO_FRAME_COMP_PSTRIDE (frame, component);

  return (Grid){
    .data = whole_plane ? GST_VIDEO_FRAME_PLANE_DATA (frame,
                              GST_VIDEO_FRAME_COMP_PLANE (frame, component))
                        : GST_VIDEO_FRAME_COMP_DATA (frame, component),
    .across = step,
    .down = GST_VIDEO_FRAME_COMP_STRIDE (frame, component),
    .width = GST_VIDEO_FRAME_COMP_WIDTH (frame, component),
    .height = GST_VIDEO_FRAME_COMP_HEIGHT (frame, component),
    .size = whole_plane ? step : 1,
  };
}

/* Makes @to's coordinates those of the picture before the turn. */
static Grid
see_unturned (Grid to, GstCamTurn turn)
{
  if (turn & GST_CAM_TURN_HORIZONTAL) {
    to.data += (to.width - 1) * to.across;
    to.across = -to.across;
  }
  if (turn & GST_CAM_TURN_VERTICAL) {
    to.data += (to.height - 1) * to.down;
    to.down = -to.down;
  }
  if (turn & GST_CAM_TURN_TRANSPOSE)
    to = (Grid){ to.data, to.down, to.across, to.height, to.width, to.size };
  return to;
}

static inline void
copy_run (guint8 *to, gssize to_step, const guint8 *from, gssize from_step,
    gint count, gsize size)
{
  for (gint i = 0; i < count; i++)
    memcpy (to + i * to_step, from + i * from_step, size);
}

/* With a constant size, the copy of a sample is one instruction. */
static void
copy_row (guint8 *to, gssize to_step, const guint8 *from, gssize from_step,
    gint count, gint size)
{
  if (size == 1)
    copy_run (to, to_step, from, from_step, count, 1);
  else if (size == 2)
    copy_run (to, to_step, from, from_step, count, 2);
  else if (size == 3)
    copy_run (to, to_step, from, from_step, count, 3);
  else
    copy_run (to, to_step, from, from_step, count, 4);
}

static void
copy_grid (Grid to, Grid from)
{
  for (gint top = 0; top < to.height; top += TILE) {
    for (gint x = 0; x < to.width; x += TILE) {
      for (gint y = top; y < MIN (top + TILE, to.height); y++)
        copy_row (to.data + y * to.down + x * to.across, to.across,
            from.data + y * from.down + x * from.across, from.across,
            MIN (TILE, to.width - x), to.size);
    }
  }
}

/* The chroma of 4:2:2 is halved in the other direction after a quarter turn:
 * every second row is taken, and each of its samples twice. */
static void
copy_chroma (Grid to, Grid from)
{
  from.down *= 2;
  for (gint half = 0; half < 2; half++)
    copy_grid ((Grid){ to.data + half * to.across, 2 * to.across, to.down,
                   (to.width + 1 - half) / 2, to.height, to.size },
        from);
}

static void
turn_frame (GstVideoFrame *out, const GstVideoFrame *in, GstCamTurn turn)
{
  const GstVideoFormatInfo *format = in->info.finfo;
  /* YUY2 and its kin have no unit that could be moved whole. */
  const gboolean by_plane = format->n_planes > 1 || format->w_sub[1] == 0;
  guint done = 0;

  for (guint i = 0; i < format->n_components; i++) {
    const Grid to = see_unturned (find_grid (out, i, by_plane), turn);

    if (by_plane && done >> format->plane[i] & 1)
      continue;
    done |= 1U << format->plane[i];
    if (turn & GST_CAM_TURN_TRANSPOSE && format->w_sub[i] != format->h_sub[i])
      copy_chroma (to, find_grid (in, i, by_plane));
    else
      copy_grid (to, find_grid (in, i, by_plane));
  }
}

static void
drop_pool (Turner *self)
{
  if (self->pool)
    gst_buffer_pool_set_active (self->pool, FALSE);
  g_clear_pointer (&self->pool, gst_object_unref);
  gst_caps_replace (&self->caps, NULL);
}

static GstBuffer *
new_buffer (Turner *self, GstCaps *caps, const GstVideoInfo *info)
{
  GstBuffer *buffer = NULL;

  if (caps != self->caps) {
    GstStructure *config;

    drop_pool (self);
    self->caps = gst_caps_ref (caps);
    self->pool = gst_video_buffer_pool_new ();
    config = gst_buffer_pool_get_config (self->pool);
    gst_buffer_pool_config_set_params (config, caps, info->size, 0, 0);
    gst_buffer_pool_set_config (self->pool, config);
    gst_buffer_pool_set_active (self->pool, TRUE);
  }
  gst_buffer_pool_acquire_buffer (self->pool, &buffer, NULL);
  return buffer;
}

static GstBuffer *
turn_buffer (Turner *self, GstBuffer *buffer, GstCaps *caps, GstCamTurn turn)
{
  g_autoptr (GstCaps) unturned = gst_cam_turn_caps (turn, gst_caps_ref (caps));
  const GstCamFrameMeta *meta = gst_buffer_get_cam_frame_meta (buffer);
  g_autoptr (GstBuffer) result = NULL;
  GstVideoInfo before, after;
  GstVideoFrame in, out;
  gboolean mapped;

  if (!gst_video_info_from_caps (&before, unturned) ||
      !gst_video_info_from_caps (&after, caps) ||
      !gst_video_frame_map (&in, &before, buffer, GST_MAP_READ))
    return NULL;
  result = new_buffer (self, caps, &after);
  mapped = result && gst_video_frame_map (&out, &after, result, GST_MAP_WRITE);
  if (mapped) {
    turn_frame (&out, &in, turn);
    gst_video_frame_unmap (&out);
  }
  gst_video_frame_unmap (&in);
  if (!mapped)
    return NULL;

  gst_buffer_copy_into (result, buffer,
      GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  if (meta)
    gst_cam_frame_meta_copy_into (gst_buffer_add_cam_frame_meta (result), meta);
  return g_steal_pointer (&result);
}

static GstPadProbeReturn
on_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Turner *self = data;
  const GstCamTurn turn = gst_cam_src_get_turn (self->source, info->data);
  g_autoptr (GstCaps) caps = turn ? gst_pad_get_current_caps (pad) : NULL;
  GstBuffer *turned;

  if (!gst_cam_turn_is_possible (caps)) {
    drop_pool (self);
    return GST_PAD_PROBE_OK;
  }

  turned = turn_buffer (self, info->data, caps, turn);
  gst_buffer_unref (info->data);
  info->data = turned;
  if (turned)
    return GST_PAD_PROBE_OK;

  GST_ELEMENT_ERROR (self->source, RESOURCE, FAILED,
      ("A frame could not be mapped to turn it."), (NULL));
  GST_PAD_PROBE_INFO_FLOW_RETURN (info) = GST_FLOW_ERROR;
  return GST_PAD_PROBE_HANDLED;
}

static void
turner_free (gpointer data)
{
  drop_pool (data);
  g_free (data);
}

void
gst_cam_turner_attach (GstCamSrc *source, GstPad *pad)
{
  Turner *self = g_new0 (Turner, 1);

  self->source = source;
  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_BUFFER, on_buffer, self, turner_free);
}
