/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcamtapfeed.h"

#include <string.h>

typedef struct
{
  GstCamIspTap tap;

  GMutex lock;
  GCond arrived;
  /* Under @lock. */
  gboolean wants_raw;
  gboolean has_report;
  GstCamIspReport report;
  GstSample *raw;
  GstCamTapTurn turn;
} Feed;

static Feed *
feed_of (GstElement *owner)
{
  return g_object_get_data (G_OBJECT (owner), GST_CAM_ISP_TAP_KEY);
}

static gboolean
get_report (GstCamIspTap *tap, GstCamIspReport *report)
{
  Feed *self = (Feed *) tap;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  *report = self->report;
  return self->has_report;
}

static GstSample *
take_raw (GstCamIspTap *tap, GTimeSpan patience)
{
  Feed *self = (Feed *) tap;
  const gint64 deadline = g_get_monotonic_time () + patience;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  self->wants_raw = TRUE;
  while (
      !self->raw && g_cond_wait_until (&self->arrived, &self->lock, deadline))
    continue;
  self->wants_raw = FALSE;
  return g_steal_pointer (&self->raw);
}

static GstCamTapTurn
get_turn (GstCamIspTap *tap)
{
  Feed *self = (Feed *) tap;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return self->turn;
}

static void
feed_free (gpointer data)
{
  Feed *self = data;

  g_clear_pointer (&self->raw, gst_sample_unref);
  g_cond_clear (&self->arrived);
  g_mutex_clear (&self->lock);
  g_free (self);
}

void
gst_cam_tap_feed_attach (GstElement *owner)
{
  Feed *self = g_new0 (Feed, 1);

  self->tap = (GstCamIspTap){ get_report, take_raw, get_turn };
  g_mutex_init (&self->lock);
  g_cond_init (&self->arrived);
  g_object_set_data_full (
      G_OBJECT (owner), GST_CAM_ISP_TAP_KEY, self, feed_free);
}

void
gst_cam_tap_feed_set_turn (GstElement *owner, GstCamTapTurn turn)
{
  Feed *self = feed_of (owner);
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  self->turn = turn;
}

gboolean
gst_cam_tap_feed_report (GstElement *owner, const GstCamIspReport *report)
{
  Feed *self = feed_of (owner);
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  self->has_report = report != NULL;
  if (report)
    self->report = *report;
  return self->wants_raw;
}

static GstBuffer *
copy_rows (const GstCamLayout *layout, const guint8 *raw, guint stride)
{
  const gsize row = gst_cam_format_row_size (layout->format, 0, layout->width);
  const gsize size = GST_ROUND_UP_4 (row) * layout->height;
  guint8 *data = g_try_malloc0 (size);

  for (gsize y = 0; data && y < layout->height; y++)
    memcpy (data + y * GST_ROUND_UP_4 (row), raw + y * stride, row);
  return data ? gst_buffer_new_wrapped (data, size) : NULL;
}

void
gst_cam_tap_feed_raw (GstElement *owner, const GstCamLayout *layout,
    const guint8 *raw, guint stride, GstBuffer *buffer)
{
  Feed *self = feed_of (owner);
  g_autoptr (GstBuffer) rows = copy_rows (layout, raw, stride);
  g_autoptr (GstCaps) caps = NULL;

  if (!rows)
    return;
  caps = gst_cam_format_name (layout->format)
      ? gst_caps_new_full (gst_cam_format_to_structure (layout->format), NULL)
      : gst_caps_new_empty_simple ("video/x-raw");
  gst_caps_set_simple (caps, "width", G_TYPE_INT, layout->width, "height",
      G_TYPE_INT, layout->height, "framerate", GST_TYPE_FRACTION, 0, 1, NULL);
  gst_buffer_append_memory (buffer, gst_buffer_get_memory (rows, 0));

  g_mutex_lock (&self->lock);
  if (self->wants_raw)
    self->raw = gst_sample_new (buffer, caps, NULL,
        gst_structure_new (
            "raw", "fourcc", G_TYPE_UINT, layout->format->fourcc, NULL));
  self->wants_raw = FALSE;
  g_cond_broadcast (&self->arrived);
  g_mutex_unlock (&self->lock);
}
