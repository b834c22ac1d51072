/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/bench/kernels/check.h"

#include <stddef.h>

#define DISPLAY_MAX (GST_CAM_ISP_DISPLAY_WHITE + 63)

GstCamIspPlan plan;
GstCamIspCoding coding;

void
draw_plan (int round)
{
  static const double gammas[] = { 0, 1, 2.2, 0.2, 1.6 };
  const GstCamIspFormat format = { .bits = 16 };
  const GstCamIspPicture picture = {
    .kr = 0.2126, .kb = 0.0722, .full_range = round % 2
  };
  const double reach = round % 3 ? 2 : 16;
  GstCamIspParams params = { .settings.gamma = gammas[round / 48 % 5] };

  params.black_level = pick (0, 8000);
  params.white_level = pick (params.black_level + 1, 65535);
  params.settings.red_gain = pick (0, 4 * reach);
  params.settings.blue_gain = pick (0, 4 * reach);
  params.settings.digital_gain = pick (0, 4 * reach);
  for (int i = 0; i < 9; i++)
    params.matrix[i] = pick (-reach, reach);
  params.settings.brightness = pick (-1, 1);
  params.settings.contrast = pick (0, 2);
  params.settings.saturation = pick (0, 2);
  params.settings.hue = pick (-1, 1);
  if (round == 0)
    gst_cam_isp_plan_init (&plan);
  gst_cam_isp_plan_update (&plan, &format, &params, false);
  coding = gst_cam_isp_plan_coding (&picture, NULL, &params.settings);
}

#define KERNEL(name, ...) \
  static void call_##name (const Call *c) \
  { \
    GST_CAM_ISP_PICK (gst_cam_isp_kernels, c->features)->__VA_ARGS__; \
  }

KERNEL (unpack_8, unpack[GST_CAM_ISP_RAW_8](c->lines, c->raw, c->cells, 8))
KERNEL (unpack_16,
    unpack[GST_CAM_ISP_RAW_16](c->lines, c->raw, c->cells, 10 + 2 * c->variant))
KERNEL (unpack_10p, unpack[GST_CAM_ISP_RAW_10P](c->lines, c->raw, c->cells, 10))
KERNEL (unpack_12p, unpack[GST_CAM_ISP_RAW_12P](c->lines, c->raw, c->cells, 12))
KERNEL (unpack_14p, unpack[GST_CAM_ISP_RAW_14P](c->lines, c->raw, c->cells, 14))
KERNEL (level,
    level (c->lines[0].half[0], c->cells,
        &plan.levels[c->variant / 2][c->variant % 2]))
KERNEL (demosaic_fast,
    demosaic_fast (
        c->lines, c->lines + 3, c->cells, c->variant & 2, c->variant & 1))
KERNEL (matrix,
    matrix (c->lines, c->cells, c->variant ? &plan.matrix : &coding.matrix))
KERNEL (curve, curve (c->lines, c->cells, &plan.curve))
KERNEL (develop_fast,
    develop_fast (c->lines, c->lines + 3, c->cells, c->variant & 2,
        c->variant & 1, &plan.matrix, &plan.curve))
KERNEL (luma, luma (c->out[0], c->lines, c->cells, coding.dots))
KERNEL (chroma_pairs,
    chroma_pairs (c->out[0], c->lines, c->lines + 3, c->cells, coding.dots + 1))
KERNEL (chroma_planes,
    chroma_planes (c->out[0], c->out[1], c->lines, c->lines + 3, c->cells,
        coding.dots + 1))
KERNEL (pack24, pack24 (c->out[0], c->lines, c->cells))
KERNEL (pack32, pack32 (c->out[0], c->lines, c->cells))

const Kernel basic_kernels[] = {
  { "unpack_8", call_unpack_8, UINT16_MAX, NULL },
  { "unpack_16", call_unpack_16, UINT16_MAX, NULL },
  { "unpack_10p", call_unpack_10p, UINT16_MAX, NULL },
  { "unpack_12p", call_unpack_12p, UINT16_MAX, NULL },
  { "unpack_14p", call_unpack_14p, UINT16_MAX, NULL },
  { "level", call_level, UINT16_MAX, draw_plan },
  { "demosaic_fast", call_demosaic_fast, GST_CAM_ISP_MOSAIC_WHITE, NULL },
  { "matrix", call_matrix, INT16_MAX, draw_plan },
  { "curve", call_curve, INT16_MAX, draw_plan },
  { "develop_fast", call_develop_fast, GST_CAM_ISP_MOSAIC_WHITE, draw_plan },
  { "luma", call_luma, DISPLAY_MAX, draw_plan },
  { "chroma_pairs", call_chroma_pairs, DISPLAY_MAX, draw_plan },
  { "chroma_planes", call_chroma_planes, DISPLAY_MAX, draw_plan },
  { "pack24", call_pack24, DISPLAY_MAX, NULL },
  { "pack32", call_pack32, DISPLAY_MAX, NULL },
  { 0 },
};
