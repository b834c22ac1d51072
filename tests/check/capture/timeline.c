/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The numbers and times that frames get for what a driver reports. */

#include "ext/capture/gstcamtimeline.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

/* All times are in milliseconds. */
#define PERIOD 40
#define HOUR 3600000
#define MS ((gint64) GST_MSECOND)

typedef enum
{
  /* The frame ended a wait. */
  AWAITED,
  /* It ended a wait long before we woke up. */
  LATE,
  /* It lay in the queue. */
  QUEUED,
} Arrival;

typedef struct
{
  guint32 driver_sequence;
  gint stamp;
  gint dequeued;
  Arrival arrival;
  /* Expected. */
  guint sequence;
  gint start;
} Frame;

/* clang-format off */
static const struct
{
  const gchar *name;
  gint readout;
  guint first_sequence;
  gint tolerance;
  /* Frames before this one are taken too late to be dated. */
  guint first_dated;
  Frame frames[6];
} streams[] = {
  { "a stamp at the last row moves to the first", .readout = 30, .frames = {
    { 0, 1000, 1001, AWAITED, 0, 970 },
    { 1, 1040, 1047, AWAITED, 1, 1010 },
    { 2, 1080, 1082, AWAITED, 2, 1050 } } },
  { "a stamp at the first row stays", .readout = 30, .frames = {
    { 0, 1000, 1031, AWAITED, 0, 1000 },
    { 1, 1040, 1077, AWAITED, 1, 1040 },
    { 2, 1080, 1112, AWAITED, 2, 1080 } } },
  { "a stamp stays if the readout is unknown", .frames = {
    { 0, 1000, 1020, AWAITED, 0, 1000 },
    { 1, 1043, 1065, AWAITED, 1, 1043 } } },
  { "lost frames leave a gap", .frames = {
    { 0, 1000, 1001, AWAITED, 0, 1000 },
    { 1, 1040, 1041, AWAITED, 1, 1040 },
    { 4, 1160, 1161, AWAITED, 4, 1160 } } },
  { "frames lost before the first count", .frames = {
    { 3, 1000, 1001, AWAITED, 3, 1000 },
    { 4, 1040, 1041, AWAITED, 4, 1040 } } },
  { "numbers go on after a restart", .first_sequence = 500, .frames = {
    { 0, 1000, 1001, AWAITED, 500, 1000 },
    { 1, 1040, 1041, AWAITED, 501, 1040 } } },
  { "a counter that was never reset, and wraps", .frames = {
    { G_MAXUINT32 - 1, 1000, 1001, AWAITED, 0, 1000 },
    { G_MAXUINT32, 1040, 1041, AWAITED, 1, 1040 },
    { 1, 1120, 1121, AWAITED, 3, 1120 } } },
  { "a counter that stands still", .frames = {
    { 0, 1000, 1001, AWAITED, 0, 1000 },
    { 0, 1040, 1041, AWAITED, 1, 1040 },
    { 0, 1160, 1161, AWAITED, 4, 1160 } } },
  { "a counter that leaps and goes back", .frames = {
    { 0, 1000, 1001, AWAITED, 0, 1000 },
    { 9000, 1040, 1041, AWAITED, 1, 1040 },
    { 7, 1080, 1081, AWAITED, 2, 1080 } } },
  { "a driver twice as fast as it says", .frames = {
    { 0, 1000, 1001, AWAITED, 0, 1000 },
    { 1, 1020, 1021, AWAITED, 1, 1020 },
    { 7, 1140, 1141, AWAITED, 7, 1140 } } },
  { "frames that waited keep their stamps", .readout = 30, .frames = {
    { 0, 1000, 1001, AWAITED, 0, 970 },
    { 1, 1040, 1500, QUEUED, 1, 1010 },
    { 2, 1080, 1501, QUEUED, 2, 1050 },
    { 3, 1120, 1502, QUEUED, 3, 1090 },
    { 13, 1520, 1521, AWAITED, 13, 1490 } } },
  { "a counter of filled buffers only", .frames = {
    { 0, 1000, 1001, AWAITED, 0, 1000 },
    { 1, 1040, 1500, QUEUED, 1, 1040 },
    { 2, 1080, 1501, QUEUED, 2, 1080 },
    { 3, 1520, 1521, AWAITED, 13, 1520 } } },
  { "a sensor that slows down loses nothing", .frames = {
    { 0, 1000, 1001, AWAITED, 0, 1000 },
    { 1, 1080, 1081, AWAITED, 1, 1080 },
    { 2, 1160, 1161, AWAITED, 2, 1160 } } },
  { "one late wake-up is no other clock", .frames = {
    { 0, 1000, 1001, AWAITED, 0, 1000 },
    { 1, 1040, 1500, LATE, 1, 1040 },
    { 13, 1520, 1521, AWAITED, 13, 1520 } } },
  { "a late first frame is no other clock", .readout = 30, .first_dated = 7,
    .frames = {
    { 0, 1000, 1250, LATE, 0, 0 },
    { 1, 1040, 1251, QUEUED, 1, 0 },
    { 7, 1280, 1281, AWAITED, 7, 1250 } } },
  { "nor a stamp at the first row", .readout = 30, .first_dated = 1, .frames = {
    { 0, 1000, 1031, LATE, 0, 0 },
    { 1, 1040, 1041, AWAITED, 1, 1010 } } },
  { "a clock that is ahead", .readout = 30, .frames = {
    { 0, HOUR + 1000, 1000, AWAITED, 0, 970 },
    { 1, HOUR + 1040, 1049, AWAITED, 1, 1010 },
    { 2, HOUR + 1080, 1083, AWAITED, 2, 1050 } } },
  { "a clock that is behind", .readout = 30, .frames = {
    { 0, 1000, HOUR + 1000, AWAITED, 0, HOUR + 970 },
    { 1, 1040, HOUR + 1049, AWAITED, 1, HOUR + 1010 },
    { 2, 1080, HOUR + 1083, AWAITED, 2, HOUR + 1050 } } },
  { "a clock that is set forward", .frames = {
    { 0, 1000, 1000, AWAITED, 0, 1000 },
    { 1, HOUR + 1040, 1040, AWAITED, 1, 1040 },
    { 2, HOUR + 1080, 1085, AWAITED, 2, 1080 } } },
  { "a clock that is set back", .frames = {
    { 0, HOUR + 1000, HOUR + 1000, AWAITED, 0, HOUR + 1000 },
    { 1, 1040, HOUR + 1040, AWAITED, 1, HOUR + 1040 },
    { 2, 1080, HOUR + 1080, AWAITED, 2, HOUR + 1080 },
    { 3, 1120, HOUR + 1125, AWAITED, 3, HOUR + 1120 } } },
  { "one stamp that goes back", .frames = {
    { 0, 1000, 1000, AWAITED, 0, 1000 },
    { 1, 900, 1040, AWAITED, 1, 1040 },
    { 2, 1080, 1081, AWAITED, 2, 1080 } } },
  { "no stamps: arrivals are evened out", .readout = 30, .tolerance = 2,
    .frames = {
    { 0, 0, 1000, AWAITED, 0, 970 },
    { 1, 0, 1052, AWAITED, 1, 1010 },
    { 2, 0, 1080, AWAITED, 2, 1050 },
    { 3, 0, 1130, AWAITED, 3, 1090 } } },
  { "no stamps: frames that waited are a period apart", .frames = {
    { 0, 0, 1000, AWAITED, 0, 1000 },
    { 1, 0, 1130, QUEUED, 1, 1040 },
    { 2, 0, 1131, QUEUED, 2, 1080 },
    { 3, 0, 1132, QUEUED, 3, 1120 } } },
  { "no stamps and no counter: a pause is lost frames", .frames = {
    { 0, 0, 1000, AWAITED, 0, 1000 },
    { 0, 0, 1040, AWAITED, 1, 1040 },
    { 0, 0, 1160, AWAITED, 4, 1160 } } },
};
/* clang-format on */

