/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/kernels/gstcamispcellkernels.h"

#include <stdlib.h>

#include "gst/isp/gstcamispminmax.h"
#include "gst/isp/kernels/gstcamisprgbkernels.h"

static inline int16_t
colour_from (int green, int difference)
{
  return (int16_t) (2 *
      clamp (green + GST_CAM_ISP_NO_DIFFERENCE - difference, 0,
          GST_CAM_ISP_MOSAIC_WHITE));
}

static void
colours_c (const GstCamIspLine *colours, const GstCamIspLine *green,
    const GstCamIspLine *differences, int cells, const GstCamIspMatrix *matrix)
{
  const GstCamIspMatrix m = *matrix;

  NO_OVERLAP
  for (int i = 0; i < cells; i++) {
    const int g = mean (mean (green[0].half[0][i], green[0].half[1][i]),
        mean (green[1].half[0][i], green[1].half[1][i]));
    const int16_t r = colour_from (g, differences->half[0][i]);
    const int16_t b = colour_from (g, differences->half[1][i]);

    for (int c = 0; c < 3; c++)
      colours[c / 2].half[c % 2][i] =
          (uint16_t) (clamp (
                          gst_cam_isp_dot (&m.rows[c], r, (int16_t) (2 * g), b),
                          0, m.max)
              << (m.shift & 15));
    colours[1].half[1][i] = (uint16_t) (2 * g);
  }
}

static void
yuv_c (uint16_t *offsets, const GstCamIspLine *chroma,
    const GstCamIspLine *colours, int cells, const GstCamIspDot *dots,
    int weight)
{
  const GstCamIspDot to[3] = { dots[0], dots[1], dots[2] };

  NO_OVERLAP
  for (int i = 0; i < cells; i++) {
    const int16_t r = (int16_t) colours[0].half[0][i];
    const int16_t g = (int16_t) colours[0].half[1][i];
    const int16_t b = (int16_t) colours[1].half[0][i];

    offsets[i] = (uint16_t) (gst_cam_isp_dot (&to[0], r, g, b) -
        gst_cam_isp_mul ((int16_t) colours[1].half[1][i], (int16_t) weight));
    for (int h = 0; h < 2; h++)
      chroma->half[h][i] =
          (uint16_t) max_16 (gst_cam_isp_dot (&to[1 + h], r, g, b), 0);
  }
}

static void
luma_c (const GstCamIspLine *luma, const GstCamIspLine *green,
    const uint16_t *offsets, int cells, const GstCamIspCurve *curve, int weight)
{
  for (int k = 0; k < 4; k++) {
    const uint16_t *in = green[k / 2].half[k % 2];
    uint16_t *restrict out = luma[k / 2].half[k % 2];

    for (int i = 0; i < cells; i++) {
      const int shown = curve->table[2 * in[i] >> GST_CAM_ISP_CURVE_SHIFT];

      out[i] = (uint16_t) max_16 (
          (int16_t) (gst_cam_isp_mul (shown, weight) + offsets[i]), 0);
    }
  }
}

/* The corners count most, because a pixel shares noise with those beside it. */
static inline int
column_mean (int up, int middle, int down)
{
  return mean (mean (up, down), mean (mean (up, down), middle));
}

/* As in the RGB stage, no pixel is pushed out of the range of its neighbours.
 */
static void
polish_c (const GstCamIspLine *out, const GstCamIspLine *rows, int cells,
    const GstCamIspPolish *polish)
{
  const GstCamIspPolish p = *polish;

  for (int h = 0; h < 2; h++) {
    const uint16_t *column[3], *left[3];

    for (int r = 0; r < 3; r++) {
      column[r] = rows[r].half[h];
      left[r] = gst_cam_isp_line_beside (&rows[r], h, -1);
    }
    NO_OVERLAP
    for (int i = 0; i < cells; i++) {
      const int own = column[1][i], up = column[0][i], down = column[2][i];
      const int west = left[1][i], east = left[1][i + 1];
      const int sides = mean (column_mean (left[0][i], west, left[2][i]),
          column_mean (left[0][i + 1], east, left[2][i + 1]));
      const int around = mean (sides, mean (sides, mean (up, down)));
      const int detail = own - around;
      const int noise = p.noise +
          gst_cam_isp_mul (
              2 * max (GST_CAM_ISP_MID_LUMA - around, 0), 16 * p.noise);
      const int room = max (noise - abs (detail), 0);
      const int kept = clamp (detail - clamp (detail, -p.floor, p.floor),
          -GST_CAM_ISP_MAX_DETAIL, GST_CAM_ISP_MAX_DETAIL);
      const int boost = gst_cam_isp_mul (
          kept * (1 << (15 - GST_CAM_ISP_AMOUNT_SHIFT)), p.amount);

      out->half[h][i] =
          (uint16_t) clamp (own - clamp (detail, -room, room) + boost,
              min (own, min (min (west, east), min (up, down))),
              max (own, max (max (west, east), max (up, down))));
    }
  }
}

static inline uint8_t
code (uint16_t value)
{
  return (uint8_t) min (value >> GST_CAM_ISP_YUV_SHIFT, 255);
}

static void
pack_pairs_c (uint8_t *restrict out, const GstCamIspLine *line, int cells)
{
  for (int i = 0; i < cells; i++) {
    *out++ = code (line->half[0][i]);
    *out++ = code (line->half[1][i]);
  }
}

static void
pack_planes_c (uint8_t *restrict first, uint8_t *restrict second,
    const GstCamIspLine *line, int cells)
{
  for (int i = 0; i < cells; i++) {
    first[i] = code (line->half[0][i]);
    second[i] = code (line->half[1][i]);
  }
}

const GstCamIspCellKernels gst_cam_isp_cell_c = {
  .colours = colours_c,
  .yuv = yuv_c,
  .luma = luma_c,
  .polish = polish_c,
  .pack_pairs = pack_pairs_c,
  .pack_planes = pack_planes_c,
};
