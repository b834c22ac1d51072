/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/tvdsrc/gsttvdsideinput.h"

#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/tvdsrc/gsttvdsplitter.h"

struct _GstTvdSideInput
{
  GstElement *owner;
  GstElement *source;
  GstCamTvLayout layout;
  GstTvdSplitter *splitter;
};

static void
bind_properties (GstTvdSideInput *self)
{
  static const gchar *const own[] = { "name", "parent", "layout", "channel-map",
    NULL };
  guint count;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (self->owner), &count);

  for (guint i = 0; i < count; i++) {
    const gchar *name = specs[i]->name;
    g_auto (GValue) value = G_VALUE_INIT;

    if (!(specs[i]->flags & G_PARAM_WRITABLE) || g_strv_contains (own, name))
      continue;
    /* A picture control that was never set must stay so. */
    g_value_init (&value, specs[i]->value_type);
    g_object_get_property (G_OBJECT (self->owner), name, &value);
    g_object_bind_property (self->owner, name, self->source, name,
        g_param_value_defaults (specs[i], &value) ? G_BINDING_DEFAULT
                                                  : G_BINDING_SYNC_CREATE);
  }
}

GstTvdSideInput *
gst_tvd_side_input_new (GstElement *owner, guint input)
{
  GstTvdSideInput *self = g_new0 (GstTvdSideInput, 1);
  g_autofree gchar *name =
      g_strdup_printf ("%s-input%u", GST_OBJECT_NAME (owner), input);
  g_autofree gchar *map =
      g_strdup_printf ("%.*s1", (gint) (2 * input), "0,0,0,");
  g_autoptr (GstBus) bus = gst_bus_new ();

  self->owner = owner;
  self->source = gst_object_ref_sink (g_object_new (
      G_OBJECT_TYPE (owner), "name", name, "channel-map", map, NULL));
  self->layout.across = self->layout.down = self->layout.cells[input] = 1;
  self->splitter = gst_tvd_splitter_new (owner, self->source, &self->layout);
  bind_properties (self);
  gst_bus_set_sync_handler (bus, gst_cam_report_repost, owner, NULL);
  gst_element_set_bus (self->source, bus);
  return self;
}

void
gst_tvd_side_input_free (GstTvdSideInput *self)
{
  gst_element_set_state (self->source, GST_STATE_NULL);
  gst_tvd_splitter_free (self->splitter);
  gst_object_unref (self->source);
  g_free (self);
}

gboolean
gst_tvd_side_input_set_state (GstTvdSideInput *self, GstState state)
{
  g_autoptr (GstClock) clock = gst_element_get_clock (self->owner);

  gst_element_set_clock (self->source, clock);
  gst_element_set_base_time (
      self->source, gst_element_get_base_time (self->owner));
  return gst_element_set_state (self->source, state) !=
      GST_STATE_CHANGE_FAILURE;
}

void
gst_tvd_side_input_send_event (GstTvdSideInput *self, GstEvent *event)
{
  gst_element_send_event (self->source, gst_event_ref (event));
}
