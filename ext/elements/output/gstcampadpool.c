/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/output/gstcampadpool.h"

#include <gst/allocators/allocators.h>
#include <string.h>

#include "ext/elements/negotiate/gstcamdmacaps.h"
#include "ext/io/gstcamlog.h"

/* More than any encoder asks for. */
#define MAX_PADDING 1024

struct _GstCamPadPool
{
  gboolean bayer;
  /* Neither of these has a pool. */
  gboolean coded;
  gboolean dmabuf;
  GstVideoInfo info;
  /* How the caps alone say that a frame lies in memory. */
  GstCamLayout plain;
  gsize plain_size;

  gboolean video_meta;
  GstVideoAlignment alignment;
  guint n_held;
  GstBufferPool *pool;
  /* Stands in once @pool has given a buffer that does not fit. */
  GstBufferPool *rescue;
  GstQuery *query;
};

static gboolean
read_caps (GstCamPadPool *self, GstCaps *caps)
{
  const GstStructure *s = gst_caps_get_structure (caps, 0);
  const GstCamFormat *format = gst_cam_format_from_structure (s);
  gint width = 0, height = 0, stride = 0;

  gst_structure_get_int (s, "width", &width);
  gst_structure_get_int (s, "height", &height);
  self->bayer = format && gst_structure_has_name (s, "video/x-bayer");
  self->coded = format && format->coding;
  self->dmabuf = gst_cam_dma_caps_is_marked (s);
  if (self->coded)
    return TRUE;
  if (self->bayer) {
    gst_structure_get_int (s, "stride", &stride);
    gst_cam_layout_init (&self->plain, format, width, height, stride);
    self->plain_size = (gsize) self->plain.planes[0].stride * height;
    return TRUE;
  }

  if (!gst_video_info_from_caps (&self->info, caps))
    return FALSE;
  for (guint i = 0; i < GST_CAM_MAX_PLANES; i++)
    self->plain.planes[i] =
        (GstCamPlane){ 0, self->info.offset[i], self->info.stride[i] };
  self->plain_size = self->info.size;
  return TRUE;
}

static void
widen (guint *padding, const GstStructure *params, const gchar *field)
{
  guint wanted = 0;

  gst_structure_get_uint (params, field, &wanted);
  *padding = MAX (*padding, MIN (wanted, MAX_PADDING));
}

/* Encoders state the padding that they need as the video meta's parameters,
 * others under the same names in the configuration of their pool. */
static void
read_alignment (GstCamPadPool *self, const GstStructure *params)
{
  GstVideoAlignment *ours = &self->alignment;

  widen (&ours->padding_top, params, "padding-top");
  widen (&ours->padding_bottom, params, "padding-bottom");
  widen (&ours->padding_left, params, "padding-left");
  widen (&ours->padding_right, params, "padding-right");
  for (guint i = 0; i < GST_VIDEO_MAX_PLANES; i++) {
    g_autofree gchar *field = g_strdup_printf ("stride-align%u", i);
    guint mask = 0;

    widen (&mask, params, field);
    ours->stride_align[i] |= mask & (mask + 1) ? 0 : mask;
  }
}

static gboolean
wants_padding (GstCamPadPool *self)
{
  const GstVideoAlignment *a = &self->alignment;

  return a->padding_top || a->padding_bottom || a->padding_left ||
      a->padding_right;
}

static gboolean
wants_alignment (GstCamPadPool *self)
{
  guint masks = 0;

  for (guint i = 0; i < GST_VIDEO_MAX_PLANES; i++)
    masks |= self->alignment.stride_align[i];
  return masks || wants_padding (self);
}

/* Takes @config. A pool that has corrected it returns FALSE to say so. */
static gboolean
configure_pool (GstCamPadPool *self, GstBufferPool *pool, GstStructure *config,
    GstCaps *caps)
{
  if (gst_buffer_pool_set_config (pool, config))
    return TRUE;

  config = gst_buffer_pool_get_config (pool);
  if (gst_buffer_pool_config_validate_params (
          config, caps, self->plain_size, self->n_held, 0))
    return gst_buffer_pool_set_config (pool, config);
  gst_structure_free (config);
  return FALSE;
}

