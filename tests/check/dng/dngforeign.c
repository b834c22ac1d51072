/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camdngdec on the files of other writers. They are made here byte by byte,
 * from the specification and without libtiff. */

#include <math.h>

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

#define WIDTH 38
#define HEIGHT 26
#define DENOMINATOR 10000

enum
{
  BYTE = 1,
  SHORT = 3,
  LONG = 4,
  RATIONAL = 5,
  SRATIONAL = 10,
};

typedef struct
{
  guint16 id;
  guint16 type;
  guint count;
  gdouble values[32];
} Tag;

typedef struct
{
  const gchar *name;
  /* The format that comes out, or a part of the error. */
  const gchar *result;
  guint bits;
  gboolean big_endian;
  /* The side of a tile; 0 for strips of five rows. */
  guint tile;
  /* The raw image is below a thumbnail. */
  gboolean nested;
  /* These replace the usual ones; one without a count is left out. */
  Tag tags[5];
} File;

#define ONE(id, type, value) ((Tag){ id, type, 1, { value } })
#define ACTIVE_AREA \
  { \
    50829, LONG, 4, \
    { \
      3, 5, 24, 36 \
    } \
  }

static void
put (GByteArray *out, const File *file, guint32 value, guint size)
{
  for (guint i = 0; i < size; i++) {
    const guint8 byte = value >> 8 * (file->big_endian ? size - 1 - i : i);

    g_byte_array_append (out, &byte, 1);
  }
}

static guint32
code_at (const File *file, guint x, guint y)
{
  return (guint32) ((x * 37 + y * 101) % 256 / 256.0 * exp2 (file->bits));
}

static void
put_row (GByteArray *out, const File *file, guint left, guint y, guint width)
{
  guint64 pending = 0;
  guint count = 0;

  for (guint x = left; x < left + width; x++) {
    if (file->bits == 16 || file->bits == 32) {
      put (out, file, code_at (file, x, y), file->bits / 8);
      continue;
    }
    pending = pending << file->bits | code_at (file, x, y);
    for (count += file->bits; count >= 8; count -= 8)
      put (out, file, (guint8) (pending >> (count - 8)), 1);
  }
  if (count)
    put (out, file, (guint8) (pending << (8 - count)), 1);
}

static void
put_values (GByteArray *out, const File *file, const Tag *tag)
{
  for (guint i = 0; i < tag->count; i++) {
    if (tag->type >= RATIONAL) {
      put (out, file, (guint32) lround (tag->values[i] * DENOMINATOR), 4);
      put (out, file, DENOMINATOR, 4);
    } else {
      put (out, file, (guint32) tag->values[i],
          tag->type == SHORT ? 2 : tag->type);
    }
  }
}

/* Returns its offset. */
static guint
put_directory (GByteArray *out, const File *file, GArray *tags)
{
  g_autoptr (GByteArray) entries = g_byte_array_new ();
  guint start;

  for (guint id = 0; id <= G_MAXUINT16; id++) {
    const Tag *tag = NULL;

    for (guint i = 0; i < tags->len; i++) {
      if (g_array_index (tags, Tag, i).id == id)
        tag = &g_array_index (tags, Tag, i);
    }
    if (!tag || !tag->count)
      continue;
    put (entries, file, id, 2);
    put (entries, file, tag->type, 2);
    put (entries, file, tag->count, 4);
    start = out->len;
    put_values (out, file, tag);
    put (out, file, 0, 4);
    if (out->len - start > 8)
      put (entries, file, start, 4);
    else
      g_byte_array_append (entries, out->data + start, 4);
  }
  start = out->len;
  put (out, file, entries->len / 12, 2);
  g_byte_array_append (out, entries->data, entries->len);
  put (out, file, 0, 4);
  return start;
}

#define ADD(tags, ...) \
  g_array_append_vals (tags, (Tag[]){ __VA_ARGS__ }, \
      sizeof ((Tag[]){ __VA_ARGS__ }) / sizeof (Tag))

