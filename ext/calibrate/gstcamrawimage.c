/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/calibrate/gstcamrawimage.h"

#include <math.h>
#include <sys/stat.h>

#include "ext/config/json/gstcamreadfile.h"
#include "ext/io/gstcamfile.h"
#include "gst/isp/gstcambayer.h"

guint16
gst_cam_raw_image_read_code (
    const GstCamFormat *format, const guint8 *row, gsize x)
{
  if (format->packed)
    return gst_cam_bayer_read_packed (format->bits, row, x);
  return format->bits > 8 ? GST_READ_UINT16_LE (row + 2 * x) : row[x];
}

static gboolean
check_length (const gchar *path, const GstCamLayout *layout, guint64 length,
    GError **error)
{
  const gsize stride = layout->planes[0].stride;
  const gsize size = stride * layout->height;

  return length == size || length == GST_ROUND_UP_4 (stride) * layout->height ||
      gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
          "%s is %s than one %ux%u %s frame, which has %" G_GSIZE_FORMAT
          " bytes. Check --format, --size and --stride.",
          path, length < size ? "shorter" : "longer", layout->width,
          layout->height, layout->format->bayer_name, size);
}

/* A large file of the wrong length is refused before it fills the memory. */
static GBytes *
read_frame (const gchar *path, const GstCamLayout *layout, GError **error)
{
  const gsize stride = GST_ROUND_UP_4 (layout->planes[0].stride);
  g_autoptr (GBytes) bytes = NULL;
  struct stat status;

  if (stat (path, &status) == 0 && S_ISREG (status.st_mode) &&
      !check_length (path, layout, (guint64) status.st_size, error))
    return NULL;
  bytes = gst_cam_read_file (path, stride * layout->height, error);
  if (!bytes || !check_length (path, layout, g_bytes_get_size (bytes), error))
    return NULL;
  return g_steal_pointer (&bytes);
}

GstCamRawImage *
gst_cam_raw_image_new (
    const GstCamLayout *layout, const guint8 *data, gsize stride)
{
  GstCamRawImage *self = g_new (GstCamRawImage, 1);
  guint all = 0;

  *self = (GstCamRawImage){ layout->format, layout->width, layout->height,
    g_new (guint16, (gsize) layout->width * layout->height) };
  for (gsize y = 0; y < self->height; y++) {
    for (gsize x = 0; x < self->width; x++) {
      const guint16 code =
          gst_cam_raw_image_read_code (self->format, data + y * stride, x);

      self->codes[y * self->width + x] = code;
      all |= code;
    }
  }
  if (all >> self->format->bits)
    g_clear_pointer (&self, gst_cam_raw_image_free);
  return self;
}

GstCamRawImage *
gst_cam_raw_image_load (
    const gchar *path, const GstCamLayout *layout, GError **error)
{
  g_autoptr (GBytes) bytes = read_frame (path, layout, error);
  GstCamRawImage *self;

  if (!bytes)
    return NULL;
  self = gst_cam_raw_image_new (layout, g_bytes_get_data (bytes, NULL),
      g_bytes_get_size (bytes) / layout->height);
  if (!self)
    gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%s has samples of more than %u bits. Check --format.", path,
        layout->format->bits);
  return self;
}

void
gst_cam_raw_image_free (GstCamRawImage *self)
{
  g_free (self->codes);
  g_free (self);
}

GstCamRawArea
gst_cam_raw_image_measure (const GstCamRawImage *self,
    const GstCamRawLevels *levels, const gdouble box[4])
{
  const guint order = self->format->order;
  const guint left = (guint) CLAMP (box[0] + 1, 0, self->width - 2) & ~1u;
  const guint top = (guint) CLAMP (box[1] + 1, 0, self->height - 2) & ~1u;
  const guint right = (guint) CLAMP (box[2] + 1, left + 2, self->width) & ~1u;
  const guint bottom = (guint) CLAMP (box[3] + 1, top + 2, self->height) & ~1u;
  const gdouble cells = (right - left) * (bottom - top) / 4.0;
  gdouble clipped[3] = { 0 };
  GstCamRawArea area = { { 0 }, 0 };

  for (guint y = top; y < bottom; y++) {
    for (guint x = left; x < right; x++) {
      const guint c = ((x ^ order) & 1) + ((y ^ order >> 1) & 1);
      const gdouble level =
          (self->codes[(gsize) y * self->width + x] - levels->black) /
          (levels->white - levels->black);

      area.rgb[c] += gst_cam_tuning_decompand (levels->decompand, level);
      clipped[c] += level >= 0.99;
    }
  }
  for (guint c = 0; c < 3; c++) {
    const gdouble count = c == 1 ? 2 * cells : cells;

    area.rgb[c] /= count;
    area.clipped = MAX (area.clipped, clipped[c] / count);
  }
  return area;
}

gboolean
gst_cam_raw_image_find_black (
    const GstCamRawImage *self, gdouble *black, GError **error)
{
  const gsize count = (gsize) self->width * self->height;
  const guint range = 1u << self->format->bits, reach = range / 64;
  g_autofree guint *histogram = g_new0 (guint, range);
  gdouble sum = 0;
  gsize near = 0;
  guint median = 0;

  for (gsize i = 0; i < count; i++)
    histogram[self->codes[i]]++;
  for (gsize below = histogram[0]; below < count / 2;)
    below += histogram[++median];

  /* The mean has the fraction that the median lacks; hot pixels stay out. */
  for (guint code = MAX (median, reach) - reach;
       code <= median + reach && code < range; code++) {
    sum += (gdouble) code * histogram[code];
    near += histogram[code];
  }
  if (median > range / 6 || near < count - count / 20)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "the frame is not dark: its median is %u, and %.0f %% of it is far "
        "from that. Cover the lens and use the lowest gain.",
        median, 100 - 100.0 * near / count);
  *black = round (100 * sum / near) / 100;
  return TRUE;
}
