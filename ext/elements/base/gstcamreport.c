/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/base/gstcamreport.h"

#include <string.h>

#include "ext/platforms/gstcamplatform.h"

#define TOPICS_KEY "gst-cam-reported-topics"
#define EARLY_ERROR_DELAY_US 50000

static gint
resource_code (GstCamError code)
{
  switch (code) {
    case GST_CAM_ERROR_NOT_FOUND:
      return GST_RESOURCE_ERROR_NOT_FOUND;
    case GST_CAM_ERROR_BUSY:
      return GST_RESOURCE_ERROR_BUSY;
    case GST_CAM_ERROR_PERMISSION:
      return GST_RESOURCE_ERROR_NOT_AUTHORIZED;
    case GST_CAM_ERROR_FORMAT:
    case GST_CAM_ERROR_CONFIG:
      return GST_RESOURCE_ERROR_SETTINGS;
    case GST_CAM_ERROR_TIMEOUT:
    case GST_CAM_ERROR_LOST:
    case GST_CAM_ERROR_NO_SIGNAL:
      return GST_RESOURCE_ERROR_READ;
    default:
      return GST_RESOURCE_ERROR_FAILED;
  }
}

void
gst_cam_report_error_at (GstElement *element, const GError *error,
    const gchar *file, const gchar *function, gint line)
{
  GstCamError code = error->domain == GST_CAM_ERROR ? (GstCamError) error->code
                                                    : GST_CAM_ERROR_FAILED;

  /* The text may quote a driver or a file, in any encoding. */
  gst_element_message_full_with_details (element, GST_MESSAGE_ERROR,
      GST_RESOURCE_ERROR, resource_code (code),
      g_utf8_make_valid (error->message, -1), NULL, file, function, line,
      gst_cam_platform_error_details (code));
}

void
gst_cam_report_input_error (
    GstElement *element, const GError *error, gboolean first)
{
  /* gst-launch-1.0 1.22 never exits if an error comes before its main loop has
   * started, and a bad file is found within microseconds. */
  if (first)
    g_usleep (EARLY_ERROR_DELAY_US);
  gst_cam_report_error (element, error);
}

gboolean
gst_cam_report_is_new (GstElement *element, const gchar *topic)
{
  GHashTable *topics;
  gboolean is_new;

  GST_OBJECT_LOCK (element);
  topics = g_object_get_data (G_OBJECT (element), TOPICS_KEY);
  if (!topics) {
    topics = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
    g_object_set_data_full (G_OBJECT (element), TOPICS_KEY, topics,
        (GDestroyNotify) g_hash_table_unref);
  }
  is_new = g_hash_table_add (topics, g_strdup (topic));
  GST_OBJECT_UNLOCK (element);
  return is_new;
}

void
gst_cam_report_once (
    GstElement *element, const gchar *topic, const gchar *format, ...)
{
  g_autofree gchar *text = NULL;
  va_list args;

  if (!gst_cam_report_is_new (element, topic))
    return;

  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);
  gst_element_message_full (element, GST_MESSAGE_WARNING, GST_RESOURCE_ERROR,
      GST_RESOURCE_ERROR_SETTINGS, g_utf8_make_valid (text, -1), NULL, __FILE__,
      G_STRFUNC, __LINE__);
}

void
gst_cam_report_ignored (
    GstElement *element, const gchar *property, const gchar *reason)
{
  gst_cam_report_once (
      element, property, "%s has no effect: %s.", property, reason);
}

gboolean
gst_cam_report_refusal (
    GstElement *element, const gchar *property, GError *failure, GError **error)
{
  if (failure && failure->code != GST_CAM_ERROR_CONFIG) {
    g_propagate_error (error, failure);
    return FALSE;
  }
  if (failure)
    gst_cam_report_ignored (element, property, failure->message);
  g_clear_error (&failure);
  return TRUE;
}

/* Topics begin with the property's name, or are a pattern such as "crop-*". */
static gboolean
is_about (gpointer key, G_GNUC_UNUSED gpointer value, gpointer property)
{
  const gchar *topic = key;
  const gsize length = strlen (property);

  if (g_str_has_suffix (topic, "-*"))
    return strncmp (topic, property, strlen (topic) - 1) == 0;
  return strncmp (topic, property, length) == 0 && strchr (" :", topic[length]);
}

gboolean
gst_cam_report_has_warned (GstElement *element, const gchar *property)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (element));
  GHashTable *topics = g_object_get_data (G_OBJECT (element), TOPICS_KEY);

  return topics && g_hash_table_find (topics, is_about, (gpointer) property);
}

void
gst_cam_report_renew (GstElement *element, const gchar *property)
{
  g_autoptr (GstControlBinding) binding =
      gst_object_get_control_binding (GST_OBJECT (element), property);
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (element));
  GHashTable *topics = g_object_get_data (G_OBJECT (element), TOPICS_KEY);

  if (topics && !binding)
    g_hash_table_foreach_remove (topics, is_about, (gpointer) property);
}

gboolean
gst_cam_is_started (GstElement *element)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (element));

  return GST_STATE (element) > GST_STATE_READY;
}

void
gst_cam_report_rolled_back (GstElement *element, const gchar *property,
    const GValue *value, const gchar *why)
{
  g_autofree gchar *text = G_VALUE_HOLDS_STRING (value)
      ? g_value_dup_string (value)
      : gst_value_serialize (value);

  gst_cam_report_once (element, property,
      "%s=%.200s is refused, and the last setting stays. %s", property,
      text ? text : "", why);
}

void
gst_cam_report_reset (GstElement *element)
{
  GST_OBJECT_LOCK (element);
  g_object_set_data (G_OBJECT (element), TOPICS_KEY, NULL);
  GST_OBJECT_UNLOCK (element);
}

GstBusSyncReply
gst_cam_report_repost (
    G_GNUC_UNUSED GstBus *bus, GstMessage *message, gpointer owner)
{
  if (GST_MESSAGE_TYPE (message) &
      (GST_MESSAGE_ERROR | GST_MESSAGE_WARNING | GST_MESSAGE_ELEMENT))
    gst_element_post_message (owner,
        gst_message_new_custom (GST_MESSAGE_TYPE (message), owner,
            gst_structure_copy (gst_message_get_structure (message))));
  gst_message_unref (message);
  return GST_BUS_DROP;
}