static void
put_pixels (GByteArray *out, const File *file, GArray *tags)
{
  const guint width = file->tile ? file->tile : WIDTH;
  const guint height = file->tile ? file->tile : 5;
  Tag offsets = { file->tile ? 324 : 273, LONG, 0, { 0 } };
  Tag sizes = { file->tile ? 325 : 279, LONG, 0, { 0 } };

  for (guint top = 0; top < HEIGHT; top += height) {
    for (guint left = 0; left < WIDTH; left += width) {
      const guint start = out->len;

      for (guint y = top; y < top + height && (file->tile || y < HEIGHT); y++)
        put_row (out, file, left, y, width);
      offsets.values[offsets.count++] = start;
      sizes.values[sizes.count++] = out->len - start;
    }
  }
  ADD (tags, offsets, sizes, ONE (file->tile ? 323 : 278, LONG, height));
  if (file->tile)
    ADD (tags, ONE (322, LONG, width));
}

/* Returns the size. */
static guint
write_file (const File *file, const gchar *path)
{
  g_autoptr (GByteArray) out = g_byte_array_new ();
  g_autoptr (GByteArray) head = g_byte_array_new ();
  g_autoptr (GArray) tags = g_array_new (FALSE, FALSE, sizeof (Tag));
  const Tag version = { 50706, BYTE, 4, { 1, 4, 0, 0 } };
  guint first;

  /* The header's place, and a byte so that no sample is aligned. */
  g_byte_array_append (out, (guint8[9]){ 0 }, 9);
  put_pixels (out, file, tags);
  ADD (tags, version, ONE (256, LONG, WIDTH), ONE (257, LONG, HEIGHT),
      ONE (258, SHORT, file->bits), ONE (259, SHORT, 1),
      ONE (262, SHORT, 32803), { 33421, SHORT, 2, { 2, 2 } },
      { 33422, BYTE, 4, { 1, 0, 2, 1 } });
  g_array_append_vals (tags, file->tags, G_N_ELEMENTS (file->tags));
  first = put_directory (out, file, tags);
  if (file->nested) {
    g_array_set_size (tags, 0);
    ADD (tags, version, ONE (254, LONG, 1), ONE (256, LONG, 1),
        ONE (257, LONG, 1), ONE (258, SHORT, 8), ONE (262, SHORT, 1),
        ONE (273, LONG, 8), ONE (279, LONG, 1), ONE (330, LONG, first));
    first = put_directory (out, file, tags);
  }
  put (head, file, file->big_endian ? 0x4d4d : 0x4949, 2);
  put (head, file, 42, 2);
  put (head, file, first, 4);
  memcpy (out->data, head->data, head->len);
  fail_unless (g_file_set_contents (path, (gchar *) out->data, out->len, NULL));
  return out->len;
}

static GstSample *
decode (const File *file, const gchar *rest)
{
  g_autoptr (TestRun) run = test_run_new (
      "filesrc location=x.dng blocksize=333 ! camdngdec %s" TEST_SINK, rest);

  write_file (file, "x.dng");
  return test_run_start (run, 0);
}

static guint
read_code (GstSample *sample, guint index, gboolean wide)
{
  guint8 bytes[2] = { 0 };

  gst_buffer_extract (
      gst_sample_get_buffer (sample), (gsize) index << wide, bytes, 1 + wide);
  return GST_READ_UINT16_LE (bytes);
}

static const gchar *
format_of (GstSample *sample)
{
  return gst_structure_get_string (
      gst_caps_get_structure (gst_sample_get_caps (sample), 0), "format");
}

static const File depths[] = {
  { "6", "grbg", .bits = 6 },
  { "8", "grbg", .bits = 8 },
  { "10", "grbg10le", .bits = 10 },
  { "11", "grbg12le", .bits = 11 },
  { "12", "grbg12le", .bits = 12 },
  { "14", "grbg14le", .bits = 14 },
  { "16", "grbg16le", .bits = 16 },
  { "20", "grbg16le", .bits = 20 },
  { "32", "grbg16le", .bits = 32 },
};

static const File shapes[] = {
  { .name = "strips" },
  { "big-endian tiles", .big_endian = TRUE, .tile = 16,
      .tags = { ACTIVE_AREA } },
  { "nested", .nested = TRUE, .tags = { ACTIVE_AREA } },
};

GST_START_TEST (test_samples)
{
  File file = TEST_ROW (shapes);
  const gboolean cut = file.tags[0].count > 0;
  const guint width = cut ? 30 : WIDTH, height = cut ? 20 : HEIGHT;
  g_autoptr (GstSample) sample = NULL;

  file.bits = TEST_ROW (depths).bits;
  sample = decode (&file, "");
  assert_equals_string (format_of (sample), TEST_ROW (depths).result);
  assert_equals_uint64 (gst_buffer_get_size (gst_sample_get_buffer (sample)),
      (gsize) width * height << (file.bits > 8));
  for (guint i = 0; i < width * height; i++)
    assert_near (read_code (sample, i, file.bits > 8),
        code_at (&file, i % width + 5 * cut, i / width + 3 * cut) >>
            (MAX (file.bits, 16) - 16),
        0);
}
GST_END_TEST

