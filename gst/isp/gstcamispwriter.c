/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamispwriter.h"

#include <limits.h>

#include "gst/isp/gstcamispminmax.h"

/* The most that packing takes for 255. */
#define MAX_DISPLAY \
  (GST_CAM_ISP_DISPLAY_WHITE + (1 << (GST_CAM_ISP_CODE_SHIFT - 1)) - 1)

enum
{
  PIXELS,
  CHROMA,
};

bool
gst_cam_isp_writer_init (GstCamIspWriter *self, const GstCamIspPicture *picture)
{
  self->picture = *picture;
  return gst_cam_isp_scaler_init (&self->scalers[PIXELS], picture->width) &&
      gst_cam_isp_scaler_init (&self->scalers[CHROMA], picture->width);
}

void
gst_cam_isp_writer_clear (GstCamIspWriter *self)
{
  gst_cam_isp_scaler_clear (&self->scalers[PIXELS]);
  gst_cam_isp_scaler_clear (&self->scalers[CHROMA]);
}

static bool
is_420 (const GstCamIspWriter *self)
{
  return self->picture.output <= GST_CAM_ISP_I420;
}

static bool
is_422 (const GstCamIspWriter *self)
{
  return self->picture.output == GST_CAM_ISP_YUY2 ||
      self->picture.output == GST_CAM_ISP_UYVY;
}

static bool
by_cells (const GstCamIspJob *job)
{
  return job->layout.route == GST_CAM_ISP_ROUTE_CELLS;
}

void
gst_cam_isp_writer_update (
    GstCamIspJob *job, int index, const GstCamIspSettings *settings)
{
  GstCamIspWriter *self = &job->writers[index];
  const GstCamIspLayout *layout = &job->layout;
  const GstCamIspPicture *picture = &self->picture;
  const GstCamIspPicture *yuv =
      by_cells (job) ? &job->format.pictures[layout->finest] : NULL;
  GstCamIspScaling scaling = {
    .in = { layout->canvas[0], layout->canvas[1] },
    .part = layout->parts[index],
    .out = { picture->width, picture->height },
    .n_planes = yuv ? 1 : 3,
    .site = { 0.5, 0.5 },
    .max = yuv ? INT16_MAX : MAX_DISPLAY,
  };

  self->target = job->frame.targets[index];
  self->coding = gst_cam_isp_plan_coding (picture, yuv, settings);
  self->same_coding = yuv && picture->output <= GST_CAM_ISP_GRAY &&
      picture->kr == yuv->kr && picture->kb == yuv->kb &&
      picture->full_range == yuv->full_range;
  self->scaled[PIXELS] = !gst_cam_isp_rect_equal (&scaling.part,
      &(GstCamIspRect){ .size = { picture->width, picture->height } });
  self->scaled[CHROMA] = yuv &&
      (!self->same_coding || is_422 (self) ||
          (is_420 (self) && self->scaled[PIXELS]));
  self->keep = self->scaled[PIXELS] || self->scaled[CHROMA]
      ? gst_cam_isp_scaler_count_rows (scaling.part.size[1] / picture->height)
      : 2;
  if (self->scaled[PIXELS])
    gst_cam_isp_scaler_set (&self->scalers[PIXELS], &scaling);

  scaling.plane = 1;
  scaling.n_planes = 2;
  scaling.cells = true;
  scaling.to_halves = self->same_coding;
  scaling.out[0] /= self->same_coding ? 2 : 1;
  scaling.out[1] /= self->same_coding && is_420 (self) ? 2 : 1;
  if (self->scaled[CHROMA])
    gst_cam_isp_scaler_set (&self->scalers[CHROMA], &scaling);
}

/* The row that the chroma scaler makes for the picture's row @y. */
static int
chroma_row (const GstCamIspWriter *self, int y)
{
  return self->same_coding && is_420 (self) ? y / 2 : y;
}

