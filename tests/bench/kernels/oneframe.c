/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Develops one strip of a 1080p frame, for tests/cross/count-instructions, and
 * prints the number of its pixels. */

#include <stdio.h>
#include <string.h>

#include "gst/isp/gstcamispcore.h"

#define WIDTH 1920
#define HEIGHT 24
#define STRIDE (WIDTH * 5 / 4)

/* The settings of ispspeed's contender of that name. */
static void
choose (GstCamIspParams *params, const char *name)
{
  static const double matrix[9] = { 1.7, -0.5, -0.2, -0.3, 1.6, -0.3, -0.1,
    -0.6, 1.7 };
  static GstCamIspGrid grid = { .columns = 2, .rows = 2 };

  gst_cam_isp_params_init (params, 10);
  params->black_level = 64;
  params->settings.red_gain = 1.9;
  params->settings.blue_gain = 1.6;
  if (strcmp (name, "best") == 0) {
    params->settings.demosaic = GST_CAM_ISP_DEMOSAIC_BEST;
    return;
  }

  memcpy (params->matrix, matrix, sizeof matrix);
  params->settings.demosaic = GST_CAM_ISP_DEMOSAIC_FAST;
  if (strcmp (name, "good") == 0) {
    for (int i = 0; i < 12; i++)
      grid.gains[i / 4][i % 4] = 1.2f + 0.05f * (float) i;
    params->settings.demosaic = GST_CAM_ISP_DEMOSAIC_GOOD;
    params->shading = &grid;
    params->noise_shot = 1e-3;
    params->noise_floor = 1e-5;
    params->settings.defect_correction = params->settings.denoise =
        params->settings.sharpness = 1;
  }
}

int
main (int argc, char **argv)
{
  static uint8_t raw[STRIDE * HEIGHT], out[WIDTH * HEIGHT * 3 / 2];
  static GstCamStats stats;
  const GstCamIspFormat format = { .width = WIDTH,
    .height = HEIGHT,
    .bits = 10,
    .packed = true,
    .output = GST_CAM_ISP_NV12,
    .kr = 0.2126,
    .kb = 0.0722 };
  const GstCamIspFrame frame = { raw, STRIDE, { out, out + WIDTH * HEIGHT },
    { WIDTH, WIDTH } };
  GstCamIspCore *core = gst_cam_isp_core_new (&format);
  GstCamIspParams params;

  if (!core)
    return 1;

  for (uint32_t i = 0; i < sizeof raw; i++)
    raw[i] = (uint8_t) (16 + i % STRIDE / 16 + (i * 2654435761u >> 27));
  choose (&params, argc > 1 ? argv[1] : "fast");

  gst_cam_isp_core_process (core, &params, &frame, &stats);
  gst_cam_isp_core_free (core);
  printf ("%d\n", WIDTH * HEIGHT);
  return 0;
}