GST_START_TEST (test_stream)
{
  GstCamTimeline timeline;

  gst_cam_timeline_init (&timeline, PERIOD * MS,
      TEST_ROW (streams).readout * MS, TEST_ROW (streams).first_sequence);
  fail_if (timeline.started);
  for (const Frame *f = TEST_ROW (streams).frames; f->dequeued; f++) {
    const GstCamFrame frame = { .sequence = f->driver_sequence,
      .timestamp_ns = f->stamp * MS };

    if (f->arrival == AWAITED)
      gst_cam_timeline_note_absence (&timeline, (f->dequeued - 8) * MS);
    gst_cam_timeline_add (
        &timeline, &frame, f->dequeued * MS, f->arrival != QUEUED);
    fail_unless_equals_int (
        timeline.in_doubt, f->sequence < TEST_ROW (streams).first_dated);
    if (timeline.in_doubt)
      continue;
    fail_unless_equals_uint64 (timeline.sequence, f->sequence);
    assert_near (
        timeline.start_ns, f->start * MS, TEST_ROW (streams).tolerance * MS);
  }
  fail_unless (timeline.started);
}
GST_END_TEST;

GST_START_TEST (test_garbage_still_gives_order)
{
  g_autoptr (GRand) dice = g_rand_new_with_seed (1);
  GstCamTimeline timeline;
  gint64 now_ns = HOUR * MS;

  gst_cam_timeline_init (&timeline, PERIOD * MS, 30 * MS, 0);
  for (guint i = 0; i < 2000; i++) {
    const GstCamTimeline before = timeline;
    GstCamFrame frame = { .sequence = g_rand_int (dice) };

    frame.timestamp_ns = g_rand_int_range (dice, 0, 2 * HOUR) * MS;
    now_ns += g_rand_int_range (dice, 1, 3 * PERIOD) * MS;
    gst_cam_timeline_note_absence (&timeline, now_ns - MS);
    gst_cam_timeline_add (&timeline, &frame, now_ns, g_rand_boolean (dice));
    fail_unless (timeline.start_ns <= now_ns, "frame %u is in the future", i);
    fail_unless (!before.started ||
            (timeline.sequence > before.sequence &&
                timeline.start_ns > before.start_ns),
        "frame %u is out of order", i);
  }
}
GST_END_TEST;

static Suite *
timeline_suite (void)
{
  Suite *suite = suite_create ("timeline");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_stream, TEST_TABLE (streams));
  tcase_add_test (tcase, test_garbage_still_gives_order);
  return suite;
}

GST_CHECK_MAIN (timeline)