void
gst_cam_isp_writer_find_rows (const GstCamIspWriter *self, int y, int *rows)
{
  rows[0] = self->scaled[PIXELS] ? INT_MAX : y;
  rows[1] = self->scaled[PIXELS] ? 0 : y;
  if (self->scaled[PIXELS])
    gst_cam_isp_scaler_add_rows (&self->scalers[PIXELS], y, rows);
  if (self->scaled[CHROMA])
    gst_cam_isp_scaler_add_rows (
        &self->scalers[CHROMA], chroma_row (self, y), rows);
}

static uint8_t *
target_row (
    const GstCamIspWriter *self, const GstCamIspJob *job, int plane, int y)
{
  const int rows = self->picture.height / (plane == 0 ? 1 : 2);

  if (job->plan.rgb.flip_vertical)
    y = rows - 1 - y;
  return self->target.planes[plane] + y * self->target.strides[plane];
}

/* A store waits for its cache line just as a load does. Each row of a pair
 * fetches half of the chroma. */
GST_CAM_ISP_PREFETCHER void
prefetch_target (const GstCamIspWriter *self, const GstCamIspJob *job, int y)
{
  const int width = self->picture.width;
  const uint8_t *row = target_row (self, job, 0, y);

  for (int i = 0; i < width; i += GST_CAM_ISP_CACHE_LINE)
    __builtin_prefetch (row + i, 1, 2);
  if (!is_420 (self))
    return;

  row = self->picture.output == GST_CAM_ISP_I420
      ? target_row (self, job, 1 + y % 2, y / 2)
      : target_row (self, job, 1, y / 2) + y % 2 * width / 2;
  for (int i = 0; i < width / 2; i += GST_CAM_ISP_CACHE_LINE)
    __builtin_prefetch (row + i, 1, 2);
}

/* Where the bytes of row @y go. 4:2:2 is woven from two halves of @spare. */
typedef struct
{
  uint8_t *luma;
  /* NULL if the row has none; the second also if both are in the first. */
  uint8_t *chroma[2];
} Places;

static Places
find_places (const GstCamIspWriter *self, const GstCamIspJob *job,
    const GstCamIspLine *spare, int y)
{
  Places places = { .luma = target_row (self, job, 0, y) };

  if (is_422 (self))
    return (
        Places){ (uint8_t *) spare->half[0], { (uint8_t *) spare->half[1] } };
  if (is_420 (self) && y % 2)
    places.chroma[0] = target_row (self, job, 1, y / 2);
  if (self->picture.output == GST_CAM_ISP_I420 && y % 2)
    places.chroma[1] = target_row (self, job, 2, y / 2);
  return places;
}

static void
weave (const GstCamIspWriter *self, const GstCamIspJob *job,
    const Places *places, int y)
{
  const bool luma_first = self->picture.output == GST_CAM_ISP_YUY2;

  if (is_422 (self))
    job->scale_kernels->weave (target_row (self, job, 0, y),
        luma_first ? places->luma : places->chroma[0],
        luma_first ? places->chroma[0] : places->luma, self->picture.width);
}

static void
write_same_coding (const GstCamIspWriter *self, const GstCamIspJob *job,
    GstCamIspChain *canvas, const GstCamIspLine *lines, int y)
{
  const Places places = find_places (self, job, &lines[6], y);
  const int cells = self->picture.width / 2;
  const bool swap = self->picture.output == GST_CAM_ISP_NV21;
  const GstCamIspLine *chroma = &lines[1];

  if (self->scaled[PIXELS])
    gst_cam_isp_scaler_run (&self->scalers[PIXELS], job, canvas, y, lines);
  job->cell_kernels->pack_pairs (places.luma,
      self->scaled[PIXELS] ? lines : gst_cam_isp_chain_pull (canvas, y), cells);
  if (!places.chroma[0])
    return;

  if (self->scaled[CHROMA])
    gst_cam_isp_scaler_run (
        &self->scalers[CHROMA], job, canvas, chroma_row (self, y), chroma);
  else
    chroma = gst_cam_isp_chain_pull (canvas, y - 1) + 1;
  if (places.chroma[1])
    job->cell_kernels->pack_planes (
        places.chroma[0], places.chroma[1], chroma, cells);
  else
    job->cell_kernels->pack_pairs (places.chroma[0],
        &(GstCamIspLine){ { chroma->half[swap], chroma->half[!swap] } }, cells);
  weave (self, job, &places, y);
}

