/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The demosaics and the levels on eight photographs of the Kodak suite. */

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
  /* As a share of the mean of red, green and blue. */
  gdouble infrared;
} Photo;

static gdouble
photo_at (gint x, gint y, gint c, gconstpointer data)
{
  const Photo *photo = data;

  return photo->rgb[3 * (y * photo->width + x) + c];
}

/* Infrared needs room, so with any the exposure is halved. */
static gdouble
sensor_at (gint x, gint y, gint c, gconstpointer data)
{
  const Photo *photo = data;
  gdouble light = c < 3 ? photo_at (x, y, c, photo) : 0;

  for (gint i = 0; i < 3; i++)
    light += photo->infrared * photo_at (x, y, i, photo) / 3;
  return photo->infrared > 0 ? light / 2 : light;
}

typedef struct
{
  const gchar *name;
  GstCamIspQuality quality;
  GstCamIspDemosaic demosaic;
  gdouble least_db;
} Method;

typedef struct
{
  const gchar *name, *cfa;
  gdouble infrared;
} Sensor;

static const Sensor bayer = { "Bayer", NULL, 0 };
static const Sensor sensors[] = {
  { "quad Bayer", "RRGGRRGGGGBBGGBB", 0 },
  { "RGB-IR", "BGRGGIGIRGBGGIGI", 0 },
  { "RGB-IR in infrared", "BGRGGIGIRGBGGIGI", 0.5 },
};

static const Method methods[] = {
  { "fast", GST_CAM_ISP_QUALITY_HIGH, GST_CAM_ISP_DEMOSAIC_FAST, 29.9 },
  { "good", GST_CAM_ISP_QUALITY_HIGH, GST_CAM_ISP_DEMOSAIC_GOOD, 35.6 },
  { "best", GST_CAM_ISP_QUALITY_HIGH, GST_CAM_ISP_DEMOSAIC_BEST, 38.6 },
  { "medium", GST_CAM_ISP_QUALITY_MEDIUM, GST_CAM_ISP_DEMOSAIC_GOOD, 35.6 },
  { "low", GST_CAM_ISP_QUALITY_LOW, GST_CAM_ISP_DEMOSAIC_GOOD, 29.9 },
};

/* Of all colours, or of @luma. */
static gdouble
measure_psnr (
    gint number, const Sensor *sensor, const Method *method, gboolean luma)
{
  static const gdouble weights[3] = { 0.299, 0.587, 0.114 };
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
  photo = (Photo){ (gint) image.width, rgb, sensor->infrared };

  fixture = sensor->cfa ? isp_fixture_new_cfa (photo.width, (gint) image.height,
                              sensor->cfa, BITS_10, sensor_at, &photo)
                        : isp_fixture_new (photo.width, (gint) image.height,
                              GST_CAM_BAYER_RGGB, BITS_8, photo_at, &photo);
  fixture->params.settings.digital_gain = photo.infrared > 0 ? 2 : 1;
  fixture->params.settings.gamma = 1;
  fixture->params.settings.demosaic = method->demosaic;
  fixture->params.settings.quality = method->quality;
  develop (fixture);
  for (gint y = BORDER; y < fixture->format.height - BORDER; y++) {
    for (gint x = BORDER; x < photo.width - BORDER; x++, n++) {
      gdouble weighted = 0, squares = 0;

      for (gint c = 0; c < 3; c++) {
        const gdouble error =
            pixel (fixture, x, y, c) - photo_at (x, y, c, &photo);

        weighted += weights[c] * error;
        squares += error * error / 3;
      }
      sum += luma ? weighted * weighted : squares;
    }
  }
  return 10 * log10 (255 * 255 * n / sum);
}

static gdouble
mean_psnr (const Sensor *sensor, const Method *method, gboolean luma)
{
  gdouble mean = 0;

  for (gint i = 0; i < 8; i++)
    mean += measure_psnr (1 + 3 * i, sensor, method, luma) / 8;
  g_print ("%s, %s%s: %.2f dB\n", sensor->name, method->name,
      luma ? ", luma" : "", mean);
  return mean;
}

GST_START_TEST (test_cpsnr)
{
  fail_unless (mean_psnr (&bayer, &TEST_ROW (methods), FALSE) >=
      TEST_ROW (methods).least_db);
}
GST_END_TEST;

GST_START_TEST (test_low_has_bilinear_luma)
{
  const Method low = { "low", .quality = GST_CAM_ISP_QUALITY_LOW };
  const Method bilinear = { "bilinear", .demosaic = GST_CAM_ISP_DEMOSAIC_FAST };

  fail_unless (
      mean_psnr (&bayer, &low, TRUE) >= mean_psnr (&bayer, &bilinear, TRUE));
}
GST_END_TEST;

GST_START_TEST (test_4x4)
{
  const Method usual = { "good", .demosaic = GST_CAM_ISP_DEMOSAIC_GOOD };

  fail_unless (mean_psnr (&TEST_ROW (sensors), &usual, FALSE) >= 30);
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
  tcase_add_test (tcase, test_low_has_bilinear_luma);
  test_add_rows (tcase, test_4x4, TEST_TABLE (sensors));
  return suite;
}

GST_CHECK_MAIN (ispkodak)
