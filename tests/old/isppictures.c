/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Usage: isppictures write|compare FILE
 *
 * Develops made-up frames in many ways, and stores the pictures or compares
 * them with stored ones. It needs no library, so it can hold a processor for
 * which there is no GStreamer to the one on which the ISP's suites run. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gst/isp/gstcamispcore.h"

#define WIDTH 200
#define HEIGHT 72
/* The temporal stages need more than one. */
#define N_FRAMES 3
/* A processor that fuses multiply and add may round a table the other way. */
#define TOLERANCE 1

static const struct
{
  int bits;
  bool packed;
  GstCamBayerOrder order;
} inputs[] = {
  { 8, false, GST_CAM_BAYER_RGGB },
  { 10, true, GST_CAM_BAYER_GRBG },
  { 12, true, GST_CAM_BAYER_GBRG },
  { 16, false, GST_CAM_BAYER_BGGR },
  { 10, true, GST_CAM_BAYER_MONO },
};

static const struct
{
  GstCamIspDemosaic demosaic;
  GstCamIspOutput output;
  /* Of every optional stage. */
  double strength;
  bool flipped;
} ways[] = {
  { GST_CAM_ISP_DEMOSAIC_FAST, GST_CAM_ISP_NV12, 0, false },
  { GST_CAM_ISP_DEMOSAIC_FAST, GST_CAM_ISP_BGRA, 1, true },
  { GST_CAM_ISP_DEMOSAIC_GOOD, GST_CAM_ISP_I420, 1, false },
  { GST_CAM_ISP_DEMOSAIC_GOOD, GST_CAM_ISP_GRAY, 0, true },
  { GST_CAM_ISP_DEMOSAIC_BEST, GST_CAM_ISP_RGB, 0, false },
  { GST_CAM_ISP_DEMOSAIC_BEST, GST_CAM_ISP_NV21, 2, true },
};

static uint8_t picture[3][4 * WIDTH * HEIGHT];

static void
set_params (GstCamIspParams *params, size_t input, size_t way)
{
  static const double matrix[9] = { 1.7, -0.5, -0.2, -0.3, 1.6, -0.3, -0.1,
    -0.6, 1.7 };
  static const GstCamIspGrid grid = { 2, 2,
    { { 1.5F, 1.2F, 1, 1.3F }, { 1.4F, 1.1F, 1, 1.2F },
        { 1.3F, 1, 1, 1.1F } } };
  GstCamIspSettings *settings = &params->settings;

  gst_cam_isp_params_init (params, inputs[input].bits);
  memcpy (params->matrix, matrix, sizeof matrix);
  params->black_level = params->white_level / 16;
  params->shading = &grid;
  params->noise_shot = 1e-3;
  params->noise_floor = 1e-5;
  params->flip_horizontal = params->flip_vertical = ways[way].flipped;
  settings->red_gain = 1.9;
  settings->blue_gain = 1.6;
  settings->n_threads = 2;
  settings->demosaic = ways[way].demosaic;
  settings->defect_correction = settings->lens_shading = settings->denoise =
      settings->temporal_denoise = settings->sharpness =
          settings->tone_mapping = ways[way].strength;
}

static bool
develop (size_t input, size_t way)
{
  static uint8_t raw[2 * WIDTH * HEIGHT];
  const GstCamIspFormat format = { .width = WIDTH,
    .height = HEIGHT,
    .order = inputs[input].order,
    .bits = inputs[input].bits,
    .packed = inputs[input].packed,
    .n_pictures = 1,
    .pictures = {
        { WIDTH, HEIGHT, ways[way].output, 0.2126, 0.0722, false } } };
  const ptrdiff_t stride = (ptrdiff_t) 4 * WIDTH;
  const GstCamIspFrame frame = {
    raw, stride / 2,
    { { { picture[0], picture[1], picture[2] }, { stride, stride, stride } } }
  };
  GstCamIspCore *core = gst_cam_isp_core_new (&format);
  GstCamIspParams params;

  if (!core)
    return false;
  set_params (&params, input, way);
  memset (picture, 0, sizeof picture);
  for (uint32_t n = 0; n < N_FRAMES; n++) {
    /* Ramps with edges between them, and noise. */
    for (uint32_t i = 0; i < sizeof raw; i++)
      raw[i] = (uint8_t) (16 + (i % (2 * WIDTH) + i / (4 * WIDTH)) % 130 +
          ((i + n) * 2654435761U >> 28));
    gst_cam_isp_core_process (core, &params, &frame, NULL);
  }
  gst_cam_isp_core_free (core);
  return true;
}

static bool
compare (FILE *file, size_t input, size_t way)
{
  const uint8_t *bytes = (const uint8_t *) picture;

  for (size_t i = 0; i < sizeof picture; i++) {
    const int stored = getc (file);

    if (stored == EOF || abs (stored - bytes[i]) > TOLERANCE) {
      printf ("input %zu, way %zu: byte %zu is %d, not %d\n", input, way, i,
          bytes[i], stored);
      return false;
    }
  }
  return true;
}

int
main (int argc, char **argv)
{
  const bool writing = argc == 3 && strcmp (argv[1], "write") == 0;
  FILE *file = argc == 3 ? fopen (argv[2], writing ? "we" : "re") : NULL;
  bool fine = true;
  int count = 0;

  if (!file)
    return 2;
  for (size_t input = 0; input < sizeof inputs / sizeof *inputs; input++) {
    for (size_t way = 0; fine && way < sizeof ways / sizeof *ways;
         way++, count++)
      fine = develop (input, way) &&
          (writing ? fwrite (picture, sizeof picture, 1, file) == 1
                   : compare (file, input, way));
  }
  if (fine && !writing)
    printf ("ok  %d pictures of the ISP\n", count);
  return fclose (file) != 0 || !fine;
}
