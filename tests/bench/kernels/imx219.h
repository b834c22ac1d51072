/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A camera for the benchmarks that call the ISP directly. */

#pragma once

#include <string.h>

#include "gst/isp/gstcamispparams.h"

/* The IMX219's tuning in daylight at a gain of 5, and a lens's shading. */
static inline void
imx219_tune (GstCamIspParams *params)
{
  static const double matrix[9] = { 2.324, -0.884, -0.440, -0.638, 2.583,
    -0.945, -0.285, -0.541, 1.826 };
  static GstCamIspGrid grid = { .columns = 2, .rows = 2 };

  gst_cam_isp_params_init (params, 10);
  params->black_level = 64;
  params->settings.red_gain = 1.9;
  params->settings.blue_gain = 1.6;
  memcpy (params->matrix, matrix, sizeof matrix);
  for (int i = 0; i < 12; i++)
    grid.gains[i / 4][i % 4] = 1.2f + 0.05f * (float) i;
  params->shading = &grid;
  params->noise_shot = 1e-3;
  params->noise_floor = 1e-5;
  params->settings.demosaic = GST_CAM_ISP_DEMOSAIC_GOOD;
  params->settings.defect_correction = 1;
  params->settings.denoise = 0.75;
  params->settings.sharpness = 0.5;
}

/* A ramp with noise, in packed 10 bits. */
static inline void
imx219_draw (uint8_t *raw, uint32_t stride, uint32_t rows)
{
  for (uint32_t i = 0; i < stride * rows; i++)
    raw[i] = (uint8_t) (16 + i % stride / 16 + (i * 2654435761u >> 27));
}
