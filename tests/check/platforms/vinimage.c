/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The load images for Allwinner's ISP, word by word. The expected words are
 * worked out by hand from the vendor's register maps. */

#include "ext/platforms/sunxi-vin/isp/gstcamvinispimage.h"
#include "gst/cam/gstcamsensor.h"
#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

static const GstCamVinIspFormat full_hd = { .size = { 1920, 1080 },
  .bits = 10,
  .view = { 1920, 1080 },
  .isps = 1,
  .kr = 0.299,
  .kb = 0.114 };

static GstCamVinIspImage *
image_new (const gchar *die, const GstCamVinIspFormat *format)
{
  g_autofree gchar *name = g_strdup_printf ("arm,%sp1", die);
  const GstCamVinIspChip *chip = gst_cam_vin_isp_find_chip (name);

  return chip ? gst_cam_vin_isp_image_new (chip, format) : NULL;
}

static GstCamIspState
plain_state (void)
{
  return (GstCamIspState){
    .settings = { .red_gain = 1.75,
        .blue_gain = 1.5,
        .digital_gain = 1,
        .gamma = 1,
        .contrast = 1,
        .saturation = 1 },
    .black = { 64, 10 },
    .white = { 65535, 16 },
    .matrix = { 1.5, -0.25, -0.25, -0.125, 1.25, -0.125, 0, -1, 2 },
  };
}

#define assert_word(image, offset, expected) \
  fail_unless_equals_int_hex ( \
      GUINT32_FROM_LE ((image)->words[(offset) / 4]), (guint32) (expected))

typedef struct
{
  guint offset;
  guint32 value;
} Word;

/* clang-format off */
static const Word words_60x[] = {
  { 0x020, 0x00010201 }, { 0x134, 0x150241c0 }, { 0x138, 0x30 }, { 0x2b0, 0 },
  { 0x190, 0x1fc01fc0 }, { 0x194, 0x1fc01fc0 }, { 0x198, 0x000c0003 },
  { 0x398, 0x1fc01fc0 }, { 0x39c, 0x1fc01fc0 },
  { 0x3a0, 0x010001c0 }, { 0x3a4, 0x01800100 },
  { 0x3b0, 0x04440444 }, { 0x3b4, 0x04440444 },
  { 0x4d0, 0x0fc00180 }, { 0x4d4, 0x0fe00fc0 }, { 0x4d8, 0x0fe00140 },
  { 0x4dc, 0x0f000000 }, { 0x4e0, 0x00000200 },
  { 0x570, 0x02040107 }, { 0x574, 0x07680064 }, { 0x578, 0x01c206d6 },
  { 0x57c, 0x068701c2 }, { 0x580, 0x004007b7 }, { 0x584, 0x02000200 },
  { 0x650, 0 }, { 0x654, 0x003c0050 }, { 0x65c, 4800 },
  { 0x6e0, 0 }, { 0x6e4, 0x002d003c }, { 0x6e8, 0x0fff0000 },
  { 0x710, 0 }, { 0x714, 0x04380780 }, { 0x718, 4 },
  { 0x820, 0x00780043 }, { 0x83c, 0x00780044 },
  { 0x850, 0x0022003d }, { 0x854, 0x0022003c }, { 0x870, 0x0022003c },
  { 0x5000, 0 }, { 0x5400, 0x10040100 }, { 0x5ffc, 0x3fffffff },
  { 0 },
};

static const Word words_52x[] = {
  { 0x020, 0x00000408 }, { 0x1a0, 0x801a12c1 }, { 0x1b0, 0xa8 },
  { 0x340, 0x1f001f00 }, { 0x344, 0x1f001f00 },
  { 0x360, 0x04440444 }, { 0x364, 0x04440444 },
  { 0x0f4, 0x04440444 }, { 0x110, 0x04440444 },
  { 0x370, 0x010001c0 }, { 0x374, 0x01800100 },
  { 0x440, 0x0fc00180 }, { 0x444, 0x0fe00fc0 }, { 0x448, 0x0fe00140 },
  { 0x44c, 0x0f000000 }, { 0x450, 0x00000200 },
  { 0x520, 0x02040107 }, { 0x530, 0x000007b7 }, { 0x534, 0x02000040 },
  { 0x538, 0x00000200 },
  { 0x600, 0x00200027 }, { 0x604, 0x00060000 },
  { 0x698, 0x000f001d }, { 0x69c, 0x000e0000 },
  { 0x6c0, 0x021b03bf }, { 0x6c4, 0 },
  { 0xad8, 0x0781e078 }, { 0xae0, 0x0001e078 }, { 0xae8, 0x04311043 },
  { 0xaf8, 0x02208822 }, { 0xb08, 0x03c0f03d },
  { 0x7f40, 0 }, { 0x8340, 0x10040100 }, { 0x8f3c, 0x3fffffff },
  { 0 },
};
/* clang-format on */

