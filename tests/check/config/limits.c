/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Input beyond the limits of docs/reference/files.md gets one error, in little
 * memory. */

#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"
#include "tests/support/tool.h"

#define MEMORY_CAP ((rlim_t) 128 << 20)
/* Sparse, and within the off_t of 32-bit systems. */
#define HUGE_BYTES ((off_t) 2000 << 20)

#define SIM "camsrc device=sim,realtime=0"
#define BAYER "videotestsrc ! video/x-bayer,format=rggb,width=64,height=48"
#define CALIBRATE "calibrate --format=rggb16le -o out --black-level=0 "
#define IRREGULAR "not a regular file"

typedef enum
{
  INPUT_HUGE,
  INPUT_ZEROS,
  INPUT_FIFO,
  /* These two concern JSON only. */
  INPUT_DEEP,
  INPUT_MANY,
  N_INPUTS,
} Input;

static const TestInt inputs[] = { { "huge", INPUT_HUGE },
  { "endless zeros", INPUT_ZEROS }, { "FIFO", INPUT_FIFO },
  { "deeply nested", INPUT_DEEP }, { "many values", INPUT_MANY } };

static const gchar *const json_refusals[N_INPUTS] = { "limit of 4 MiB",
  IRREGULAR, IRREGULAR, "limit of 32 levels", "limit of 200000" };

/* A pipeline if it has a "!", else a call of gst-cam. Each leads to the file
 * imx219.json in the working directory. */
static const gchar *const json_readers[] = {
  SIM " config=imx219.json ! fakesink",
  SIM " isp-config=imx219.json ! fakesink",
  SIM " config=rdk.json ! fakesink",
  "camsrc device=sim:k510,realtime=0 config=k510.json ! fakesink",
  BAYER " ! camisp isp-config=imx219.json ! fakesink",
  "check imx219.json",
  "timing extends.json",
  "overlay imx219.json",
  CALIBRATE "--size=64x64 --flat=none --base=imx219.json",
};

static const struct
{
  const gchar *call;
  const gchar *refusals[INPUT_DEEP];
} other_readers[] = {
  { SIM ",scene=imx219.json ! fakesink",
      { "limit of 1 GiB", IRREGULAR, "nothing is written to the pipe" } },
  { "regs import imx219.json", { "up to 4 MiB", IRREGULAR, IRREGULAR } },
  { "doctor --vi=imx219.json",
      { "too large", "too large", "describes no node" } },
  { CALIBRATE "--size=16384x16384 --flat=imx219.json",
      { "longer than one", IRREGULAR, IRREGULAR } },
};

static const struct
{
  const gchar *call;
  /* Of the file "frame". */
  const gchar *content;
  const gchar *refusal;
} frames[] = {
  { SIM ",scene=frame ! fakesink", "P6 999999 999999 255 ", "1 to 8192" },
  /* The size is allowed, but the file does not hold it, nor does the cap. */
  { SIM ",scene=frame ! fakesink", "P6 8192 8192 255 ", "cannot be 'frame'" },
  { "camsrc device=sim:gmsl,size=99998x99998 ! fakesink", "", "to 8192" },
  { SIM " sensor-mode=99998x99998 ! fakesink", "", "sensor-mode" },
  { "fakesrc ! video/x-bayer,format=rggb,width=99998,height=99998,"
    "framerate=1/1 ! camisp ! fakesink",
      "", "2 to 16384" },
  { "tvdsrc device=sim:tvd layout=65536x65536 ! fakesink", "", "4 cells" },
  { SIM " config=frame ! fakesink",
      "{ \"port_0\": { \"sensor_name\": \"a\", \"width\": 99998 } }", "8192" },
  { "timing ./frame",
      "{ \"version\": 1, \"modes\": [{ \"table\": [], \"width\": 99998 }] }",
      "99998" },
  { CALIBRATE "--size=99998x99998 --flat=frame", "", "to 16384" },
  { CALIBRATE "--size=16384x16384 --flat=frame", "", "shorter than one" },
};

static struct rlimit uncapped;

static void
write_file (const gchar *name, const gchar *text)
{
  fail_unless (g_file_set_contents (name, text, -1, NULL));
}

/* gst-cam inherits the cap. The sanitizers cannot live under one, and qemu-user
 * ignores it; the errors must be the same there. */