GST_START_TEST (test_uneven_black)
{
  static const File file = { .bits = 12,
    .tags = { ACTIVE_AREA, { 50713, SHORT, 2, { 2, 2 } },
        { 50714, SHORT, 4, { 250, 256, 252, 240 } },
        { 50716, SRATIONAL, 21, { 0, 0, -3 } } } };
  static const guint lift[3][2] = { { 6, 0 }, { 4, 16 }, { 9, 3 } };
  g_autoptr (GstSample) sample = decode (&file, "");

  assert_equals_float (test_sample_meta (sample)->black_level, 256 / 4096.0);
  for (guint i = 0; i < 6; i++)
    assert_equals_int (read_code (sample, i / 2 * 30 + i % 2, TRUE),
        code_at (&file, 5 + i % 2, 3 + i / 2) + lift[i / 2][i % 2]);
}
GST_END_TEST

GST_START_TEST (test_linearization)
{
  static const File file = { .bits = 2,
    .tags = { { 50712, SHORT, 3, { 0, 100, 900 } },
        { 50717, SHORT, 1, { 900 } }, { 34855, SHORT, 1, { 400 } },
        { 33434, RATIONAL, 1, { 0.02 } } } };
  g_autoptr (GstSample) sample = decode (&file, "");

  assert_equals_string (format_of (sample), "grbg10le");
  for (guint x = 0; x < WIDTH; x++)
    assert_equals_int (read_code (sample, x, TRUE),
        file.tags[0].values[MIN (code_at (&file, x, 0), 2)]);
  assert_equals_float (test_sample_meta (sample)->gain, 4);
  assert_near (test_sample_meta (sample)->exposure_us, 20000, 0.01);
}
GST_END_TEST

/* A camera that sees linear sRGB, with half the red and a quarter of the blue,
 * and so needs only gains. */
#define XYZ_TO_CAMERA \
  { \
    1.6203, -0.7686, -0.2493, -0.9693, 1.8760, 0.0416, 0.0139, -0.0510, 0.2643 \
  }
#define NONSENSE \
  { \
    1, 0.3, 0, 0, 1, 0.4, 0.2, 0, 1 \
  }
#define NEUTRAL \
  { \
    50728, RATIONAL, 3, \
    { \
      0.5, 1, 0.25 \
    } \
  }

static const File colours[] = {
  { "neutral", .tags = { { 50721, SRATIONAL, 9, XYZ_TO_CAMERA }, NEUTRAL } },
  { "white as x and y",
      .tags = { { 50721, SRATIONAL, 9, XYZ_TO_CAMERA },
          { 50729, RATIONAL, 2, { 0.3127, 0.3290 } } } },
  { "no white", .tags = { { 50721, SRATIONAL, 9, XYZ_TO_CAMERA } } },
  { "two lights",
      .tags = { { 50721, SRATIONAL, 9, NONSENSE },
          { 50722, SRATIONAL, 9, XYZ_TO_CAMERA }, { 50778, SHORT, 1, { 17 } },
          { 50779, SHORT, 1, { 21 } },
          { 50729, RATIONAL, 2, { 0.3127, 0.3290 } } } },
  { "forward matrix",
      .tags = { { 50721, SRATIONAL, 9, NONSENSE }, NEUTRAL,
          { 50964, SRATIONAL, 9,
              { 0.4361, 0.3851, 0.1431, 0.2225, 0.7169, 0.0606, 0.0139, 0.0971,
                  0.7142 } } } },
};

GST_START_TEST (test_colour)
{
  static const gchar rgb[] = "! video/x-raw,format=RGB";
  g_autofree gchar *by_file = g_strconcat ("! camisp ", rgb, NULL);
  g_autofree gchar *by_hand =
      g_strconcat ("! camisp red-gain=2 blue-gain=4 ", rgb, NULL);
  g_autoptr (GstSample) wanted = decode (&(File){ .bits = 12 }, by_hand);
  g_autoptr (GstSample) seen = NULL;
  File file = TEST_ROW (colours);

  file.bits = 12;
  seen = decode (&file, by_file);
  for (gint i = 0; i < WIDTH * HEIGHT * 3; i++)
    assert_near (test_sample_code (seen, i / 3 % WIDTH, i / 3 / WIDTH, i % 3),
        test_sample_code (wanted, i / 3 % WIDTH, i / 3 / WIDTH, i % 3), 2);
}
GST_END_TEST

