/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* In which frame a sensor's settings are written, and which frame they make. */

#include "ext/sensor/gstcamschedule.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define EXPOSURE GST_CAM_SLOT_EXPOSURE
#define GAIN GST_CAM_SLOT_GAIN
#define N_FRAMES 6

typedef struct
{
  guint exposure;
  guint gain;
} Delays;

typedef struct
{
  guint frame;
  gdouble exposure;
  gdouble gain;
} Request;

/* The sensor starts at exposure 10 and gain 1, and takes whole numbers. */
/* clang-format off */
static const struct
{
  const gchar *name;
  Delays delays;
  Request requests[4];
  /* A frame that the writer sleeps through, or 0. */
  guint missed;
  /* Expected: "FRAME:SETTING=VALUE", and what makes each frame. */
  const gchar *writes;
  gdouble exposures[N_FRAMES];
  gdouble gains[N_FRAMES];
} stories[] = {
  { "the slower exposure is written first", { .exposure = 2, .gain = 1 },
    .requests = { { 1, 20, 2 } },
    .writes = "1:exposure=20 2:gain=2",
    .exposures = { 10, 10, 10, 20, 20, 20 }, .gains = { 1, 1, 1, 2, 2, 2 } },
  { "the slower gain is written first", { .exposure = 1, .gain = 3 },
    .requests = { { 1, 20, 2 } },
    .writes = "1:gain=2 3:exposure=20",
    .exposures = { 10, 10, 10, 10, 20, 20 }, .gains = { 1, 1, 1, 1, 2, 2 } },
  { "without delays a request makes its own frame", { 0 },
    .requests = { { 1, 20, 2 } },
    .writes = "1:exposure=20 1:gain=2",
    .exposures = { 10, 20, 20, 20, 20, 20 }, .gains = { 1, 2, 2, 2, 2, 2 } },
  { "gain alone does not wait for exposure", { .exposure = 2, .gain = 1 },
    .requests = { { 1, 10, 2 } },
    .writes = "1:gain=2",
    .exposures = { 10, 10, 10, 10, 10, 10 }, .gains = { 1, 1, 2, 2, 2, 2 } },
  { "no change, no write", { .exposure = 2, .gain = 1 },
    .requests = { { 1, 10, 1 } },
    .writes = "",
    .exposures = { 10, 10, 10, 10, 10, 10 }, .gains = { 1, 1, 1, 1, 1, 1 } },
  { "a request in each frame", { .exposure = 2, .gain = 1 },
    .requests = { { 1, 20, 2 }, { 2, 30, 3 } },
    .writes = "1:exposure=20 2:exposure=30 2:gain=2 3:gain=3",
    .exposures = { 10, 10, 10, 20, 30, 30 }, .gains = { 1, 1, 1, 2, 3, 3 } },
  { "the last request of a frame wins", { .exposure = 2, .gain = 1 },
    .requests = { { 1, 20, 2 }, { 1, 30, 3 } },
    .writes = "1:exposure=30 2:gain=3",
    .exposures = { 10, 10, 10, 30, 30, 30 }, .gains = { 1, 1, 1, 3, 3, 3 } },
  { "gain does not overtake an earlier request", { .exposure = 3, .gain = 1 },
    .requests = { { 1, 20, 1 }, { 2, 20, 2 } },
    .writes = "1:exposure=20 3:gain=2",
    .exposures = { 10, 10, 10, 10, 20, 20 }, .gains = { 1, 1, 1, 1, 2, 2 } },
  { "a late write is told as it happened", { .exposure = 2, .gain = 1 },
    .requests = { { 1, 20, 2 } }, .missed = 2,
    .writes = "1:exposure=20 3:gain=2",
    .exposures = { 10, 10, 10, 20, 20, 20 }, .gains = { 1, 1, 1, 1, 2, 2 } },
  { "of two overdue writes the newer is made", { .exposure = 2, .gain = 1 },
    .requests = { { 1, 10, 2 }, { 2, 10, 3 } }, .missed = 1,
    .writes = "2:gain=3",
    .exposures = { 10, 10, 10, 10, 10, 10 }, .gains = { 1, 1, 1, 3, 3, 3 } },
  { "frames have what the sensor took", { .exposure = 2, .gain = 1 },
    .requests = { { 1, 20.5, 1 }, { 2, 20.5, 1 } },
    .writes = "1:exposure=20.5",
    .exposures = { 10, 10, 10, 20, 20, 20 }, .gains = { 1, 1, 1, 1, 1, 1 } },
};
/* clang-format on */

