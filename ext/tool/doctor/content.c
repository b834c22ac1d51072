/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/doctor/content.h"

#include <math.h>

#include "ext/calibrate/gstcamrawimage.h"
#include "gst/cam/gstcammeta.h"

#define GRID 48
#define N_POINTS (GRID * GRID)
#define MIN_SIZE 8
/* Random values differ by a third of the range, a picture's by far less. */
#define NOISE_STEP 0.25
/* Less light than this, two codes of ten bits, is none. */
#define DARK 0.002

#define BLANK \
  "The frame is blank.\nCheck the lens cap and the exposure, and that " \
  "the sensor sends no test pattern."
#define NOISE \
  "The frame is noise.\nCheck that sensor and receiver agree in size, bit " \
  "depth and packing, and check the cable."

/* One component at each point of the grid, as a part of full scale. */
typedef gdouble Plane[N_POINTS];

static gdouble
mean (const Plane plane)
{
  gdouble sum = 0;

  for (guint i = 0; i < N_POINTS; i++)
    sum += plane[i];
  return sum / N_POINTS;
}

static gdouble
distance (const Plane a, const Plane b)
{
  gdouble sum = 0;

  for (guint i = 0; i < N_POINTS; i++)
    sum += fabs (a[i] - b[i]);
  return sum / N_POINTS;
}

static gdouble
spread (const Plane plane)
{
  gdouble middle = mean (plane), sum = 0;

  for (guint i = 0; i < N_POINTS; i++)
    sum += fabs (plane[i] - middle);
  return sum / N_POINTS;
}

static gdouble
highest (const Plane plane)
{
  gdouble most = 0;

  for (guint i = 0; i < N_POINTS; i++)
    most = fmax (most, plane[i]);
  return most;
}

/* An even coordinate with at least three more after it. */
static gsize
place (guint index, gint size)
{
  return ((gsize) index * (gsize) (size - 4) / (GRID - 1)) & ~(gsize) 1;
}

/* Two missing bits leave a quarter of the range, and put the shadows further
 * below black than noise does. */
static gboolean
lacks_bits (Plane cell[4], gdouble top, gdouble black)
{
  guint below = 0;

  for (guint k = 0; k < 4; k++) {
    for (guint i = 0; i < N_POINTS; i++)
      below += cell[k][i] < 0.75 * black;
  }
  return top < 0.25 && below / (4.0 * N_POINTS) > 0.125;
}

/* The two greens of a cell see the same light, and on a grey more of it than
 * red and blue. @light is the mean of each pixel above black. */
static gboolean
has_greens_elsewhere (const gdouble light[4], GstCamBayerOrder order)
{
  guint green =
      order == GST_CAM_BAYER_GRBG || order == GST_CAM_BAYER_GBRG ? 0 : 1;
  guint other = 1 - green;
  gdouble greens = (light[green] + light[3 - green]) / 2;
  gdouble others = (light[other] + light[3 - other]) / 2;
  gdouble green_gap = fabs (light[green] - light[3 - green]);
  gdouble other_gap = fabs (light[other] - light[3 - other]);

  if (others < DARK || other_gap > 0.03 * others)
    return FALSE;
  return green_gap > 0.12 * others || greens < 0.8 * others;
}

/* @cell has the four pixels of a Bayer cell, and the first of the next. */
static const gchar *
judge_cells (Plane cell[5], GstCamBayerOrder order, gdouble black)
{
  gdouble light[4], top = 0, brightest = 0, variety = 0;

  for (guint k = 0; k < 4; k++) {
    light[k] = mean (cell[k]) - black;
    top = fmax (top, highest (cell[k]));
    brightest = fmax (brightest, light[k]);
    variety += spread (cell[k]);
  }

  if (top >= 1)
    return "The values are too large for the format's bit depth.\nThe sensor "
           "sends more bits than its bus code says, or the receiver stores "
           "them in the high bits.";
  if (variety < 1e-9)
    return BLANK;
  if (lacks_bits (cell, top, black))
    return "Many values are far below the black level.\nThe sensor sends a "
           "lower bit depth than its bus code says, or the black level in its "
           "description is too high.";
  if (distance (cell[0], cell[4]) > NOISE_STEP)
    return NOISE;
  if (brightest < DARK)
    return BLANK;
  if (has_greens_elsewhere (light, order))
    return "The Bayer order is wrong, which makes a pink or green picture."
           "\nCorrect the order in the sensor's description or bus code; a "
           "flip or an odd crop changes it.";
  return NULL;
}

