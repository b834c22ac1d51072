/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A program that knows only a release's headers, linked to today's libgstcam.
 * It runs a pipeline to its end and prints, as a GstStructure a line, the
 * messages, the "stats" of the element "src", and the caps and meta of the last
 * frame in the fakesink "sink". With no pipeline it prints a control event. */

#include <gst/cam/cam.h>

#define PUT(s, object, field) \
  gst_structure_set (s, #field, G_TYPE_DOUBLE, (gdouble) (object)->field, NULL)
#define PUT_ARRAY(s, object, field) \
  put_array (s, #field, (const gdouble *) (object)->field, \
      sizeof ((object)->field) / sizeof (gdouble))

static void
print (const GstStructure *s)
{
  g_autofree gchar *text = gst_structure_to_string (s);

  g_print ("%s\n", text);
}

/* As a JSON list, without the zeros at its end. */
static void
put_array (GstStructure *s, const gchar *name, const gdouble *values, gsize n)
{
  g_autoptr (GString) text = g_string_new ("[");

  while (n > 0 && values[n - 1] == 0)
    n--;
  for (gsize i = 0; i < n; i++)
    g_string_append_printf (text, "%s%.9g", i > 0 ? "," : "", values[i]);
  g_string_append_c (text, ']');
  gst_structure_set (s, name, G_TYPE_STRING, text->str, NULL);
}

static void
print_guide (const GstCamGuide *guide)
{
  g_autoptr (GstStructure) s = gst_structure_new_empty ("guide");

  PUT (s, guide, ae.n_targets);
  PUT (s, guide, ae.n_steps);
  PUT_ARRAY (s, guide, ae.targets);
  PUT_ARRAY (s, guide, ae.steps);
  PUT (s, guide, ae.tolerance);
  PUT_ARRAY (s, guide, ae.exposure_us);
  PUT_ARRAY (s, guide, ae.gain);
  PUT_ARRAY (s, guide, ae.window);
  PUT (s, guide, ae.metering);
  PUT (s, guide, ae.constraint);
  PUT (s, guide, awb.n_illuminants);
  PUT (s, guide, awb.n_priors);
  PUT_ARRAY (s, guide, awb.illuminants);
  PUT_ARRAY (s, guide, awb.priors);
  PUT_ARRAY (s, guide, awb.off_curve);
  PUT_ARRAY (s, guide, awb.modes);
  PUT_ARRAY (s, guide, awb.red_range);
  PUT_ARRAY (s, guide, awb.blue_range);
  PUT_ARRAY (s, guide, awb.window);
  PUT (s, guide, lux_scale);
  print (s);
}

static void
print_frame (GstSample *sample)
{
  const GstCamFrameMeta *meta =
      gst_buffer_get_cam_frame_meta (gst_sample_get_buffer (sample));
  g_autoptr (GstStructure) s = gst_structure_new_empty ("meta");

  print (gst_caps_get_structure (gst_sample_get_caps (sample), 0));
  if (!meta)
    return;

  PUT (s, meta, exposure_us);
  PUT (s, meta, gain);
  PUT (s, meta, red_gain);
  PUT (s, meta, blue_gain);
  PUT (s, meta, black_level);
  PUT (s, meta, limits.min_exposure_us);
  PUT (s, meta, limits.max_exposure_us);
  PUT (s, meta, limits.exposure_step_us);
  PUT (s, meta, limits.min_gain);
  PUT (s, meta, limits.max_gain);
  PUT (s, meta, limits.delay);
  PUT (s, meta, limits.readout_us);
  print (s);
  if (meta->guide)
    print_guide (meta->guide);
}

static void
print_results (GstBin *pipeline)
{
  g_autoptr (GstElement) src = gst_bin_get_by_name (pipeline, "src");
  g_autoptr (GstElement) sink = gst_bin_get_by_name (pipeline, "sink");
  g_autoptr (GstStructure) stats = NULL;
  g_autoptr (GstSample) sample = NULL;

  if (src)
    g_object_get (src, "stats", &stats, NULL);
  if (stats)
    print (stats);
  if (sink)
    g_object_get (sink, "last-sample", &sample, NULL);
  if (sample)
    print_frame (sample);
}

static void
print_error (GstMessage *message)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GstStructure) s = NULL;
  const GstStructure *details = NULL;

  gst_message_parse_error (message, &error, NULL);
  gst_message_parse_error_details (message, &details);
  s = details ? gst_structure_copy (details)
              : gst_structure_new_empty ("error");
  gst_structure_set_name (s, "error");
  gst_structure_set (s, "domain", G_TYPE_STRING,
      g_quark_to_string (error->domain), "code", G_TYPE_INT, error->code, NULL);
  print (s);
  g_printerr ("%s\n", error->message);
}

static void
run (GstElement *pipeline)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  GstMessageType type;

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  do {
    g_autoptr (GstMessage) message =
        gst_bus_timed_pop_filtered (bus, GST_CLOCK_TIME_NONE,
            GST_MESSAGE_ELEMENT | GST_MESSAGE_ERROR | GST_MESSAGE_EOS);

    type = GST_MESSAGE_TYPE (message);
    if (type == GST_MESSAGE_ELEMENT)
      print (gst_message_get_structure (message));
    else if (type == GST_MESSAGE_ERROR)
      print_error (message);
    else
      print_results (GST_BIN (pipeline));
  } while (type == GST_MESSAGE_ELEMENT);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}

static void
print_control_event (void)
{
  const GstCamControl control = {
    .set = GST_CAM_CONTROL_EXPOSURE | GST_CAM_CONTROL_GAIN |
        GST_CAM_CONTROL_DIGITAL_GAIN | GST_CAM_CONTROL_WHITE_BALANCE |
        GST_CAM_CONTROL_LENS,
    .release = GST_CAM_CONTROL_GAIN,
    .exposure_us = 1000,
    .gain = 2,
    .digital_gain = 3,
    .red_gain = 4,
    .blue_gain = 5,
    .color_temperature = 6000,
    .exposure_ratio = 7,
    .lens_position = 0.5,
  };
  g_autoptr (GstEvent) event = gst_cam_event_new_control (&control);
  g_autoptr (GstStructure) s = gst_structure_new (
      "event", "type", G_TYPE_STRING, GST_EVENT_TYPE_NAME (event), NULL);
  GstCamControl parsed = { 0 };

  print (gst_event_get_structure (event));
  gst_cam_event_parse_control (event, &parsed);
  PUT (s, &parsed, set);
  PUT (s, &parsed, release);
  print (s);
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GstElement) pipeline = NULL;

  gst_init (NULL, NULL);
  if (argc < 2) {
    print_control_event ();
    return 0;
  }

  pipeline = gst_parse_launch (argv[1], &error);
  if (error) {
    g_printerr ("%s\n", error->message);
    return 1;
  }
  run (pipeline);
  return 0;
}
