/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/stats/gstcamsampler.h"

#include "gst/camctrl/stats/gstcampixels.h"

#define ROW_POINTS GST_CAM_PIXELS_POINTS
/* Points across and down in each zone. */
#define POINTS 4
/* Down, in a finished picture. It has less noise, and nearly all the time goes
 * into fetching the rows from memory. */
#define PICTURE_POINTS 2
#define COLUMNS (ROW_POINTS / POINTS)
#define ROWS 24
#define CLIP_LEVEL 0.97F
/* The usual pedestal, 64 at 10 bits; hardly any sensor has a higher one. */
#define MAX_BLACK_LEVEL (1.0F / 16)

struct _GstCamSampler
{
  GstCamPixelFormat format;
  /* The darkest raw zone so far: an upper bound on the black level. */
  gfloat darkest;
};

GstCamSampler *
gst_cam_sampler_new (const GstCaps *caps)
{
  g_autofree GstCamSampler *self = g_new0 (GstCamSampler, 1);

  self->darkest = MAX_BLACK_LEVEL;
  if (!gst_cam_pixel_format_init (&self->format, caps))
    return NULL;
  return g_steal_pointer (&self);
}

gboolean
gst_cam_sampler_is_bayer (const GstCamSampler *self)
{
  return self->format.bayer != NULL;
}

/* Where point @index lies on a side. An odd last row or column is left out. */
static guint
position_of (guint index, guint n_points, guint size)
{
  return (guint) ((2 * index + 1) * (guint64) (size & ~1U) / (2 * n_points));
}

/* Fills in one row of zones. */
static void
sample_zones (const GstCamPixels *frame, guint index, GstCamPixelRow *row,
    GstCamStats *stats)
{
  const guint down = frame->linear ? POINTS : PICTURE_POINTS;
  const gfloat weight = 1.0F / (gfloat) (POINTS * down);
  gfloat sums[3][ROW_POINTS] = { { 0 } }, clipped[ROW_POINTS] = { 0 };

  for (guint j = index * down; j < (index + 1) * down; j++) {
    guint y = position_of (j, stats->rows * down, frame->format->height);

    if (!frame->bayer && j + 1 < stats->rows * down)
      gst_cam_pixels_prefetch (frame,
          position_of (j + 1, stats->rows * down, frame->format->height));
    gst_cam_pixels_read (frame, y, row);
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

/* Adds @weight x the products of the steps along two rows to a row of @zones.
 * Every pixel is read: a grid would miss the sharpest edges. */
static void
sample_focus (const GstCamPixels *frame, guint y, gfloat weight,
    GstCamZone *zones, guint columns)
{
  const guint cells = frame->format->width / 2;
  /* Demosaicing shares the noise between adjacent rows of a picture. */
  const guint other = frame->linear || y < 2 ? y ^ 1 : y - 2;
  GstCamPixelRow rows[2];

  for (guint first = 0; first + 2 < cells; first += ROW_POINTS - 2) {
    const gfloat *a, *b;

    for (guint p = 0; p < ROW_POINTS; p++)
      rows[0].xs[p] = rows[1].xs[p] = 2 * MIN (first + p, cells - 1);
    a = gst_cam_pixels_read_light (frame, y, &rows[0]);
    b = gst_cam_pixels_read_light (frame, other, &rows[1]);
    for (guint p = 1; p + 1 < MIN (ROW_POINTS, cells - first); p++)
      zones[(guint64) (first + p) * columns / cells].focus +=
          weight * (a[p + 1] - a[p - 1]) * (b[p + 1] - b[p - 1]);
  }
}

static void
sample_frame (const GstCamPixels *frame, gboolean focus, GstCamStats *stats)
{
  const GstCamPixelFormat *format = frame->format;
  /* In a narrow frame, the spare points read column 0 and count nowhere. */
  GstCamPixelRow row = { .xs = { 0 } };

  *stats = (GstCamStats){
    .columns = MIN (COLUMNS, format->width / 2),
    .rows = MIN (ROWS, format->height / 2),
  };
  for (guint i = 0; i < stats->columns * POINTS; i++)
    row.xs[i] = position_of (i, stats->columns * POINTS, format->width);

  for (guint j = 0; j < stats->rows; j++)
    sample_zones (frame, j, &row, stats);

  for (guint j = 0; focus && j < stats->rows * POINTS; j++)
    sample_focus (frame, position_of (j, stats->rows * POINTS, format->height),
        2.0F * (gfloat) stats->columns / (gfloat) (POINTS * format->width),
        stats->zones + (gsize) (j / POINTS) * stats->columns, stats->columns);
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
    const GstCamFrameMeta *meta, gboolean focus, GstCamStats *stats)
{
  const GstVideoInfo *info = &self->format.info;
  GstVideoTransferFunction transfer = info->colorimetry.transfer;
  /* Grey from a steerable sensor with no ISP behind it is raw as well, unless
   * the caps name a curve. */
  gboolean raw = gst_cam_sampler_is_bayer (self) ||
      (GST_VIDEO_INFO_IS_GRAY (info) &&
          (transfer == GST_VIDEO_TRANSFER_UNKNOWN ||
              transfer == GST_VIDEO_TRANSFER_GAMMA10) &&
          meta->limits.max_exposure_us > 0 &&
          meta->limits.max_digital_gain == 0);
  GstCamPixels frame;

  if (!gst_cam_pixels_map (&frame, &self->format, buffer, raw))
    return FALSE;
  sample_frame (&frame, focus, stats);
  gst_cam_pixels_unmap (&frame);

  if (raw)
    gst_cam_sampler_remove_black (self, meta->black_level, stats);
  return TRUE;
}
