/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The K510 table against the vendor's files, structures and payloads. */

#include "ext/config/board/gstcamboardfile.h"
#include "ext/config/vendor/k510/gstcamk510payload.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

static const gchar *const structs[] = { "isp_csi2_info", "vi_cfg_info",
  "isp_wrap_cfg_info", "isp_core_cfg_info", "isp_ds_cfg_info" };
static const gchar *data;

static gchar *
read_text (const gchar *folder, const gchar *name)
{
  g_autofree gchar *path = g_build_filename (data, folder, name, NULL);

  return test_read_file (path);
}

/* The rows (GStrv) whose first column is @first, or all below the header. */
static GPtrArray *
read_table (const gchar *name, const gchar *first)
{
  g_autofree gchar *text = read_text ("facts", name);
  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
  GPtrArray *rows =
      g_ptr_array_new_with_free_func ((GDestroyNotify) g_strfreev);

  for (guint i = 1; lines[i] && *lines[i]; i++) {
    g_auto (GStrv) row = g_strsplit (lines[i], "\t", -1);

    if (!first || g_str_equal (row[0], first))
      g_ptr_array_add (rows, g_steal_pointer (&row));
  }
  fail_unless (rows->len > 0);
  return rows;
}

static GstCamBoard *
load_board (const gchar *path)
{
  g_autoptr (GError) error = NULL;
  GstCamJson *root = gst_cam_json_load (path, &error);
  GstCamBoard *board = root ? gst_cam_board_read (path, root, &error) : NULL;

  fail_unless (board, "%s", error ? error->message : "");
  return board;
}

static const GstCamK510Video *
video_of (const GstCamBoard *board)
{
  const GstCamBoardCamera *camera = board->cameras->pdata[0];

  return ((const GstCamK510BoardCamera *) camera->vendor)->video;
}

static guint32
word_at (const GByteArray *bytes, guint offset)
{
  fail_unless (offset + 4 <= bytes->len);
  return GST_READ_UINT32_LE (bytes->data + offset);
}

static void
compare_payload (const GstCamK510Video *video, GstCamK510Payload payload,
    GstCamK510Pipeline pipeline, GstCamK510Abi abi)
{
  g_autoptr (GPtrArray) rows =
      read_table ("k510-expected.tsv", structs[payload]);
  g_autoptr (GstCamK510Settings) isp = gst_cam_k510_settings_load_isp (
      video->sensors[pipeline].isp_file, NULL, NULL);
  g_autoptr (GByteArray) bytes = gst_cam_k510_payload_build (
      payload, video, isp, pipeline, abi, (pipeline + 1u) << 28);
  guint offset = 0;

  for (guint i = 0; i < rows->len; i++) {
    gchar **row = rows->pdata[i];
    gchar **source = row;

    if (abi == GST_CAM_K510_ABI_1_5 && g_str_has_suffix (row[2], ".pitch"))
      continue;
    if (abi != GST_CAM_K510_ABI_1_9 &&
        g_str_has_suffix (row[2], "otc_out_size.width_st"))
      source = rows->pdata[i + 1];
    if (abi != GST_CAM_K510_ABI_1_9 &&
        g_str_has_suffix (row[2], "otc_out_size.height_st"))
      source = rows->pdata[i - 1];
    fail_unless (word_at (bytes, offset) ==
            g_ascii_strtoull (source[3 + pipeline], NULL, 10),
        "%s.%s is %u, not %s", row[0], row[2], word_at (bytes, offset),
        source[3 + pipeline]);
    offset += 4;
  }
  fail_unless_equals_int (bytes->len, offset);
}

static const TestInt abis[] = { { "SDK 1.5", GST_CAM_K510_ABI_1_5 },
  { "SDK 1.7", GST_CAM_K510_ABI_1_7 }, { "SDK 1.9", GST_CAM_K510_ABI_1_9 } };

GST_START_TEST (test_payloads_equal_the_vendors)
{
  g_autofree gchar *path =
      g_build_filename (data, "data/k510/video_drm_1920x1080.conf", NULL);
  g_autoptr (GstCamBoard) board = load_board (path);

  fail_unless_equals_int (board->cameras->len, 2);
  for (guint payload = 0; payload < G_N_ELEMENTS (structs); payload++) {
    compare_payload (
        video_of (board), payload, GST_CAM_K510_F2K, TEST_ROW (abis).value);
    compare_payload (
        video_of (board), payload, GST_CAM_K510_R2K, TEST_ROW (abis).value);
  }
}
GST_END_TEST;

