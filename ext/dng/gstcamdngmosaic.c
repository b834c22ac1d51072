/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/dng/gstcamdngmosaic.h"

#include <math.h>
#include <string.h>

#include "ext/io/gstcamfail.h"

#define MAX_REPEAT 8

#define FAIL(...) gst_cam_fail (error, GST_CAM_ERROR_FORMAT, __VA_ARGS__)

/* Pairs are across, then down. */
typedef struct
{
  GstCamTiff *file;
  guint32 size[2];
  guint16 bits;
  /* Of a tile, or of a strip. */
  guint32 chunk[2];
  /* The active area. */
  guint origin[2];
  guint active[2];

  GstCamTiffValues table;
  guint repeat[2];
  gdouble blacks[MAX_REPEAT * MAX_REPEAT];
  GstCamTiffValues deltas[2];
  /* The highest, to which all others are raised. */
  gdouble black;
  gboolean is_even;
  /* From the file's codes to ours. */
  gdouble scale;
} Image;

static const gchar *
name_compression (guint scheme)
{
  switch (scheme) {
    case COMPRESSION_JPEG:
      return "lossless JPEG";
    case COMPRESSION_ADOBE_DEFLATE:
      return "Deflate";
    case 34892:
      return "lossy JPEG";
    case 52546:
      return "JPEG XL";
    default:
      return "an unknown method";
  }
}

static gboolean
read_shape (Image *self, GError **error)
{
  TIFF *tiff = self->file->tiff;
  guint16 compression = 0, samples = 0, kind = 0;

  TIFFGetFieldDefaulted (tiff, TIFFTAG_COMPRESSION, &compression);
  TIFFGetFieldDefaulted (tiff, TIFFTAG_SAMPLESPERPIXEL, &samples);
  TIFFGetFieldDefaulted (tiff, TIFFTAG_SAMPLEFORMAT, &kind);
  TIFFGetFieldDefaulted (tiff, TIFFTAG_BITSPERSAMPLE, &self->bits);
  TIFFGetField (tiff, TIFFTAG_IMAGEWIDTH, &self->size[0]);
  TIFFGetField (tiff, TIFFTAG_IMAGELENGTH, &self->size[1]);
  if (compression != COMPRESSION_NONE)
    return FAIL ("The DNG is compressed, with %s (%u), and only uncompressed "
                 "ones can be read. Save it without compression.",
        name_compression (compression), compression);
  if (samples != 1)
    return FAIL ("The DNG has %u samples for each pixel, and so no mosaic: it "
                 "has been demosaiced already.",
        samples);
  if (kind != SAMPLEFORMAT_UINT || self->bits < 1 || self->bits > 32)
    return FAIL ("The DNG has %s samples of %u bits; only unsigned whole "
                 "numbers of up to 32 bits can be read.",
        kind == SAMPLEFORMAT_IEEEFP ? "floating-point" : "integer", self->bits);
  if (self->size[0] > GST_CAM_MAX_SIZE || self->size[1] > GST_CAM_MAX_SIZE)
    return FAIL (
        "The DNG is too large: it has %ux%u pixels, and the most is %d "
        "a side.",
        self->size[0], self->size[1], GST_CAM_MAX_SIZE);

  self->chunk[0] = self->size[0];
  if (TIFFIsTiled (tiff)) {
    TIFFGetField (tiff, TIFFTAG_TILEWIDTH, &self->chunk[0]);
    TIFFGetField (tiff, TIFFTAG_TILELENGTH, &self->chunk[1]);
  } else {
    TIFFGetFieldDefaulted (tiff, TIFFTAG_ROWSPERSTRIP, &self->chunk[1]);
    self->chunk[1] = MIN (self->chunk[1], self->size[1]);
  }
  return (self->chunk[0] && self->chunk[0] <= GST_CAM_MAX_SIZE &&
             self->chunk[1] && self->chunk[1] <= GST_CAM_MAX_SIZE) ||
      FAIL ("The DNG is damaged: its strips or tiles have %ux%u pixels.",
          self->chunk[0], self->chunk[1]);
}

