/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/kernels/gstcamispscalekernels.h"

#include <string.h>

#include "gst/isp/gstcamispminmax.h"

static void
down_c (uint16_t *restrict out, const uint16_t *const *rows,
    const int16_t *weights, int n_rows, int count, int max)
{
  memset (out, 0, (size_t) count * sizeof *out);
  for (int r = 0; r < n_rows; r++) {
    for (int i = 0; i < count; i++)
      out[i] = (uint16_t) (out[i] +
          gst_cam_isp_mul ((int16_t) rows[r][i], weights[r]));
  }
  for (int i = 0; i < count; i++)
    out[i] = (uint16_t) min (out[i], max);
}

static void
across_c (uint16_t *const *out, const GstCamIspLine *in, int planes,
    const GstCamIspTaps *taps, int count, int max)
{
  for (int i = 0; i < count; i++) {
    const GstCamIspTaps *t = &taps[i / GST_CAM_ISP_BLOCK];
    const int eight = i % GST_CAM_ISP_BLOCK / 8, group = i / 4 % 2;

    for (int p = 0; p < planes; p++) {
      int sum = 0;

      for (int k = 0; k < 4; k++) {
        const int h = k / 2, lane = 8 * eight + 4 * (k % 2) + i % 4;
        const int x =
            t->offsets[h][group][eight] + t->places[h][group][2 * lane] / 2;

        sum += gst_cam_isp_mul (
            (int16_t) in[p].half[h][x], t->weights[h][group][lane]);
      }
      out[p][i] = (uint16_t) min (sum, max);
    }
  }
}

static void
halve_c (uint16_t *restrict out, const GstCamIspLine *in, int cells)
{
  const uint16_t *even = in->half[0], *odd = in->half[1];

  for (int i = 0; i < cells; i++) {
    const int inner = mean (even[i], odd[i]);

    out[i] =
        (uint16_t) mean (inner, mean (inner, mean (odd[i - 1], even[i + 1])));
  }
}

static void
split_c (const GstCamIspLine *out, const uint16_t *in, int cells)
{
  uint16_t *restrict even = out->half[0], *restrict odd = out->half[1];

  for (int i = 0; i < cells; i++, in += 2) {
    even[i] = in[0];
    odd[i] = in[1];
  }
}

static void
add_c (uint16_t *sums, const uint16_t *more, int count)
{
  NO_OVERLAP
  for (int i = 0; i < count; i++)
    sums[i] = (uint16_t) (sums[i] + more[i]);
}

static void
weave_c (uint8_t *restrict out, const uint8_t *first, const uint8_t *second,
    int count)
{
  for (int i = 0; i < count; i++) {
    *out++ = first[i];
    *out++ = second[i];
  }
}

const GstCamIspScaleKernels gst_cam_isp_scale_c = {
  .down = down_c,
  .across = across_c,
  .halve = halve_c,
  .split = split_c,
  .add = add_c,
  .weave = weave_c,
};