static const File bad_files[] = {
  { "compressed", "compressed, with lossless JPEG",
      .tags = { { 259, SHORT, 1, { 7 } } } },
  { "huge", "too large: it has 60000x26",
      .tags = { { 256, LONG, 1, { 60000 } } } },
  { "wider than its data", "strip 0 has 380 of its 160000 bytes",
      .tags = { { 256, LONG, 1, { 16000 } } } },
  { "far offsets", "the most is 1 GiB",
      .tags = { { 273, LONG, 6, { 8, 8, 8, 8, 8, 4e9 } } } },
  { "floats", "floating-point", .tags = { { 339, SHORT, 1, { 3 } } } },
  { "demosaiced", "has been demosaiced",
      .tags = { { 262, SHORT, 1, { 34892 } }, { 277, SHORT, 1, { 3 } } } },
  { "plain TIFF", "TIFF, but no DNG", .tags = { { .id = 50706 } } },
  { "no raw image", "no raw image", .tags = { { 262, SHORT, 1, { 1 } } } },
  { "other pattern", "no Bayer pattern",
      .tags = { { 33422, BYTE, 4, { 0, 1, 2, 1 } } } },
  { "area outside", "active area",
      .tags = { { 50829, LONG, 4, { 0, 0, 27, 38 } } } },
  { "levels", "not below its white level",
      .tags = { { 50714, SHORT, 1, { 300 } }, { 50717, SHORT, 1, { 200 } } } },
  { "singular matrix", "give no colours",
      .tags = { { 50721, SRATIONAL, 9, { 0 } } } },
};

GST_START_TEST (test_bad_file)
{
  g_autoptr (TestRun) run =
      test_run_new ("filesrc location=x.dng ! camdngdec ! camisp ! fakesink");
  File file = TEST_ROW (bad_files);

  file.bits = 16;
  write_file (&file, "x.dng");
  test_run_expect_error (run, file.result, NULL);
}
GST_END_TEST

static const struct
{
  const gchar *name;
  /* Below 0, from the end. */
  gint length;
  const gchar *error;
} cuts[] = { { "empty", 0, "is empty" }, { "header", 5, "cut short" },
  { "pixels", 900, "cut short" }, { "directory", -20, "cut short" } };

static const gchar *const sources[] = { "filesrc location=1.dng",
  "multifilesrc location=%d.dng" };

GST_START_TEST (test_cut_file)
{
  g_autoptr (TestRun) run =
      test_run_new ("%s ! camdngdec ! camisp ! fakesink", TEST_ROW (sources));
  const gint length = TEST_ROW (cuts).length;
  const guint size = write_file (&(File){ .bits = 16 }, "0.dng");
  g_autofree gchar *data = test_read_file ("0.dng");

  g_file_set_contents (
      "1.dng", data, length < 0 ? (gint) size + length : length, NULL);
  test_run_expect_error (run, TEST_ROW (cuts).error, NULL);
}
GST_END_TEST

GST_START_TEST (test_other_file)
{
  g_autoptr (TestRun) run =
      test_run_new ("filesrc location=x.dng ! camdngdec ! fakesink");

  g_file_set_contents ("x.dng", "Some other file", -1, NULL);
  test_run_expect_error (run, "no DNG", NULL);
}
GST_END_TEST

static Suite *
dngforeign_suite (void)
{
  Suite *suite = suite_create ("dngforeign");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, test_folder_enter, test_folder_leave);
  test_add_rows (tcase, test_samples, TEST_TABLE (depths), TEST_TABLE (shapes));
  tcase_add_test (tcase, test_uneven_black);
  tcase_add_test (tcase, test_linearization);
  test_add_rows (tcase, test_colour, TEST_TABLE (colours));
  test_add_rows (tcase, test_bad_file, TEST_TABLE (bad_files));
  test_add_rows (
      tcase, test_cut_file, TEST_TABLE (cuts), TEST_STRINGS (sources));
  tcase_add_test (tcase, test_other_file);
  return suite;
}

GST_CHECK_MAIN (dngforeign)
