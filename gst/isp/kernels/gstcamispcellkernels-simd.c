/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/kernels/gstcamispcellkernels.h"

#include "gst/isp/kernels/gstcamisprgbkernels.h"
#include "gst/isp/kernels/vec/gstcamispdot.h"
#include "gst/isp/kernels/vec/gstcamisppieces.h"

VEC_INLINE Vec
colour_from (Vec green, const uint16_t *difference)
{
  return 2 *
      vec_min_u (
          vec_subs_u (green + GST_CAM_ISP_NO_DIFFERENCE, vec_load (difference)),
          vec_splat (GST_CAM_ISP_MOSAIC_WHITE));
}

VEC_INLINE Vec
pair_mean (GstCamIspLine line, int i)
{
  return vec_avg_u (vec_load (line.half[0] + i), vec_load (line.half[1] + i));
}

static void
colours (const GstCamIspLine *out, const GstCamIspLine *green,
    const GstCamIspLine *differences, int cells, const GstCamIspMatrix *m)
{
  const GstCamIspLine top = green[0], bottom = green[1], d = *differences;
  const GstCamIspLine to[2] = { out[0], out[1] };
  const Vec max = vec_splat (m->max);
  const int shift = m->shift;
  Dot rows[3];

  for (int c = 0; c < 3; c++) {
    rows[c] = dot_from (&m->rows[c]);
    rows[c].offset = vec_splat (0);
  }
  for (int i = 0; i < cells; i += VEC_STEP) {
    Vec in[VEC_WAYS][3];

    EACH_WAY (w, at, i) {
      const Vec g = vec_avg_u (pair_mean (top, at), pair_mean (bottom, at));

      in[w][0] = colour_from (g, d.half[0] + at);
      in[w][1] = 2 * g;
      in[w][2] = colour_from (g, d.half[1] + at);
    }
    EACH_WAY (w, at, i) {
      for (int c = 0; c < 3; c++)
        vec_store (to[c / 2].half[c % 2] + at,
            vec_scale_up (
                vec_clamp_s (dot_product (&rows[c], in[w]), vec_splat (0), max),
                shift));
      vec_store (to[1].half[1] + at, in[w][1]);
    }
  }
}

static void
yuv (uint16_t *offsets, const GstCamIspLine *chroma, const GstCamIspLine *rgb,
    int cells, const GstCamIspDot *dots, int weight)
{
  const Dot to[3] = { dot_from (&dots[0]), dot_from (&dots[1]),
    dot_from (&dots[2]) };
  const GstCamIspLine from[2] = { rgb[0], rgb[1] }, out = *chroma;

  for (int i = 0; i < cells; i += VEC_STEP) {
    Vec in[VEC_WAYS][4];

    EACH_WAY (w, at, i) {
      for (int c = 0; c < 4; c++)
        in[w][c] = vec_load (from[c / 2].half[c % 2] + at);
    }
    EACH_WAY (w, at, i) {
      vec_store (offsets + at,
          dot_product (&to[0], in[w]) -
              vec_mul_round (in[w][3], vec_splat (weight)));
      for (int h = 0; h < 2; h++)
        vec_store (out.half[h] + at,
            vec_max_s (dot_product (&to[1 + h], in[w]), vec_splat (0)));
    }
  }
}

VEC_INLINE void
luma_rows (const GstCamIspLine *out, const GstCamIspLine *green,
    const uint16_t *offsets, int cells, const GstCamIspSegments *s, Vec weight,
    bool has_toe)
{
  const GstCamIspLine from[2] = { green[0], green[1] };
  const GstCamIspLine to[2] = { out[0], out[1] };
  const Pieces pieces = pieces_from (s);

  for (int i = 0; i < cells; i += VEC_LANES) {
    const Vec offset = vec_load (offsets + i);
    Vec v[2][2];

    for (int r = 0; r < 2; r++) {
      v[r][0] = 2 * vec_load (from[r].half[0] + i);
      v[r][1] = 2 * vec_load (from[r].half[1] + i);
      follow_pieces (&pieces, has_toe, v[r]);
    }
    for (int k = 0; k < 4; k++)
      vec_store (to[k / 2].half[k % 2] + i,
          vec_max_s (
              vec_mul_round (v[k / 2][k % 2], weight) + offset, vec_splat (0)));
  }
}

