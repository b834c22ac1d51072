/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtunewatch.h"

#include <math.h>

#include "ext/camtune/gstcamtunechain.h"
#include "ext/camtune/gstcamtunepicture.h"
#include "ext/camtune/gstcamtunewarnings.h"

#define MAX_HISTORY 150
#define IDLE_MS 2000
#define STALL_US (1500 * G_TIME_SPAN_MILLISECOND)

/* Reference-counted, because a bus handler may outlast its disconnection. */
struct _GstCamTuneWatch
{
  GstElement *owner;
  GstCamTuneWarnings *warnings;
  /* Atomic. */
  gpointer server_thread;
  gint watched;
  gint wanted;

  /* The server thread's; only while somebody watches. */
  GSource *idle;
  gint64 awake_since;
  GstElement *top;
  gulong notify_handler;
  GstBus *bus;
  gulong message_handler;
  gboolean controller_posted;
  GstSample *frame;
  /* Of @frame, if it has been asked for. */
  GBytes *picture;

  GMutex lock;
  /* Under @lock; @controller only for writing. */
  GstElement *controller;
  GstSample *fresh;
  GstCamTuneFacts facts;
  /* In microseconds. */
  gint64 last_frame;
  gint64 duration;
  gchar *failure;
  GQueue history;
};

GstCamTuneWatch *
gst_cam_tune_watch_new (GstElement *owner)
{
  GstCamTuneWatch *self = g_atomic_rc_box_new0 (GstCamTuneWatch);

  self->owner = owner;
  self->warnings = gst_cam_tune_warnings_new ();
  g_mutex_init (&self->lock);
  return self;
}

static void
forget (GstCamTuneWatch *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  gst_clear_object (&self->controller);
  g_clear_pointer (&self->fresh, gst_sample_unref);
  g_clear_pointer (&self->failure, g_free);
  self->facts = (GstCamTuneFacts){ 0 };
  g_queue_clear_full (&self->history, (GDestroyNotify) gst_structure_free);
  gst_cam_tune_warnings_clear (self->warnings);
}

static void
finalize (gpointer data)
{
  GstCamTuneWatch *self = data;

  forget (self);
  gst_cam_tune_warnings_free (self->warnings);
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
  g_autoptr (GError) error = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_WARNING) {
    gst_cam_tune_warnings_add (self->warnings, message);
  } else if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    gst_message_parse_error (message, &error, NULL);
    if (!self->failure)
      self->failure = g_utf8_make_valid (error->message, -1);
  } else if (GST_MESSAGE_SRC (message) == (GstObject *) self->controller &&
      gst_message_has_name (message, "camctrl")) {
    g_queue_push_tail (&self->history,
        gst_structure_copy (gst_message_get_structure (message)));
    if (self->history.length > MAX_HISTORY)
      gst_structure_free (g_queue_pop_head (&self->history));
  }
}

static void
on_notify (G_GNUC_UNUSED GstObject *top, G_GNUC_UNUSED GstObject *object,
    GParamSpec *spec, gpointer data)
{
  GstCamTuneWatch *self = data;

  /* The page's own settings have been told beforehand. */
  if (g_thread_self () != g_atomic_pointer_get (&self->server_thread))
    gst_cam_tune_warnings_notified (self->warnings, spec->name);
}

static gboolean
rest (gpointer data)
{
  GstCamTuneWatch *self = data;

  g_source_destroy (self->idle);
  g_clear_pointer (&self->idle, g_source_unref);
  g_atomic_int_set (&self->watched, FALSE);
  g_atomic_int_set (&self->wanted, FALSE);
  g_signal_handler_disconnect (self->top, self->notify_handler);
  gst_clear_object (&self->top);
  if (self->bus) {
    g_signal_handler_disconnect (self->bus, self->message_handler);
    gst_bus_disable_sync_message_emission (self->bus);
    gst_clear_object (&self->bus);
  }
  if (self->controller && !self->controller_posted)
    g_object_set (self->controller, "post-messages", FALSE, NULL);
  g_clear_pointer (&self->picture, g_bytes_unref);
  g_clear_pointer (&self->frame, gst_sample_unref);
  forget (self);
  return G_SOURCE_REMOVE;
}

static GstElement *
find_top (GstElement *element)
{
  GstObject *top = gst_object_ref (element);
  GstObject *parent;

  while ((parent = gst_object_get_parent (top))) {
    gst_object_unref (top);
    top = parent;
  }
  return GST_ELEMENT (top);
}

