/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernels of camwarp. */

#include <string.h>

#include "gst/isp/gstcamispminmax.h"
#include "gst/warp/gstcamwarpkernels.h"
#include "tests/bench/kernels/check.h"

#define KERNELS(c) GST_CAM_ISP_PICK (gst_cam_warp_kernels, (c)->features)
#define RUN GST_CAM_WARP_RUN
#define STRIDE 64

static GstCamWarpSpan span;
static GstCamWarpTaps sources;
static GstCamWarpBounds bounds;
static uint8_t
    plane[STRIDE * STRIDE * GST_CAM_WARP_MAX_CHANNELS + GST_CAM_WARP_SLACK];
static int down;

static void
draw_span (int round)
{
  const int reach = round % 2 ? 30000 : 500;

  bounds.stride = (int) pick (64, 16448);
  down = (int) pick (0, 30720);
  for (int a = 0; a < 2; a++) {
    bounds.last[a] = (int) pick (3, 16386);
    for (int i = 0; i < RUN; i++) {
      span.whole[a][i] = (int16_t) pick (-reach, reach);
      span.fraction[a][i] = (int16_t) pick (0, GST_CAM_WARP_ONE - 1);
      span.travel[a][i] =
          (int16_t) pick (-GST_CAM_WARP_MAX_TRAVEL, GST_CAM_WARP_MAX_TRAVEL);
    }
  }
}

static void
draw_sources (int round)
{
  (void) round;
  for (size_t i = 0; i < sizeof plane; i++)
    plane[i] = (uint8_t) pick (0, 255);
  for (int i = 0; i < RUN; i++) {
    sources.offsets[i] = (uint32_t) pick (0, STRIDE * (STRIDE - 1) - 2);
    for (int a = 0; a < 2; a++)
      sources.fraction[a][i] = (uint16_t) pick (0, GST_CAM_WARP_ONE - 1);
  }
}

static void
call_locate (const Call *c)
{
  for (int at = 0; at < c->cells; at += RUN) {
    const size_t n = (size_t) min (c->cells - at, RUN);
    GstCamWarpTaps taps;

    KERNELS (c)->locate (&taps, &span, down, &bounds, (int) n);
    memcpy (c->out[0], taps.offsets, n * sizeof *taps.offsets);
    for (int a = 0; a < 2; a++)
      memcpy (c->lines->half[a], taps.fraction[a], n * sizeof (uint16_t));
  }
}

static void
call_sample (const Call *c)
{
  for (int at = 0; at < c->cells; at += RUN) {
    const int n = min (c->cells - at, RUN);
    uint8_t made[RUN * GST_CAM_WARP_MAX_CHANNELS];

    KERNELS (c)->sample (made, plane, STRIDE, 1 + c->variant, &sources, n);
    memcpy (c->out[0], made, (size_t) n * (1 + c->variant));
  }
}

static void
call_channels (const Call *c)
{
  uint8_t *const lines[] = { c->out[0], c->out[0] + MAX_CELLS };

  KERNELS (c)->split (lines, c->raw, c->cells);
  KERNELS (c)->join (c->out[1], lines, c->cells);
}

const Kernel warp_kernels[] = {
  { "warp locate", call_locate, 0, draw_span },
  { "warp sample", call_sample, 0, draw_sources },
  { "warp split, join", call_channels, 0, NULL },
  { NULL, NULL, 0, NULL },
};
