/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/dng/gstcamtiff.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "ext/io/gstcamlog.h"

#define LIBTIFF_4_4 20220520
#define LIBTIFF_4_5 20221213
#define MAX_ALLOCATION (1 << 28)

static tmsize_t
on_read (thandle_t handle, void *buffer, tmsize_t count)
{
  GstCamTiff *self = handle;
  const gsize start = (gsize) MIN (self->position, self->size);
  const gsize size = MIN ((gsize) count, self->size - start);

  if (size)
    memcpy (buffer, self->data + start, size);
  self->extent = MAX (self->extent, self->position + (guint64) count);
  self->position += size;
  return (tmsize_t) size;
}

static tmsize_t
on_write (thandle_t handle, void *buffer, tmsize_t count)
{
  GstCamTiff *self = handle;
  const guint64 end = self->position + (guint64) count;

  if (!self->written || end > G_MAXINT)
    return -1;
  if (end > self->size) {
    g_byte_array_set_size (self->written, (guint) end);
    if (self->position > self->size)
      memset (self->written->data + self->size, 0,
          (gsize) self->position - self->size);
  }
  memcpy (self->written->data + self->position, buffer, (gsize) count);
  self->data = self->written->data;
  self->size = self->written->len;
  self->position = end;
  return count;
}

static toff_t
on_seek (thandle_t handle, toff_t offset, int whence)
{
  GstCamTiff *self = handle;

  if (whence != SEEK_SET)
    offset += whence == SEEK_END ? self->size : self->position;
  /* So that no sum with it overflows. */
  return self->position = MIN (offset, G_MAXINT64 / 2);
}

static int
on_close (G_GNUC_UNUSED thandle_t handle)
{
  return 0;
}

static toff_t
on_size (thandle_t handle)
{
  return ((GstCamTiff *) handle)->size;
}

#if TIFFLIB_VERSION >= LIBTIFF_4_5
/* @problem is NULL for a warning. */
G_GNUC_PRINTF (4, 0)
static int
on_message (G_GNUC_UNUSED TIFF *tiff, void *problem,
    G_GNUC_UNUSED const char *module, const char *format, va_list args)
{
  gchar text[sizeof ((GstCamTiff *) NULL)->problem];

  g_vsnprintf (text, sizeof text, format, args);
  GST_CAM_DEBUG (ISP, "libtiff: %s", text);
  if (problem && !*(gchar *) problem)
    g_strlcpy (problem, text, sizeof text);
  return 1;
}
#endif

static gboolean
start (GstCamTiff *self, const gchar *mode)
{
#if TIFFLIB_VERSION >= LIBTIFF_4_5
  TIFFOpenOptions *options = TIFFOpenOptionsAlloc ();

  TIFFOpenOptionsSetMaxSingleMemAlloc (options, MAX_ALLOCATION);
  TIFFOpenOptionsSetErrorHandlerExtR (options, on_message, self->problem);
  TIFFOpenOptionsSetWarningHandlerExtR (options, on_message, NULL);
  self->tiff = TIFFClientOpenExt ("DNG", mode, self, on_read, on_write, on_seek,
      on_close, on_size, NULL, NULL, options);
  TIFFOpenOptionsFree (options);
#else
  /* Its handlers are the whole process's, so they stay the application's. */
  self->tiff = TIFFClientOpen ("DNG", mode, self, on_read, on_write, on_seek,
      on_close, on_size, NULL, NULL);
#endif
  return self->tiff != NULL;
}

gboolean
gst_cam_tiff_open (GstCamTiff *self, const guint8 *data, gsize size)
{
  *self = (GstCamTiff){ .data = data, .size = size };
  /* Not mapped, so that we see each read; and strips as the file has them. */
  return start (self, "rmc");
}

gboolean
gst_cam_tiff_create (GstCamTiff *self, gsize expected_size)
{
  *self =
      (GstCamTiff){ .written = g_byte_array_sized_new ((guint) expected_size) };
  return start (self, "wl");
}

GBytes *
gst_cam_tiff_finish (GstCamTiff *self)
{
  g_clear_pointer (&self->tiff, TIFFClose);
  return g_byte_array_free_to_bytes (g_steal_pointer (&self->written));
}

void
gst_cam_tiff_clear (GstCamTiff *self)
{
  g_clear_pointer (&self->tiff, TIFFClose);
  g_clear_pointer (&self->written, g_byte_array_unref);
}

/* How a tag's values are passed differs between versions of libtiff, and for
 * tags that a version does not know; its description tells. */
GstCamTiffValues
gst_cam_tiff_get (GstCamTiff *self, guint32 tag)
{
  const TIFFField *field = TIFFFindField (self->tiff, tag, TIFF_ANY);
  GstCamTiffValues values = { 0 };
  guint16 short_count = 0;
  gint count;

  if (!field)
    return values;
  count = TIFFFieldReadCount (field);
  values.type = TIFFFieldDataType (field);
  values.is_double = values.type == TIFF_DOUBLE;
#if TIFFLIB_VERSION >= LIBTIFF_4_4
  values.is_double |= TIFFFieldSetGetSize (field) == sizeof (gdouble);
#endif

  if (TIFFFieldPassCount (field) && count == TIFF_VARIABLE2) {
    TIFFGetField (self->tiff, tag, &values.count, &values.data);
  } else if (TIFFFieldPassCount (field)) {
    TIFFGetField (self->tiff, tag, &short_count, &values.data);
    values.count = short_count;
  } else if (count == 1 && values.type != TIFF_ASCII) {
    values.count = TIFFGetField (self->tiff, tag, &values.one) == 1;
    return values;
  } else if (count > 1) {
    TIFFGetField (self->tiff, tag, &values.data);
    values.count = (guint32) count;
  }
  if (!values.data)
    values.count = 0;
  return values;
}

gdouble
gst_cam_tiff_number (const GstCamTiffValues *values, guint32 index)
{
  gconstpointer data = values->data ? values->data : &values->one;
  gdouble real;

  if (index >= values->count)
    return 0;
  switch (values->type) {
    case TIFF_BYTE:
    case TIFF_UNDEFINED:
      return ((const guint8 *) data)[index];
    case TIFF_SHORT:
      return ((const guint16 *) data)[index];
    case TIFF_LONG:
      return ((const guint32 *) data)[index];
    case TIFF_RATIONAL:
    case TIFF_SRATIONAL:
    case TIFF_FLOAT:
    case TIFF_DOUBLE:
      real = values->is_double ? ((const gdouble *) data)[index]
                               : ((const gfloat *) data)[index];
      return isfinite (real) ? real : 0;
    default:
      return 0;
  }
}

gboolean
gst_cam_tiff_get_numbers (
    GstCamTiff *self, guint32 tag, guint count, gdouble *numbers)
{
  const GstCamTiffValues values = gst_cam_tiff_get (self, tag);

  for (guint i = 0; values.count == count && i < count; i++)
    numbers[i] = gst_cam_tiff_number (&values, i);
  return values.count == count;
}

gboolean
gst_cam_tiff_set (
    GstCamTiff *self, guint32 tag, guint32 count, gconstpointer values)
{
  const TIFFField *field = TIFFFindField (self->tiff, tag, TIFF_ANY);

  return field &&
      (TIFFFieldPassCount (field)
              ? TIFFSetField (self->tiff, tag, count, values)
              : TIFFSetField (self->tiff, tag, values));
}
