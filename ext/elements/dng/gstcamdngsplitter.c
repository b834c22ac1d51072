/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A TIFF file does not state its length. Each try to read one tells how much it
 * has at least, and the next try waits for that. */

#include "ext/elements/dng/gstcamdngsplitter.h"

#include <gst/base/gstadapter.h>

#include "ext/dng/gstcamdngread.h"

#define MAGIC_SIZE 4

struct _GstCamDngSplitter
{
  GstAdapter *adapter;
  guint64 needed;
  /* A file has been read. Previews and the like may follow, or another. */
  gboolean is_behind_file;
  gboolean is_skipping;
  GstCamDngCache cache;
};

GstCamDngSplitter *
gst_cam_dng_splitter_new (void)
{
  GstCamDngSplitter *self = g_new0 (GstCamDngSplitter, 1);

  self->adapter = gst_adapter_new ();
  return self;
}

void
gst_cam_dng_splitter_free (GstCamDngSplitter *self)
{
  g_object_unref (self->adapter);
  gst_cam_dng_cache_clear (&self->cache);
  g_free (self);
}

void
gst_cam_dng_splitter_flush (GstCamDngSplitter *self)
{
  gst_adapter_clear (self->adapter);
  self->needed = 0;
  self->is_behind_file = self->is_skipping = FALSE;
}

gboolean
gst_cam_dng_splitter_push (GstCamDngSplitter *self, GstBuffer *input,
    gboolean begins_file, GError **error)
{
  g_autoptr (GstBuffer) buffer = input;
  guint8 head[MAGIC_SIZE];

  if (begins_file ||
      gst_cam_dng_has_magic (
          head, gst_buffer_extract (buffer, 0, head, sizeof head))) {
    g_auto (GstCamDng) unfinished = { 0 };
    g_autoptr (GError) failure = NULL;
    g_autoptr (GBytes) none =
        gst_cam_dng_splitter_next (self, TRUE, &unfinished, &failure);

    gst_cam_dng_splitter_flush (self);
    if (failure) {
      g_propagate_error (error, g_steal_pointer (&failure));
      return FALSE;
    }
  }
  if (!self->is_skipping)
    gst_adapter_push (self->adapter, g_steal_pointer (&buffer));
  return TRUE;
}

/* Returns whether the adapter begins with a file. */
static gboolean
find_file (GstCamDngSplitter *self)
{
  guint8 head[MAGIC_SIZE];

  if (!self->is_behind_file)
    return TRUE;
  if (gst_adapter_available (self->adapter) < sizeof head)
    return FALSE;

  gst_adapter_copy (self->adapter, head, 0, sizeof head);
  self->is_skipping = self->is_behind_file =
      !gst_cam_dng_has_magic (head, sizeof head);
  if (self->is_skipping)
    gst_adapter_clear (self->adapter);
  return !self->is_skipping;
}

GBytes *
gst_cam_dng_splitter_next (
    GstCamDngSplitter *self, gboolean end, GstCamDng *dng, GError **error)
{
  const gsize size = gst_adapter_available (self->adapter);
  g_autoptr (GError) failure = NULL;
  GBytes *pixels = NULL;
  guint64 extent = 0;

  if (!size || !find_file (self) || (size < self->needed && !end))
    return NULL;

  pixels = gst_cam_dng_read (dng, gst_adapter_map (self->adapter, size), size,
      &self->cache, &extent, &failure);
  gst_adapter_unmap (self->adapter);
  if (pixels) {
    gst_adapter_flush (self->adapter, (gsize) extent);
    self->is_behind_file = TRUE;
    self->needed = 0;
  } else if (!end && extent > size && extent <= GST_CAM_DNG_MAX_BYTES) {
    self->needed = extent;
  } else {
    g_propagate_error (error, g_steal_pointer (&failure));
  }
  return pixels;
}
