/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtunechain.h"

/* Ends the walk through a pipeline with a loop. */
#define MAX_PADS 256

static GstPad *
first_sink_pad (GstElement *element)
{
  GstPad *pad;

  GST_OBJECT_LOCK (element);
  pad = element->sinkpads ? gst_object_ref (element->sinkpads->data) : NULL;
  GST_OBJECT_UNLOCK (element);
  return pad;
}

/* The next sink pad upstream of @pad, through the walls of bins. */
static GstPad *
step (GstPad *pad, GPtrArray *chain)
{
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);
  GstElement *element;

  if (peer && GST_IS_PROXY_PAD (peer))
    return (GstPad *) gst_proxy_pad_get_internal (GST_PROXY_PAD (peer));
  element = peer ? gst_pad_get_parent_element (peer) : NULL;
  if (!element)
    return NULL;
  g_ptr_array_insert (chain, 0, element);
  return first_sink_pad (element);
}

GPtrArray *
gst_cam_tune_chain_new (GstElement *element)
{
  GPtrArray *chain = g_ptr_array_new_with_free_func (gst_object_unref);
  g_autoptr (GstPad) pad = first_sink_pad (element);

  for (guint i = 0; pad && i < MAX_PADS; i++) {
    GstPad *next = step (pad, chain);

    gst_object_unref (pad);
    pad = next;
  }
  return chain;
}

const gchar *
gst_cam_tune_chain_factory (GstElement *element)
{
  GstElementFactory *factory = gst_element_get_factory (element);

  return factory ? GST_OBJECT_NAME (factory) : G_OBJECT_TYPE_NAME (element);
}

gboolean
gst_cam_tune_chain_is_camera (GstElement *element)
{
  static const gchar *const names[] = { "camsrc", "camautosrc", "tvdsrc",
    "camisp", "camctrl", NULL };

  return g_strv_contains (names, gst_cam_tune_chain_factory (element));
}

/* camautosrc stands aside for a camctrl. */
GstElement *
gst_cam_tune_chain_controller (GPtrArray *chain)
{
  GstElement *inner = NULL;

  for (guint i = 0; i < chain->len; i++) {
    const gchar *factory = gst_cam_tune_chain_factory (chain->pdata[i]);

    if (g_str_equal (factory, "camctrl"))
      return chain->pdata[i];
    if (g_str_equal (factory, "camautosrc"))
      inner = chain->pdata[i];
  }
  return inner;
}
