/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The scaler's kernels. */

#include "gst/isp/kernels/gstcamispscalekernels.h"
#include "tests/bench/kernels/check.h"

#define KERNELS(c) GST_CAM_ISP_PICK (gst_cam_isp_scale, (c)->features)
#define MAX_ROWS 6

static GstCamIspTaps taps[MAX_CELLS / GST_CAM_ISP_BLOCK];
static int16_t weights[MAX_ROWS];
static int most;

static void
draw_weights (int round)
{
  (void) round;
  most = (int) pick (0, INT16_MAX);
  for (int r = 0; r < MAX_ROWS; r++)
    weights[r] = (int16_t) pick (0, 10000);
  for (int i = 0; i < 4 * MAX_CELLS; i++) {
    GstCamIspTaps *t = &taps[i / 4 / GST_CAM_ISP_BLOCK];
    const int h = i % 2, group = i / 2 % 2, lane = i / 4 % GST_CAM_ISP_BLOCK;
    uint8_t *place = &t->places[h][group][2 * lane];

    t->weights[h][group][lane] = (int16_t) pick (0, 16000);
    t->offsets[h][group][lane / 8] = (int16_t) pick (0, 24);
    place[0] = (uint8_t) (2 * (int) pick (0, 7));
    place[1] = place[0] + 1;
  }
}

static void
call_down (const Call *c)
{
  const uint16_t *rows[MAX_ROWS];

  for (int r = 0; r < MAX_ROWS; r++)
    rows[r] = c->lines[1 + r].half[0];
  KERNELS (c)->down (
      c->lines->half[0], rows, weights, 2 + c->variant, c->cells, most);
}

static void
call_across (const Call *c)
{
  uint16_t *const out[3] = { c->lines[0].half[0], c->lines[1].half[0],
    c->lines[2].half[0] };

  KERNELS (c)->across (
      out, c->lines + 3, c->variant ? c->variant : 3, taps, c->cells, most);
}

static void
call_halve (const Call *c)
{
  KERNELS (c)->halve (c->lines->half[0], c->lines + 1, c->cells);
}

static void
call_split (const Call *c)
{
  KERNELS (c)->split (
      c->lines, (const uint16_t *) (const void *) c->raw, c->cells);
}

static void
call_add (const Call *c)
{
  KERNELS (c)->add (
      c->lines->half[0], c->lines->half[c->variant % 2], c->cells);
}

static void
call_weave (const Call *c)
{
  KERNELS (c)->weave (c->out[0], c->raw, c->raw + c->cells, c->cells);
}

const Kernel scale_kernels[] = {
  { "down", call_down, INT16_MAX, draw_weights },
  { "across", call_across, INT16_MAX, draw_weights },
  { "halve", call_halve, INT16_MAX, NULL },
  { "split", call_split, INT16_MAX, NULL },
  { "add", call_add, INT16_MAX, NULL },
  { "weave", call_weave, INT16_MAX, NULL },
  { 0 },
};
