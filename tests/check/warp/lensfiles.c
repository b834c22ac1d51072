/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Calibration files in the forms that programs save, and broken ones. */

#include "ext/config/lens/gstcamcalibration.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define PATH "lens.yaml"
#define SIZE "image_width: 640\nimage_height: 480\n"
#define NINE "[420, 0, 322.5, 0, 421, 236, 0, 0, 1]"
#define FIVE "[-0.32, 0.12, 0.002, -0.003, -0.02]"
#define MATRIX "camera_matrix: " NINE "\n"
#define DISTORTION "distortion_coefficients: " FIVE "\n"

static gboolean
load (GstCamCalibration *calibration, const gchar *text, GError **error)
{
  fail_unless (g_file_set_contents (PATH, text, -1, NULL));
  return gst_cam_calibration_load (calibration, PATH, error);
}

static GstCamCalibration
load_good (const gchar *text)
{
  g_autoptr (GError) error = NULL;
  GstCamCalibration calibration;

  if (!load (&calibration, text, &error))
    ck_abort_msg ("%s", error->message);
  return calibration;
}

static const TestText forms[] = {
  { "OpenCV 4",
      "%YAML:1.0\n---\ncalibration_time: \"Tue 07 Nov 20:07:31\"\n" SIZE
      "# flags: +fix_k4\nflags: 0\nfisheye_model: 0\n"
      "camera_matrix: !!opencv-matrix\n   rows: 3\n   cols: 3\n   dt: d\n"
      "   data: [ 4.2e+02, 0., 3.225e+02, 0.,\n       421., 236., 0., 0., 1. "
      "]\n"
      "distortion_coefficients: !!opencv-matrix\n   rows: 5\n   cols: 1\n"
      "   dt: d\n   data: " FIVE "\nimage_points: !!opencv-matrix\n"
      "   rows: 1\n   cols: 1\n   dt: \"2f\"\n   data: [ .Nan, -.Inf ]\n" },
  { "OpenCV 2",
      "%YAML:1.0\ncameraResolution: [ 640, 480 ]\nboard: { w:9, h:6 }\n"
      "cameraMatrix: !!opencv-matrix\n   rows:3\n   cols:3\n   data:" NINE
      "\ndist_coeffs: " FIVE "\n" },
  { "ROS",
      SIZE "camera_name: narrow_stereo/left\ncamera_matrix:\n  rows: 3\n"
           "  cols: 3\n  data: " NINE "\ndistortion_model: plumb_bob\n"
           "distortion_coefficients:\n  rows: 1\n  cols: 5\n  data: " FIVE
           "\nprojection_matrix:\n  rows: 3\n  cols: 4\n"
           "  data: [300, 0, 320, 0, 0, 300, 240, 0, 0, 0, 1, 0]\n" },
  { "rostopic echo",
      "header: \n  stamp: \n    secs: 1\n  frame_id: ''\nheight: 480\n"
      "width: 640\ndistortion_model: \"plumb_bob\"\nD: " FIVE "\nK: " NINE
      "\nroi: \n  height: 0\n  width: 0\n---\nheader: \n" },
  { "ros2 topic echo",
      "height: 480\nwidth: 640\nd:\n- -0.32\n- 0.12\n- 0.002\n- -0.003\n"
      "- -0.02\nk: " NINE "\n---\n" },
  { "PyYAML",
      SIZE "camera_matrix:\n- - 420.0\n  - 0.0\n  - 322.5\n- [0, 421, 236]\n"
           "- [0, 0, 1]\ndist_coeff:\n- " FIVE "\n" },
  { "Notepad",
      "\xef\xbb\xbf%YAML:1.0\r\n# \xe6\xa0\x87\xe5\xae\x9a\r\nimage_width:\t640"
      "\r\nimage_height: 480\r\nK:\r\n\tdata: " NINE "\r\nD: " FIVE },
  { "GBK comment", "# \xb1\xea\xb6\xa8\n" SIZE MATRIX DISTORTION },
  { "JSON",
      "{\n\t\"image_size\":[640,480],\"mtx\":" NINE ",\n\"dist\":" FIVE "}" },
  { "14 coefficients",
      SIZE MATRIX "D: [-0.32, 0.12, 0.002, -0.003, -0.02, 0, 0, 0, 0, 0, 0, 0, "
                  "0, 0]" },
};

