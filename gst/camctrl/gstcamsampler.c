/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/gstcamsampler.h"

#include <math.h>
#include <string.h>

#define COLUMNS 32
#define ROWS 24
/* Points across and down in each zone. */
#define POINTS 4
/* Down, in a finished picture. It has less noise, and nearly all the time goes
 * into fetching the rows from memory. */
#define PICTURE_POINTS 2
#define ROW_POINTS (COLUMNS * POINTS)
#define CACHE_LINE 64
#define CURVE_SIZE 1021
#define CLIP_LEVEL 0.97F
/* The usual pedestal, 64 at 10 bits; hardly any sensor has a higher one. */
#define MAX_BLACK_LEVEL (1.0F / 16)

#if !GST_CHECK_VERSION(1, 20, 0)
#define gst_video_transfer_function_decode gst_video_color_transfer_decode
#endif

struct _GstCamSampler
{
  guint width;
  guint height;

  /* video/x-bayer; @bits is 0 for anything else. */
  guint bits;
  gboolean packed;
  gboolean big_endian;
  GstCamBayerOrder order;
  /* From the caps, or 0. */
  gint stride;

  /* video/x-raw */
  GstVideoInfo info;
  gint offset[GST_VIDEO_MAX_COMPONENTS];
  gfloat scale[GST_VIDEO_MAX_COMPONENTS];
  gfloat kr, kb;
  gfloat curve[CURVE_SIZE];

  /* The darkest raw zone so far: an upper bound on the black level. */
  gfloat darkest;
};

/* A mapped frame. */
typedef struct
{
  const GstCamSampler *sampler;
  GstVideoFrame video;
  gboolean is_bayer;
  const guint8 *bayer;
  gsize stride;
  gboolean linear;
  gboolean focus;
} Frame;

/* The points of one row, colour by colour, so that the loops can be vectorised.
 */
typedef struct
{
  guint xs[ROW_POINTS];
  gfloat rgb[3][ROW_POINTS];
  /* The brightest sample of each point. */
  gfloat peak[ROW_POINTS];
} Row;

static gboolean
gst_cam_sampler_init_bayer (GstCamSampler *self, const GstStructure *s)
{
  static const gchar *const orders[] = { "rggb", "grbg", "gbrg", "bggr" };
  static const struct
  {
    const gchar *suffix;
    guint bits;
  } depths[] = { { "", 8 }, { "10le", 10 }, { "12le", 12 }, { "14le", 14 },
    { "16le", 16 }, { "10be", 10 }, { "12be", 12 }, { "14be", 14 },
    { "16be", 16 }, { "10p", 10 }, { "12p", 12 } };
  const gchar *format = gst_structure_get_string (s, "format");
  gint width, height;
  guint order = 0;

  if (!format || !gst_structure_get_int (s, "width", &width) ||
      !gst_structure_get_int (s, "height", &height) || width < 2 || height < 2)
    return FALSE;

  while (!g_str_has_prefix (format, orders[order])) {
    if (++order == G_N_ELEMENTS (orders))
      return FALSE;
  }
  for (guint i = 0; i < G_N_ELEMENTS (depths); i++) {
    if (strcmp (format + 4, depths[i].suffix) == 0)
      self->bits = depths[i].bits;
  }
  self->order = order;
  self->packed = g_str_has_suffix (format, "p");
  self->big_endian = g_str_has_suffix (format, "be");
  self->width = width;
  self->height = height;
  gst_structure_get_int (s, "stride", &self->stride);
  return self->bits > 0;
}