static void
listen_to_pipeline (GstCamTuneWatch *self)
{
  g_autoptr (GPtrArray) chain = gst_cam_tune_chain_new (self->owner);
  GstElement *controller = gst_cam_tune_chain_controller (chain);

  self->top = find_top (self->owner);
  self->notify_handler = g_signal_connect_data (self->top, "deep-notify",
      G_CALLBACK (on_notify), g_atomic_rc_box_acquire (self), release, 0);
  self->bus = gst_element_get_bus (self->top);
  if (!self->bus)
    return;
  gst_bus_enable_sync_message_emission (self->bus);
  self->message_handler = g_signal_connect_data (self->bus, "sync-message",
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
    self->awake_since = g_get_monotonic_time ();
    g_atomic_pointer_set (&self->server_thread, g_thread_self ());
    g_atomic_int_set (&self->watched, TRUE);
    listen_to_pipeline (self);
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

static void
note_frame (GstCamTuneWatch *self, GstBuffer *buffer)
{
  const GstCamFrameMeta *meta = gst_buffer_get_cam_frame_meta (buffer);
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  self->last_frame = g_get_monotonic_time ();
  self->duration = GST_BUFFER_DURATION_IS_VALID (buffer)
      ? (gint64) (GST_BUFFER_DURATION (buffer) / GST_USECOND)
      : 0;
  self->facts = (GstCamTuneFacts){ .known = TRUE };
  if (!meta)
    return;
  self->facts.meta = *meta;
  self->facts.meta.stats = NULL;
  self->facts.meta.guide = NULL;
  if (meta->stats)
    self->facts.n_zones = meta->stats->columns * meta->stats->rows;
  if (meta->guide)
    self->facts.ae = meta->guide->ae;
}

void
gst_cam_tune_watch_offer (GstCamTuneWatch *self, GstPad *pad, GstBuffer *buffer)
{
  g_autoptr (GstCaps) caps = NULL;
  g_autoptr (GstBuffer) copy = NULL;

  if (!g_atomic_int_get (&self->watched))
    return;
  note_frame (self, buffer);
  if (!g_atomic_int_compare_and_exchange (&self->wanted, TRUE, FALSE))
    return;
  /* A reference would keep one of the driver's few buffers from it. */
  copy = gst_buffer_copy_deep (buffer);
  caps = gst_pad_get_current_caps (pad);
  if (!copy || !caps)
    return;
  g_mutex_lock (&self->lock);
  g_clear_pointer (&self->fresh, gst_sample_unref);
  self->fresh = gst_sample_new (copy, caps, NULL, NULL);
  g_mutex_unlock (&self->lock);
}

GstSample *
gst_cam_tune_watch_get_frame (GstCamTuneWatch *self)
{
  GstSample *fresh;

  wake (self);
  g_mutex_lock (&self->lock);
  fresh = g_steal_pointer (&self->fresh);
  g_mutex_unlock (&self->lock);
  g_atomic_int_set (&self->wanted, TRUE);
  if (fresh) {
    g_clear_pointer (&self->picture, g_bytes_unref);
    g_clear_pointer (&self->frame, gst_sample_unref);
    self->frame = fresh;
  }
  return self->frame ? gst_sample_ref (self->frame) : NULL;
}

GBytes *
gst_cam_tune_watch_get_picture (GstCamTuneWatch *self, GError **error)
{
  g_autoptr (GstSample) frame = gst_cam_tune_watch_get_frame (self);

  if (frame && !self->picture)
    self->picture = gst_cam_tune_picture_to_jpeg (frame, error);
  return self->picture ? g_bytes_ref (self->picture) : NULL;
}

GstCamTuneFacts
gst_cam_tune_watch_get_facts (GstCamTuneWatch *self)
{
  GstCamTuneFacts facts;

  wake (self);
  g_mutex_lock (&self->lock);
  facts = self->facts;
  if (self->history.tail)
    gst_structure_get_double (
        self->history.tail->data, "color-temperature", &facts.temperature);
  g_mutex_unlock (&self->lock);
  return facts;
}

void
gst_cam_tune_watch_setting (GstCamTuneWatch *self, const gchar *property)
{
  wake (self);
  gst_cam_tune_warnings_setting (self->warnings, property);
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

static gboolean
lacks_signal (GstElement *owner)
{
  g_autoptr (GPtrArray) chain = gst_cam_tune_chain_new (owner);
  gboolean signal = TRUE;

  if (chain->len &&
      g_str_equal (gst_cam_tune_chain_factory (chain->pdata[0]), "tvdsrc"))
    g_object_get (chain->pdata[0], "signal", &signal, NULL);
  return !signal;
}

/* What the elements say of themselves; NULL if frames should be coming. */
static const gchar *
find_standstill (GstElement *owner, GstPad *pad)
{
  GstState state;

  GST_OBJECT_LOCK (owner);
  state = GST_STATE (owner);
  GST_OBJECT_UNLOCK (owner);
  if (pad && GST_PAD_IS_EOS (pad))
    return "ended";
  if (state != GST_STATE_PLAYING)
    return "paused";
  return lacks_signal (owner) ? "no-signal" : NULL;
}

static JsonObject *
describe_stream (GstCamTuneWatch *self)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (self->owner, "sink");
  g_autoptr (GstCaps) caps = pad ? gst_pad_get_current_caps (pad) : NULL;
  const gchar *state = find_standstill (self->owner, pad);
  JsonObject *stream = json_object_new ();
  gint size[2] = { 0 };
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  const gint64 silence =
      g_get_monotonic_time () - MAX (self->last_frame, self->awake_since);
  const gboolean overdue = silence > STALL_US +
          2 * MAX (self->duration, (gint64) self->facts.meta.exposure_us);

  if (self->failure && (overdue || state)) {
    state = "failed";
    json_object_set_string_member (stream, "error", self->failure);
  }
  if (!state)
    state = overdue ? "stalled" : self->facts.known ? "live" : "waiting";
  gst_cam_tune_picture_get_size (caps, size);
  json_object_set_string_member (stream, "state", state);
  json_object_set_int_member (stream, "width", size[0]);
  json_object_set_int_member (stream, "height", size[1]);
  json_object_set_double_member (stream, "gain", self->facts.meta.gain);
  return stream;
}

void
gst_cam_tune_watch_describe (GstCamTuneWatch *self, JsonObject *state)
{
  JsonArray *history = json_array_new ();
  gint64 last_frame;

  wake (self);
  json_object_set_object_member (state, "stream", describe_stream (self));
  g_mutex_lock (&self->lock);
  for (GList *item = self->history.head; item; item = item->next) {
    JsonObject *record = json_object_new ();

    gst_structure_foreach (item->data, add_field, record);
    json_array_add_object_element (history, record);
  }
  last_frame = self->last_frame;
  g_mutex_unlock (&self->lock);
  json_object_set_array_member (state, "history", history);
  gst_cam_tune_warnings_describe (self->warnings, last_frame, state);
}
