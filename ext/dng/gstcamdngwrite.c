/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/dng/gstcamdngwrite.h"

#include "config.h"

#include <math.h>
#include <string.h>

#include "ext/dng/gstcamdngcolour.h"
#include "ext/dng/gstcamtiff.h"
#include "ext/io/gstcamfail.h"
#include "gst/isp/gstcambayer.h"

#define ILLUMINANT_D65 21
#define STRIP_BYTES 65536
#define ROOM_FOR_TAGS 16384
#define LEAST_GAIN (1 / GST_CAM_TUNING_MAX_GAIN)

static gchar *
format_date (const GstCamDng *dng)
{
  g_autoptr (GDateTime) date =
      g_date_time_new_from_unix_local (dng->date_us / G_USEC_PER_SEC);

  return date && dng->date_us ? g_date_time_format (date, "%Y:%m:%d %H:%M:%S")
                              : NULL;
}

/* As a directory of its own. Returns its offset, or 0. */
static guint64
write_exif (GstCamTiff *file, const GstCamDng *dng, const gchar *date)
{
  const guint16 iso = (guint16) fmin (round (dng->gain * 100), G_MAXUINT16);
  TIFF *tiff = file->tiff;
  uint64_t offset = 0;

  TIFFFreeDirectory (tiff);
  TIFFCreateEXIFDirectory (tiff);
  gst_cam_tiff_set (file, EXIFTAG_EXIFVERSION, 4, "0230");
  if (dng->exposure_us > 0)
    TIFFSetField (tiff, EXIFTAG_EXPOSURETIME, dng->exposure_us / 1e6);
  if (iso)
    gst_cam_tiff_set (file, EXIFTAG_ISOSPEEDRATINGS, 1, &iso);
  if (date) {
    g_autofree gchar *fraction =
        g_strdup_printf ("%06d", (gint) (dng->date_us % G_USEC_PER_SEC));

    TIFFSetField (tiff, EXIFTAG_DATETIMEORIGINAL, date);
    TIFFSetField (tiff, EXIFTAG_SUBSECTIMEORIGINAL, fraction);
  }
  if (!TIFFWriteCustomDirectory (tiff, &offset))
    return 0;
  TIFFFreeDirectory (tiff);
  TIFFCreateDirectory (tiff);
  return offset;
}

/* The flips come first. */
static guint
combine_orientation (const GstCamDng *dng)
{
  /* By GstCamFlip; the second four are then transposed. */
  static const guint8 codes[8] = { 1, 2, 4, 3, 5, 8, 6, 7 };
  guint index = 0;

  while (index < 7 && codes[index] != dng->orientation)
    index++;
  return codes[index ^ dng->as_shot.flips];
}

static void
set_identity (GstCamTiff *file, const GstCamDng *dng, const gchar *date)
{
  const gchar *make = dng->make[0] ? dng->make : PACKAGE;
  const gchar *model = dng->model[0] ? dng->model : "Camera";
  g_autofree gchar *both = g_strconcat (make, " ", model, NULL);
  TIFF *tiff = file->tiff;

  gst_cam_tiff_set (file, TIFFTAG_DNGVERSION, 4, (guint8[]){ 1, 4, 0, 0 });
  gst_cam_tiff_set (
      file, TIFFTAG_DNGBACKWARDVERSION, 4, (guint8[]){ 1, 1, 0, 0 });
  TIFFSetField (tiff, TIFFTAG_MAKE, make);
  TIFFSetField (tiff, TIFFTAG_MODEL, model);
  TIFFSetField (tiff, TIFFTAG_UNIQUECAMERAMODEL, both);
  TIFFSetField (tiff, TIFFTAG_SOFTWARE, PACKAGE " " VERSION);
  TIFFSetField (tiff, TIFFTAG_ORIENTATION, combine_orientation (dng));
  if (date)
    TIFFSetField (tiff, TIFFTAG_DATETIME, date);
}

