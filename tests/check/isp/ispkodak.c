/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The demosaics on eight photographs of the Kodak suite. */

#include <math.h>
#include <png.h>

#include "tests/support/ispfixture.h"
#include "tests/support/rows.h"

#define BORDER 10

static gchar *folder;

typedef struct
{
  gint width;
  guint8 *rgb;
} Photo;

static gdouble
photo_at (gint x, gint y, gint c, gconstpointer data)
{
  const Photo *photo = data;

  return photo->rgb[3 * (y * photo->width + x) + c];
}

static gdouble
measure_cpsnr (gint number, GstCamIspDemosaic demosaic)
{
  g_autofree gchar *path = g_strdup_printf ("%s/kodim%02d.png", folder, number);
  png_image image = { .version = PNG_IMAGE_VERSION };
  g_autofree guint8 *rgb = NULL;
  g_autoptr (IspFixture) fixture = NULL;
  gdouble sum = 0, n = 0;
  Photo photo;

  fail_unless (png_image_begin_read_from_file (&image, path), "%s", path);
  image.format = PNG_FORMAT_RGB;
  rgb = g_malloc_n ((gsize) image.width * image.height, 3);
  fail_unless (png_image_finish_read (&image, NULL, rgb, 0, NULL));
  photo = (Photo){ (gint) image.width, rgb };

  fixture = isp_fixture_new (photo.width, (gint) image.height,
      GST_CAM_BAYER_RGGB, BITS_8, photo_at, &photo);
  fixture->params.settings.gamma = 1;
  fixture->params.settings.demosaic = demosaic;
  develop (fixture);
  for (gint y = BORDER; y < fixture->format.height - BORDER; y++) {
    for (gint k = 3 * BORDER; k < 3 * (photo.width - BORDER); k++) {
      const gdouble error =
          pixel (fixture, k / 3, y, k % 3) - photo_at (k / 3, y, k % 3, &photo);

      sum += error * error;
      n++;
    }
  }
  return 10 * log10 (255 * 255 * n / sum);
}

static const struct
{
  const gchar *name;
  GstCamIspDemosaic demosaic;
  gdouble least_db;
} methods[] = {
  { "fast", GST_CAM_ISP_DEMOSAIC_FAST, 29.9 },
  { "good", GST_CAM_ISP_DEMOSAIC_GOOD, 35.6 },
  { "best", GST_CAM_ISP_DEMOSAIC_BEST, 38.6 },
};

GST_START_TEST (test_cpsnr)
{
  gdouble mean = 0;

  for (gint i = 0; i < 8; i++)
    mean += measure_cpsnr (1 + 3 * i, TEST_ROW (methods).demosaic) / 8;
  g_print ("demosaic %s: %.2f dB\n", TEST_ROW (methods).name, mean);
  fail_unless (mean >= TEST_ROW (methods).least_db, "%.2f dB", mean);
}
GST_END_TEST;

static Suite *
ispkodak_suite (void)
{
  Suite *suite = suite_create ("ispkodak");
  TCase *tcase = tcase_create ("general");

  folder = test_data_require ("data/kodak");
  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_cpsnr, TEST_TABLE (methods));
  return suite;
}

GST_CHECK_MAIN (ispkodak)