/* Whether each component is a field of a byte or a word, at a fixed pitch. */
static gboolean
is_plain_format (const GstVideoFormatInfo *format)
{
  if (format->n_components == 0 ||
      format->flags &
          (GST_VIDEO_FORMAT_FLAG_COMPLEX | GST_VIDEO_FORMAT_FLAG_PALETTE |
              GST_VIDEO_FORMAT_FLAG_TILED))
    return FALSE;

  for (guint c = 0; c < MIN (format->n_components, 3); c++) {
    if (format->pixel_stride[c] <= 0 ||
        format->depth[c] + format->shift[c] > 16 ||
        (format->bits == 10 && format->n_planes == 1 &&
            format->poffset[1] == format->poffset[0]))
      return FALSE;
  }
  return TRUE;
}

static gboolean
gst_cam_sampler_init_video (GstCamSampler *self, const GstCaps *caps)
{
  const GstVideoColorimetry *color = &self->info.colorimetry;
  GstVideoTransferFunction transfer;
  gint scale[GST_VIDEO_MAX_COMPONENTS];
  gdouble kr = 0.299, kb = 0.114;

  if (!gst_video_info_from_caps (&self->info, caps) ||
      !is_plain_format (self->info.finfo) || self->info.width < 2 ||
      GST_VIDEO_INFO_FIELD_HEIGHT (&self->info) < 2)
    return FALSE;

  self->width = self->info.width;
  self->height = GST_VIDEO_INFO_FIELD_HEIGHT (&self->info);
  gst_video_color_range_offsets (
      color->range, self->info.finfo, self->offset, scale);
  for (guint c = 0; c < MIN (self->info.finfo->n_components, 3); c++)
    self->scale[c] = 1.0F / (gfloat) scale[c];

  if (!gst_video_color_matrix_get_Kr_Kb (color->matrix, &kr, &kb)) {
    kr = 0.299;
    kb = 0.114;
  }
  self->kr = (gfloat) kr;
  self->kb = (gfloat) kb;

  transfer = color->transfer == GST_VIDEO_TRANSFER_UNKNOWN
      ? GST_VIDEO_TRANSFER_SRGB
      : color->transfer;
  for (guint i = 0; i < CURVE_SIZE; i++)
    self->curve[i] = (gfloat) gst_video_transfer_function_decode (
        transfer, i / (CURVE_SIZE - 1.0));
  return TRUE;
}

GstCamSampler *
gst_cam_sampler_new (const GstCaps *caps)
{
  const GstStructure *s = gst_caps_get_structure (caps, 0);
  g_autofree GstCamSampler *self = g_new0 (GstCamSampler, 1);

  self->darkest = MAX_BLACK_LEVEL;
  if (gst_structure_has_name (s, "video/x-bayer")
          ? !gst_cam_sampler_init_bayer (self, s)
          : !gst_cam_sampler_init_video (self, caps))
    return NULL;
  return g_steal_pointer (&self);
}

void
gst_cam_sampler_free (GstCamSampler *self)
{
  g_free (self);
}

gboolean
gst_cam_sampler_is_bayer (const GstCamSampler *self)
{
  return self->bits > 0;
}

static guint
read_bayer_code (const Frame *frame, gsize x, gsize y)
{
  const GstCamSampler *self = frame->sampler;
  const guint8 *row = frame->bayer + y * frame->stride;

  if (self->bits == 8)
    return row[x];
  if (!self->packed)
    return self->big_endian ? GST_READ_UINT16_BE (row + 2 * x)
                            : GST_READ_UINT16_LE (row + 2 * x);
  if (self->bits == 10)
    return row[x / 4 * 5 + x % 4] << 2 | (row[x / 4 * 5 + 4] >> x % 4 * 2 & 3);
  return row[x / 2 * 3 + x % 2] << 4 | (row[x / 2 * 3 + 2] >> x % 2 * 4 & 15);
}

