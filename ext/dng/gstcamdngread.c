/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/dng/gstcamdngread.h"

#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

#include "ext/config/json/gstcamreadfile.h"
#include "ext/dng/gstcamdngcolour.h"
#include "ext/dng/gstcamdngmosaic.h"
#include "ext/io/gstcamfail.h"
#include "ext/io/gstcamlog.h"

#define TAG_FORWARD_MATRIX_1 50964
#define TAG_FRAME_RATE 51044
#define MAX_DIRECTORIES 32
#define HEADER_SIZE 8

#define FAIL(...) gst_cam_fail (error, GST_CAM_ERROR_FORMAT, __VA_ARGS__)

static void
read_name (GstCamTiff *file, guint32 tag, gchar name[GST_CAM_DNG_NAME_SIZE])
{
  const gchar *text = NULL;

  TIFFGetField (file->tiff, tag, &text);
  gst_cam_dng_set_name (name, text);
}

/* Older files have these in the first directory, newer ones in EXIF's. */
static void
read_exposure (GstCamDng *dng, GstCamTiff *file)
{
  const GstCamTiffValues time = gst_cam_tiff_get (file, EXIFTAG_EXPOSURETIME);
  const GstCamTiffValues iso = gst_cam_tiff_get (file, EXIFTAG_ISOSPEEDRATINGS);

  if (gst_cam_tiff_number (&time, 0) > 0)
    dng->exposure_us = gst_cam_tiff_number (&time, 0) * 1e6;
  if (gst_cam_tiff_number (&iso, 0) > 0)
    dng->gain = gst_cam_tiff_number (&iso, 0) / 100;
}

static gboolean
read_colour (GstCamAsShot *shot, GstCamTiff *file, GError **error)
{
  GstCamDngColour tags = { .analog_balance = { 1, 1, 1 } };
  GstCamTuningTable *matrices = &shot->tuning->matrices;
  gdouble gains[3];

  for (guint i = 0; i < 2; i++) {
    GstCamDngCalibration one = { .camera_calibration = {
                                     1, 0, 0, 0, 1, 0, 0, 0, 1 } };
    gdouble light = 0;

    if (!gst_cam_tiff_get_numbers (
            file, TIFFTAG_COLORMATRIX1 + i, 9, one.color_matrix))
      continue;
    gst_cam_tiff_get_numbers (
        file, TIFFTAG_CAMERACALIBRATION1 + i, 9, one.camera_calibration);
    gst_cam_tiff_get_numbers (
        file, TAG_FORWARD_MATRIX_1 + i, 9, one.forward_matrix);
    gst_cam_tiff_get_numbers (
        file, TIFFTAG_CALIBRATIONILLUMINANT1 + i, 1, &light);
    one.temperature = gst_cam_dng_colour_temperature ((guint) light);
    tags.calibrations[tags.n_calibrations++] = one;
  }
  gst_cam_tiff_get_numbers (
      file, TIFFTAG_ANALOGBALANCE, 3, tags.analog_balance);
  gst_cam_tiff_get_numbers (file, TIFFTAG_ASSHOTNEUTRAL, 3, tags.neutral);
  gst_cam_tiff_get_numbers (file, TIFFTAG_ASSHOTWHITEXY, 2, tags.white_xy);

  if (!gst_cam_dng_colour_from_tags (&tags, gains, matrices->cells + 1))
    return FAIL ("The DNG is damaged: its colour matrices and white balance "
                 "give no colours.");
  matrices->cells[0] = GST_CAM_TUNING_DAYLIGHT;
  matrices->rows = 1;
  GST_CAM_AS_SHOT_SET (shot, settings.red_gain, gains[0]);
  GST_CAM_AS_SHOT_SET (shot, settings.blue_gain, gains[2]);
  return TRUE;
}

/* What our own files have in their private data. */
static gboolean
read_public (GstCamDng *dng, GstCamTiff *file, GError **error)
{
  /* The GstCamFlip of the orientations that an ISP can make. */
  static const guint8 flips[] = { 0, 0, 1, 3, 2 };
  guint16 orientation = 1;
  gdouble stops = 0, rate = 0;

  TIFFGetField (file->tiff, TIFFTAG_ORIENTATION, &orientation);
  if (orientation < G_N_ELEMENTS (flips))
    dng->as_shot.flips = flips[orientation];
  else if (orientation <= 8)
    dng->orientation = orientation;

  gst_cam_tiff_get_numbers (file, TAG_FRAME_RATE, 1, &rate);
  if (rate >= 0.001 && rate <= 1e5)
    gst_util_double_to_fraction (rate, &dng->fps_n, &dng->fps_d);
  if (gst_cam_tiff_get_numbers (file, TIFFTAG_BASELINEEXPOSURE, 1, &stops))
    GST_CAM_AS_SHOT_SET (&dng->as_shot, settings.digital_gain,
        fmin (exp2 (stops), GST_CAM_TUNING_MAX_GAIN));
  read_exposure (dng, file);
  dng->as_shot.tuning = gst_cam_tuning_new ();
  return read_colour (&dng->as_shot, file, error);
}

static gboolean
is_raw (TIFF *tiff)
{
  guint16 photometric = 0;
  guint32 kind = 0;

  TIFFGetField (tiff, TIFFTAG_SUBFILETYPE, &kind);
  TIFFGetField (tiff, TIFFTAG_PHOTOMETRIC, &photometric);
  return kind == 0 &&
      (photometric == PHOTOMETRIC_CFA || photometric == GST_CAM_DNG_LINEAR_RAW);
}