/* Takes @pool, and returns it active or else NULL. */
static GstBufferPool *
start_pool (GstCamPadPool *self, GstBufferPool *pool, GstQuery *query,
    guint max_buffers)
{
  GstStructure *config = gst_buffer_pool_get_config (pool);
  g_autoptr (GstAllocator) allocator = NULL;
  GstAllocationParams params = { 0 };
  GstCaps *caps;

  gst_query_parse_allocation (query, &caps, NULL);
  if (gst_query_get_n_allocation_params (query) > 0)
    gst_query_parse_nth_allocation_param (query, 0, &allocator, &params);
  if (allocator &&
      GST_OBJECT_FLAG_IS_SET (allocator, GST_ALLOCATOR_FLAG_CUSTOM_ALLOC))
    gst_clear_object (&allocator);

  gst_buffer_pool_config_set_params (
      config, caps, self->plain_size, self->n_held, max_buffers);
  gst_buffer_pool_config_set_allocator (config, allocator, &params);
  if (self->video_meta && !self->bayer)
    gst_buffer_pool_config_add_option (
        config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  /* An encoder's own buffers are padded without being told. */
  if (wants_alignment (self) &&
      gst_buffer_pool_has_option (
          pool, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT)) {
    gst_buffer_pool_config_add_option (
        config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
    gst_buffer_pool_config_set_video_alignment (config, &self->alignment);
  }

  if (configure_pool (self, pool, config, caps) &&
      gst_buffer_pool_set_active (pool, TRUE))
    return pool;
  GST_CAM_INFO (
      NEGOTIATE, "%s refuses its configuration", GST_OBJECT_NAME (pool));
  gst_object_unref (pool);
  return NULL;
}

static GstBufferPool *
start_own_pool (GstCamPadPool *self, GstQuery *query)
{
  return start_pool (self,
      self->bayer ? gst_buffer_pool_new () : gst_video_buffer_pool_new (),
      query, 0);
}

static gboolean
choose_pool (GstCamPadPool *self, GstQuery *query)
{
  GstBufferPool *pool = NULL;
  guint max_buffers = 0;

  if (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_parse_nth_allocation_pool (
        query, 0, &pool, NULL, &self->n_held, &max_buffers);

  if (self->coded || self->dmabuf) {
    gst_clear_object (&pool);
    return TRUE;
  }

  if (pool && self->video_meta && !self->bayer) {
    g_autoptr (GstStructure) config = gst_buffer_pool_get_config (pool);

    if (gst_buffer_pool_config_has_option (
            config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT))
      read_alignment (self, config);
  }
  if (pool)
    self->pool = start_pool (self, pool, query, max_buffers);
  if (!self->pool)
    self->pool = start_own_pool (self, query);
  return self->pool != NULL;
}

GstCamPadPool *
gst_cam_pad_pool_new (GstCaps *caps, GstQuery *query, GError **error)
{
  g_autofree GstCamPadPool *self = g_new0 (GstCamPadPool, 1);
  const GstStructure *params = NULL;
  guint index;

  self->video_meta =
      gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, &index);
  if (self->video_meta)
    gst_query_parse_nth_allocation_meta (query, index, &params);

  if (read_caps (self, caps)) {
    /* Whoever imports DMABUF reads the meta. */
    self->video_meta |= self->dmabuf;
    if (params && !self->bayer)
      read_alignment (self, params);
    if (choose_pool (self, query)) {
      self->query = gst_query_ref (query);
      return g_steal_pointer (&self);
    }
  }

  gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
      "Cannot set up a pool of buffers for the negotiated caps.");
  return NULL;
}

void
gst_cam_pad_pool_free (GstCamPadPool *self)
{
  if (self->pool)
    gst_buffer_pool_set_active (self->pool, FALSE);
  gst_clear_object (&self->pool);
  if (self->rescue)
    gst_buffer_pool_set_active (self->rescue, FALSE);
  gst_clear_object (&self->rescue);
  gst_query_unref (self->query);
  g_free (self);
}

void
gst_cam_pad_pool_set_flushing (GstCamPadPool *self, gboolean flushing)
{
  if (self->pool)
    gst_buffer_pool_set_flushing (self->pool, flushing);
}

const GstVideoInfo *
gst_cam_pad_pool_info (GstCamPadPool *self)
{
  return &self->info;
}

GstBufferPool *
gst_cam_pad_pool_pool (GstCamPadPool *self)
{
  return self->pool;
}

guint
gst_cam_pad_pool_n_held (GstCamPadPool *self)
{
  return self->n_held;
}

static gboolean
is_plain (GstCamPadPool *self, const GstCamLayout *layout)
{
  for (guint i = 0; i < gst_cam_format_n_planes (layout->format); i++) {
    const GstCamPlane *a = &layout->planes[i], *b = &self->plain.planes[i];

    if (a->memory != b->memory || a->offset != b->offset ||
        a->stride != b->stride)
      return FALSE;
  }
  return TRUE;
}

gboolean
gst_cam_pad_pool_takes (GstCamPadPool *self, const GstCamLayout *layout)
{
  if (!self->video_meta)
    return is_plain (self, layout);

  for (guint i = 0; i < gst_cam_format_n_planes (layout->format); i++) {
    const GstCamPlane *plane = &layout->planes[i];

    if ((plane->stride | plane->offset) & self->alignment.stride_align[i])
      return FALSE;
  }
  return !wants_padding (self);
}

static GstBuffer *
lend (GstCamPadPool *self, GstCamPicture *picture)
{
  const GstCamFrame *frame = &picture->frame;
  const GstCamLayout *layout = &frame->layout;
  GstBuffer *buffer = g_steal_pointer (&picture->buffer);
  guint n_planes = gst_cam_format_n_planes (layout->format);
  gsize offsets[GST_VIDEO_MAX_PLANES] = { 0 };
  gint strides[GST_VIDEO_MAX_PLANES] = { 0 };

  /* Another pad may have promised the same DMABUF. */
  if (gst_is_dmabuf_memory (gst_buffer_peek_memory (buffer, 0)))
    picture->buffer = gst_buffer_copy (buffer);
  if (is_plain (self, layout) && !self->dmabuf)
    gst_buffer_set_size (buffer, (gssize) self->plain_size);
  if (!self->video_meta)
    return buffer;

  for (guint i = 0; i < n_planes; i++) {
    strides[i] = (gint) layout->planes[i].stride;
    offsets[i] = layout->planes[i].offset;
    for (guint m = 0; m < layout->planes[i].memory; m++)
      offsets[i] += frame->memories[m].size;
  }
  gst_buffer_add_video_meta_full (buffer, GST_VIDEO_FRAME_FLAG_NONE,
      self->bayer ? GST_VIDEO_FORMAT_ENCODED : layout->format->video_format,
      layout->width, layout->height, n_planes, offsets, strides);
  return buffer;
}

static void
copy_plane (const GstCamFrame *frame, guint plane, guint8 *to, gsize stride)
{
  const GstCamLayout *layout = &frame->layout;
  const guint8 *from = gst_cam_frame_plane (frame, plane);
  gsize size = gst_cam_format_row_size (layout->format, plane, layout->width);
  gsize rows = gst_cam_format_n_rows (layout->format, plane, layout->height);

  for (gsize y = 0; y < rows; y++)
    memcpy (to + y * stride, from + y * layout->planes[plane].stride, size);
}

/* Whether the plane, with the padding that we fill, lies within one memory. */
static gboolean
plane_fits (GstCamPadPool *self, const GstVideoMeta *meta, guint plane)
{
  const GstVideoFormatInfo *format = self->info.finfo;
  const GstVideoAlignment *a = &self->alignment;
  gint64 stride = meta->stride[plane];
  gint64 row = (gint64) format->pixel_stride[plane] *
      (GST_VIDEO_INFO_COMP_WIDTH (&self->info, plane) +
          (a->padding_right >> format->w_sub[plane]));
  gint64 rows = (gint64) GST_VIDEO_INFO_COMP_HEIGHT (&self->info, plane) +
      (a->padding_bottom >> format->h_sub[plane]);
  guint index, length;
  gsize skip;

  return stride >= row && !(stride & a->stride_align[plane]) &&
      gst_buffer_find_memory (
          meta->buffer, meta->offset[plane], 1, &index, &length, &skip) &&
      (guint64) ((rows - 1) * stride + row) <=
      gst_buffer_peek_memory (meta->buffer, index)->size - skip;
}

static gboolean
fits (GstCamPadPool *self, GstBuffer *buffer)
{
  const GstVideoMeta *meta = gst_buffer_get_video_meta (buffer);
  const GstVideoInfo *info = &self->info;

  if (self->bayer || !meta)
    return gst_buffer_get_size (buffer) >= self->plain_size &&
        !wants_alignment (self);

  if (meta->format != GST_VIDEO_INFO_FORMAT (info) ||
      meta->width < (guint) info->width ||
      meta->height < (guint) info->height ||
      meta->n_planes != GST_VIDEO_INFO_N_PLANES (info))
    return FALSE;
  for (guint i = 0; i < meta->n_planes; i++) {
    if (!plane_fits (self, meta, i))
      return FALSE;
  }
  return TRUE;
}

static GstFlowReturn
acquire (GstCamPadPool *self, GstBuffer **buffer)
{
  if (!self->rescue) {
    GstFlowReturn flow =
        gst_buffer_pool_acquire_buffer (self->pool, buffer, NULL);

    if (flow != GST_FLOW_OK || fits (self, *buffer))
      return flow;
    GST_CAM_WARNING (
        NEGOTIATE, "downstream's buffers do not fit; using our own");
    gst_clear_buffer (buffer);
    self->rescue = start_own_pool (self, self->query);
  }
  return self->rescue
      ? gst_buffer_pool_acquire_buffer (self->rescue, buffer, NULL)
      : GST_FLOW_NOT_NEGOTIATED;
}

static GstFlowReturn
copy_bayer (GstCamPadPool *self, const GstCamFrame *frame, GstBuffer **buffer)
{
  GstFlowReturn flow = acquire (self, buffer);
  GstMapInfo map;

  if (flow != GST_FLOW_OK)
    return flow;
  if (!gst_buffer_map (*buffer, &map, GST_MAP_WRITE)) {
    gst_clear_buffer (buffer);
    return GST_FLOW_ERROR;
  }
  copy_plane (frame, 0, map.data, self->plain.planes[0].stride);
  gst_buffer_unmap (*buffer, &map);
  return GST_FLOW_OK;
}

/* They are small, and muxers hold them for long. */
static GstBuffer *
copy_coded (const GstCamFrame *frame)
{
  GstBuffer *buffer = gst_buffer_new_allocate (NULL, frame->coded_size, NULL);

  gst_buffer_fill (
      buffer, 0, gst_cam_frame_plane (frame, 0), frame->coded_size);
  if (frame->layout.format->predicted &&
      !(frame->flags & V4L2_BUF_FLAG_KEYFRAME))
    GST_BUFFER_FLAG_SET (buffer, GST_BUFFER_FLAG_DELTA_UNIT);
  return buffer;
}

/* Ends @picture, whose mapping would keep the buffer from being written to. */
static GstBuffer *
pass_imported (GstCamPadPool *self, GstCamPicture *picture)
{
  GstBuffer *buffer = g_steal_pointer (&picture->imported);
  GstVideoFrame frame;

  gst_clear_buffer (&picture->buffer);
  if (wants_padding (self) &&
      gst_video_frame_map (&frame, &self->info, buffer,
          (GstMapFlags) (GST_MAP_READWRITE | GST_VIDEO_FRAME_MAP_FLAG_NO_REF)))
    return gst_cam_pad_pool_finish (self, &frame);
  return buffer;
}

GstFlowReturn
gst_cam_pad_pool_pass (
    GstCamPadPool *self, GstCamPicture *picture, GstBuffer **buffer)
{
  const GstCamFrame *frame = &picture->frame;
  GstVideoFrame copy;
  GstFlowReturn flow;

  if (self->coded || self->dmabuf) {
    *buffer = self->coded ? copy_coded (frame) : lend (self, picture);
    return GST_FLOW_OK;
  }
  if (picture->imported && fits (self, picture->imported)) {
    *buffer = pass_imported (self, picture);
    return GST_FLOW_OK;
  }
  if (picture->spare && gst_cam_pad_pool_takes (self, &frame->layout) &&
      (!is_plain (self, &frame->layout) ||
          frame->memories[0].size >= self->plain_size)) {
    picture->spare = FALSE;
    *buffer = lend (self, picture);
    return GST_FLOW_OK;
  }
  if (self->bayer)
    return copy_bayer (self, frame, buffer);

  flow = gst_cam_pad_pool_begin (self, &copy);
  if (flow != GST_FLOW_OK)
    return flow;
  for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES (&copy); i++)
    copy_plane (frame, i, copy.data[i], copy.info.stride[i]);
  *buffer = gst_cam_pad_pool_finish (self, &copy);
  return GST_FLOW_OK;
}