static void
read_bayer (const Frame *frame, guint y, Row *row)
{
  guint red = frame->sampler->order;
  gfloat scale = 1.0F / (gfloat) (1U << frame->sampler->bits);

  for (guint p = 0; p < ROW_POINTS; p++) {
    gfloat cell[4];

    for (guint i = 0; i < 4; i++)
      cell[i] = scale *
          (gfloat) read_bayer_code (
              frame, (row->xs[p] & ~1U) + (i & 1), (y & ~1U) + (i >> 1));

    row->rgb[0][p] = cell[red];
    row->rgb[1][p] = (cell[red ^ 1] + cell[red ^ 2]) / 2;
    row->rgb[2][p] = cell[red ^ 3];
    row->peak[p] = MAX (MAX (cell[0], cell[1]), MAX (cell[2], cell[3]));
  }
}

/* GStreamer 1.22 gives the offset of V in P010 in words, not in bytes. */
static inline guint
component_offset (const GstVideoFormatInfo *format, guint c)
{
  return format->depth[c] > 8 ? GST_ROUND_UP_2 (format->poffset[c])
                              : format->poffset[c];
}

static void
read_component (const Frame *frame, guint c, guint y, Row *row)
{
  const GstCamSampler *self = frame->sampler;
  const GstVideoFormatInfo *format = self->info.finfo;
  const guint8 *line = (const guint8 *) frame->video.data[format->plane[c]] +
      component_offset (format, c) +
      (gssize) (y >> format->h_sub[c]) *
          GST_VIDEO_FRAME_COMP_STRIDE (&frame->video, c);
  const guint w_sub = format->w_sub[c], pitch = (guint) format->pixel_stride[c];
  const gint offset = self->offset[c];
  const gfloat scale = self->scale[c];
  guint places[ROW_POINTS];
  gint codes[ROW_POINTS];

  for (guint p = 0; p < ROW_POINTS; p++)
    places[p] = (row->xs[p] >> w_sub) * pitch;

  if (format->depth[c] == 8) {
    for (guint p = 0; p < ROW_POINTS; p++)
      codes[p] = line[places[p]];
  } else {
    for (guint p = 0; p < ROW_POINTS; p++) {
      gint word = GST_VIDEO_FORMAT_INFO_IS_LE (format)
          ? GST_READ_UINT16_LE (line + places[p])
          : GST_READ_UINT16_BE (line + places[p]);

      codes[p] = word >> format->shift[c] & ((1 << format->depth[c]) - 1);
    }
  }

  for (guint p = 0; p < ROW_POINTS; p++)
    row->rgb[c][p] = (gfloat) (codes[p] - offset) * scale;
}

static void
convert_to_rgb (gfloat kr, gfloat kb, Row *row)
{
  const gfloat per_green = 1 / (1 - kr - kb);

  for (guint p = 0; p < ROW_POINTS; p++) {
    gfloat luma = row->rgb[0][p];
    gfloat red = luma + 2 * (1 - kr) * row->rgb[2][p];
    gfloat blue = luma + 2 * (1 - kb) * row->rgb[1][p];

    row->rgb[0][p] = red;
    row->rgb[1][p] = (luma - kr * red - kb * blue) * per_green;
    row->rgb[2][p] = blue;
  }
}

static void
linearise (const GstCamSampler *self, gfloat values[ROW_POINTS])
{
  gint steps[ROW_POINTS];

  for (guint p = 0; p < ROW_POINTS; p++) {
    gfloat value = MAX (values[p], 0.0F);

    steps[p] = (gint) (MIN (value, 1.0F) * (CURVE_SIZE - 1) + 0.5F);
  }
  for (guint p = 0; p < ROW_POINTS; p++)
    values[p] = self->curve[steps[p]];
}

static void
read_video (const Frame *frame, guint y, Row *row)
{
  const GstCamSampler *self = frame->sampler;

  read_component (frame, 0, y, row);
  for (guint c = 1; c < 3; c++) {
    if (GST_VIDEO_INFO_IS_GRAY (&self->info))
      memcpy (row->rgb[c], row->rgb[0], sizeof row->rgb[0]);
    else
      read_component (frame, c, y, row);
  }
  if (GST_VIDEO_INFO_IS_YUV (&self->info))
    convert_to_rgb (self->kr, self->kb, row);

  for (guint c = 0; c < 3 && !frame->linear; c++)
    linearise (self, row->rgb[c]);
  for (guint p = 0; p < ROW_POINTS; p++) {
    gfloat peak = MAX (row->rgb[0][p], row->rgb[1][p]);

    row->peak[p] = MAX (peak, row->rgb[2][p]);
  }
}

