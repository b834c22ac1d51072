/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Develops one strip of a 1080p frame at the level that its argument names, for
 * tests/cross/count-cycles, and prints the number of its pixels. */

#include <stdio.h>
#include <string.h>

#include "gst/isp/gstcamispcore.h"
#include "tests/bench/kernels/imx219.h"

#define WIDTH 1920
#define HEIGHT 24
#define STRIDE (WIDTH * 5 / 4)

int
main (int argc, char **argv)
{
  static uint8_t raw[STRIDE * HEIGHT], out[WIDTH * HEIGHT * 3 / 2];
  static GstCamStats stats;
  const GstCamIspFormat format = { .width = WIDTH,
    .height = HEIGHT,
    .bits = 10,
    .packed = true,
    .n_pictures = 1,
    .pictures = {
        { WIDTH, HEIGHT, GST_CAM_ISP_NV12, 0.2126, 0.0722, false } } };
  const GstCamIspFrame frame = { raw, STRIDE,
    { { { out, out + WIDTH * HEIGHT }, { WIDTH, WIDTH } } } };
  const char *level = argc > 1 ? argv[1] : "high";
  GstCamIspCore *core = gst_cam_isp_core_new (&format);
  GstCamIspParams params;

  if (!core)
    return 1;

  imx219_draw (raw, STRIDE, HEIGHT);
  imx219_tune (&params);
  params.settings.quality = strcmp (level, "low") == 0 ? GST_CAM_ISP_QUALITY_LOW
      : strcmp (level, "medium") == 0 ? GST_CAM_ISP_QUALITY_MEDIUM
                                      : GST_CAM_ISP_QUALITY_HIGH;

  gst_cam_isp_core_process (core, &params, &frame, &stats);
  gst_cam_isp_core_free (core);
  printf ("%d\n", WIDTH * HEIGHT);
  return 0;
}
