/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-camautosrc
 *
 * camsrc and camctrl as one source, with the properties of both. Its pictures
 * are upright.
 *
 * |[
 * gst-launch-1.0 camautosrc ! autovideosink
 * gst-launch-1.0 playbin uri=cam://
 * ]|
 */

/* It is a camsrc and no bin around one, so that whatever an application does
 * with a camsrc works here too. */

#include "ext/elements/camautosrc/gstcamautosrc.h"

#include "ext/elements/camautosrc/gstcamautoplug.h"
#include "ext/elements/camautosrc/gstcaminnerctrl.h"
#include "ext/elements/camautosrc/gstcampreset.h"
#include "ext/elements/camautosrc/gstcamturner.h"
#include "ext/elements/camautosrc/gstcamuri.h"
#include "gst/camctrl/gstcamctrlprops.h"

#define CTRL_KEY "gst-cam-inner-ctrl"

static gpointer parent_class;

/* NULL without the plugin camctrl; the element then does not start. */
static GstCamInnerCtrl *
get_ctrl (gpointer element)
{
  return g_object_get_data (element, CTRL_KEY);
}

static void
gst_cam_auto_src_set_property (GObject *object, G_GNUC_UNUSED guint id,
    const GValue *value, GParamSpec *pspec)
{
  gst_cam_preset_note (GST_ELEMENT (object), pspec->name);
  if (get_ctrl (object))
    gst_cam_inner_ctrl_set (get_ctrl (object), pspec->name, value);
}

static void
gst_cam_auto_src_get_property (
    GObject *object, G_GNUC_UNUSED guint id, GValue *value, GParamSpec *pspec)
{
  if (get_ctrl (object))
    gst_cam_inner_ctrl_get (get_ctrl (object), pspec->name, value);
  else
    g_param_value_set_default (pspec, value);
}

static void
gst_cam_auto_src_prop_given (
    GstCamBaseSrc *base, const GstCamProp *prop, const GValue *value)
{
  const gchar *changed = get_ctrl (base)
      ? gst_cam_inner_ctrl_yield_to_user (
            get_ctrl (base), prop->text.name, value)
      : NULL;

  gst_cam_preset_note (GST_ELEMENT (base), prop->text.name);
  if (changed)
    g_object_notify (G_OBJECT (base), changed);
}

static gboolean
gst_cam_auto_src_event (GstCamBaseSrc *base, GstPad *pad, GstEvent *event)
{
  if (get_ctrl (base))
    gst_cam_inner_ctrl_yield_to_event (get_ctrl (base), event);
  return GST_CAM_BASE_SRC_CLASS (parent_class)->event (base, pad, event);
}

static void
gst_cam_auto_src_af_trigger (GstElement *element)
{
  if (get_ctrl (element))
    gst_cam_inner_ctrl_trigger_af (get_ctrl (element));
}

/* Probes run in the order in which they are added. */
static void
gst_cam_auto_src_pad_added (GstElement *element, GstPad *pad)
{
  GST_ELEMENT_CLASS (parent_class)->pad_added (element, pad);
  if (get_ctrl (element))
    gst_cam_inner_ctrl_watch (get_ctrl (element), pad);
  gst_cam_turner_attach (GST_CAM_SRC (element), pad);
}

static GstStateChangeReturn
gst_cam_auto_src_change_state (GstElement *element, GstStateChange transition)
{
  GstStateChangeReturn result;

  if (transition == GST_STATE_CHANGE_NULL_TO_READY && !get_ctrl (element)) {
    GST_ELEMENT_ERROR (element, CORE, MISSING_PLUGIN,
        ("camautosrc needs the plugin camctrl, which is not installed."),
        (NULL));
    return GST_STATE_CHANGE_FAILURE;
  }
  if (transition == GST_STATE_CHANGE_NULL_TO_READY &&
      !gst_cam_autoplug_accepts (element))
    return GST_STATE_CHANGE_FAILURE;

  result = GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY)
    gst_cam_inner_ctrl_stop (get_ctrl (element));
  return result;
}

static void
gst_cam_auto_src_init (GTypeInstance *instance, G_GNUC_UNUSED gpointer klass)
{
  GstCamInnerCtrl *ctrl = gst_cam_inner_ctrl_new (GST_CAM_SRC (instance));

  if (ctrl)
    g_object_set_data_full (G_OBJECT (instance), CTRL_KEY, ctrl,
        (GDestroyNotify) gst_cam_inner_ctrl_free);
}

static void
gst_cam_auto_src_class_init (gpointer klass, G_GNUC_UNUSED gpointer data)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstCamBaseSrcClass *cam_class = GST_CAM_BASE_SRC_CLASS (klass);

  parent_class = g_type_class_peek_parent (klass);
  object_class->set_property = gst_cam_auto_src_set_property;
  object_class->get_property = gst_cam_auto_src_get_property;
  element_class->pad_added = gst_cam_auto_src_pad_added;
  element_class->change_state = gst_cam_auto_src_change_state;
  cam_class->event = gst_cam_auto_src_event;
  cam_class->prop_given = gst_cam_auto_src_prop_given;
  cam_class->turns = TRUE;

  /* One plugin cannot load another while it registers, so the table is linked
   * into both. */
  gst_cam_props_install (
      object_class, gst_cam_ctrl_props, gst_cam_ctrl_n_props, 1);

  /**
   * GstCamAutoSrc::af-trigger:
   *
   * Starts a new search for the focus, unless `af-mode` is `manual`.
   */
  g_signal_new_class_handler ("af-trigger", G_TYPE_FROM_CLASS (klass),
      G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION,
      G_CALLBACK (gst_cam_auto_src_af_trigger), NULL, NULL, NULL, G_TYPE_NONE,
      0);

  gst_element_class_set_static_metadata (element_class,
      "Automatic camera source", "Source/Video/Hardware",
      "Captures from a camera, with automatic exposure, white balance and "
      "focus",
      "The gst-plugins-cam project");
}

/* camsrc's struct is its own, so G_DEFINE_TYPE cannot know its size. */
static gpointer
register_type (G_GNUC_UNUSED gpointer data)
{
  const GInterfaceInfo uri = { gst_cam_uri_interface_init, NULL, NULL };
  const GInterfaceInfo preset = { gst_cam_preset_interface_init, NULL, NULL };
  GTypeQuery parent;
  GType type;

  g_type_query (GST_TYPE_CAM_SRC, &parent);
  type = g_type_register_static_simple (GST_TYPE_CAM_SRC, "GstCamAutoSrc",
      parent.class_size, gst_cam_auto_src_class_init, parent.instance_size,
      gst_cam_auto_src_init, 0);
  g_type_add_interface_static (type, GST_TYPE_URI_HANDLER, &uri);
  g_type_add_interface_static (type, GST_TYPE_PRESET, &preset);
  return GSIZE_TO_POINTER (type);
}

GType
gst_cam_auto_src_get_type (void)
{
  static GOnce once = G_ONCE_INIT;

  return GPOINTER_TO_SIZE (g_once (&once, register_type, NULL));
}
