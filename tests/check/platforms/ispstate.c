/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A tuning and the properties mean the same on the software ISP and the K510's.
 */

#include "ext/platforms/k510/gstcamk510isp.h"
#include "tests/support/k510board.h"
#include "tests/support/rows.h"

#define K510_FILE(blocks) "{'isp_core': {" blocks "}}"
#define STRT(gain) \
  K510_FILE ("'post_ctl': {'strt': {'strt_en': 1, 'strt_gain': " #gain "}}")
#define BLC(ratio) \
  K510_FILE ("'blc': {'blc_en': 1, 'blc_offset': 256, 'blc_ratio': " #ratio "}")
#define CTRST(gain) \
  K510_FILE ("'post_ctl': {'ctrst': {'ctrst_en': 1, 'ctrst_gain': " #gain "}" \
             "}")
#define LUMA(gain) \
  K510_FILE ("'post_ctl': {'luma': {'luma_en': 1, 'luma_gain': " #gain "}}")

static const TestText isps[] = {
  { "software", "sim,realtime=0,noise=0 sensor-mode=640x480 gain=1" },
  { "k510", BOARD ",noise=0" },
};

/* The first picture; @file has ' for ". */
static GstSample *
take (const gchar *device, const gchar *file, const gchar *properties)
{
  g_autofree gchar *path = test_write_json ("t.json", file);
  g_autoptr (TestRun) run =
      test_run_new ("camsrc device=%s" MANUAL " isp-config=%s %s ! " SMALL
                    ",format=NV12" TEST_SINK,
          device, path, properties);
  GstSample *sample = test_run_take (run, 0);

  test_run_assert_quiet (run);
  test_remove_file (path);
  return sample;
}

/* Of luma and chroma, in codes. */
static gint
largest_difference (GstSample *a, GstSample *b)
{
  gint largest = 0;

  for (gint component = 0; component < 3; component++) {
    for (gint y = 8; y < 180; y += 12) {
      for (gint x = 8; x < 320; x += 12) {
        const gint difference = test_sample_code (a, x, y, component) -
            test_sample_code (b, x, y, component);

        largest = MAX (largest, ABS (difference));
      }
    }
  }
  return largest;
}

/* @properties over @file give what @same gives alone, and not what @file does.
 */
static const struct
{
  const gchar *name, *file, *properties, *same;
} overrides[] = {
  { "saturation=1", STRT (220), "saturation=1", STRT (128) },
  { "saturation=0.5", STRT (220), "saturation=0.5", STRT (64) },
  { "contrast=1", CTRST (180), "contrast=1", CTRST (128) },
  { "brightness=0", LUMA (160), "brightness=0", LUMA (128) },
  { "digital-gain=1", BLC (480), "digital-gain=1", BLC (273) },
  { "our key in isp-params", STRT (220), "isp-params=p,saturation=1",
      STRT (128) },
  { "property over isp-params", STRT (64),
      "isp-params=p,strt_gain=220 saturation=1", STRT (128) },
  { "our format", "{'version': 1, 'saturation': 1.75}", "saturation=1",
      STRT (128) },
};

GST_START_TEST (test_a_property_that_is_set_wins)
{
  const gchar *device = TEST_ROW (isps).value;
  g_autoptr (GstSample) alone = take (device, TEST_ROW (overrides).file, "");
  g_autoptr (GstSample) set =
      take (device, TEST_ROW (overrides).file, TEST_ROW (overrides).properties);
  g_autoptr (GstSample) same = take (device, TEST_ROW (overrides).same, "");

  assert_near (largest_difference (set, same), 0, 1);
  fail_unless (largest_difference (set, alone) > 8);
}
GST_END_TEST;

GST_START_TEST (test_formats_agree)
{
  g_autoptr (GstSample) ours =
      take (TEST_ROW (isps).value, "{'version': 1, 'saturation': 1.5}", "");
  g_autoptr (GstSample) theirs = take (TEST_ROW (isps).value, STRT (192), "");

  assert_equals_int (largest_difference (ours, theirs), 0);
}
GST_END_TEST;

/* The documented scale: the K510's own look is not lost by a small change. */
GST_START_TEST (test_k510_scales_its_default)
{
  g_autoptr (GstSample) half =
      take (isps[1].value, "{'version': 1}", "saturation=0.5");
  g_autoptr (GstSample) same = take (isps[1].value, STRT (110), "");

  assert_equals_int (largest_difference (half, same), 0);
}
GST_END_TEST;

GST_START_TEST (test_k510_names_what_it_leaves_out)
{
  g_autoptr (TestRun) run = test_run_new (
      SOURCE " isp-params=p,hue=0.5 num-buffers=3 ! " SMALL " ! fakesink");

  test_run_to_eos (run);
  assert_equals_int (
      test_run_count (run, GST_MESSAGE_WARNING, "tuning's hue"), 1);
}
GST_END_TEST;

static gdouble
annotated_gain (GstCamK510Isp *isp, guint64 sequence)
{
  GstCamFrameMeta meta = { .sequence = sequence };

  gst_cam_k510_isp_annotate (isp, &meta);
  return meta.digital_gain;
}

/* With a controller's white balance, no device is asked. */
GST_START_TEST (test_k510_annotates_the_given_frame)
{
  GstCamK510Isp isp = { .tuning.external_awb = TRUE };
  const GstCamFrame frame = { 0 };

  isp.tuning.state.settings.digital_gain = 1.25;
  gst_cam_k510_isp_inspect (&isp, 10, &frame);
  isp.tuning.state.settings.digital_gain = 1.5;
  gst_cam_k510_isp_inspect (&isp, 11, &frame);

  assert_near (annotated_gain (&isp, 10), 1.25, 0);
  assert_near (annotated_gain (&isp, 11), 1.5, 0);
  assert_near (annotated_gain (&isp, 10 + GST_CAM_K510_N_RECORDS), 0, 0);
}
GST_END_TEST;

static Suite *
ispstate_suite (void)
{
  Suite *suite = suite_create ("ispstate");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_a_property_that_is_set_wins, TEST_TABLE (isps),
      TEST_TABLE (overrides));
  test_add_rows (tcase, test_formats_agree, TEST_TABLE (isps));
  tcase_add_test (tcase, test_k510_scales_its_default);
  tcase_add_test (tcase, test_k510_names_what_it_leaves_out);
  tcase_add_test (tcase, test_k510_annotates_the_given_frame);
  return suite;
}

GST_CHECK_MAIN (ispstate)
