/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <gst/cam/cam.h>
#include <gst/controller/controller.h>

static void
on_frame (G_GNUC_UNUSED GstElement *sink, GstBuffer *buffer,
    G_GNUC_UNUSED GstPad *pad, GstElement *ctrl)
{
  const GstCamFrameMeta *meta = gst_buffer_get_cam_frame_meta (buffer);

  g_print ("frame %" G_GUINT64_FORMAT ": %.0f us, gain %.2f\n", meta->sequence,
      meta->exposure_us, meta->gain);
  if (meta->sequence >= 50)
    g_object_set (ctrl, "max-exposure-time", 2000.0, NULL);
}

/* This is where an application would write to a sensor of its own. */
static void
on_exposure (G_GNUC_UNUSED GstElement *ctrl, gdouble exposure_us,
    G_GNUC_UNUSED gpointer data)
{
  g_print ("set exposure: %.0f us\n", exposure_us);
}

/* One stop brighter in the first second. */
static void
add_ramp (GstElement *ctrl)
{
  g_autoptr (GstControlSource) ramp = gst_interpolation_control_source_new ();
  GstTimedValueControlSource *points = GST_TIMED_VALUE_CONTROL_SOURCE (ramp);

  g_object_set (ramp, "mode", GST_INTERPOLATION_MODE_LINEAR, NULL);
  gst_timed_value_control_source_set (points, 0, 0);
  gst_timed_value_control_source_set (points, GST_SECOND, 1);
  gst_object_add_control_binding (GST_OBJECT (ctrl),
      gst_direct_control_binding_new_absolute (
          GST_OBJECT (ctrl), "exposure-value", ramp));
}

int
main (int argc, char **argv)
{
  g_autoptr (GstElement) pipeline = NULL, src = NULL, ctrl = NULL, sink = NULL;
  g_autoptr (GstMessage) end = NULL;
  g_autoptr (GError) error = NULL;

  gst_init (&argc, &argv);
  pipeline =
      gst_parse_launch ("camsrc name=src num-buffers=70 ! camctrl "
                        "name=ctrl ! fakesink name=sink signal-handoffs=true",
          &error);
  if (!error) {
    src = gst_bin_get_by_name (GST_BIN (pipeline), "src");
    ctrl = gst_bin_get_by_name (GST_BIN (pipeline), "ctrl");
    sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
    if (argc > 1)
      g_object_set (src, "device", argv[1], NULL);
    g_signal_connect (sink, "handoff", G_CALLBACK (on_frame), ctrl);
    g_signal_connect (ctrl, "set-exposure", G_CALLBACK (on_exposure), NULL);
    add_ramp (ctrl);

    gst_element_set_state (pipeline, GST_STATE_PLAYING);
    end = gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
        GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
    gst_element_set_state (pipeline, GST_STATE_NULL);
    if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR)
      gst_message_parse_error (end, &error, NULL);
  }
  if (error)
    g_printerr ("%s\n", error->message);
  return error ? 1 : 0;
}