static gboolean
read_active_area (Image *self, GError **error)
{
  /* Top, left, bottom, right. */
  gdouble area[4] = { 0, 0, self->size[1], self->size[0] };

  gst_cam_tiff_get_numbers (self->file, TIFFTAG_ACTIVEAREA, 4, area);
  for (guint i = 0; i < 2; i++) {
    const gdouble start = area[1 - i], end = area[3 - i];

    if (start < 0 || start + 2 > end || end > self->size[i])
      return FAIL ("The DNG's active area, from %.0f,%.0f to %.0f,%.0f, must "
                   "have 2x2 pixels and lie within its %ux%u.",
          area[1], area[0], area[3], area[2], self->size[0], self->size[1]);
    self->origin[i] = (guint) start;
    /* The ISP takes whole cells. */
    self->active[i] = (guint) (end - start) & ~1U;
  }
  return TRUE;
}

static gboolean
read_cfa (const GstCamTiffValues *pattern, GstCamCfa *cfa)
{
  gchar letters[GST_CAM_CFA_SIZE + 1] = "";

  for (guint i = 0; i < GST_CAM_CFA_SIZE; i++) {
    const gdouble colour = gst_cam_tiff_number (pattern, i);

    if (colour < 0 || colour >= sizeof GST_CAM_DNG_COLOURS)
      return FALSE;
    letters[i] = GST_CAM_DNG_COLOURS[(guint) colour];
  }
  return gst_cam_cfa_parse (cfa, letters);
}

static gboolean
read_order (
    GstCamTiff *file, GstCamBayerOrder *order, GstCamCfa *cfa, GError **error)
{
  const GstCamTiffValues pattern = gst_cam_tiff_get (file, TIFFTAG_CFAPATTERN);
  gdouble shape[2] = { 2, 2 }, colours[3] = { 0, 1, 2 }, grid = 1;
  guint16 photometric = 0;
  gboolean is_rgb;
  guint columns;

  TIFFGetField (file->tiff, TIFFTAG_PHOTOMETRIC, &photometric);
  *order = GST_CAM_BAYER_MONO;
  if (photometric == GST_CAM_DNG_LINEAR_RAW)
    return TRUE;

  gst_cam_tiff_get_numbers (file, TIFFTAG_CFAREPEATPATTERNDIM, 2, shape);
  gst_cam_tiff_get_numbers (file, TIFFTAG_CFAPLANECOLOR, 3, colours);
  gst_cam_tiff_get_numbers (file, TIFFTAG_CFALAYOUT, 1, &grid);
  if (!pattern.count || pattern.count != shape[0] * shape[1])
    return FAIL ("The DNG is damaged: its colour pattern of %.0fx%.0f has %u "
                 "entries.",
        shape[1], shape[0], pattern.count);

  columns = (guint) shape[1];
  is_rgb = grid == 1 && colours[0] == 0 && colours[1] == 1 && colours[2] == 2;
  for (*order = 0; *order < GST_CAM_BAYER_MONO; ++*order) {
    gboolean fits = is_rgb && columns % 2 == 0 && fmod (shape[0], 2) == 0;

    for (guint i = 0; fits && i < pattern.count; i++)
      fits = gst_cam_tiff_number (&pattern, i) ==
          ((i ^ *order) & 1) + ((i / columns ^ *order >> 1) & 1);
    if (fits)
      return TRUE;
  }
  *order = GST_CAM_BAYER_RGGB;
  return (is_rgb && columns == GST_CAM_CFA_SIDE &&
             pattern.count == GST_CAM_CFA_SIZE && read_cfa (&pattern, cfa)) ||
      FAIL ("The DNG's colour pattern, of %ux%.0f, is no Bayer pattern and no "
            "4x4 one of red, green and blue.",
          columns, shape[0]);
}