/* Where point @index lies on a side. An odd last row or column is left out. */
static guint
position_of (guint index, guint n_points, guint size)
{
  return (guint) ((2 * index + 1) * (guint64) (size & ~1U) / (2 * n_points));
}

/* The rows lie too far apart for the processor to see them coming. GCC drops
 * a call of a function that only prefetches. */
static inline __attribute__ ((always_inline)) void
prefetch_row (const Frame *frame, guint y)
{
  const GstVideoFrame *video = &frame->video;
  const GstVideoFormatInfo *format = video->info.finfo;

  for (guint c = 0; c < MIN (format->n_components, 3); c++) {
    const guint8 *line = video->data[format->plane[c]];
    gsize size = (gsize) (frame->sampler->width >> format->w_sub[c]) *
        (gsize) format->pixel_stride[c];

    if (c > 0 && format->plane[c] == format->plane[c - 1])
      continue;
    line += (gssize) (y >> format->h_sub[c]) *
        GST_VIDEO_FRAME_COMP_STRIDE (video, c);
    for (gsize x = 0; x < size; x += CACHE_LINE)
      __builtin_prefetch (line + x);
  }
}

/* Fills in one row of zones. */
static void
sample_zones (const Frame *frame, guint index, Row *row, GstCamStats *stats)
{
  const guint down = frame->is_bayer || frame->linear ? POINTS : PICTURE_POINTS;
  const gfloat weight = 1.0F / (gfloat) (POINTS * down);
  gfloat sums[3][ROW_POINTS] = { { 0 } }, clipped[ROW_POINTS] = { 0 };

  for (guint j = index * down; j < (index + 1) * down; j++) {
    guint y = position_of (j, stats->rows * down, frame->sampler->height);

    if (!frame->is_bayer && j + 1 < stats->rows * down)
      prefetch_row (frame,
          position_of (j + 1, stats->rows * down, frame->sampler->height));
    (frame->is_bayer ? read_bayer : read_video) (frame, y, row);
    for (guint p = 0; p < ROW_POINTS; p++) {
      sums[0][p] += row->rgb[0][p];
      sums[1][p] += row->rgb[1][p];
      sums[2][p] += row->rgb[2][p];
      clipped[p] += row->peak[p] >= CLIP_LEVEL ? 1.0F : 0.0F;
    }
  }

  for (guint i = 0; i < stats->columns; i++) {
    GstCamZone *zone = &stats->zones[index * stats->columns + i];

    for (guint p = i * POINTS; p < (i + 1) * POINTS; p++) {
      zone->red += weight * sums[0][p];
      zone->green += weight * sums[1][p];
      zone->blue += weight * sums[2][p];
      zone->clipped += weight * clipped[p];
    }
  }
}

/* The linear light of the pairs of pixels that start at the points of @row. */
static const gfloat *
read_light (const Frame *frame, guint y, Row *row)
{
  const GstCamSampler *self = frame->sampler;
  guint c = !frame->is_bayer && GST_VIDEO_INFO_IS_RGB (&self->info);

  if (frame->is_bayer) {
    gfloat scale = 0.5F / (gfloat) (1U << self->bits);

    for (guint p = 0; p < ROW_POINTS; p++)
      row->rgb[c][p] = scale *
          (gfloat) (read_bayer_code (frame, row->xs[p], y) +
              read_bayer_code (frame, row->xs[p] + 1, y));
  } else {
    Row odd;

    for (guint p = 0; p < ROW_POINTS; p++)
      odd.xs[p] = row->xs[p] + 1;
    read_component (frame, c, y, row);
    read_component (frame, c, y, &odd);
    if (!frame->linear) {
      linearise (self, row->rgb[c]);
      linearise (self, odd.rgb[c]);
    }
    for (guint p = 0; p < ROW_POINTS; p++)
      row->rgb[c][p] = (row->rgb[c][p] + odd.rgb[c][p]) / 2;
  }
  return row->rgb[c];
}

