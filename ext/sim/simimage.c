/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simimage.h"

#include <png.h>

#include "ext/sim/siminput.h"
#include "gst/cam/gstcamerror.h"

#define MAX_SIDE 8192

static gchar *
allocate (SimImage *image, guint width, guint height)
{
  if (!width || !height || width > MAX_SIDE || height > MAX_SIDE)
    return g_strdup_printf ("its sides must be 1 to %d pixels", MAX_SIDE);

  image->width = width;
  image->height = height;
  image->pixels = g_try_malloc0_n ((gsize) width * height, 3);
  return image->pixels
      ? NULL
      : g_strdup_printf ("there is no memory for %ux%u pixels", width, height);
}

/* Also takes the one space that follows. 0 if there is no number. */
static guint
read_ppm_number (FILE *file)
{
  gboolean comment = FALSE;
  guint number = 0;
  int c;

  while (
      (c = getc (file)) != EOF && (comment || c == '#' || g_ascii_isspace (c)))
    comment = c == '#' || (comment && c != '\n');
  for (; c != EOF && g_ascii_isdigit (c); c = getc (file))
    number = MIN (number * 10 + (guint) (c - '0'), 1000000);
  return number;
}

static gchar *
read_ppm (SimImage *image, FILE *file)
{
  guint width = read_ppm_number (file);
  guint height = read_ppm_number (file);
  guint white = read_ppm_number (file);
  gchar *problem;

  if (!white || white > G_MAXUINT16)
    return g_strdup ("its PPM header is broken");
  if ((problem = allocate (image, width, height)))
    return problem;

  for (gsize i = 0; i < (gsize) width * height * 3; i++) {
    int high = white > 255 ? getc_unlocked (file) : 0;
    int low = getc_unlocked (file);

    if (high == EOF || low == EOF)
      return g_strdup ("the file is cut short");
    image->pixels[i] =
        (guint8) (MIN ((guint) (high << 8 | low), white) * 255 / white);
  }
  return NULL;
}

static gchar *
read_png (SimImage *image, FILE *file)
{
  png_image png = { .version = PNG_IMAGE_VERSION };
  gchar *problem;

  if (!png_image_begin_read_from_stdio (&png, file))
    return g_strdup (png.message);

  png.format = PNG_FORMAT_RGB;
  png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  problem = allocate (image, png.width, png.height);
  if (!problem && !png_image_finish_read (&png, NULL, image->pixels, 0, NULL))
    problem = g_strdup (png.message);
  png_image_free (&png);
  return problem;
}

static gchar *
read_file (SimImage *image, const gchar *path)
{
  gchar *cause = NULL, *problem;
  FILE *file = sim_input_open (path, &cause);
  int first;

  if (!file)
    return cause;

  first = getc (file);
  if (first == 'P' && getc (file) == '6')
    problem = read_ppm (image, file);
  else if (first == 0x89 && ungetc (first, file) != EOF)
    problem = read_png (image, file);
  else
    problem = g_strdup ("the format is unknown");
  (void) fclose (file);
  if (!cause)
    return problem;
  g_free (problem);
  return cause;
}

gboolean
sim_image_load (SimImage *image, const gchar *path, GError **error)
{
  g_autofree gchar *problem = NULL;

  *image = (SimImage){ 0 };
  problem = read_file (image, path);
  if (!problem)
    return TRUE;

  g_clear_pointer (&image->pixels, g_free);
  g_set_error (error, GST_CAM_ERROR, GST_CAM_ERROR_CONFIG,
      "The simulator's 'scene' cannot be '%s': %s. Allowed: chart, grey, a "
      "PNG or binary PPM file.",
      path, problem);
  return FALSE;
}