static gboolean
read_black (Image *self, GError **error)
{
  const GstCamTiffValues blacks =
      gst_cam_tiff_get (self->file, TIFFTAG_BLACKLEVEL);
  gdouble shape[2] = { 1, 1 }, least = INFINITY;

  /* Some writers give one level whatever the shape, or four without one. */
  if (blacks.count > 1 &&
      !gst_cam_tiff_get_numbers (
          self->file, TIFFTAG_BLACKLEVELREPEATDIM, 2, shape))
    shape[0] = shape[1] = 2;
  if (blacks.count > 1 &&
      (shape[0] > MAX_REPEAT || shape[1] > MAX_REPEAT ||
          shape[0] * shape[1] != blacks.count))
    return FAIL ("The DNG is damaged: it has %u black levels for a pattern of "
                 "%.0fx%.0f.",
        blacks.count, shape[1], shape[0]);

  self->repeat[0] = (guint) shape[1];
  self->repeat[1] = (guint) shape[0];
  for (guint i = 0; i < self->repeat[0] * self->repeat[1]; i++) {
    self->blacks[i] = gst_cam_tiff_number (&blacks, i);
    self->black = fmax (self->black, self->blacks[i]);
    least = fmin (least, self->blacks[i]);
  }

  self->deltas[0] = gst_cam_tiff_get (self->file, TIFFTAG_BLACKLEVELDELTAH);
  self->deltas[1] = gst_cam_tiff_get (self->file, TIFFTAG_BLACKLEVELDELTAV);
  for (guint i = 0; i < 2; i++) {
    gdouble most = gst_cam_tiff_number (&self->deltas[i], 0);

    for (guint k = 1; k < self->active[i]; k++)
      most = fmax (most, gst_cam_tiff_number (&self->deltas[i], k));
    self->black = fmax (self->black + most, 0);
  }
  self->is_even =
      least == self->black && !self->deltas[0].count && !self->deltas[1].count;
  return TRUE;
}

/* Returns the depth that holds the white level, or 0. */
static guint
read_levels (Image *self, GstCamDngMosaic *mosaic, GError **error)
{
  gdouble most, white;
  guint bits = 8;

  self->table = gst_cam_tiff_get (self->file, TIFFTAG_LINEARIZATIONTABLE);
  most = white = self->table.count ? G_MAXUINT16 : exp2 (self->bits) - 1;
  if (!read_black (self, error))
    return 0;
  gst_cam_tiff_get_numbers (self->file, TIFFTAG_WHITELEVEL, 1, &white);
  white = fmin (white, most);
  if (self->black + 1 > white)
    return FAIL ("The DNG is damaged: its black level, %g, is not below its "
                 "white level, %g.",
        self->black, white);

  while (white * self->scale >= G_MAXUINT16 + 1)
    self->scale /= 2;
  mosaic->black = self->black * self->scale;
  mosaic->white = fmin (white * self->scale, G_MAXUINT16);
  /* A packed depth is the sensor's, wherever that clips. */
  while (mosaic->white >= exp2 (bits) ||
      (bits < self->bits && self->bits < 16 && !self->table.count))
    bits += 2;
  return bits;
}

static gsize
chunk_row_size (const Image *self)
{
  return ((gsize) self->chunk[0] * self->bits + 7) / 8;
}

static guint
count_chunks (const Image *self, guint axis)
{
  return (self->size[axis] + self->chunk[axis] - 1) / self->chunk[axis];
}

/* The offset of each chunk, once it is sure that the file has them all. */
static const uint64_t *
find_chunks (const Image *self, GError **error)
{
  GstCamTiff *file = self->file;
  const gboolean tiled = TIFFIsTiled (file->tiff);
  const guint count = count_chunks (self, 0) * count_chunks (self, 1);
  uint64_t *offsets = NULL, *sizes = NULL;
  guint64 total = 0;

  TIFFGetField (file->tiff, TIFFTAG_STRIPOFFSETS, &offsets);
  TIFFGetField (file->tiff, TIFFTAG_STRIPBYTECOUNTS, &sizes);
  if (!offsets || !sizes ||
      count != (tiled ? TIFFNumberOfTiles : TIFFNumberOfStrips) (file->tiff)) {
    FAIL ("The DNG is damaged: it lacks strips or tiles.");
    return NULL;
  }

  for (guint i = 0; i < count; i++) {
    const guint64 size = (guint64) chunk_row_size (self) *
        (tiled ? self->chunk[1]
               : MIN (self->chunk[1], self->size[1] - i * self->chunk[1]));

    if (!offsets[i] || sizes[i] < size) {
      FAIL ("The DNG is damaged: %s %u has %" G_GUINT64_FORMAT
            " of its %" G_GUINT64_FORMAT " bytes.",
          tiled ? "tile" : "strip", i, offsets[i] ? (guint64) sizes[i] : 0,
          size);
      return NULL;
    }
    /* By the total, a small file cannot claim a large frame. */
    total += size;
    file->extent = MAX (
        file->extent, MAX (MIN (offsets[i], G_MAXINT64 / 2) + size, total));
  }
  if (file->extent <= file->size)
    return offsets;
  FAIL ("The DNG is cut short.");
  return NULL;
}

