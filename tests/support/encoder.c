/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/encoder.h"

#include <gst/allocators/allocators.h>
#include <sys/mman.h>
#include <unistd.h>

#define MIN_BUFFERS 2
#define MAX_BUFFERS 32

typedef struct
{
  const TestEncoder *encoder;
  TestNewFdFunc new_fd;
} Offer;

typedef struct
{
  GstVideoBufferPool parent;
  Offer offer;
  GstVideoInfo info;
} TestPool;

typedef GstVideoBufferPoolClass TestPoolClass;

GType test_pool_get_type (void);
G_DEFINE_TYPE (TestPool, test_pool, GST_TYPE_VIDEO_BUFFER_POOL)

static guint
buffer_size (const TestEncoder *encoder)
{
  return (guint) (encoder->stride * encoder->rows * 3 / 2 - encoder->missing);
}

/* A pool cuts the buffers that return to its configured size. A V4L2 encoder's
 * also corrects the counts, and returns FALSE to say so. */
static gboolean
set_config (GstBufferPool *pool, GstStructure *config)
{
  GstBufferPoolClass *base = g_type_class_peek (GST_TYPE_BUFFER_POOL);
  guint min = 0, max = 0;

  gst_buffer_pool_config_get_params (config, NULL, NULL, &min, &max);
  gst_structure_set (config, "size", G_TYPE_UINT,
      buffer_size (((TestPool *) pool)->offer.encoder), "min-buffers",
      G_TYPE_UINT, MAX (min, MIN_BUFFERS), "max-buffers", G_TYPE_UINT,
      max ? max : MAX_BUFFERS, NULL);
  return base->set_config (pool, config) && min >= MIN_BUFFERS && max > 0;
}

static GstFlowReturn
alloc_buffer (GstBufferPool *pool, GstBuffer **buffer,
    G_GNUC_UNUSED GstBufferPoolAcquireParams *params)
{
  const TestPool *self = (TestPool *) pool;
  const TestEncoder *encoder = self->offer.encoder;
  g_autoptr (GstAllocator) allocator = gst_dmabuf_allocator_new ();
  gsize offsets[GST_VIDEO_MAX_PLANES] = { 0, encoder->stride * encoder->rows };
  gint strides[GST_VIDEO_MAX_PLANES] = { encoder->stride, encoder->stride };
  gsize size = buffer_size (encoder);
  int fd = self->offer.new_fd (size);

  *buffer = gst_buffer_new ();
  gst_buffer_append_memory (
      *buffer, gst_dmabuf_allocator_alloc (allocator, fd, size));
  gst_buffer_add_video_meta_full (*buffer, GST_VIDEO_FRAME_FLAG_NONE,
      GST_VIDEO_FORMAT_NV12, self->info.width, self->info.height, 2, offsets,
      strides);
  return GST_FLOW_OK;
}

/* One that states its padding in the meta has it already, and takes no other.
 */
static const gchar **
get_options (GstBufferPool *pool)
{
  static const gchar *options[] = { GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT,
    GST_BUFFER_POOL_OPTION_VIDEO_META, NULL };

  return ((TestPool *) pool)->offer.encoder->in_meta ? options + 1 : options;
}

static void
test_pool_class_init (TestPoolClass *klass)
{
  GST_BUFFER_POOL_CLASS (klass)->get_options = get_options;
  GST_BUFFER_POOL_CLASS (klass)->alloc_buffer = alloc_buffer;
  GST_BUFFER_POOL_CLASS (klass)->set_config = set_config;
}

static void
test_pool_init (G_GNUC_UNUSED TestPool *self)
{
}

static GstPadProbeReturn
propose (G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  const Offer *offer = data;
  const TestEncoder *encoder = offer->encoder;
  GstVideoAlignment alignment = { .padding_bottom = encoder->padding_bottom,
    .stride_align = { encoder->stride_mask, encoder->stride_mask } };
  g_autoptr (GstStructure) params = NULL;
  g_autoptr (GstBufferPool) pool = NULL;
  GstStructure *config;
  GstCaps *caps;

  if (GST_QUERY_TYPE (info->data) != GST_QUERY_ALLOCATION)
    return GST_PAD_PROBE_OK;

  gst_query_parse_allocation (info->data, &caps, NULL);
  pool = gst_object_ref_sink (g_object_new (test_pool_get_type (), NULL));
  ((TestPool *) pool)->offer = *offer;
  fail_unless (gst_video_info_from_caps (&((TestPool *) pool)->info, caps));
  config = gst_buffer_pool_get_config (pool);
  gst_buffer_pool_config_set_params (
      config, caps, buffer_size (encoder), MIN_BUFFERS, MAX_BUFFERS);
  if (encoder->in_meta) {
    params = gst_structure_new ("video-meta", "padding-bottom", G_TYPE_UINT,
        encoder->padding_bottom, "stride-align1", G_TYPE_UINT,
        encoder->stride_mask, NULL);
  } else {
    gst_buffer_pool_config_add_option (
        config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
    gst_buffer_pool_config_set_video_alignment (config, &alignment);
  }
  fail_unless (gst_buffer_pool_set_config (pool, config));
  gst_query_add_allocation_pool (info->data, pool, 0, MIN_BUFFERS, 0);
  gst_query_add_allocation_meta (info->data, GST_VIDEO_META_API_TYPE, params);
  return GST_PAD_PROBE_HANDLED;
}

static int
new_memfd (gsize size)
{
  int fd = memfd_create ("encoder", MFD_CLOEXEC);

  fail_unless (ftruncate (fd, (off_t) size) == 0);
  return fd;
}

void
test_encoder_attach (
    TestRun *run, const TestEncoder *encoder, TestNewFdFunc new_fd)
{
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "sink"), "sink");
  Offer *offer = g_new (Offer, 1);

  *offer = (Offer){ encoder, new_fd ? new_fd : new_memfd };
  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, propose, offer, g_free);
}

gboolean
test_encoder_owns (GstSample *sample)
{
  return G_TYPE_CHECK_INSTANCE_TYPE (
      gst_sample_get_buffer (sample)->pool, test_pool_get_type ());
}
