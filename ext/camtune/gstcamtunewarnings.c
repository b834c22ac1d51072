/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtunewarnings.h"

#include <string.h>

#define MAX_WARNINGS 16
/* Long enough to be read. */
#define PASSING_US (5 * G_TIME_SPAN_SECOND)

typedef struct
{
  gchar *element;
  gchar *text;
  /* The words of @text, among which are the names of properties. */
  GStrv words;
  gboolean lasts;
  gint64 time;
  /* An element that refuses a value warns and then notifies, which is no new
   * setting. The thread that has yet to do so; only compared. */
  gconstpointer poster;
} Warning;

struct _GstCamTuneWarnings
{
  GMutex lock;
  /* Under @lock; the oldest first. */
  GPtrArray *list;
};

#define LOCKED(self) \
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = \
      g_mutex_locker_new (&(self)->lock)

static void
warning_free (gpointer data)
{
  Warning *warning = data;

  g_free (warning->element);
  g_free (warning->text);
  g_strfreev (warning->words);
  g_free (warning);
}

GstCamTuneWarnings *
gst_cam_tune_warnings_new (void)
{
  GstCamTuneWarnings *self = g_new0 (GstCamTuneWarnings, 1);

  g_mutex_init (&self->lock);
  self->list = g_ptr_array_new_with_free_func (warning_free);
  return self;
}

void
gst_cam_tune_warnings_free (GstCamTuneWarnings *self)
{
  g_ptr_array_unref (self->list);
  g_mutex_clear (&self->lock);
  g_free (self);
}

void
gst_cam_tune_warnings_clear (GstCamTuneWarnings *self)
{
  LOCKED (self);

  g_ptr_array_set_size (self->list, 0);
}

/* A name without a hyphen may be a plain word, unless the text begins with it.
 */
static gboolean
names (const Warning *warning, const gchar *property)
{
  return g_strcmp0 (warning->words[0], property) == 0 ||
      (strchr (property, '-') &&
          g_strv_contains ((const gchar *const *) warning->words, property));
}

static gboolean
names_any (const Warning *warning, GObject *source)
{
  for (guint i = 0; source && warning->words[i]; i++) {
    if (names (warning, warning->words[i]) &&
        g_object_class_find_property (
            G_OBJECT_GET_CLASS (source), warning->words[i]))
      return TRUE;
  }
  return FALSE;
}

void
gst_cam_tune_warnings_add (GstCamTuneWarnings *self, GstMessage *message)
{
  Warning *warning = g_new0 (Warning, 1);
  g_autoptr (GError) error = NULL;
  LOCKED (self);

  gst_message_parse_warning (message, &error, NULL);
  warning->element = g_strdup (GST_MESSAGE_SRC_NAME (message));
  warning->text = g_utf8_make_valid (error->message, -1);
  warning->words = g_strsplit_set (warning->text, " \n=:;,.", -1);
  warning->lasts = g_error_matches (error, GST_RESOURCE_ERROR,
                       GST_RESOURCE_ERROR_SETTINGS) &&
      names_any (warning, (GObject *) GST_MESSAGE_SRC (message));
  warning->time = g_get_monotonic_time ();
  warning->poster = g_thread_self ();

  for (guint i = self->list->len; i-- > 0;) {
    if (g_str_equal (((Warning *) self->list->pdata[i])->text, warning->text))
      g_ptr_array_remove_index (self->list, i);
  }
  if (self->list->len == MAX_WARNINGS)
    g_ptr_array_remove_index (self->list, 0);
  g_ptr_array_add (self->list, warning);
}

static void
drop_naming (
    GstCamTuneWarnings *self, const gchar *property, gconstpointer thread)
{
  LOCKED (self);

  for (guint i = self->list->len; i-- > 0;) {
    Warning *warning = self->list->pdata[i];

    if (!names (warning, property))
      continue;
    if (thread && warning->poster == thread)
      warning->poster = NULL;
    else
      g_ptr_array_remove_index (self->list, i);
  }
}

void
gst_cam_tune_warnings_setting (GstCamTuneWarnings *self, const gchar *property)
{
  drop_naming (self, property, NULL);
}

void
gst_cam_tune_warnings_notified (GstCamTuneWarnings *self, const gchar *property)
{
  drop_naming (self, property, g_thread_self ());
}

static void
attach (const Warning *warning, JsonObject *element)
{
  JsonArray *properties = json_object_get_array_member (element, "properties");

  if (!g_str_equal (
          warning->element, json_object_get_string_member (element, "name")))
    return;
  for (guint i = 0; i < json_array_get_length (properties); i++) {
    JsonObject *property = json_array_get_object_element (properties, i);

    if (g_strcmp0 (warning->words[0],
            json_object_get_string_member (property, "name")) == 0)
      json_object_set_string_member (property, "warning", warning->text);
  }
}

void
gst_cam_tune_warnings_describe (
    GstCamTuneWarnings *self, gint64 last_frame, JsonObject *state)
{
  JsonArray *elements = json_object_get_array_member (state, "elements");
  JsonArray *texts = json_array_new ();
  LOCKED (self);

  for (guint i = 0; i < self->list->len;) {
    const Warning *warning = self->list->pdata[i];

    if (!warning->lasts && last_frame > warning->time + PASSING_US) {
      g_ptr_array_remove_index (self->list, i);
      continue;
    }
    json_array_add_string_element (texts, warning->text);
    for (guint k = 0; k < json_array_get_length (elements); k++)
      attach (warning, json_array_get_object_element (elements, k));
    i++;
  }
  json_object_set_array_member (state, "warnings", texts);
}