static guint32
read_sample (const guint8 *row, gsize x, guint bits, gboolean big_endian)
{
  const gsize first = x * bits / 8, end = ((x + 1) * bits + 7) / 8;
  guint64 word = 0;

  /* By bytes, as a strip may begin anywhere. */
  if (bits == 16)
    return (guint32) row[first + !big_endian] << 8 | row[first + big_endian];
  if (bits == 32 && !big_endian) {
    for (gsize i = end; i-- > first;)
      word = word << 8 | row[i];
    return (guint32) word;
  }
  /* All other depths are packed from the top bit on, in either byte order. */
  for (gsize i = first; i < end; i++)
    word = word << 8 | row[i];
  return (guint32) (word >> (end * 8 - (x + 1) * bits) &
      (((guint64) 1 << bits) - 1));
}

/* @x and @y count from the active area's corner. */
static gdouble
linearize (const Image *self, guint32 code, guint x, guint y)
{
  gdouble value = self->table.count
      ? gst_cam_tiff_number (&self->table, MIN (code, self->table.count - 1))
      : code;

  if (!self->is_even)
    value += self->black -
        self->blacks[y % self->repeat[1] * self->repeat[0] +
            x % self->repeat[0]] -
        gst_cam_tiff_number (&self->deltas[0], x) -
        gst_cam_tiff_number (&self->deltas[1], y);
  return value * self->scale;
}

static void
read_row (const Image *self, const uint64_t *offsets, guint y,
    const GstCamFormat *format, guint8 *out)
{
  const gboolean big_endian = self->file->data[0] == 'M';
  const gboolean is_plain =
      self->is_even && !self->table.count && self->scale == 1;
  const guint line = self->origin[1] + y, top = (1U << format->bits) - 1;

  offsets += (gsize) (line / self->chunk[1]) * count_chunks (self, 0);
  for (guint x = 0; x < self->active[0];) {
    const guint column = self->origin[0] + x;
    const guint8 *row = self->file->data + offsets[column / self->chunk[0]] +
        line % self->chunk[1] * chunk_row_size (self);

    for (guint i = column % self->chunk[0];
         i < self->chunk[0] && x < self->active[0]; i++, x++) {
      guint32 code = read_sample (row, i, self->bits, big_endian);

      if (!is_plain)
        code =
            (guint32) fmin (fmax (linearize (self, code, x, y) + 0.5, 0), top);
      if (format->bits > 8)
        GST_WRITE_UINT16_LE (out + 2 * (gsize) x, MIN (code, top));
      else
        out[x] = (guint8) MIN (code, top);
    }
  }
}

GBytes *
gst_cam_dng_mosaic_read (
    GstCamDngMosaic *self, GstCamTiff *file, guint own_bits, GError **error)
{
  Image image = { .file = file, .scale = 1, .is_even = TRUE };
  GstCamLayout *layout = &self->layout;
  guint bits = GST_ROUND_UP_2 (own_bits);
  const uint64_t *offsets;
  GstCamBayerOrder order;
  guint8 *pixels;
  gsize stride;

  if (!read_shape (&image, error) || !read_active_area (&image, error) ||
      !read_order (file, &order, &self->cfa, error))
    return NULL;
  if (!bits)
    bits = read_levels (&image, self, error);
  offsets = bits ? find_chunks (&image, error) : NULL;
  if (!offsets)
    return NULL;

  /* There is no monochrome format of 14 bits. */
  if (!gst_cam_format_find_raw (order, bits, FALSE))
    bits = 16;
  gst_cam_layout_init (layout, gst_cam_format_find_raw (order, bits, FALSE),
      image.active[0], image.active[1], 0);
  stride = layout->planes[0].stride;
  pixels = g_try_malloc (stride * layout->height);
  if (!pixels) {
    gst_cam_fail (error, GST_CAM_ERROR_FAILED,
        "There is no memory for a frame of %ux%u.", layout->width,
        layout->height);
    return NULL;
  }
  for (guint y = 0; y < layout->height; y++)
    read_row (&image, offsets, y, layout->format, pixels + y * stride);
  return g_bytes_new_take (pixels, stride * layout->height);
}
