/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* libtiff on a file in memory, with its messages kept off the terminal. */

#pragma once

#include <glib.h>
#include <tiffio.h>

/* A PhotometricInterpretation. */
#define GST_CAM_DNG_LINEAR_RAW 34892
/* The colours of CFAPattern. Infrared has no number, and takes white's. */
#define GST_CAM_DNG_COLOURS "RGB???I"

typedef struct
{
  TIFF *tiff;
  /* The end of the furthest read. Beyond @size, the file is cut short. */
  guint64 extent;
  /* libtiff's first error, or empty. */
  gchar problem[160];

  const guint8 *data;
  gsize size;
  GByteArray *written;
  guint64 position;
} GstCamTiff;

/* Both initialise @self, which must not move, even if they fail. */
gboolean gst_cam_tiff_open (GstCamTiff *self, const guint8 *data, gsize size);

gboolean gst_cam_tiff_create (GstCamTiff *self, gsize expected_size);

/* Closes a file that has been created. */
GBytes *gst_cam_tiff_finish (GstCamTiff *self);

void gst_cam_tiff_clear (GstCamTiff *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstCamTiff, gst_cam_tiff_clear)

/* The values of a tag in the present directory, as long as it stays that. Not
 * for the tags of baseline TIFF, which libtiff hands out in its own ways. */
typedef struct
{
  guint32 count;
  TIFFDataType type;
  gboolean is_double;
  gconstpointer data;
  /* In place of @data, for a single value. */
  union
  {
    guint64 whole;
    gfloat single;
    gdouble real;
  } one;
} GstCamTiffValues;

/* Has a count of 0 if the tag is absent. */
GstCamTiffValues gst_cam_tiff_get (GstCamTiff *self, guint32 tag);

/* 0 for what is absent or no finite number. */
gdouble gst_cam_tiff_number (const GstCamTiffValues *values, guint32 index);

/* Leaves @numbers alone, and is FALSE, unless the tag has exactly @count. */
gboolean gst_cam_tiff_get_numbers (
    GstCamTiff *self, guint32 tag, guint count, gdouble *numbers);

/* @values are of the tag's type, with floats for fractions. */
gboolean gst_cam_tiff_set (
    GstCamTiff *self, guint32 tag, guint32 count, gconstpointer values);
