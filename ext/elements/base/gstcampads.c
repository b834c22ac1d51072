/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/base/gstcampads.h"

#include <gst/base/gstbasesink.h>
#include <string.h>

#include "ext/io/gstcamlog.h"
#include "ext/platforms/gstcamcamera.h"

GstPad *
gst_cam_pads_request (GstElement *element, GstPadTemplate *templ,
    const gchar *name, G_GNUC_UNUSED const GstCaps *caps)
{
  g_autoptr (GstPad) model = gst_element_get_static_pad (element, "src");

  for (guint i = 0; i < GST_CAM_MAX_STREAMS; i++) {
    g_autofree gchar *free_name = g_strdup_printf ("src_%u", i);
    g_autoptr (GstPad) taken = gst_element_get_static_pad (element, free_name);
    GstPad *pad;

    if (taken ||
        (name && !g_str_equal (name, free_name) &&
            !g_str_equal (name, templ->name_template)))
      continue;

    pad = gst_pad_new_from_template (templ, free_name);
    gst_pad_set_query_function (pad, GST_PAD_QUERYFUNC (model));
    gst_pad_set_event_function (pad, GST_PAD_EVENTFUNC (model));
    return gst_element_add_pad (element, pad) ? pad : NULL;
  }
  return NULL;
}

static void
release_pad (GstElement *element, GstPad *pad)
{
  g_autoptr (GstPad) first = gst_element_get_static_pad (element, "src");

  gst_pad_set_active (pad, FALSE);
  gst_element_remove_pad (element, pad);
  if (first)
    gst_pad_mark_reconfigure (first);
}

void
gst_cam_pads_allow_requests (GstElementClass *klass, GstCaps *caps)
{
  klass->request_new_pad = gst_cam_pads_request;
  klass->release_pad = release_pad;
  gst_element_class_add_pad_template (klass,
      gst_pad_template_new ("src_%u", GST_PAD_SRC, GST_PAD_REQUEST, caps));
}

gboolean
gst_cam_pad_is_apart (GstPad *pad)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (pad));

  return GST_OBJECT_FLAG_IS_SET (pad, GST_CAM_PAD_FLAG_APART);
}

static gboolean
add_if_linked (G_GNUC_UNUSED GstElement *element, GstPad *pad, gpointer pads)
{
  if (!gst_cam_pad_is_apart (pad) && gst_pad_is_linked (pad))
    g_ptr_array_add (pads, gst_object_ref (pad));
  return TRUE;
}

static gint
compare_names (gconstpointer a, gconstpointer b)
{
  return g_strcmp0 (GST_OBJECT_NAME (*(GstPad *const *) a),
      GST_OBJECT_NAME (*(GstPad *const *) b));
}

GPtrArray *
gst_cam_pads_list_linked (GstElement *element)
{
  GPtrArray *pads = g_ptr_array_new_with_free_func (gst_object_unref);

  gst_element_foreach_src_pad (element, add_if_linked, pads);
  if (pads->len == 0)
    g_ptr_array_add (pads, gst_element_get_static_pad (element, "src"));
  g_ptr_array_sort (pads, compare_names);
  return pads;
}

static gboolean
check_reconfigure (G_GNUC_UNUSED GstElement *element, GstPad *pad, gpointer any)
{
  *(gboolean *) any |=
      !gst_cam_pad_is_apart (pad) && gst_pad_check_reconfigure (pad);
  return TRUE;
}

gboolean
gst_cam_pads_check_reconfigure (GstElement *element)
{
  gboolean any = FALSE;

  gst_element_foreach_src_pad (element, check_reconfigure, &any);
  return any;
}

gboolean
gst_cam_pads_need_reconfigure (GstElement *element)
{
  g_autoptr (GPtrArray) pads = gst_cam_pads_list_linked (element);

  for (guint i = 0; i < pads->len; i++) {
    if (gst_pad_needs_reconfigure (pads->pdata[i]))
      return TRUE;
  }
  return FALSE;
}

