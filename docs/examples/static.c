/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the pipeline in its argument with the plugins of a static build. */

#include <gst/gst.h>

GST_PLUGIN_STATIC_DECLARE (cam);
GST_PLUGIN_STATIC_DECLARE (camctrl);

int
main (int argc, char **argv)
{
  g_autoptr (GstElement) pipeline = NULL;
  g_autoptr (GstMessage) message = NULL;

  gst_init (&argc, &argv);
  GST_PLUGIN_STATIC_REGISTER (cam);
  GST_PLUGIN_STATIC_REGISTER (camctrl);

  if (argc == 2)
    pipeline = gst_parse_launch_full (
        argv[1], NULL, GST_PARSE_FLAG_FATAL_ERRORS, NULL);
  if (!pipeline)
    return 2;

  gst_object_ref_sink (pipeline);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  message = gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline),
      GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return GST_MESSAGE_TYPE (message) != GST_MESSAGE_EOS;
}