static void
start (GstCamSchedule *schedule, Delays delays)
{
  const guint frames[GST_CAM_N_SLOTS] = {
    [EXPOSURE] = delays.exposure, [GAIN] = delays.gain
  };
  const gdouble values[GST_CAM_N_SLOTS] = { [EXPOSURE] = 10, [GAIN] = 1 };

  gst_cam_schedule_init (schedule, frames, values, values);
}

static void
request (GstCamSchedule *schedule, Request wish)
{
  const gdouble values[GST_CAM_N_SLOTS] = {
    [EXPOSURE] = wish.exposure, [GAIN] = wish.gain
  };

  gst_cam_schedule_request (schedule, wish.frame, values);
}

static void
write_due (GstCamSchedule *schedule, guint frame, GString *writes)
{
  for (GstCamSlot slot = 0; slot < GST_CAM_N_SLOTS; slot++) {
    gdouble value;

    if (!gst_cam_schedule_take_due (schedule, slot, frame, &value))
      continue;
    fail_unless (slot == EXPOSURE || slot == GAIN);
    gst_cam_schedule_written (schedule, slot, frame, (gint) value);
    g_string_append_printf (writes, "%s%u:%s=%g", writes->len ? " " : "", frame,
        slot == GAIN ? "gain" : "exposure", value);
  }
}

GST_START_TEST (test_story)
{
  g_autoptr (GString) writes = g_string_new (NULL);
  const Request *next = TEST_ROW (stories).requests;
  GstCamSchedule schedule;

  start (&schedule, TEST_ROW (stories).delays);
  for (guint frame = 1; frame < N_FRAMES; frame++) {
    while (next->frame == frame)
      request (&schedule, *next++);
    if (frame != TEST_ROW (stories).missed)
      write_due (&schedule, frame, writes);
  }

  fail_unless_equals_string (writes->str, TEST_ROW (stories).writes);
  for (guint frame = 0; frame < N_FRAMES; frame++) {
    assert_near (gst_cam_schedule_value_at (&schedule, EXPOSURE, frame),
        TEST_ROW (stories).exposures[frame], 0);
    assert_near (gst_cam_schedule_value_at (&schedule, GAIN, frame),
        TEST_ROW (stories).gains[frame], 0);
  }
}
GST_END_TEST;

GST_START_TEST (test_pending_until_the_last_write)
{
  g_autoptr (GString) writes = g_string_new (NULL);
  GstCamSchedule schedule;

  start (&schedule, (Delays){ .exposure = 2, .gain = 1 });
  fail_if (gst_cam_schedule_is_pending (&schedule));
  request (&schedule, (Request){ .frame = 1, .exposure = 20, .gain = 2 });
  write_due (&schedule, 1, writes);
  fail_unless (gst_cam_schedule_is_pending (&schedule));
  write_due (&schedule, 2, writes);
  fail_if (gst_cam_schedule_is_pending (&schedule));
}
GST_END_TEST;

/* Frames are looked up when they leave the driver's queue, of 32 at most. */
GST_START_TEST (test_long_run_remembers_queued_frames)
{
  g_autoptr (GString) writes = g_string_new (NULL);
  GstCamSchedule schedule;

  start (&schedule, (Delays){ .exposure = 2, .gain = 1 });
  for (guint frame = 1; frame < 4 * GST_CAM_SCHEDULE_DEPTH; frame++) {
    request (&schedule, (Request){ frame, 100 + frame, 1000 + frame });
    write_due (&schedule, frame, writes);
    for (guint old = MAX (frame, 35) - 32; old <= frame; old++) {
      assert_near (
          gst_cam_schedule_value_at (&schedule, EXPOSURE, old), 98 + old, 0);
      assert_near (
          gst_cam_schedule_value_at (&schedule, GAIN, old), 998 + old, 0);
    }
  }
}
GST_END_TEST;

static Suite *
schedule_suite (void)
{
  Suite *suite = suite_create ("schedule");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_story, TEST_TABLE (stories));
  tcase_add_test (tcase, test_pending_until_the_last_write);
  tcase_add_test (tcase, test_long_run_remembers_queued_frames);
  return suite;
}

GST_CHECK_MAIN (schedule)
