/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/gstcamoutput.h"

#include <string.h>

/* More than any encoder asks for. */
#define MAX_PADDING 1024

struct _GstCamOutput
{
  gboolean bayer;
  GstVideoInfo info;
  /* How the caps alone say that a frame lies in memory. */
  GstCamLayout plain;
  gsize plain_size;

  gboolean video_meta;
  GstVideoAlignment alignment;
  guint n_held;
  GstBufferPool *pool;
};

static gboolean
read_caps (GstCamOutput *self, GstCaps *caps)
{
  const GstStructure *s = gst_caps_get_structure (caps, 0);
  const GstCamFormat *format = gst_cam_format_from_structure (s);
  gint width = 0, height = 0, stride = 0;

  gst_structure_get_int (s, "width", &width);
  gst_structure_get_int (s, "height", &height);
  self->bayer = format && format->bayer_name;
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

static guint
read_param (const GstStructure *params, const gchar *field)
{
  guint value = 0;

  gst_structure_get_uint (params, field, &value);
  return MIN (value, MAX_PADDING);
}

/* Encoders state the padding that they need as the video meta's parameters. */
static void
read_alignment (GstCamOutput *self, const GstStructure *params)
{
  self->alignment.padding_top = read_param (params, "padding-top");
  self->alignment.padding_bottom = read_param (params, "padding-bottom");
  self->alignment.padding_left = read_param (params, "padding-left");
  self->alignment.padding_right = read_param (params, "padding-right");
  for (guint i = 0; i < GST_VIDEO_MAX_PLANES; i++) {
    g_autofree gchar *field = g_strdup_printf ("stride-align%u", i);
    guint mask = read_param (params, field);

    self->alignment.stride_align[i] = mask & (mask + 1) ? 0 : mask;
  }
}

static gboolean
wants_padding (GstCamOutput *self)
{
  const GstVideoAlignment *a = &self->alignment;

  return a->padding_top || a->padding_bottom || a->padding_left ||
      a->padding_right;
}

/* Takes @pool. */
static gboolean
adopt_pool (
    GstCamOutput *self, GstBufferPool *pool, GstQuery *query, guint max_buffers)
{
  GstStructure *config = gst_buffer_pool_get_config (pool);
  gboolean aligned = wants_padding (self) || self->alignment.stride_align[0];
  g_autoptr (GstAllocator) allocator = NULL;
  GstAllocationParams params = { 0 };
  GstCaps *caps;

  gst_query_parse_allocation (query, &caps, NULL);
  if (gst_query_get_n_allocation_params (query) > 0)
    gst_query_parse_nth_allocation_param (query, 0, &allocator, &params);
  if (allocator &&
      GST_OBJECT_FLAG_IS_SET (allocator, GST_ALLOCATOR_FLAG_CUSTOM_ALLOC))
    gst_clear_object (&allocator);

  gst_buffer_pool_config_set_params (config, caps, self->plain_size,
      max_buffers ? self->n_held : 0, max_buffers);
  gst_buffer_pool_config_set_allocator (config, allocator, &params);
  if (self->video_meta && !self->bayer)
    gst_buffer_pool_config_add_option (
        config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  if (aligned) {
    gst_buffer_pool_config_add_option (
        config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
    gst_buffer_pool_config_set_video_alignment (config, &self->alignment);
  }

  if (gst_buffer_pool_set_config (pool, config) &&
      (!aligned ||
          gst_buffer_pool_has_option (
              pool, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT)) &&
      gst_buffer_pool_set_active (pool, TRUE)) {
    self->pool = pool;
    return TRUE;
  }
  gst_object_unref (pool);
  return FALSE;
}

static gboolean
choose_pool (GstCamOutput *self, GstQuery *query)
{
  GstBufferPool *pool = NULL;
  guint max_buffers = 0;

  if (gst_query_get_n_allocation_pools (query) > 0)
    gst_query_parse_nth_allocation_pool (
        query, 0, &pool, NULL, &self->n_held, &max_buffers);

  return (pool && adopt_pool (self, pool, query, max_buffers)) ||
      adopt_pool (self,
          self->bayer ? gst_buffer_pool_new () : gst_video_buffer_pool_new (),
          query, 0);
}

GstCamOutput *
gst_cam_output_new (GstQuery *query, GError **error)
{
  g_autofree GstCamOutput *self = g_new0 (GstCamOutput, 1);
  const GstStructure *params = NULL;
  GstCaps *caps;
  guint index;

  gst_query_parse_allocation (query, &caps, NULL);
  self->video_meta =
      gst_query_find_allocation_meta (query, GST_VIDEO_META_API_TYPE, &index);
  if (self->video_meta)
    gst_query_parse_nth_allocation_meta (query, index, &params);

  if (caps && read_caps (self, caps)) {
    if (params && !self->bayer)
      read_alignment (self, params);
    if (choose_pool (self, query))
      return g_steal_pointer (&self);
  }

  gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
      "Cannot set up a pool of buffers for the negotiated caps.");
  return NULL;
}

void
gst_cam_output_free (GstCamOutput *self)
{
  gst_buffer_pool_set_active (self->pool, FALSE);
  gst_object_unref (self->pool);
  g_free (self);
}

void
gst_cam_output_set_flushing (GstCamOutput *self, gboolean flushing)
{
  gst_buffer_pool_set_flushing (self->pool, flushing);
}

const GstVideoInfo *
gst_cam_output_info (GstCamOutput *self)
{
  return &self->info;
}

guint
gst_cam_output_n_held (GstCamOutput *self)
{
  return self->n_held;
}

static gboolean
is_plain (GstCamOutput *self, const GstCamLayout *layout)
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
gst_cam_output_takes (GstCamOutput *self, const GstCamLayout *layout)
{
  if (!self->video_meta)
    return is_plain (self, layout);

  for (guint i = 0; i < gst_cam_format_n_planes (layout->format); i++) {
    if (layout->planes[i].stride & self->alignment.stride_align[i])
      return FALSE;
  }
  return !wants_padding (self);
}

static GstBuffer *
lend (GstCamOutput *self, GstCamPicture *picture)
{
  const GstCamFrame *frame = &picture->frame;
  const GstCamLayout *layout = &frame->layout;
  GstBuffer *buffer = g_steal_pointer (&picture->buffer);
  guint n_planes = gst_cam_format_n_planes (layout->format);
  gsize offsets[GST_VIDEO_MAX_PLANES] = { 0 };
  gint strides[GST_VIDEO_MAX_PLANES] = { 0 };

  if (is_plain (self, layout))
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

static GstFlowReturn
copy_bayer (GstCamOutput *self, const GstCamFrame *frame, GstBuffer **buffer)
{
  GstFlowReturn flow =
      gst_buffer_pool_acquire_buffer (self->pool, buffer, NULL);
  GstMapInfo map;

  if (flow != GST_FLOW_OK)
    return flow;
  if (gst_buffer_get_size (*buffer) < self->plain_size ||
      !gst_buffer_map (*buffer, &map, GST_MAP_WRITE)) {
    gst_clear_buffer (buffer);
    return GST_FLOW_ERROR;
  }
  copy_plane (frame, 0, map.data, self->plain.planes[0].stride);
  gst_buffer_unmap (*buffer, &map);
  return GST_FLOW_OK;
}

GstFlowReturn
gst_cam_output_pass (
    GstCamOutput *self, GstCamPicture *picture, GstBuffer **buffer)
{
  const GstCamFrame *frame = &picture->frame;
  GstVideoFrame copy;
  GstFlowReturn flow;

  if (picture->spare && gst_cam_output_takes (self, &frame->layout) &&
      (!is_plain (self, &frame->layout) ||
          frame->memories[0].size >= self->plain_size)) {
    picture->spare = FALSE;
    *buffer = lend (self, picture);
    return GST_FLOW_OK;
  }
  if (self->bayer)
    return copy_bayer (self, frame, buffer);

  flow = gst_cam_output_begin (self, &copy);
  if (flow != GST_FLOW_OK)
    return flow;
  for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES (&copy); i++)
    copy_plane (frame, i, copy.data[i], copy.info.stride[i]);
  *buffer = gst_cam_output_finish (self, &copy);
  return GST_FLOW_OK;
}

GstFlowReturn
gst_cam_output_begin (GstCamOutput *self, GstVideoFrame *frame)
{
  GstBuffer *buffer = NULL;
  GstFlowReturn flow =
      gst_buffer_pool_acquire_buffer (self->pool, &buffer, NULL);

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
extend_plane (GstCamOutput *self, GstVideoFrame *frame, guint plane)
{
  const GstVideoFormatInfo *format = frame->info.finfo;
  guint8 *data = frame->data[plane];
  gsize stride = frame->info.stride[plane];
  gsize unit = format->n_planes == 1 && format->w_sub[1]
      ? 4
      : (gsize) format->pixel_stride[plane];
  gsize rows = GST_VIDEO_FRAME_COMP_HEIGHT (frame, plane);
  gsize used = (gsize) GST_VIDEO_FRAME_COMP_WIDTH (frame, plane) *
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
gst_cam_output_finish (GstCamOutput *self, GstVideoFrame *frame)
{
  GstBuffer *buffer = frame->buffer;

  for (guint i = 0; wants_padding (self) && i < frame->info.finfo->n_planes;
       i++)
    extend_plane (self, frame, i);
  gst_video_frame_unmap (frame);
  return buffer;
}
