/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/warp/gstcamwarpkernels.h"

#include <stddef.h>

#include "gst/isp/gstcamispminmax.h"
#include "gst/isp/kernels/gstcamispkernels.h"
#include "gst/warp/gstcamwarpchannels.h"

static void
locate_c (GstCamWarpTaps *taps, const GstCamWarpSpan *span, int down,
    const GstCamWarpBounds *bounds, int n)
{
  const GstCamWarpBounds b = *bounds;

  for (int i = 0; i < n; i++) {
    int place[2];

    for (int a = 0; a < 2; a++) {
      const int moved = span->fraction[a][i] +
          gst_cam_isp_mul (span->travel[a][i], (int16_t) down);

      taps->fraction[a][i] = moved & (GST_CAM_WARP_ONE - 1);
      place[a] = clamp (
          span->whole[a][i] + (moved >> GST_CAM_WARP_SHIFT), 0, b.last[a]);
    }
    taps->offsets[i] = (uint32_t) (place[1] * b.stride + place[0]);
  }
}

static inline int
across (const uint8_t *left, int size, int fraction)
{
  return left[0] * GST_CAM_WARP_ONE + (left[size] - left[0]) * fraction;
}

static void
sample_c (uint8_t *restrict out, const uint8_t *plane, int stride, int size,
    const GstCamWarpTaps *taps, int n)
{
  const size_t below = (size_t) stride * size;

  for (int i = 0; i < n; i++) {
    const uint8_t *source = plane + (size_t) taps->offsets[i] * size;
    const int right = taps->fraction[0][i], down = taps->fraction[1][i];

    for (int c = 0; c < size; c++, source++) {
      const int upper = across (source, size, right);
      const int lower = across (source + below, size, right);
      const int step =
          ((lower - upper) * down + GST_CAM_WARP_ONE / 2) >> GST_CAM_WARP_SHIFT;

      *out++ = (uint8_t) ((upper + step + GST_CAM_WARP_ONE / 2) >>
          GST_CAM_WARP_SHIFT);
    }
  }
}

const GstCamWarpKernels gst_cam_warp_kernels_c = {
  .locate = locate_c,
  .sample = sample_c,
  .split = split_bytes,
  .join = join_bytes,
};
