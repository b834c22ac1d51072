/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtunewatch.h"

#include <gst/video/video.h>
#include <math.h>

#include "ext/camtune/gstcamtunechain.h"

#define MAX_WIDTH 1280
#define MAX_HISTORY 150
#define MAX_WARNINGS 3
#define IDLE_MS 2000

/* Reference-counted, because a bus handler may outlast its disconnection. */
struct _GstCamTuneWatch
{
  GstElement *owner;
  /* Atomic. */
  gint wanted;

  /* The server thread's; only while somebody watches. */
  GSource *idle;
  GstBus *bus;
  gulong handler;
  gboolean controller_posted;
  GBytes *picture;

  GMutex lock;
  /* Under @lock; @controller only for writing. */
  GstElement *controller;
  GstSample *frame;
  GQueue history;
  GQueue warnings;
};

GstCamTuneWatch *
gst_cam_tune_watch_new (GstElement *owner)
{
  GstCamTuneWatch *self = g_atomic_rc_box_new0 (GstCamTuneWatch);

  self->owner = owner;
  g_mutex_init (&self->lock);
  return self;
}

static void
forget (GstCamTuneWatch *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  gst_clear_object (&self->controller);
  g_clear_pointer (&self->frame, gst_sample_unref);
  g_queue_clear_full (&self->history, (GDestroyNotify) gst_structure_free);
  g_queue_clear_full (&self->warnings, g_free);
}

static void
finalize (gpointer data)
{
  GstCamTuneWatch *self = data;

  forget (self);
  g_mutex_clear (&self->lock);
}

static void
release (gpointer data, G_GNUC_UNUSED GClosure *closure)
{
  g_atomic_rc_box_release_full (data, finalize);
}

static void
on_message (G_GNUC_UNUSED GstBus *bus, GstMessage *message, gpointer data)
{
  GstCamTuneWatch *self = data;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  g_autoptr (GError) warning = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING) {
    gst_message_parse_warning (message, &warning, NULL);
    g_queue_push_tail (
        &self->warnings, g_utf8_make_valid (warning->message, -1));
    if (self->warnings.length > MAX_WARNINGS)
      g_free (g_queue_pop_head (&self->warnings));
  } else if (GST_MESSAGE_SRC (message) == (GstObject *) self->controller &&
      gst_message_has_name (message, "camctrl")) {
    g_queue_push_tail (&self->history,
        gst_structure_copy (gst_message_get_structure (message)));
    if (self->history.length > MAX_HISTORY)
      gst_structure_free (g_queue_pop_head (&self->history));
  }
}

static gboolean
rest (gpointer data)
{
  GstCamTuneWatch *self = data;

  g_source_destroy (self->idle);
  g_clear_pointer (&self->idle, g_source_unref);
  g_atomic_int_set (&self->wanted, FALSE);
  if (self->bus) {
    g_signal_handler_disconnect (self->bus, self->handler);
    gst_bus_disable_sync_message_emission (self->bus);
    gst_clear_object (&self->bus);
  }
  if (self->controller && !self->controller_posted)
    g_object_set (self->controller, "post-messages", FALSE, NULL);
  g_clear_pointer (&self->picture, g_bytes_unref);
  forget (self);
  return G_SOURCE_REMOVE;
}

static GstBus *
find_top_bus (GstElement *element)
{
  g_autoptr (GstObject) top = gst_object_ref (element);
  GstObject *parent;

  while ((parent = gst_object_get_parent (top))) {
    gst_object_unref (top);
    top = parent;
  }
  return gst_element_get_bus (GST_ELEMENT (top));
}

static void
listen_to_bus (GstCamTuneWatch *self)
{
  g_autoptr (GPtrArray) chain = gst_cam_tune_chain_new (self->owner);
  GstElement *controller = gst_cam_tune_chain_controller (chain);

  self->bus = find_top_bus (self->owner);
  if (!self->bus)
    return;
  gst_bus_enable_sync_message_emission (self->bus);
  self->handler = g_signal_connect_data (self->bus, "sync-message",
      G_CALLBACK (on_message), g_atomic_rc_box_acquire (self), release, 0);
  if (!controller)
    return;
  g_mutex_lock (&self->lock);
  self->controller = gst_object_ref (controller);
  g_mutex_unlock (&self->lock);
  g_object_get (controller, "post-messages", &self->controller_posted, NULL);
  g_object_set (controller, "post-messages", TRUE, NULL);
}