GST_START_TEST (test_form)
{
  const GstCamCalibration c = load_good (TEST_ROW (forms).value);
  const gdouble found[] = { c.width, c.height, c.lens.fisheye, c.lens.fx,
    c.lens.fy, c.lens.cx, c.lens.cy, c.lens.k[0], c.lens.k[1], c.lens.k[2],
    c.lens.k[3], c.lens.p[0], c.lens.p[1] };
  const gdouble expected[] = { 640, 480, 0, 420, 421, 322.5, 236, -0.32, 0.12,
    -0.02, 0, 0.002, -0.003 };

  for (gsize i = 0; i < G_N_ELEMENTS (found); i++)
    assert_near (found[i], expected[i], 1e-12);
}
GST_END_TEST;

#define FISHEYE "D: [-0.04, 0.02, -0.025, 0.008]\n"
#define PINHOLE "D: [-0.28, 0.07, 0.0002, 0.00002]\n"

static const struct
{
  const gchar *name, *text;
  gboolean fisheye, is_doubtful;
} models[] = {
  { "four", MATRIX FISHEYE, TRUE, FALSE },
  { "four like a pinhole's", MATRIX PINHOLE, TRUE, TRUE },
  { "named pinhole", MATRIX PINHOLE "distortion_model: plumb_bob", FALSE,
      FALSE },
  { "named fisheye", MATRIX PINHOLE "distortion_model: equidistant", TRUE,
      FALSE },
  { "flag off", MATRIX FISHEYE "fisheye_model: 0", FALSE, FALSE },
  { "padded fisheye", MATRIX "D: [0.1, 0.1, 0.1, 0.1, 0]\nfisheye_model: 1",
      TRUE, FALSE },
};

GST_START_TEST (test_model)
{
  const GstCamCalibration c = load_good (TEST_ROW (models).text);

  ck_assert_int_eq (c.lens.fisheye, TEST_ROW (models).fisheye);
  ck_assert_int_eq (c.is_doubtful, TEST_ROW (models).is_doubtful);
}
GST_END_TEST;