GstFlowReturn
gst_cam_pad_pool_begin (GstCamPadPool *self, GstVideoFrame *frame)
{
  GstBuffer *buffer = NULL;
  GstFlowReturn flow = acquire (self, &buffer);

  if (flow == GST_FLOW_OK &&
      !gst_video_frame_map (frame, &self->info, buffer,
          (GstMapFlags) (GST_MAP_WRITE | GST_VIDEO_FRAME_MAP_FLAG_NO_REF))) {
    gst_buffer_unref (buffer);
    return GST_FLOW_ERROR;
  }
  return flow;
}

/* Encoders take the padding for picture, and zeros in it show as a green band.
 * Component N is subsampled and spaced like plane N in all our formats. */
static void
extend_plane (GstCamPadPool *self, GstVideoFrame *frame, guint plane)
{
  const GstVideoFormatInfo *format = frame->info.finfo;
  guint8 *data = frame->data[plane];
  gsize stride = frame->info.stride[plane];
  gsize unit = format->n_planes == 1 && format->w_sub[1]
      ? 4
      : (gsize) format->pixel_stride[plane];
  gsize rows = GST_VIDEO_INFO_COMP_HEIGHT (&self->info, plane);
  gsize used = (gsize) GST_VIDEO_INFO_COMP_WIDTH (&self->info, plane) *
      format->pixel_stride[plane];
  gsize padded = used +
      (gsize) format->pixel_stride[plane] *
          (self->alignment.padding_right >> format->w_sub[plane]);
  gsize extra_rows = self->alignment.padding_bottom >> format->h_sub[plane];

  for (gsize y = 0; y < rows && used >= unit; y++) {
    for (gsize x = used; x < padded; x++)
      data[y * stride + x] = data[y * stride + x - unit];
  }
  for (gsize y = rows; y < rows + extra_rows; y++)
    memcpy (data + y * stride, data + (rows - 1) * stride, padded);
}

GstBuffer *
gst_cam_pad_pool_finish (GstCamPadPool *self, GstVideoFrame *frame)
{
  GstBuffer *buffer = frame->buffer;

  for (guint i = 0; wants_padding (self) && i < frame->info.finfo->n_planes;
       i++)
    extend_plane (self, frame, i);
  gst_video_frame_unmap (frame);
  return buffer;
}