static const struct
{
  const gchar *name, *die, *family;
  const Word *words;
  guint size, enable, mesh;
  /* With shading, defects and denoise. */
  guint32 all_on;
  Word hot, chroma;
  /* The update flags of the second ISP. */
  guint second;
} chips[] = {
#define ISP_60X \
  "60x", words_60x, 0x7700, 0x134, 0x3000, 0x1502c5c2, { 0x280, 0xa4a0c0c0 }, \
  { \
    0x4f0, 0x00100040 \
  }
#define ISP_52X \
  "52x", words_52x, 0x13240, 0x1a0, 0x6c00, 0x80da12c9, { 0x260, 0x04000804 }, \
  { \
    0x470, 0x10 \
  }
  { "V853", "sun8iw21", ISP_60X, 0x40 },
  { "T527", "sun55iw3", ISP_60X, 0x40 },
  { "A733", "sun60iw2", ISP_60X, 0x50 },
  { "V821", "sun300iw1", ISP_60X, 0x50 },
  { "V833", "sun8iw19", ISP_52X, 0x20 },
  { "A133", "sun50iw10", ISP_52X, 0x20 },
};

GST_START_TEST (test_words)
{
  g_autoptr (GstCamVinIspImage) image =
      image_new (TEST_ROW (chips).die, &full_hd);
  const GstCamIspState state = plain_state ();

  gst_cam_vin_isp_image_write (image, &state);
  fail_unless_equals_int (
      image->chip->layout->load_size, TEST_ROW (chips).size);
  for (const Word *word = TEST_ROW (chips).words; word->offset; word++)
    fail_unless (
        GUINT32_FROM_LE (image->words[word->offset / 4]) == word->value,
        "0x%x is 0x%08x, not 0x%08x", word->offset,
        GUINT32_FROM_LE (image->words[word->offset / 4]), word->value);
}
GST_END_TEST;

GST_START_TEST (test_further_blocks)
{
  g_autofree GstCamIspGrid *grid = g_new (GstCamIspGrid, 1);
  GstCamVinIspFormat format = full_hd;
  g_autoptr (GstCamVinIspImage) image = NULL;
  GstCamIspState state = plain_state ();
  const guint mesh = TEST_ROW (chips).mesh;

  /* Red rises to the right, and blue downwards; the DMA mirrors. */
  *grid = (GstCamIspGrid){ 2, 2,
    { { 1, 3, 1, 3 }, { 1, 1, 1, 1 }, { 1, 1, 5, 5 } } };
  format.flips = GST_CAM_FLIP_HORIZONTAL;
  format.isps = 2;
  image = image_new (TEST_ROW (chips).die, &format);
  state.shading = grid;
  state.settings.defect_correction = state.settings.denoise = 1;
  gst_cam_vin_isp_image_write (image, &state);

  assert_word (image, TEST_ROW (chips).enable, TEST_ROW (chips).all_on);
  assert_word (image, TEST_ROW (chips).hot.offset, TEST_ROW (chips).hot.value);
  assert_word (
      image, TEST_ROW (chips).chroma.offset, TEST_ROW (chips).chroma.value);
  assert_word (
      image, TEST_ROW (chips).second, mesh == 0x3000 ? 0x10200 : 0x408);
  assert_word (image, mesh, 1024 << 16 | 3008);
  assert_word (image, mesh + 4, 1152);
  assert_word (image, mesh + 8 * 255, 1024 << 16 | 1088);
  assert_word (image, mesh + 8 * 255 + 4, 4095);
}
GST_END_TEST;