/* Adds @weight x the products of the steps along two rows to a row of @zones.
 * Every pixel is read: a grid would miss the sharpest edges. */
static void
sample_focus (const Frame *frame, guint y, gfloat weight, GstCamZone *zones,
    guint columns)
{
  const guint cells = frame->sampler->width / 2;
  /* Demosaicing shares the noise between adjacent rows of a picture. */
  const guint other = frame->is_bayer || frame->linear || y < 2 ? y ^ 1 : y - 2;
  Row rows[2];

  for (guint first = 0; first + 2 < cells; first += ROW_POINTS - 2) {
    const gfloat *a, *b;

    for (guint p = 0; p < ROW_POINTS; p++)
      rows[0].xs[p] = rows[1].xs[p] = 2 * MIN (first + p, cells - 1);
    a = read_light (frame, y, &rows[0]);
    b = read_light (frame, other, &rows[1]);
    for (guint p = 1; p + 1 < MIN (ROW_POINTS, cells - first); p++)
      zones[(guint64) (first + p) * columns / cells].focus +=
          weight * (a[p + 1] - a[p - 1]) * (b[p + 1] - b[p - 1]);
  }
}

static void
sample_frame (const Frame *frame, GstCamStats *stats)
{
  const GstCamSampler *self = frame->sampler;
  /* In a narrow frame, the spare points read column 0 and count nowhere. */
  Row row = { .xs = { 0 } };

  *stats = (GstCamStats){
    .columns = MIN (COLUMNS, self->width / 2),
    .rows = MIN (ROWS, self->height / 2),
  };
  for (guint i = 0; i < stats->columns * POINTS; i++)
    row.xs[i] = position_of (i, stats->columns * POINTS, self->width);

  for (guint j = 0; j < stats->rows; j++)
    sample_zones (frame, j, &row, stats);

  for (guint j = 0; frame->focus && j < stats->rows * POINTS; j++)
    sample_focus (frame, position_of (j, stats->rows * POINTS, self->height),
        2.0F * (gfloat) stats->columns / (gfloat) (POINTS * self->width),
        stats->zones + (gsize) (j / POINTS) * stats->columns, stats->columns);
}

static gboolean
gst_cam_sampler_sample_bayer (const GstCamSampler *self, GstBuffer *buffer,
    gboolean focus, GstCamStats *stats)
{
  const GstVideoMeta *layout = gst_buffer_get_video_meta (buffer);
  guint64 width = self->width, size = gst_buffer_get_size (buffer);
  guint64 offset = layout ? layout->offset[0] : 0;
  guint64 row_size = self->bits == 8 ? width : 2 * width;
  gint64 stride = layout ? layout->stride[0] : self->stride;
  Frame frame = { .sampler = self, .is_bayer = TRUE, .focus = focus };
  GstMapInfo map;

  if (self->packed)
    row_size = self->bits == 10 ? (width + 3) / 4 * 5 : (width + 1) / 2 * 3;
  if (stride == 0) {
    /* GStreamer's own elements pad rows to four bytes; files do not. */
    guint64 padded = GST_ROUND_UP_4 (row_size);

    stride = (gint64) (size >= padded * self->height ? padded : row_size);
  }
  if (stride < (gint64) row_size || offset > size ||
      (guint64) stride * (self->height - 1) + row_size > size - offset ||
      !gst_buffer_map (buffer, &map, GST_MAP_READ))
    return FALSE;

  frame.bayer = map.data + offset;
  frame.stride = (gsize) stride;
  sample_frame (&frame, stats);
  gst_buffer_unmap (buffer, &map);
  return TRUE;
}