static const gchar *
judge_bayer (GstBuffer *buffer, const GstStructure *structure)
{
  static const guint8 offsets[5][2] = { { 0, 0 }, { 1, 0 }, { 0, 1 }, { 1, 1 },
    { 2, 0 } };
  const GstCamFormat *format = gst_cam_format_from_structure (structure);
  const GstCamFrameMeta *meta = gst_buffer_get_cam_frame_meta (buffer);
  g_autofree Plane *cell = g_new (Plane, 5);
  gint width = 0, height = 0;
  gsize stride;
  GstMapInfo map;

  gst_structure_get_int (structure, "width", &width);
  gst_structure_get_int (structure, "height", &height);
  if (!format || MIN (width, height) < MIN_SIZE)
    return NULL;
  stride = gst_buffer_get_size (buffer) / (gsize) height;
  if (stride < gst_cam_format_row_size (format, 0, (guint) width) ||
      !gst_buffer_map (buffer, &map, GST_MAP_READ))
    return "The frame cannot be read.";

  for (guint i = 0; i < N_POINTS; i++) {
    for (guint k = 0; k < 5; k++) {
      const guint8 *row =
          map.data + (place (i / GRID, height) + offsets[k][1]) * stride;
      gsize x = place (i % GRID, width) + offsets[k][0];

      cell[k][i] = ldexp (
          gst_cam_raw_image_read_code (format, row, x), -(gint) format->bits);
    }
  }
  gst_buffer_unmap (buffer, &map);
  return judge_cells (cell, format->order, meta ? meta->black_level : 0);
}

static void
sample (const GstVideoFrame *frame, guint component, guint shift, Plane plane)
{
  const GstVideoFormatInfo *info = frame->info.finfo;
  const guint8 *data = GST_VIDEO_FRAME_COMP_DATA (frame, component);

  /* The high byte of a little-endian word. */
  data += GST_VIDEO_FRAME_COMP_DEPTH (frame, component) > 8;
  for (guint i = 0; i < N_POINTS; i++) {
    gsize x =
        (place (i % GRID, frame->info.width) + shift) >> info->w_sub[component];
    gsize y = place (i / GRID, frame->info.height) >> info->h_sub[component];

    plane[i] = data[y * GST_VIDEO_FRAME_COMP_STRIDE (frame, component) +
                   x * GST_VIDEO_FRAME_COMP_PSTRIDE (frame, component)] /
        256.0;
  }
}

static const gchar *
judge_picture (const GstVideoFrame *frame)
{
  g_autofree Plane *planes = g_new (Plane, 4);
  gdouble *y = planes[0], *next = planes[1], *u = planes[2], *v = planes[3];

  sample (frame, 0, 0, y);
  sample (frame, 0, 2, next);
  if (distance (y, next) > NOISE_STEP)
    return NOISE;

  if (GST_VIDEO_INFO_IS_YUV (&frame->info)) {
    sample (frame, 1, 0, u);
    sample (frame, 2, 0, v);
    if (fmax (highest (u), highest (v)) < 0.05)
      return "The colour is all zeros, which makes a green picture.\nNothing "
             "writes it: check the format that the sensor sends.";
    /* After a swap, U and V are the luma of two neighbours. */
    if (spread (u) > 0.015 && spread (u) > 1.5 * spread (y) &&
        distance (u, v) < spread (u) / 2)
      return "The YUV order is swapped, which makes a green and pink picture."
             "\nExchange YUYV and UYVY in the sensor's bus code or registers.";
  }
  return spread (y) < 1e-9 ? BLANK : NULL;
}

const gchar *
doctor_content_judge (GstBuffer *buffer, const GstCaps *caps)
{
  const GstStructure *structure = gst_caps_get_structure (caps, 0);
  const gchar *verdict;
  GstVideoFrame frame;
  GstVideoInfo info;

  if (gst_structure_has_name (structure, "video/x-bayer"))
    return judge_bayer (buffer, structure);
  if (!gst_video_info_from_caps (&info, caps) ||
      !gst_video_frame_map (&frame, &info, buffer, GST_MAP_READ))
    return "The frame cannot be read.";
  verdict =
      MIN (info.width, info.height) < MIN_SIZE ? NULL : judge_picture (&frame);
  gst_video_frame_unmap (&frame);
  return verdict;
}