typedef struct
{
  gboolean (*matches) (GstElement *element);
  gboolean found;
} Search;

static gboolean
look_downstream (GstPad *pad, gpointer data)
{
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);
  g_autoptr (GstElement) element =
      peer ? gst_pad_get_parent_element (peer) : NULL;
  Search *search = data;

  if (element && search->matches (element))
    search->found = TRUE;
  else if (peer)
    gst_pad_forward (peer, look_downstream, search);
  return search->found;
}

static gboolean
is_muxer (GstElement *element)
{
  const gchar *klass = gst_element_class_get_metadata (
      GST_ELEMENT_GET_CLASS (element), GST_ELEMENT_METADATA_KLASS);

  return klass && strstr (klass, "Muxer");
}

static gboolean
is_async_sink (GstElement *element)
{
  return GST_IS_BASE_SINK (element) &&
      gst_base_sink_is_async_enabled (GST_BASE_SINK (element));
}

gboolean
gst_cam_pad_awaits_preroll (GstPad *pad)
{
  return look_downstream (pad, &(Search){ is_async_sink, FALSE });
}

/* The segment goes out with the first buffer. */
GstCaps *
gst_cam_pad_get_used_caps (GstPad *pad)
{
  g_autoptr (GstEvent) segment =
      gst_pad_get_sticky_event (pad, GST_EVENT_SEGMENT, 0);

  return segment ? gst_pad_get_current_caps (pad) : NULL;
}

GstCaps *
gst_cam_pad_get_held_caps (GstPad *pad)
{
  g_autoptr (GstCaps) used = gst_cam_pad_get_used_caps (pad);
  g_autoptr (GstCaps) common = NULL;

  if (!used || !look_downstream (pad, &(Search){ is_muxer, FALSE }))
    return NULL;
  common = gst_pad_peer_query_caps (pad, used);
  return gst_caps_is_empty (common) ? NULL : g_steal_pointer (&used);
}

GstCaps *
gst_cam_pad_query_wanted_caps (GstPad *pad)
{
  GstCaps *held = gst_cam_pad_get_held_caps (pad);
  GstCaps *wanted = held ? held : gst_pad_peer_query_caps (pad, NULL);

  if (held)
    GST_CAM_INFO (
        NEGOTIATE, "%s keeps its caps for a muxer", GST_OBJECT_NAME (pad));
  GST_CAM_DEBUG (
      NEGOTIATE, "%s takes %" GST_PTR_FORMAT, GST_OBJECT_NAME (pad), wanted);
  return wanted;
}

/* The push fails only while downstream is flushing, and the event is sticky. */
gboolean
gst_cam_pad_has_file_per_buffer (GstPad *pad)
{
  g_autoptr (GstQuery) query = gst_query_new_uri ();
  g_autofree gchar *uri = NULL;

  if (gst_pad_peer_query (pad, query))
    gst_query_parse_uri (query, &uri);
  /* Some versions misspell the scheme. */
  return uri &&
      (g_str_has_prefix (uri, "multifile:") ||
          g_str_has_prefix (uri, "multifle:"));
}

void
gst_cam_pad_set_caps (GstPad *pad, GstCaps *caps)
{
  g_autoptr (GstCaps) current = gst_pad_get_current_caps (pad);

  if (!current || !gst_caps_is_equal (current, caps))
    gst_pad_push_event (pad, gst_event_new_caps (caps));
}

static gboolean
deactivate_if_requested (
    G_GNUC_UNUSED GstElement *element, GstPad *pad, G_GNUC_UNUSED gpointer data)
{
  if (!g_str_equal (GST_OBJECT_NAME (pad), "src"))
    gst_pad_set_active (pad, FALSE);
  return TRUE;
}

void
gst_cam_pads_deactivate_requested (GstElement *element)
{
  gst_element_foreach_src_pad (element, deactivate_if_requested, NULL);
}