static void
store_yuv (const GstCamIspWriter *self, const GstCamIspJob *job,
    const GstCamIspLine *above, const GstCamIspLine *rgb,
    const GstCamIspLine *spare, int y)
{
  const Places places = find_places (self, job, spare, y);
  const int cells = self->picture.width / 2;
  const bool swap = self->picture.output == GST_CAM_ISP_NV21;
  const GstCamIspDot *dots = self->coding.dots;
  const GstCamIspDot chroma[2] = { dots[1 + swap], dots[2 - swap] };

  job->kernels->luma (places.luma, rgb, cells, dots);
  if (places.chroma[1])
    job->kernels->chroma_planes (
        places.chroma[0], places.chroma[1], above, rgb, cells, chroma);
  else if (places.chroma[0])
    job->kernels->chroma_pairs (
        places.chroma[0], is_422 (self) ? rgb : above, rgb, cells, chroma);
  weave (self, job, &places, y);
}

static void
store_rgb (const GstCamIspWriter *self, const GstCamIspJob *job,
    const GstCamIspLine *rgb, int y)
{
  const GstCamIspOutput output = self->picture.output;
  const GstCamIspLine bgr[3] = { rgb[2], rgb[1], rgb[0] };
  const bool swap = output == GST_CAM_ISP_BGR || output == GST_CAM_ISP_BGRA;
  const int cells = self->picture.width / 2;
  uint8_t *out = target_row (self, job, 0, y);

  if (output == GST_CAM_ISP_RGB || output == GST_CAM_ISP_BGR)
    job->kernels->pack24 (out, swap ? bgr : rgb, cells);
  else
    job->kernels->pack32 (out, swap ? bgr : rgb, cells);
}

static void
store_gray16 (uint8_t *restrict out, const GstCamIspLine *grey, int cells)
{
  for (int i = 0; i < cells; i++) {
    for (int h = 0; h < 2; h++) {
      const uint16_t value = grey->half[h][i];
      const uint16_t word =
          (uint16_t) (2 * value + (value >> GST_CAM_ISP_CODE_SHIFT));

      *out++ = (uint8_t) word;
      *out++ = (uint8_t) (word >> 8);
    }
  }
}

void
gst_cam_isp_writer_write (const GstCamIspWriter *self, const GstCamIspJob *job,
    GstCamIspChain *canvas, const GstCamIspLine *lines, int y)
{
  const int cells = self->picture.width / 2;
  const GstCamIspLine *rgb = lines + 3 * (y % 2), *above = lines;

  if (y + 2 < self->picture.height)
    prefetch_target (self, job, y + 2);
  if (self->same_coding) {
    write_same_coding (self, job, canvas, lines, y);
    return;
  }

  if (self->scaled[PIXELS]) {
    gst_cam_isp_scaler_run (&self->scalers[PIXELS], job, canvas, y, rgb);
  } else if (self->coding.use_matrix) {
    for (int p = 0; p < (by_cells (job) ? 1 : 3); p++)
      gst_cam_isp_line_copy (
          &rgb[p], gst_cam_isp_chain_pull (canvas, y) + p, cells);
  } else {
    above = gst_cam_isp_chain_pull (canvas, y & ~1);
    rgb = gst_cam_isp_chain_pull (canvas, y);
  }
  if (self->scaled[CHROMA])
    gst_cam_isp_scaler_run (&self->scalers[CHROMA], job, canvas, y, rgb + 1);
  if (self->coding.use_matrix)
    job->kernels->matrix (rgb, cells, &self->coding.matrix);

  if (self->picture.output >= GST_CAM_ISP_RGB)
    store_rgb (self, job, rgb, y);
  else if (self->picture.output == GST_CAM_ISP_GRAY16)
    store_gray16 (target_row (self, job, 0, y), rgb, cells);
  else
    store_yuv (self, job, above, rgb, &lines[6], y);
}