GST_START_TEST (test_only_a_new_table_needs_the_whole_image)
{
  g_autoptr (GstCamVinIspImage) image = image_new ("sun60iw2", &full_hd);
  GstCamIspState state = plain_state ();

  gst_cam_vin_isp_image_write (image, &state);
  fail_unless (image->has_new_tables);
  image->has_new_tables = FALSE;
  state.settings.red_gain = 64;
  state.settings.saturation = 0;
  gst_cam_vin_isp_image_write (image, &state);
  fail_if (image->has_new_tables);
  assert_word (image, 0x3a0, 0x01000fff);
  fail_if (image->look.has_colour);

  state.settings.contrast = 0.5;
  state.settings.brightness = 0.25 * 219 / 255;
  gst_cam_vin_isp_image_write (image, &state);
  fail_unless (image->has_new_tables);
  assert_word (image, 0x5000, 256 * 0x100401);
  assert_word (image, 0x5ffc, 767 * 0x100401);
}
GST_END_TEST;

GST_START_TEST (test_depth_and_range)
{
  GstCamVinIspFormat format = full_hd;
  g_autoptr (GstCamVinIspImage) new = NULL;
  g_autoptr (GstCamVinIspImage) old = NULL;
  const GstCamIspState state = plain_state ();

  format.bits = 8;
  format.full_range = TRUE;
  new = image_new ("sun8iw21", &format);
  old = image_new ("sun50iw10", &format);
  gst_cam_vin_isp_image_write (new, &state);
  gst_cam_vin_isp_image_write (old, &state);
  assert_word (new, 0x398, 0x1ff01ff0);
  assert_word (old, 0x340, 0x1f001f00);
  assert_word (new, 0x570, 601 << 16 | 306);
  assert_word (new, 0x580, 2048 - 83);
  assert_word (old, 0x534, 512 << 16);
}
GST_END_TEST;

GST_START_TEST (test_other_chips_are_left_alone)
{
  static const gchar *const dies[] = { "sun50iw9", "sun8iw20", "sun8iw12",
    "sun8iw16", "sun55iw6" };

  for (guint i = 0; i < G_N_ELEMENTS (dies); i++)
    fail_if (image_new (dies[i], &full_hd), "%s", dies[i]);
}
GST_END_TEST;

GST_START_TEST (test_defaults_are_the_kernels)
{
  g_autofree gchar *path = g_build_filename (
      g_getenv ("GST_CAM_TEST_DATA"), "facts", "sunxi-isp-defaults.tsv", NULL);
  g_autoptr (GstCamVinIspImage) image =
      image_new (TEST_ROW (chips).die, &full_hd);
  guint32 words[GST_CAM_VIN_ISP_REGISTERS / 4] = { 0 };
  g_autofree gchar *text = NULL;
  g_auto (GStrv) lines = NULL;

  fail_unless (g_file_get_contents (path, &text, NULL, NULL));
  lines = g_strsplit (text, "\n", -1);
  for (guint i = 1; lines[i] && lines[i][0]; i++) {
    g_auto (GStrv) cells = g_strsplit (lines[i], "\t", -1);

    if (!g_str_equal (cells[0], TEST_ROW (chips).family) ||
        (!g_str_equal (cells[1], "all") &&
            !g_str_equal (cells[1], TEST_ROW (chips).name)))
      continue;
    for (guint64 k = 0; k < g_ascii_strtoull (cells[3], NULL, 0); k++)
      words[g_ascii_strtoull (cells[2], NULL, 0) / 4 + k] =
          (guint32) g_ascii_strtoull (cells[4], NULL, 0);
  }
  for (guint i = 0; i < G_N_ELEMENTS (words); i++)
    assert_near (GUINT32_FROM_LE (image->words[i]), words[i], 0);
}
GST_END_TEST;

static Suite *
vinimage_suite (void)
{
  Suite *suite = suite_create ("vinimage");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_words, TEST_TABLE (chips));
  test_add_rows (tcase, test_further_blocks, TEST_TABLE (chips));
  tcase_add_test (tcase, test_only_a_new_table_needs_the_whole_image);
  tcase_add_test (tcase, test_depth_and_range);
  tcase_add_test (tcase, test_other_chips_are_left_alone);
  if (g_getenv ("GST_CAM_TEST_DATA"))
    test_add_rows (tcase, test_defaults_are_the_kernels, TEST_TABLE (chips));
  return suite;
}

GST_CHECK_MAIN (vinimage)