static void
luma (const GstCamIspLine *out, const GstCamIspLine *green,
    const uint16_t *offsets, int cells, const GstCamIspCurve *curve, int weight)
{
  if (!curve->segmented)
    gst_cam_isp_cell_c.luma (out, green, offsets, cells, curve, weight);
  else if (curve->segments.has_toe)
    luma_rows (
        out, green, offsets, cells, &curve->segments, vec_splat (weight), true);
  else
    luma_rows (out, green, offsets, cells, &curve->segments, vec_splat (weight),
        false);
}

/* Three pixels, one above the other. */
typedef struct
{
  Vec up;
  Vec own;
  Vec down;
} Column;

VEC_INLINE Column
load_column (const GstCamIspLine *rows, int h, int i)
{
  return (Column){ vec_load (rows[0].half[h] + i),
    vec_load (rows[1].half[h] + i), vec_load (rows[2].half[h] + i) };
}

VEC_INLINE Vec
column_mean (Column c)
{
  const Vec ends = vec_avg_u (c.up, c.down);

  return vec_avg_u (ends, vec_avg_u (ends, c.own));
}

VEC_INLINE Vec
polished (Column west, Column c, Column east, const GstCamIspPolish *p)
{
  const Vec floor = vec_splat (p->floor);
  const Vec most = vec_splat (GST_CAM_ISP_MAX_DETAIL);
  const Vec sides = vec_avg_u (column_mean (west), column_mean (east));
  const Vec around =
      vec_avg_u (sides, vec_avg_u (sides, vec_avg_u (c.up, c.down)));
  const Vec detail = c.own - around;
  const Vec noise = vec_splat (p->noise) +
      vec_mul_round (2 * vec_subs_u (vec_splat (GST_CAM_ISP_MID_LUMA), around),
          vec_splat (16 * p->noise));
  const Vec kept =
      vec_clamp_s (detail - vec_clamp_s (detail, -floor, floor), -most, most);
  const Vec boost = vec_mul_round (
      kept << (15 - GST_CAM_ISP_AMOUNT_SHIFT), vec_splat (p->amount));

  return vec_clamp_s (vec_adds_s (c.own - vec_fade (detail, noise), boost),
      vec_min_s (vec_min_s (vec_min_s (west.own, east.own), c.own),
          vec_min_s (c.up, c.down)),
      vec_max_s (vec_max_s (vec_max_s (west.own, east.own), c.own),
          vec_max_s (c.up, c.down)));
}

static void
polish (const GstCamIspLine *out, const GstCamIspLine *in, int cells,
    const GstCamIspPolish *params)
{
  const GstCamIspLine rows[3] = { in[0], in[1], in[2] }, to = *out;
  const GstCamIspPolish p = *params;

  for (int i = 0; i < cells; i += VEC_LANES) {
    const Column before = load_column (rows, 1, i - 1);
    const Column even = load_column (rows, 0, i),
                 odd = load_column (rows, 1, i);
    const Column next = load_column (rows, 0, i + 1);

    vec_store (to.half[0] + i, polished (before, even, odd, &p));
    vec_store (to.half[1] + i, polished (even, odd, next, &p));
  }
}

VEC_INLINE Bytes
codes (GstCamIspLine line, int i)
{
  return bytes_narrow (vec_load (line.half[0] + i), vec_load (line.half[1] + i),
      GST_CAM_ISP_YUV_SHIFT);
}

static void
pack_pairs (uint8_t *out, const GstCamIspLine *line, int cells)
{
  const GstCamIspLine from = *line;

  STORE_PAIRS (out, cells, VEC_PER_BLOCK, codes (from, i));
}

static void
pack_planes (
    uint8_t *first, uint8_t *second, const GstCamIspLine *line, int cells)
{
  const GstCamIspLine from = *line;

  STORE_PLANES (first, second, cells, codes (from, i));
}

const GstCamIspCellKernels VEC_NAME (gst_cam_isp_cell) = {
  .colours = colours,
  .yuv = yuv,
  .luma = luma,
  .polish = polish,
  .pack_pairs = pack_pairs,
  .pack_planes = pack_planes,
};
