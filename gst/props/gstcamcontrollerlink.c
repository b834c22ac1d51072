/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/props/gstcamcontrollerlink.h"

#define SEARCH_QUERY "GstCamFindController"
#define FRAME_QUERY "GstCamHeldFrame"

GstEvent *
gst_cam_control_event_new_from (
    const GstCamControl *control, GstElement *sender)
{
  GstEvent *event = gst_cam_event_new_control (control);

  if (sender)
    gst_structure_set (gst_event_writable_structure (event), "sender",
        GST_TYPE_ELEMENT, sender, NULL);
  return event;
}

GstElement *
gst_cam_control_event_get_sender (GstEvent *event)
{
  const GValue *value =
      gst_structure_get_value (gst_event_get_structure (event), "sender");

  return value && G_VALUE_HOLDS (value, GST_TYPE_ELEMENT)
      ? g_value_get_object (value)
      : NULL;
}

static gboolean
is_unanswered (G_GNUC_UNUSED GstElement *element, GstPad *pad, gpointer query)
{
  return !gst_pad_peer_query (pad, query);
}

static GstQuery *
new_search (gconstpointer controller)
{
  return gst_query_new_custom (GST_QUERY_CUSTOM,
      gst_structure_new (
          SEARCH_QUERY, "controller", G_TYPE_POINTER, controller, NULL));
}

gboolean
gst_cam_controller_is_beyond (GstPad *pad)
{
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);
  g_autoptr (GstQuery) query = new_search (NULL);

  return peer && gst_pad_query (peer, query) &&
      gst_structure_has_field (gst_query_get_structure (query), "found");
}

gboolean
gst_cam_controller_is_downstream (GstElement *element, gconstpointer controller)
{
  g_autoptr (GstQuery) query = new_search (controller);

  gst_element_foreach_src_pad (element, is_unanswered, query);
  return gst_structure_has_field (gst_query_get_structure (query), "found");
}

gboolean
gst_cam_controller_is_behind (GstPad *pad)
{
  g_autoptr (GstQuery) query = new_search (NULL);

  gst_pad_peer_query (pad, query);
  return gst_structure_has_field (gst_query_get_structure (query), "found");
}

/* NULL for any other query. */
static const GstStructure *
get_custom (GstQuery *query, const gchar *name)
{
  const GstStructure *s = gst_query_get_structure (query);

  return GST_QUERY_TYPE (query) == GST_QUERY_CUSTOM && s &&
          gst_structure_has_name (s, name)
      ? s
      : NULL;
}

gboolean
gst_cam_controller_is_sought (GstElement *self, GstQuery *query)
{
  const GstStructure *s = get_custom (query, SEARCH_QUERY);
  gpointer controller;

  if (!s ||
      !gst_structure_get (s, "controller", G_TYPE_POINTER, &controller, NULL) ||
      (controller && controller != self))
    return FALSE;
  gst_structure_set (gst_query_writable_structure (query), "found",
      G_TYPE_BOOLEAN, TRUE, NULL);
  return TRUE;
}

gboolean
gst_cam_held_frame_show (const GstCamHeldFrame *frame, GstPad *pad)
{
  g_autoptr (GstQuery) query = gst_query_new_custom (GST_QUERY_CUSTOM,
      gst_structure_new (FRAME_QUERY, "buffer", GST_TYPE_BUFFER, frame->buffer,
          "caps", GST_TYPE_CAPS, frame->caps, "repeated", G_TYPE_BOOLEAN,
          frame->repeated, NULL));

  gst_pad_peer_query (pad, query);
  return gst_structure_has_field (gst_query_get_structure (query), "searching");
}

gboolean
gst_cam_held_frame_parse (GstCamHeldFrame *frame, GstQuery *query)
{
  const GstStructure *s = get_custom (query, FRAME_QUERY);

  if (!s)
    return FALSE;
  frame->buffer = g_value_get_boxed (gst_structure_get_value (s, "buffer"));
  frame->caps = g_value_get_boxed (gst_structure_get_value (s, "caps"));
  return gst_structure_get_boolean (s, "repeated", &frame->repeated) &&
      frame->buffer && frame->caps;
}

gboolean
gst_cam_held_frame_answer (GstQuery *query, gboolean searching)
{
  if (searching)
    gst_structure_set (gst_query_writable_structure (query), "searching",
        G_TYPE_BOOLEAN, TRUE, NULL);
  return FALSE;
}
