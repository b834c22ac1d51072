/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Running pipelines and looking at what comes out. */

#pragma once

#include <gst/cam/cam.h>
#include <gst/check/check.h>
#include <gst/video/video.h>

#include "tests/support/files.h"

/* Ends a pipeline from which test_run_pull() takes frames. */
#define TEST_SINK " ! appsink name=sink sync=false max-buffers=1"

typedef struct
{
  GstElement *pipeline;

  GMutex lock;
  GCond changed;
  /* All errors, warnings, element messages and EOS, in order; under lock. */
  GPtrArray *messages;
} TestRun;

/* By how much CK_TIMEOUT_MULTIPLIER says that this machine is slow; else 1. */
gint test_slowness (void);

/* Parses a pipeline and leaves it in NULL. */
TestRun *test_run_new (const gchar *format, ...) G_GNUC_PRINTF (1, 2);

/* Stops the pipeline. */
void test_run_free (TestRun *run);

/* Borrowed from the pipeline. */
GstElement *test_run_element (TestRun *run, const gchar *name);

/* Fails the test with the error's text if the pipeline does not start. */
void test_run_play (TestRun *run);

/* The next sample of "sink"; fails the test if none comes. */
GstSample *test_run_pull (TestRun *run);

GstSample *test_run_pull_from (TestRun *run, const gchar *sink);

/* Drops @count samples and returns the next. */
GstSample *test_run_pull_after (TestRun *run, guint count);

/* Plays, drops @count samples and returns the next. */
GstSample *test_run_start (TestRun *run, guint count);

/* Makes each source end after @n_frames, where it would run ahead of the test
 * and render frames that nobody looks at. Call it before playing. */
void test_run_limit (TestRun *run, guint n_frames);

/* test_run_start() for the last sample that the test will pull. */
GstSample *test_run_take (TestRun *run, guint count);

/* Plays until EOS; an error fails the test. */
void test_run_to_eos (TestRun *run);

/* Plays until EOS or an error, and stops. Returns whether it was EOS. */
gboolean test_run_to_end (TestRun *run);

/* Plays until an error and stops. It must be the only one, and its text must
 * hold each of the NULL-terminated strings. Returns its code. */
gint test_run_expect_error (TestRun *run, ...) G_GNUC_NULL_TERMINATED;

/* Messages of one @type so far. @needle, if given, is a part of the text of an
 * error or warning, or of the serialised structure of an element message. */
guint test_run_count (TestRun *run, GstMessageType type, const gchar *needle);

/* No warning and no error so far. */
void test_run_assert_quiet (TestRun *run);

/* Keeps messages from piling up in a long run; an error fails the test. */
void test_run_forget_messages (TestRun *run);

/* Waits until test_run_count() reaches @count. */
void test_run_wait_for (
    TestRun *run, GstMessageType type, const gchar *needle, guint count);

/* As gst-launch-1.0 would take it; "" for NULL. */
gchar *test_value_to_text (const GValue *value);

/* A property of the named element, likewise. */
gchar *test_run_get_text (
    TestRun *run, const gchar *element, const gchar *property);

/* Makes the named sink accept GstVideoMeta. Call it before playing. */
void test_run_offer_video_meta (TestRun *run, const gchar *sink);

/* Never NULL. */
GstCamFrameMeta *test_sample_meta (GstSample *sample);

void test_sample_info (GstSample *sample, GstVideoInfo *info);

void test_sample_assert_size (GstSample *sample, gint width, gint height);

/* The byte that a pixel has in one component of a video/x-raw sample. */
guint8 test_sample_code (GstSample *sample, gint x, gint y, gint component);

/* The mean 8-bit R, G and B of a rectangle of a video/x-raw sample. */
void test_sample_rgb (
    GstSample *sample, gint x, gint y, gint width, gint height, gdouble rgb[3]);

/* Whether two video/x-raw samples show the same, whatever their strides. */
gboolean test_samples_equal (GstSample *a, GstSample *b);

/* The angle between two linear colours. */
gdouble test_degrees_between (const gdouble a[3], const gdouble b[3]);

/* Unlike fail_unless(), it writes nothing to check's log while it holds, so it
 * suits a loop over pixels. */
#define assert_near(value, expected, tolerance) \
  G_STMT_START \
  { \
    gdouble value_ = (value), expected_ = (expected); \
    if (!(ABS (value_ - expected_) <= (tolerance))) \
      ck_abort_msg ("%s is %g, not %g within %g", #value, value_, expected_, \
          (gdouble) (tolerance)); \
  } \
  G_STMT_END

/* @error is of our domain, has @code, and says @part. */
#define assert_cam_error(error, code, part) \
  fail_unless (g_error_matches (error, GST_CAM_ERROR, code) && \
          strstr ((error)->message, part), \
      "expected %s with \"%s\", got: %s", #code, part, \
      (error) ? (error)->message : "no error")

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestRun, test_run_free)