/* Equal values could hide two keys that have changed places. */
GST_START_TEST (test_each_key_reaches_its_word)
{
  g_autoptr (GPtrArray) rows =
      read_table ("k510-layouts.tsv", TEST_ROW (structs));

  for (guint i = 0; i < rows->len; i++) {
    gchar **row = rows->pdata[i];
    const gboolean of_isp = g_str_has_prefix (row[5], "isp:");
    g_autoptr (GstCamK510Video) video = gst_cam_k510_video_new ();
    g_autoptr (GstCamK510Settings) isp =
        gst_cam_k510_settings_new (GST_CAM_K510_KEYS_ISP);
    GstCamK510Settings *settings = of_isp ? isp : video->receiver;
    const gchar *key = strchr (row[5], ':');

    if (!key++ || g_str_has_prefix (key, "sensor"))
      continue;
    for (guint n = 0; n < 2; n++) {
      const guint32 value = n * gst_cam_k510_settings_get_max (settings, key);
      g_autoptr (GByteArray) bytes = NULL;

      fail_unless (gst_cam_k510_settings_set (settings, key, value, NULL));
      bytes = gst_cam_k510_payload_build (TEST_INDEX (structs), video, isp,
          GST_CAM_K510_F2K, GST_CAM_K510_ABI_1_9, 0);
      fail_unless (
          word_at (bytes, (guint) g_ascii_strtoull (row[1], NULL, 10)) == value,
          "%s", key);
    }
  }
}
GST_END_TEST;

GST_START_TEST (test_ranges_are_the_registers)
{
  g_autoptr (GPtrArray) rows = read_table ("k510-registers.tsv", NULL);
  g_autoptr (GstCamK510Settings) isp =
      gst_cam_k510_settings_new (GST_CAM_K510_KEYS_ISP);

  for (guint i = 0; i < rows->len; i++) {
    gchar **row = rows->pdata[i];

    if (g_str_has_prefix (row[5], "isp:"))
      fail_unless (gst_cam_k510_settings_get_max (isp, row[5] + 4) ==
              (1u << g_ascii_strtoull (row[3], NULL, 10)) - 1,
          "%s", row[5]);
  }
}
GST_END_TEST;

/* Takes @root. */
static void
check_file (const gchar *path, GstCamJson *root)
{
  g_autoptr (GError) error = NULL;

  fail_unless (root, "%s", path);
  if (gst_cam_k510_is_isp_file (root)) {
    g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
    g_autoptr (GstCamK510Settings) isp =
        gst_cam_k510_settings_new (GST_CAM_K510_KEYS_ISP);
    const gchar *key;

    gst_cam_k510_settings_read (isp, root);
    gst_cam_json_finish (root, warnings, &error);
    gst_cam_json_free (root);
    fail_if (error, "%s", error ? error->message : "");
    fail_if (
        warnings->len, "%s", warnings->len ? (gchar *) warnings->pdata[0] : "");
    for (guint i = 0; (key = gst_cam_k510_settings_nth_key (isp, i)); i++)
      fail_unless (gst_cam_k510_settings_is_set (isp, key), "%s", key);
  } else {
    g_autoptr (GstCamBoard) board = gst_cam_board_read (path, root, &error);

    fail_unless (board, "%s", error ? error->message : "");
    for (guint i = 0; i < board->warnings->len; i++)
      fail_unless (strstr (board->warnings->pdata[i], "neither beside"), "%s",
          (gchar *) board->warnings->pdata[i]);
  }
}

static guint
check_folder (const gchar *folder)
{
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  const gchar *name;
  guint count = 0;

  while (dir && (name = g_dir_read_name (dir))) {
    g_autofree gchar *path = g_build_filename (folder, name, NULL);

    if (g_str_has_suffix (name, ".conf")) {
      check_file (path, gst_cam_json_load (path, NULL));
      count++;
    } else {
      count += check_folder (path);
    }
  }
  return count;
}

GST_START_TEST (test_every_file_loads)
{
  g_autofree gchar *folder = g_build_filename (data, "data", "k510", NULL);

  fail_unless (check_folder (folder) >= 50);
}
GST_END_TEST;

GST_START_TEST (test_the_guides_examples_load)
{
  g_autofree gchar *guide = read_text ("guides", "k510-sensor-guide.txt");
  g_auto (GStrv) parts = g_strsplit (guide, "```json", -1);

  fail_unless_equals_int (g_strv_length (parts), 3);
  for (guint i = 1; parts[i]; i++)
    check_file ("guide",
        gst_cam_json_parse ("guide", parts[i], strcspn (parts[i], "`"), NULL));
}
GST_END_TEST;

static Suite *
k510vendor_suite (void)
{
  Suite *suite = suite_create ("k510vendor");
  TCase *tcase = tcase_create ("general");

  data = test_data_require (".");
  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_payloads_equal_the_vendors, TEST_TABLE (abis));
  test_add_rows (tcase, test_each_key_reaches_its_word, TEST_STRINGS (structs));
  tcase_add_test (tcase, test_ranges_are_the_registers);
  tcase_add_test (tcase, test_every_file_loads);
  tcase_add_test (tcase, test_the_guides_examples_load);
  return suite;
}

GST_CHECK_MAIN (k510vendor)
