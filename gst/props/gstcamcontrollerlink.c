/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/props/gstcamcontrollerlink.h"

#define SEARCH_QUERY "GstCamFindController"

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

gboolean
gst_cam_controller_is_downstream (GstElement *element, gconstpointer controller)
{
  g_autoptr (GstQuery) query = gst_query_new_custom (GST_QUERY_CUSTOM,
      gst_structure_new (
          SEARCH_QUERY, "controller", G_TYPE_POINTER, controller, NULL));

  gst_element_foreach_src_pad (element, is_unanswered, query);
  return gst_structure_has_field (gst_query_get_structure (query), "found");
}

gboolean
gst_cam_controller_is_sought (GstElement *self, GstQuery *query)
{
  const GstStructure *s = gst_query_get_structure (query);
  gpointer controller;

  if (GST_QUERY_TYPE (query) != GST_QUERY_CUSTOM || !s ||
      !gst_structure_has_name (s, SEARCH_QUERY) ||
      !gst_structure_get (s, "controller", G_TYPE_POINTER, &controller, NULL) ||
      (controller && controller != self))
    return FALSE;
  gst_structure_set (gst_query_writable_structure (query), "found",
      G_TYPE_BOOLEAN, TRUE, NULL);
  return TRUE;
}