static const struct
{
  const gchar *name, *text, *message;
} faults[] = {
  { "empty", "", "expected YAML" },
  { "XML", "<?xml version=\"1.0\"?>\n<opencv_storage>", "this is XML" },
  { "no matrix", SIZE DISTORTION, "camera_matrix" },
  { "no distortion", SIZE MATRIX, "distortion_coefficients" },
  { "no data", DISTORTION "K: { rows: 3, cols: 3 }", "K.data" },
  { "cut off", DISTORTION "camera_matrix:\n  data: [420, 0,",
      "camera_matrix: not valid YAML" },
  { "short matrix", DISTORTION "K: [420, 0, 320]", ":2: K: expected 3 by 3" },
  { "wrong count", MATRIX "D: { rows: 1, cols: 8, data: " FIVE " }",
      "D: rows and cols say 1 by 8" },
  { "transposed", DISTORTION "K: [420, 0, 0, 0, 421, 0, 322, 236, 1]",
      "K: expected the rows" },
  { "uncalibrated", DISTORTION "K: [0, 0, 0, 0, 0, 0, 0, 0, 1]",
      "K: expected focal lengths" },
  { "not a number", MATRIX "D: [0, .Nan, 0, 0, 0]", "D[1]: expected a number" },
  { "left out", MATRIX "D:\n- 0.1\n-\n- 0\n- 0\n- 0", "D[1]" },
  { "six", MATRIX "D: [0, 0, 0, 0, 0, 0]", "D: expected 4, 5, 8" },
  { "prism", MATRIX "D: [0, 0, 0, 0, 0, 0, 0, 0, 0.1, 0, 0, 0]",
      "D: number 9 is not 0" },
  { "five for a fisheye", MATRIX DISTORTION "distortion_model: fisheye",
      "distortion_coefficients: number 5" },
  { "other model", MATRIX DISTORTION "distortion_model: fov",
      "distortion_model: expected" },
  { "no height", MATRIX DISTORTION "image_width: 640", "image_height" },
  { "half a pixel", MATRIX DISTORTION "resolution: [640.5, 480]",
      "resolution: expected a width" },
  { "centre outside", MATRIX DISTORTION "resolution: [320, 240]",
      "camera_matrix: the centre" },
  { "twice", MATRIX MATRIX DISTORTION, "camera_matrix" },
  { "deep", "K: [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "K: nested deeper" },
};

GST_START_TEST (test_fault)
{
  g_autoptr (GError) error = NULL;
  GstCamCalibration calibration;

  fail_if (load (&calibration, TEST_ROW (faults).text, &error));
  assert_cam_error (error, GST_CAM_ERROR_CONFIG, TEST_ROW (faults).message);
  assert_cam_error (error, GST_CAM_ERROR_CONFIG, PATH);
}
GST_END_TEST;

GST_START_TEST (test_limits)
{
  g_autoptr (GString) text = g_string_new ("points: [");
  g_autofree gchar *huge = g_strnfill ((4 << 20) + 1, '#');
  g_autoptr (GError) error = NULL;
  GstCamCalibration calibration;

  for (gint i = 0; i < 200000; i++)
    g_string_append (text, "0,");
  fail_if (load (&calibration, text->str, &error));
  assert_cam_error (error, GST_CAM_ERROR_CONFIG, "points: more values");
  g_clear_error (&error);
  fail_if (load (&calibration, huge, &error));
  assert_cam_error (error, GST_CAM_ERROR_CONFIG, "limit");
}
GST_END_TEST;

static const struct
{
  const gchar *name, *text;
  gint width, height;
  gdouble pixel_aspect;
  /* Or, if there is none, the focal lengths and the centre. */
  const gchar *message;
  gdouble expected[4];
} fits[] = {
  { "half", SIZE, 320, 240, 1, NULL, { 210, 210.5, 161, 117.75 } },
  { "PAL", SIZE, 720, 576, 12 / 11.0, NULL, { 472.5, 505.2, 362.875, 283.3 } },
  { "wide", SIZE, 640, 360, 1, "image_width: the calibration is for 640x480",
      { 0 } },
  { "no size", "", 640, 480, 1, NULL, { 420, 421, 322.5, 236 } },
  { "no size, larger", "", 1280, 960, 1, "camera_matrix: the centre", { 0 } },
};

GST_START_TEST (test_fit)
{
  g_autofree gchar *text =
      g_strconcat (TEST_ROW (fits).text, MATRIX DISTORTION, NULL);
  const GstCamCalibration calibration = load_good (text);
  const gdouble *expected = TEST_ROW (fits).expected;
  g_autoptr (GError) error = NULL;
  GstCamLensModel lens;

  if (!gst_cam_calibration_fit (&calibration, PATH, TEST_ROW (fits).width,
          TEST_ROW (fits).height, TEST_ROW (fits).pixel_aspect, &lens,
          &error)) {
    fail_unless (TEST_ROW (fits).message, "%s", error->message);
    assert_cam_error (error, GST_CAM_ERROR_CONFIG, TEST_ROW (fits).message);
    return;
  }
  assert_near (lens.fx, expected[0], 1e-9);
  assert_near (lens.fy, expected[1], 1e-9);
  assert_near (lens.cx, expected[2], 1e-9);
  assert_near (lens.cy, expected[3], 1e-9);
}
GST_END_TEST;

static Suite *
lensfiles_suite (void)
{
  Suite *suite = suite_create ("lensfiles");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, test_folder_enter, test_folder_leave);
  test_add_rows (tcase, test_form, TEST_TABLE (forms));
  test_add_rows (tcase, test_model, TEST_TABLE (models));
  test_add_rows (tcase, test_fault, TEST_TABLE (faults));
  tcase_add_test (tcase, test_limits);
  test_add_rows (tcase, test_fit, TEST_TABLE (fits));
  return suite;
}

GST_CHECK_MAIN (lensfiles);
