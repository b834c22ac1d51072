/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/boxes/gstcambox.h"

#include <math.h>
#include <string.h>

#include "ext/io/gstcamfail.h"

#define MAX_BOXES 256
#define OUTLINE_COLOR 0x00FF00
#define MASK_COLOR 0x000000
#define WHITE 0xFFFFFF
/* Of a pixel with four components of 16 bits, the most that there is. */
#define MAX_PIXEL_SIZE 8

static gboolean
read_number (const GstStructure *s, const gchar *name, gdouble *number)
{
  const GValue *value = gst_structure_get_value (s, name);
  g_auto (GValue) real = G_VALUE_INIT;

  g_value_init (&real, G_TYPE_DOUBLE);
  if (!value || !g_value_transform (value, &real))
    return FALSE;
  *number = g_value_get_double (&real);
  return isfinite (*number);
}

/* A slip of the pen must not turn a mask into something else. */
static gboolean
read_box (const GstStructure *s, GstCamBox *box, GError **error)
{
  static const gchar *const names[] = { "x", "y", "width", "height", "color",
    "fill", NULL };
  gdouble numbers[4] = { 0 }, color;

  for (gint i = 0; i < gst_structure_n_fields (s); i++) {
    const gchar *name = gst_structure_nth_field_name (s, i);

    if (!g_strv_contains (names, name))
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "there is no \"%s\", only x, y, width, height, color and fill.",
          name);
  }
  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++) {
    if (!read_number (s, names[i], &numbers[i]) || (i >= 2 && numbers[i] < 0))
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "%s must be a fraction of the picture, such as 0.25.", names[i]);
  }
  if (fabs (numbers[0]) > 1 || fabs (numbers[1]) > 1 || numbers[2] > 2 ||
      numbers[3] > 2)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "it is far beyond the picture; give fractions of that, not pixels.");

  *box = (GstCamBox){ { numbers[0], numbers[1] },
    .end = { numbers[0] + numbers[2], numbers[1] + numbers[3] } };
  if (gst_structure_has_field (s, "fill") &&
      !gst_structure_get_boolean (s, "fill", &box->fill))
    return gst_cam_fail (
        error, GST_CAM_ERROR_CONFIG, "fill must be true or false.");

  color = box->fill ? MASK_COLOR : OUTLINE_COLOR;
  if (gst_structure_has_field (s, "color") &&
      (!read_number (s, "color", &color) || color < 0 || color > WHITE))
    return gst_cam_fail (
        error, GST_CAM_ERROR_CONFIG, "color must be 0xRRGGBB.");
  box->color = (guint32) color;
  return TRUE;
}

static GstStructure *
dup_structure (const GValue *value)
{
  if (GST_VALUE_HOLDS_STRUCTURE (value))
    return g_value_dup_boxed (value);
  return G_VALUE_HOLDS_STRING (value) && g_value_get_string (value)
      ? gst_structure_from_string (g_value_get_string (value), NULL)
      : NULL;
}

gboolean
gst_cam_box_read_all (const GValue *value, GArray *boxes, GError **error)
{
  if (gst_value_array_get_size (value) > MAX_BOXES)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "There may be %d boxes at most.", MAX_BOXES);

  for (guint i = 0; i < gst_value_array_get_size (value); i++) {
    g_autoptr (GstStructure) s =
        dup_structure (gst_value_array_get_value (value, i));
    GstCamBox box;

    if (!s)
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "Box %u is no structure such as "
          "\"b,x=0.1,y=0.1,width=0.5,height=0.5\".",
          i);
    if (!read_box (s, &box, error)) {
      g_prefix_error (error, "Box %u: ", i);
      return FALSE;
    }
    g_array_append_val (boxes, box);
  }
  return TRUE;
}

gboolean
gst_cam_box_can_paint (const GstVideoFormatInfo *format)
{
  return format && format->pack_func && format->pixel_stride[0] > 0 &&
      !GST_VIDEO_FORMAT_INFO_IS_TILED (format) &&
      !GST_VIDEO_FORMAT_INFO_HAS_PALETTE (format);
}

/* Makes @count pixels of @color in each of @planes. */
static void
pack_color (
    const GstVideoInfo *info, guint32 color, gint count, gpointer *planes)
{
  const GstVideoFormatInfo *format = info->finfo;
  const gsize size =
      gst_video_format_get_info (format->unpack_format)->bits / 8;
  const gint strides[GST_VIDEO_MAX_PLANES] = { 0 };
  g_autofree guint8 *line = g_malloc ((gsize) count * MAX_PIXEL_SIZE);
  guint8 pixel[4] = { G_MAXUINT8, color >> 16, color >> 8 & 0xFF,
    color & 0xFF };

  if (!GST_VIDEO_FORMAT_INFO_IS_RGB (format))
    gst_cam_outline_get_yuv (color, &info->colorimetry, &pixel[1]);
  for (gsize i = 0; i < 4 * size; i++)
    line[i] = pixel[i / size];
  for (gsize i = 4 * size; i < 4 * size * (gsize) count; i++)
    line[i] = line[i - 4 * size];
  format->pack_func (format, GST_VIDEO_PACK_FLAG_NONE, line, 0, planes, strides,
      info->chroma_site, 0, count);
}

/* Components that share a plane also share its pixels, so the first will do. */
static void
fill_area (GstVideoFrame *frame, gpointer *swatch, GstVideoRectangle area)
{
  const GstVideoFormatInfo *format = frame->info.finfo;
  guint done = 0;

  for (guint c = 0; c < format->n_components; c++) {
    const guint plane = format->plane[c];
    const gsize step = (gsize) format->pixel_stride[c];
    const gsize left = (gsize) (area.x >> format->w_sub[c]) * step;
    const gsize right =
        step * (gsize) GST_VIDEO_SUB_SCALE (format->w_sub[c], area.x + area.w);
    const gint bottom = GST_VIDEO_SUB_SCALE (format->h_sub[c], area.y + area.h);

    for (gint y = area.y >> format->h_sub[c];
         y < bottom && !(done >> plane & 1); y++)
      memcpy ((guint8 *) frame->data[plane] +
              (gssize) y * frame->info.stride[plane] + left,
          swatch[plane], right - left);
    done |= 1U << plane;
  }
}

void
gst_cam_box_paint (
    GstVideoFrame *frame, const GstCamOutline *outline, gboolean fill)
{
  const GstVideoRectangle all = outline->area;
  const gint line = (gint) outline->thickness;
  const gint count = GST_ROUND_UP_2 (all.w);
  const gsize row_size = (gsize) count * MAX_PIXEL_SIZE;
  g_autofree guint8 *rows = g_malloc0 (GST_VIDEO_MAX_PLANES * row_size);
  gpointer swatch[GST_VIDEO_MAX_PLANES];

  for (guint i = 0; i < GST_VIDEO_MAX_PLANES; i++)
    swatch[i] = rows + i * row_size;
  pack_color (&frame->info, outline->color, count, swatch);

  if (fill || MIN (all.w, all.h) <= 2 * line) {
    fill_area (frame, swatch, all);
    return;
  }
  for (gint far = 0; far < 2; far++) {
    fill_area (frame, swatch,
        (GstVideoRectangle){ all.x, all.y + far * ((all.h - line) & ~1), all.w,
            line + far * (all.h % 2) });
    fill_area (frame, swatch,
        (GstVideoRectangle){ all.x + far * ((all.w - line) & ~1), all.y,
            line + far * (all.w % 2), all.h });
  }
}