static void
set_geometry (GstCamTiff *file, const GstCamDng *dng, guint strip_rows)
{
  const GstCamLayout *layout = &dng->layout;
  const guint16 side = gst_cam_cfa_is_set (&dng->cfa) ? GST_CAM_CFA_SIDE : 2;
  const guint order = layout->format->order;
  TIFF *tiff = file->tiff;
  guint8 pattern[GST_CAM_CFA_SIZE];

  TIFFSetField (tiff, TIFFTAG_SUBFILETYPE, 0);
  TIFFSetField (tiff, TIFFTAG_IMAGEWIDTH, layout->width);
  TIFFSetField (tiff, TIFFTAG_IMAGELENGTH, layout->height);
  TIFFSetField (tiff, TIFFTAG_BITSPERSAMPLE, layout->format->bits > 8 ? 16 : 8);
  TIFFSetField (tiff, TIFFTAG_SAMPLESPERPIXEL, 1);
  TIFFSetField (tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
  TIFFSetField (tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  TIFFSetField (tiff, TIFFTAG_ROWSPERSTRIP, strip_rows);
  TIFFSetField (tiff, TIFFTAG_PHOTOMETRIC,
      order == GST_CAM_BAYER_MONO ? GST_CAM_DNG_LINEAR_RAW : PHOTOMETRIC_CFA);
  if (order == GST_CAM_BAYER_MONO)
    return;

  for (guint i = 0; i < side * side; i++)
    pattern[i] =
        (guint8) (side == 2 ? ((i ^ order) & 1) + ((i ^ order) >> 1)
                            : strcspn (GST_CAM_DNG_COLOURS,
                                  (gchar[]){ dng->cfa.letters[i], 0 }));
  gst_cam_tiff_set (
      file, TIFFTAG_CFAREPEATPATTERNDIM, 2, (guint16[]){ side, side });
  gst_cam_tiff_set (file, TIFFTAG_CFAPATTERN, side * side, pattern);
}

/* DNG takes the levels after the table, and we before it. */
static void
set_linearization (
    GstCamTiff *file, const GstCamTuningTable *points, GstCamDngLook *look)
{
  const guint count = MIN ((guint) look->white + 1, G_MAXUINT16);
  g_autofree guint16 *table = g_new (guint16, count);

  for (guint code = 0; code < count; code++)
    table[code] = (guint16) round (G_MAXUINT16 *
        gst_cam_tuning_decompand (points,
            fmax ((code - look->black) / (look->white - look->black), 0)));
  gst_cam_tiff_set (file, TIFFTAG_LINEARIZATIONTABLE, count, table);
  look->black = 0;
  look->white = G_MAXUINT16;
}

static void
set_look (GstCamTiff *file, const GstCamDng *dng)
{
  GstCamDngLook look = gst_cam_dng_get_look (dng);
  gfloat matrix_tag[9], neutral[3];
  gdouble matrix[9];

  if (dng->as_shot.tuning->decompand.rows)
    set_linearization (file, &dng->as_shot.tuning->decompand, &look);
  gst_cam_tiff_set (
      file, TIFFTAG_BLACKLEVEL, 1, &(gfloat){ (gfloat) look.black });
  gst_cam_tiff_set (
      file, TIFFTAG_WHITELEVEL, 1, &(guint32){ (guint32) ceil (look.white) });
  TIFFSetField (file->tiff, TIFFTAG_BASELINEEXPOSURE,
      log2 (fmax (look.digital_gain, LEAST_GAIN)));
  if (dng->layout.format->order == GST_CAM_BAYER_MONO)
    return;

  for (guint i = 0; i < 3; i++) {
    look.gains[i] = fmax (look.gains[i], LEAST_GAIN);
    neutral[i] = (gfloat) (1 / look.gains[i]);
  }
  gst_cam_dng_colour_to_tag (look.gains, look.matrix, matrix);
  for (guint i = 0; i < 9; i++)
    matrix_tag[i] = (gfloat) matrix[i];
  gst_cam_tiff_set (file, TIFFTAG_ASSHOTNEUTRAL, 3, neutral);
  gst_cam_tiff_set (file, TIFFTAG_COLORMATRIX1, 9, matrix_tag);
  TIFFSetField (file->tiff, TIFFTAG_CALIBRATIONILLUMINANT1, ILLUMINANT_D65);
}

static inline void
unpack_row (guint bits, const guint8 *row, guint width, guint8 *out)
{
  for (gsize x = 0; x < width; x++)
    GST_WRITE_UINT16_LE (out + 2 * x, gst_cam_bayer_read_packed (bits, row, x));
}

static gboolean
write_strips (GstCamTiff *file, const GstCamLayout *layout,
    const guint8 *pixels, gsize row_size, guint strip_rows)
{
  const GstCamFormat *format = layout->format;
  const gsize in_size = gst_cam_format_row_size (format, 0, layout->width);
  g_autofree guint8 *strip = g_malloc (row_size * strip_rows);
  /* Capture memory is uncached, and unpacking reads some bytes four times. */
  g_autofree guint8 *packed = g_malloc (in_size);

  for (guint top = 0; top < layout->height; top += strip_rows) {
    const guint rows = MIN (strip_rows, layout->height - top);

    for (gsize y = 0; y < rows; y++) {
      guint8 *out = strip + y * row_size;

      memcpy (format->packed ? packed : out,
          pixels + (top + y) * layout->planes[0].stride, in_size);
      /* The usual depth is worth a loop with constant shifts. */
      if (format->packed && format->bits == 10)
        unpack_row (10, packed, layout->width, out);
      else if (format->packed)
        unpack_row (format->bits, packed, layout->width, out);
    }
    if (TIFFWriteRawStrip (file->tiff, top / strip_rows, strip,
            (tmsize_t) (rows * row_size)) < 0)
      return FALSE;
  }
  return TRUE;
}

GBytes *
gst_cam_dng_write (const GstCamDng *dng, const guint8 *pixels,
    GstCamDngCache *cache, GError **error)
{
  const GstCamLayout *layout = &dng->layout;
  const gsize row_size =
      (gsize) layout->width * (layout->format->bits > 8 ? 2 : 1);
  const guint strip_rows = (guint) MIN (STRIP_BYTES / row_size, layout->height);
  g_autoptr (GString) private_data = gst_cam_dng_private_write (dng, cache);
  g_autofree gchar *date = format_date (dng);
  g_auto (GstCamTiff) file = { 0 };
  guint64 exif = 0;

  if (gst_cam_tiff_create (
          &file, row_size * layout->height + private_data->len + ROOM_FOR_TAGS))
    exif = write_exif (&file, dng, date);
  if (exif) {
    set_geometry (&file, dng, strip_rows);
    set_identity (&file, dng, date);
    set_look (&file, dng);
    TIFFSetField (file.tiff, TIFFTAG_EXIFIFD, exif);
    gst_cam_tiff_set (&file, TIFFTAG_DNGPRIVATEDATA,
        (guint32) private_data->len, private_data->str);
    if (write_strips (&file, layout, pixels, row_size, strip_rows) &&
        TIFFWriteDirectory (file.tiff) && !file.problem[0])
      return gst_cam_tiff_finish (&file);
  }
  gst_cam_fail (error, GST_CAM_ERROR_FAILED, "libtiff cannot make the DNG. %s",
      file.problem);
  return NULL;
}