static void
set_up (void)
{
  struct rlimit cap;

  test_folder_enter ();
  write_file ("rdk.json",
      "{ \"port_0\": { \"sensor_name\": \"a\", "
      "\"config_path\": \"imx219.json\" } }");
  write_file ("k510.json",
      "{ \"sensor0\": { \"sensor0_cfg_file\": \"imx219.json\", "
      "\"/dev/video2\": { \"video2_used\": 1, \"video2_width\": 1920, "
      "\"video2_height\": 1080 }, "
      "\"sensor0_total_size\": { \"sensor0_total_width\": 3476, "
      "\"sensor0_total_height\": 1166 }, "
      "\"sensor0_active_size\": { \"sensor0_active_width\": 1920, "
      "\"sensor0_active_height\": 1080 } } }");
  write_file ("extends.json", "{ \"version\": 1, \"extends\": \"imx219\" }");

  fail_unless (getrlimit (RLIMIT_DATA, &uncapped) == 0);
  cap =
      (struct rlimit){ MIN (MEMORY_CAP, uncapped.rlim_cur), uncapped.rlim_max };
  fail_unless (SANITIZED || setrlimit (RLIMIT_DATA, &cap) == 0);
}

static void
tear_down (void)
{
  setrlimit (RLIMIT_DATA, &uncapped);
  test_folder_leave ();
}

static void
make_input (Input input)
{
  const gchar *name = "imx219.json";
  g_autoptr (GString) text = g_string_new ("{ \"a\": [");

  if (input == INPUT_HUGE) {
    write_file (name, "P6 #");
    fail_unless (truncate (name, HUGE_BYTES) == 0);
  } else if (input == INPUT_ZEROS) {
    fail_unless (symlink ("/dev/zero", name) == 0);
  } else if (input == INPUT_FIFO) {
    fail_unless (mkfifo (name, 0600) == 0);
  } else {
    for (guint i = 0; i < 200000; i++)
      g_string_append (text, input == INPUT_DEEP ? "[" : "[],");
    write_file (name, text->str);
  }
}

static void
expect_refusal (const gchar *call, const gchar *refusal)
{
  if (strchr (call, '!')) {
    g_autoptr (TestRun) run = test_run_new ("%s", call);

    test_run_expect_error (run, refusal, NULL);
  } else {
    g_autofree gchar *folder = g_get_current_dir ();
    g_autoptr (TestTool) tool = NULL;

    g_setenv ("GST_CAM_SENSOR_PATH", folder, TRUE);
    tool = test_tool_run ("%s", call);
    fail_unless (tool->status != 0 &&
            (strstr (tool->err, refusal) || strstr (tool->out, refusal)),
        "%s: %s%s", call, tool->out, tool->err);
  }
}

GST_START_TEST (test_json)
{
  make_input (TEST_ROW (inputs).value);
  for (guint i = 0; i < G_N_ELEMENTS (json_readers); i++)
    expect_refusal (json_readers[i], json_refusals[TEST_ROW (inputs).value]);
}
GST_END_TEST;

GST_START_TEST (test_other_files)
{
  make_input (TEST_ROW (inputs).value);
  for (guint i = 0; i < G_N_ELEMENTS (other_readers); i++)
    expect_refusal (other_readers[i].call,
        other_readers[i].refusals[TEST_ROW (inputs).value]);
}
GST_END_TEST;

GST_START_TEST (test_scene_may_be_a_pipe)
{
  static const gchar red[] = "P6 1 1 255 \xff\x10\x10";
  g_autoptr (TestRun) run = NULL;
  g_autoptr (GstSample) sample = NULL;
  gdouble rgb[3];
  int ends[2];

  fail_unless (pipe (ends) == 0 && write (ends[1], red, strlen (red)) > 0);
  close (ends[1]);
  run = test_run_new (
      SIM ",scene=/dev/fd/%d sensor-mode=640x480" TEST_SINK, ends[0]);
  test_run_play (run);
  sample = test_run_pull (run);
  test_sample_rgb (sample, 100, 100, 16, 16, rgb);
  fail_unless (rgb[0] > 1.5 * rgb[2]);
  close (ends[0]);
}
GST_END_TEST;

GST_START_TEST (test_frame_size)
{
  write_file ("frame", frames[__i__].content);
  expect_refusal (frames[__i__].call, frames[__i__].refusal);
}
GST_END_TEST;

GST_START_TEST (test_nested_params)
{
  g_autofree gchar *open = g_strnfill (40, '<');
  g_autofree gchar *close = g_strnfill (40, '>');
  g_autofree gchar *call = g_strdup_printf (
      BAYER " ! camisp isp-params=\"p,gamma=%s1%s\" ! fakesink", open, close);

  expect_refusal (call, json_refusals[INPUT_DEEP]);
}
GST_END_TEST;

static Suite *
limits_suite (void)
{
  Suite *suite = suite_create ("limits");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, set_up, tear_down);
  test_add_rows (tcase, test_json, TEST_TABLE (inputs));
  test_add_rows (
      tcase, test_other_files, TEST_SLICE (inputs, name, 0, INPUT_DEEP));
  tcase_add_test (tcase, test_scene_may_be_a_pipe);
  tcase_add_loop_test (tcase, test_frame_size, 0, G_N_ELEMENTS (frames));
  tcase_add_test (tcase, test_nested_params);
  return suite;
}

GST_CHECK_MAIN (limits)
