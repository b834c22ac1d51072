/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/afloop.h"

#include <math.h>

TestAfResult
test_af_watch (TestRun *run, guint count)
{
  TestAfResult result = { .frames = G_MAXUINT };
  guint frame = 0;

  gst_sample_unref (test_run_take (run, count - 1));
  g_mutex_lock (&run->lock);
  for (guint i = 0; i < run->messages->len && frame < count; i++) {
    const GstStructure *s = gst_message_get_structure (run->messages->pdata[i]);
    const gchar *state;
    gdouble position = -1;

    if (!s || !gst_structure_has_name (s, "camctrl"))
      continue;
    state = gst_structure_get_string (s, "af-state");
    gst_structure_get_double (s, "lens-position", &position);
    if (result.frames != G_MAXUINT)
      result.later_moves += position != result.position;
    else if (!g_str_equal (state, "searching"))
      result.frames = frame;
    frame++;
    result.position = position;
    result.converged = g_str_equal (state, "converged");
  }
  g_mutex_unlock (&run->lock);
  return result;
}

/* The energy of the steps between pixels of one colour, in both directions. */
static gdouble
measure_sharpness (gdouble focus, gdouble position)
{
  g_autoptr (TestRun) run = test_run_new (TEST_AF_SOURCE
      ",noise=0,focus=%f exposure-time=6000 gain=1 lens-position=%f ! "
      "video/x-bayer,format=rggb,width=640,height=480" TEST_SINK,
      focus, position);
  g_autoptr (GstSample) sample = test_run_take (run, 0);
  gdouble sum = 0;
  GstMapInfo map;
  gsize stride;

  fail_unless (
      gst_buffer_map (gst_sample_get_buffer (sample), &map, GST_MAP_READ));
  stride = map.size / 480;
  for (gsize y = 0; y < 478; y++) {
    for (const guint8 *p = map.data + y * stride, *end = p + 638; p < end; p++)
      sum += (p[2] - *p) * (p[2] - *p) +
          (p[2 * stride] - *p) * (p[2 * stride] - *p);
  }
  gst_buffer_unmap (gst_sample_get_buffer (sample), &map);
  return sum;
}

TestAfResult
test_af_play_case (guint32 seed, guint count, gdouble *sharpness)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (seed);
  gdouble focus = g_rand_double (rand);
  gdouble lux = 20 * pow (50, g_rand_double (rand));
  TestRun *run = test_run_new (TEST_AF_SOURCE
      ",focus=%f,lux=%f,seed=%u ! "
      "video/x-%s,width=640,height=480,framerate=30/1" TEST_AF_CTRL
      "af-mode=continuous" TEST_SINK,
      focus, lux, seed, seed % 2 ? "bayer" : "raw");
  TestAfResult result;

  result = test_af_watch (run, count);
  test_run_free (run);

  *sharpness = measure_sharpness (focus, result.position) /
      measure_sharpness (focus, focus);
  GST_INFO ("focus %.3f, %.0f lux: at %.3f after %u frames, sharpness %.3f",
      focus, lux, result.position, result.frames, *sharpness);
  return result;
}