static void
wake (GstCamTuneWatch *self)
{
  if (self->idle) {
    g_source_destroy (self->idle);
    g_source_unref (self->idle);
  } else {
    listen_to_bus (self);
  }
  self->idle = g_timeout_source_new (IDLE_MS);
  g_source_set_callback (self->idle, rest, self, NULL);
  g_source_attach (self->idle, g_main_context_get_thread_default ());
}

void
gst_cam_tune_watch_free (GstCamTuneWatch *self)
{
  if (self->idle)
    rest (self);
  release (self, NULL);
}

void
gst_cam_tune_watch_offer (GstCamTuneWatch *self, GstPad *pad, GstBuffer *buffer)
{
  g_autoptr (GstCaps) caps = NULL;
  g_autoptr (GstBuffer) copy = NULL;

  if (!g_atomic_int_compare_and_exchange (&self->wanted, TRUE, FALSE))
    return;
  /* A reference would keep one of the driver's few buffers from it. */
  copy = gst_buffer_copy_deep (buffer);
  caps = gst_pad_get_current_caps (pad);
  if (!copy || !caps)
    return;
  g_mutex_lock (&self->lock);
  g_clear_pointer (&self->frame, gst_sample_unref);
  self->frame = gst_sample_new (copy, caps, NULL, NULL);
  g_mutex_unlock (&self->lock);
}

static GBytes *
encode (GstSample *frame, GError **error)
{
  GstCaps *from = gst_sample_get_caps (frame);
  g_autoptr (GstCaps) to = NULL;
  g_autoptr (GstSample) jpeg = NULL;
  GstVideoInfo info;
  gpointer data;
  gsize size;
  gint step;

  if (!gst_structure_has_name (
          gst_caps_get_structure (from, 0), "video/x-raw") ||
      !gst_video_info_from_caps (&info, from)) {
    g_set_error_literal (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT,
        "Bayer frames are not shown; put camisp before camtune.");
    return NULL;
  }
  step = MAX ((info.width + MAX_WIDTH - 1) / MAX_WIDTH, 1);
  to =
      gst_caps_new_simple ("image/jpeg", "width", G_TYPE_INT, info.width / step,
          "height", G_TYPE_INT, MAX (info.height / step, 1), NULL);
  jpeg = gst_video_convert_sample (frame, to, 5 * GST_SECOND, error);
  if (!jpeg)
    return NULL;
  gst_buffer_extract_dup (gst_sample_get_buffer (jpeg), 0,
      gst_buffer_get_size (gst_sample_get_buffer (jpeg)), &data, &size);
  return g_bytes_new_take (data, size);
}

GBytes *
gst_cam_tune_watch_get_picture (GstCamTuneWatch *self, GError **error)
{
  g_autoptr (GstSample) frame = NULL;

  wake (self);
  g_mutex_lock (&self->lock);
  frame = g_steal_pointer (&self->frame);
  g_mutex_unlock (&self->lock);
  g_atomic_int_set (&self->wanted, TRUE);
  if (frame) {
    g_clear_pointer (&self->picture, g_bytes_unref);
    self->picture = encode (frame, error);
  }
  return self->picture ? g_bytes_ref (self->picture) : NULL;
}

static gboolean
add_field (GQuark field, const GValue *value, gpointer object)
{
  const gchar *name = g_quark_to_string (field);

  if (G_VALUE_HOLDS_STRING (value))
    json_object_set_string_member (object, name, g_value_get_string (value));
  else if (G_VALUE_HOLDS_DOUBLE (value) &&
      isfinite (g_value_get_double (value)))
    json_object_set_double_member (object, name, g_value_get_double (value));
  else if (G_VALUE_HOLDS_UINT64 (value))
    json_object_set_int_member (
        object, name, (gint64) g_value_get_uint64 (value));
  return TRUE;
}

void
gst_cam_tune_watch_describe (GstCamTuneWatch *self, JsonObject *state)
{
  JsonArray *history = json_array_new (), *warnings = json_array_new ();

  wake (self);
  g_mutex_lock (&self->lock);
  for (GList *item = self->history.head; item; item = item->next) {
    JsonObject *record = json_object_new ();

    gst_structure_foreach (item->data, add_field, record);
    json_array_add_object_element (history, record);
  }
  for (GList *item = self->warnings.head; item; item = item->next)
    json_array_add_string_element (warnings, item->data);
  g_mutex_unlock (&self->lock);
  json_object_set_array_member (state, "history", history);
  json_object_set_array_member (state, "warnings", warnings);
}