/* It is the first directory, one below that, or one after it. */
static gboolean
go_to_raw (TIFF *tiff, GError **error)
{
  const guint64 first = TIFFCurrentDirOffset (tiff);
  guint64 below[MAX_DIRECTORIES];
  uint64_t *offsets = NULL;
  guint16 count = 0;

  if (is_raw (tiff))
    return TRUE;
  TIFFGetField (tiff, TIFFTAG_SUBIFD, &count, &offsets);
  count = offsets ? MIN (count, MAX_DIRECTORIES) : 0;
  for (guint i = 0; i < count; i++)
    below[i] = offsets[i];
  for (guint i = 0; i < count; i++) {
    if (TIFFSetSubDirectory (tiff, below[i]) && is_raw (tiff))
      return TRUE;
  }

  if (count == 0 || TIFFSetSubDirectory (tiff, first)) {
    for (guint i = 0; i < MAX_DIRECTORIES && TIFFReadDirectory (tiff); i++) {
      if (is_raw (tiff))
        return TRUE;
    }
  }
  return FAIL ("The DNG has no raw image, or none that is undamaged.");
}

static void
take_levels (GstCamDng *dng, const GstCamDngMosaic *mosaic)
{
  GstCamTuning *tuning = dng->as_shot.tuning;
  const guint bits = mosaic->layout.format->bits;

  tuning->black = (GstCamTuningLevel){ mosaic->black, bits };
  tuning->white = (GstCamTuningLevel){ mosaic->white, bits };
  dng->black_level = mosaic->black / exp2 (bits);
}

static GBytes *
read_file (
    GstCamDng *dng, GstCamTiff *file, GstCamDngCache *cache, GError **error)
{
  const GstCamTiffValues notes =
      gst_cam_tiff_get (file, TIFFTAG_DNGPRIVATEDATA);
  GstCamDngMosaic mosaic = { .black = 0 };
  uint64_t exif = 0;
  guint own_bits = 0;
  GBytes *pixels;

  if (!gst_cam_tiff_get (file, TIFFTAG_DNGVERSION).count) {
    FAIL ("The file is a TIFF, but no DNG: it has no DNGVersion.");
    return NULL;
  }
  read_name (file, TIFFTAG_MAKE, dng->make);
  read_name (file, TIFFTAG_MODEL, dng->model);
  TIFFGetField (file->tiff, TIFFTAG_EXIFIFD, &exif);
  if (!gst_cam_dng_private_read (
          dng, notes.data, notes.count, cache, &own_bits, error) ||
      (!own_bits && !read_public (dng, file, error)) ||
      !go_to_raw (file->tiff, error))
    return NULL;
  pixels = gst_cam_dng_mosaic_read (&mosaic, file, own_bits, error);
  if (!pixels)
    return NULL;

  dng->layout = mosaic.layout;
  dng->cfa = mosaic.cfa;
  if (!own_bits)
    take_levels (dng, &mosaic);
  if (!own_bits && exif && TIFFReadEXIFDirectory (file->tiff, exif))
    read_exposure (dng, file);
  GST_CAM_DEBUG (ISP, "a DNG of %s %s: %ux%u %s, described by %s", dng->make,
      dng->model, dng->layout.width, dng->layout.height,
      gst_cam_format_raw_name (dng->layout.format),
      own_bits ? "our private data" : "its tags");
  return pixels;
}

static gboolean
check_extent (guint64 extent, guint64 size, GError **error)
{
  if (extent > GST_CAM_DNG_MAX_BYTES)
    return FAIL ("The DNG is too large, or damaged: it reaches to byte "
                 "%" G_GUINT64_FORMAT ", and the most is 1 GiB.",
        extent);
  return extent <= size ||
      FAIL ("The DNG is cut short: it has %" G_GUINT64_FORMAT
            " bytes of at least %" G_GUINT64_FORMAT ".",
          size, extent);
}

GBytes *
gst_cam_dng_read (GstCamDng *dng, const guint8 *data, gsize size,
    GstCamDngCache *cache, guint64 *extent, GError **error)
{
  g_auto (GstCamTiff) file = { 0 };
  g_autoptr (GError) failure = NULL;
  g_autoptr (GBytes) pixels = NULL;

  if (size < HEADER_SIZE)
    file.extent = HEADER_SIZE;
  else if (!gst_cam_dng_has_magic (data, size))
    gst_cam_fail (&failure, GST_CAM_ERROR_FORMAT,
        "The file is no DNG: it does not begin as a TIFF does.");
  else if (gst_cam_tiff_open (&file, data, size))
    pixels = read_file (dng, &file, cache, &failure);
  else
    gst_cam_fail (&failure, GST_CAM_ERROR_FORMAT,
        "The DNG is damaged: its first directory cannot be read. %s",
        file.problem);

  /* Whatever else is wrong may follow from a part that is missing. */
  *extent = file.extent;
  if (!check_extent (file.extent, size, error))
    return NULL;
  if (failure)
    g_propagate_error (error, g_steal_pointer (&failure));
  return g_steal_pointer (&pixels);
}

GBytes *
gst_cam_dng_load (GstCamDng *dng, const gchar *path, GError **error)
{
  g_auto (GstCamDngCache) cache = { 0 };
  g_autoptr (GBytes) file = NULL;
  GBytes *pixels = NULL;
  GStatBuf status;
  guint64 extent;

  if (g_stat (path, &status) != 0 ||
      check_extent ((guint64) status.st_size, G_MAXUINT64, error)) {
    file = gst_cam_read_file (path, GST_CAM_DNG_MAX_BYTES, error);
    if (!file)
      return NULL;
    pixels = gst_cam_dng_read (dng, g_bytes_get_data (file, NULL),
        g_bytes_get_size (file), &cache, &extent, error);
  }
  if (!pixels)
    g_prefix_error (error, "%s: ", path);
  return pixels;
}
