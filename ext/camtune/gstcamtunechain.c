/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtunechain.h"

#include <string.h>

#include "ext/camtune/gstcamtunepicture.h"
#include "ext/camtune/gstcamtunetext.h"

/* Ends the walk through a pipeline with a loop. */
#define MAX_PADS 256
#define RAW_PATIENCE (5 * G_TIME_SPAN_SECOND)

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

const GstCamTuningSource *
gst_cam_tune_chain_tuning (GstElement *element)
{
  return g_object_get_data (G_OBJECT (element), GST_CAM_TUNING_SOURCE_KEY);
}

static GstCamIspTap *
tap_of (GstElement *element)
{
  return g_object_get_data (G_OBJECT (element), GST_CAM_ISP_TAP_KEY);
}

gboolean
gst_cam_tune_chain_report (GstElement *element, GstCamIspReport *report)
{
  GstCamIspTap *tap = tap_of (element);

  return tap && tap->get_report (tap, report);
}

GstElement *
gst_cam_tune_chain_developer (GPtrArray *chain, GstCamIspReport *report)
{
  for (guint i = chain->len; i-- > 0;) {
    if (gst_cam_tune_chain_report (chain->pdata[i], report) && report->software)
      return chain->pdata[i];
  }
  return NULL;
}

/* Those with which the frames for @tuner leave @element. */
static GstCaps *
find_caps_from (GstElement *element, GstElement *tuner)
{
  g_autoptr (GPtrArray) chain =
      g_ptr_array_new_with_free_func (gst_object_unref);
  g_autoptr (GstPad) pad = first_sink_pad (tuner);

  for (guint i = 0; pad && i < MAX_PADS; i++) {
    g_autoptr (GstPad) sink = g_steal_pointer (&pad);

    pad = step (sink, chain);
    if (chain->len && chain->pdata[0] == element)
      return gst_pad_get_current_caps (sink);
  }
  return NULL;
}

GstCamIspRect
gst_cam_tune_chain_shown_part (
    GstElement *developer, GstElement *tuner, const GstCamIspReport *report)
{
  g_autoptr (GstCaps) caps = find_caps_from (developer, tuner);
  const gdouble *window = report->window.size;
  GstCamIspRect part = { .size = { 1, 1 } };
  gint size[2];

  if (!gst_cam_tune_picture_get_size (caps, size))
    return part;
  if (gst_cam_tune_chain_turn (developer).transposed)
    memcpy (size, (const gint[]){ size[1], size[0] }, sizeof size);
  for (guint i = 0; i < 2; i++) {
    part.size[i] =
        MIN (window[0] / size[0], window[1] / size[1]) * size[i] / window[i];
    /* The window is rounded to whole cells. */
    if (part.size[i] > 0.98)
      part.size[i] = 1;
    part.origin[i] = (1 - part.size[i]) / 2;
  }
  return part;
}

GstCamTapTurn
gst_cam_tune_chain_turn (GstElement *source)
{
  GstCamIspTap *tap = tap_of (source);

  return tap ? tap->get_turn (tap) : (GstCamTapTurn){ 0 };
}

/* A structure, or its text. What cannot be read counts as a mask. */
static gboolean
is_mask (const GValue *box)
{
  g_autofree gchar *text = gst_cam_tune_text_of (box);
  g_autoptr (GstStructure) s = text && g_ascii_isalpha (text[0])
      ? gst_structure_from_string (text, NULL)
      : NULL;
  gboolean fill = !s || gst_structure_has_field (s, "fill");

  if (s)
    gst_structure_get_boolean (s, "fill", &fill);
  return fill;
}

gboolean
gst_cam_tune_chain_has_mask (GPtrArray *chain)
{
  g_auto (GValue) boxes = G_VALUE_INIT;

  if (!chain->len || !gst_cam_tune_chain_is_camera (chain->pdata[0]) ||
      !g_object_class_find_property (
          G_OBJECT_GET_CLASS (chain->pdata[0]), "boxes"))
    return FALSE;
  g_object_get_property (
      chain->pdata[0], "boxes", g_value_init (&boxes, GST_TYPE_ARRAY));
  for (guint i = 0; i < gst_value_array_get_size (&boxes); i++) {
    if (is_mask (gst_value_array_get_value (&boxes, i)))
      return TRUE;
  }
  return FALSE;
}

GstSample *
gst_cam_tune_chain_take_raw (GstElement *developer, GError **error)
{
  GstCamIspTap *tap = tap_of (developer);
  GstSample *raw = tap->take_raw (tap, RAW_PATIENCE);

  if (!raw)
    g_set_error_literal (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ,
        "No frame has come from the camera.");
  return raw;
}