/* Whether the planes that a GstVideoMeta describes are ours and in the buffer.
 */
static gboolean
gst_cam_sampler_layout_fits (const GstCamSampler *self, GstBuffer *buffer)
{
  const GstVideoMeta *layout = gst_buffer_get_video_meta (buffer);
  const GstVideoFormatInfo *format = self->info.finfo;

  if (!layout)
    return gst_buffer_get_size (buffer) >= self->info.size;
  if (layout->format != format->format || layout->width < self->width ||
      layout->height < (guint) self->info.height)
    return FALSE;

  for (guint c = 0; c < MIN (format->n_components, 3); c++) {
    guint plane = format->plane[c];
    guint64 last_row = (self->height - 1) >> format->h_sub[c];
    guint64 last_column = (self->width - 1) >> format->w_sub[c];

    if (layout->stride[plane] < 0 ||
        layout->offset[plane] + last_row * layout->stride[plane] +
                last_column * format->pixel_stride[c] +
                component_offset (format, c) + (format->depth[c] == 8 ? 1 : 2) >
            gst_buffer_get_size (buffer))
      return FALSE;
  }
  return TRUE;
}

static gboolean
gst_cam_sampler_sample_video (GstCamSampler *self, GstBuffer *buffer,
    gboolean linear, gboolean focus, GstCamStats *stats)
{
  Frame frame = { .sampler = self, .linear = linear, .focus = focus };

  if (!gst_cam_sampler_layout_fits (self, buffer) ||
      !gst_video_frame_map (&frame.video, &self->info, buffer, GST_MAP_READ))
    return FALSE;

  sample_frame (&frame, stats);
  gst_video_frame_unmap (&frame.video);
  return TRUE;
}

static void
gst_cam_sampler_remove_black (
    GstCamSampler *self, gdouble known_level, GstCamStats *stats)
{
  guint n_zones = stats->columns * stats->rows;
  gfloat black;

  for (guint i = 0; i < n_zones; i++) {
    const GstCamZone *zone = &stats->zones[i];

    self->darkest =
        MIN (MIN (self->darkest, zone->red), MIN (zone->green, zone->blue));
  }
  black =
      known_level > 0 && known_level < 1 ? (gfloat) known_level : self->darkest;

  for (guint i = 0; i < n_zones; i++) {
    GstCamZone *zone = &stats->zones[i];

    zone->red = (zone->red - black) / (1 - black);
    zone->green = (zone->green - black) / (1 - black);
    zone->blue = (zone->blue - black) / (1 - black);
  }
}

gboolean
gst_cam_sampler_sample (GstCamSampler *self, GstBuffer *buffer,
    const GstCamFrameMeta *meta, GstCamStats *stats)
{
  gboolean bayer = gst_cam_sampler_is_bayer (self);
  gboolean focus = meta && meta->has_lens;
  GstVideoTransferFunction transfer = self->info.colorimetry.transfer;
  /* Grey from a steerable sensor with no ISP behind it is raw as well, unless
   * the caps name a curve. */
  gboolean raw = bayer ||
      (GST_VIDEO_INFO_IS_GRAY (&self->info) &&
          (transfer == GST_VIDEO_TRANSFER_UNKNOWN ||
              transfer == GST_VIDEO_TRANSFER_GAMMA10) &&
          meta && meta->limits.max_exposure_us > 0 &&
          meta->limits.max_digital_gain == 0);

  if (bayer ? !gst_cam_sampler_sample_bayer (self, buffer, focus, stats)
            : !gst_cam_sampler_sample_video (self, buffer, raw, focus, stats))
    return FALSE;

  if (raw)
    gst_cam_sampler_remove_black (self, meta ? meta->black_level : 0, stats);
  return TRUE;
}
