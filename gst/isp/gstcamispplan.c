/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamispplan.h"

#include <math.h>

#include "gst/isp/stages/gstcamispcurve.h"

/* Three weights and an offset for each result, with white as 1. */
typedef struct
{
  double m[3][4];
} Affine;

/* A sample at the sensor's white level could have been any brighter, so it
 * becomes white whatever its own gain: highlights take no tint. */
GstCamIspLevel
gst_cam_isp_plan_level (const GstCamIspFormat *format,
    const GstCamIspParams *params, double colour_gain)
{
  const double black = gst_cam_isp_unpacked_level (format, params->black_level);
  const double white = gst_cam_isp_unpacked_level (format, params->white_level);
  const double range = fmax (round (white) - round (black), 1);
  const double ceiling = round (
      GST_CAM_ISP_MOSAIC_WHITE * fmin (params->settings.digital_gain, 1));
  const double slope = GST_CAM_ISP_MOSAIC_WHITE * colour_gain *
      params->settings.digital_gain / range;
  GstCamIspLevel level = {
    .black = (uint16_t) lround (black),
    .limit =
        (uint16_t) (slope * range > ceiling ? fmax (ceil (ceiling / slope), 1)
                                            : range),
    .ceiling = (uint16_t) ceiling,
  };

  /* Filling the word first keeps 14 bits of the gain, however large it is. */
  while (level.limit << level.shift < 0x8000)
    level.shift++;
  level.gain =
      (uint16_t) fmin (round (ldexp (slope, 16 - level.shift)), UINT16_MAX);
  return level;
}

static void
plan_levels (GstCamIspPlan *plan, const GstCamIspFormat *format,
    const GstCamIspParams *params)
{
  const unsigned x = format->order & 1, y = format->order >> 1 & 1;
  const GstCamIspLevel green = gst_cam_isp_plan_level (format, params, 1);

  for (int i = 0; i < 4; i++)
    plan->levels[i / 2][i % 2] = green;
  if (format->order != GST_CAM_BAYER_MONO) {
    plan->levels[y][x] =
        gst_cam_isp_plan_level (format, params, params->settings.red_gain);
    plan->levels[!y][!x] =
        gst_cam_isp_plan_level (format, params, params->settings.blue_gain);
  }
}

static GstCamIspDot
make_dot (const double *row, int white, int headroom)
{
  GstCamIspDot dot = { .offset = (int16_t) lround (
                           ldexp (row[3] * white, -headroom)) };

  for (int c = 0; c < 3; c++)
    dot.weights[c] = (int16_t) lround (ldexp (row[c], 15 - headroom));
  return dot;
}

/* Gives up only as many bits as the largest sum needs. */
static GstCamIspMatrix
make_matrix (const Affine *affine, int white)
{
  GstCamIspMatrix matrix = { .shift = 1 };

  for (int r = 0; r < 3; r++) {
    double above = 0, below = 0;

    for (int c = 0; c < 4; c++) {
      above += fmax (affine->m[r][c], 0);
      below -= fmin (affine->m[r][c], 0);
    }
    while (fmax (above, below) * 1.001 >= 1 << matrix.shift)
      matrix.shift++;
  }

  matrix.max = (int16_t) (white >> matrix.shift);
  for (int r = 0; r < 3; r++)
    matrix.rows[r] = make_dot (affine->m[r], white, matrix.shift);
  return matrix;
}

static void
plan_matrix (GstCamIspPlan *plan, const GstCamIspFormat *format,
    const GstCamIspParams *params)
{
  Affine affine = { { { 0 } } };

  plan->use_matrix = false;
  for (int i = 0; i < 9; i++) {
    affine.m[i / 3][i % 3] = params->matrix[i];
    if (params->matrix[i] != (i % 4 == 0))
      plan->use_matrix = format->order != GST_CAM_BAYER_MONO;
  }
  plan->matrix = make_matrix (&affine, GST_CAM_ISP_LINEAR_WHITE);
}

/* From R'G'B' to Y' (0 to 1), Cb and Cr (+-0.5), balanced. */
static Affine
balanced_yuv (
    const GstCamIspPicture *picture, const GstCamIspSettings *settings)
{
  const double y[3] = { picture->kr, 1 - picture->kr - picture->kb,
    picture->kb };
  const double cosine = settings->saturation * cos (M_PI * settings->hue);
  const double sine = settings->saturation * sin (M_PI * settings->hue);
  Affine yuv = { { { 0 } } };

  for (int c = 0; c < 3; c++) {
    double u = ((c == 2) - y[c]) / (2 * (1 - picture->kb));
    double v = ((c == 0) - y[c]) / (2 * (1 - picture->kr));

    yuv.m[0][c] = y[c] * settings->contrast;
    yuv.m[1][c] = u * cosine + v * sine;
    yuv.m[2][c] = v * cosine - u * sine;
  }
  /* videobalance adds 255 codes to a luma whose range is 219. */
  yuv.m[0][3] = settings->brightness * 255 / 219;
  return yuv;
}

/* The codes that Y', Cb or Cr spans, and the one for 0. */
static double
code_range (const GstCamIspPicture *picture, int component)
{
  return picture->full_range ? 255 : component ? 224 : 219;
}

static double
code_zero (const GstCamIspPicture *picture, int component)
{
  return component ? 128 : picture->full_range ? 0 : 16;
}

/* Makes @row give codes, with 255 as 1. */
static void
encode (double *row, const GstCamIspPicture *picture, int component)
{
  for (int c = 0; c < 4; c++)
    row[c] *= code_range (picture, component) / 255;
  row[3] += code_zero (picture, component) / 255;
}

/* From the results of @picture's dots back to Y', Cb and Cr. */
static Affine
decoded_yuv (const GstCamIspPicture *picture)
{
  Affine yuv = { { { 0 } } };

  for (int c = 0; c < 3; c++) {
    yuv.m[c][c] = (255 << GST_CAM_ISP_YUV_HEADROOM) / code_range (picture, c);
    yuv.m[c][3] = -(code_zero (picture, c) + 0.5) / code_range (picture, c);
  }
  return yuv;
}

static Affine
to_rgb (const Affine *yuv, const GstCamIspPicture *picture)
{
  const double kr = picture->kr, kb = picture->kb;
  Affine rgb;

  for (int c = 0; c < 4; c++) {
    rgb.m[0][c] = yuv->m[0][c] + 2 * (1 - kr) * yuv->m[2][c];
    rgb.m[2][c] = yuv->m[0][c] + 2 * (1 - kb) * yuv->m[1][c];
    rgb.m[1][c] =
        (yuv->m[0][c] - kr * rgb.m[0][c] - kb * rgb.m[2][c]) / (1 - kr - kb);
  }
  return rgb;
}

GstCamIspCoding
gst_cam_isp_plan_coding (const GstCamIspPicture *picture,
    const GstCamIspPicture *yuv, const GstCamIspSettings *settings)
{
  static const GstCamIspSettings neutral = { .contrast = 1, .saturation = 1 };
  Affine codes = balanced_yuv (picture, yuv ? &neutral : settings);
  const Affine source = yuv ? decoded_yuv (yuv) : codes;
  Affine first = to_rgb (&source, yuv ? yuv : picture);
  GstCamIspCoding coding = { .use_matrix = yuv ||
        picture->output == GST_CAM_ISP_GRAY16 ||
        (picture->output >= GST_CAM_ISP_RGB &&
            (settings->brightness != 0 || settings->contrast != 1 ||
                settings->saturation != 1 || settings->hue != 0)) };

  if (picture->output == GST_CAM_ISP_GRAY16) {
    first = source;
    encode (first.m[0], picture, 0);
  }
  coding.matrix = make_matrix (&first, GST_CAM_ISP_DISPLAY_WHITE);
  for (int c = 0; c < 3; c++) {
    encode (codes.m[c], picture, c);
    /* The half makes the kernel's shift round. */
    codes.m[c][3] += 0.5 / 255;
    coding.dots[c] = make_dot (
        codes.m[c], GST_CAM_ISP_DISPLAY_WHITE, GST_CAM_ISP_YUV_HEADROOM);
  }
  return coding;
}

static void
plan_curve (GstCamIspPlan *plan, const GstCamIspParams *params)
{
  static const GstCamIspPoints none = { 0 };
  const GstCamIspPoints *points =
      params->settings.gamma == 0 && params->curve ? params->curve : &none;

  if (plan->gamma == params->settings.gamma &&
      gst_cam_isp_points_equal (&plan->points, points))
    return;

  plan->gamma = params->settings.gamma;
  plan->points = *points;
  if (points->count > 0)
    gst_cam_isp_curve_init_points (&plan->curve, points);
  else
    gst_cam_isp_curve_init_gamma (&plan->curve, params->settings.gamma);
}

void
gst_cam_isp_plan_init (GstCamIspPlan *plan)
{
  plan->gamma = -1;
}

void
gst_cam_isp_plan_update (GstCamIspPlan *plan, const GstCamIspFormat *format,
    const GstCamIspParams *params, bool by_cells)
{
  plan_levels (plan, format, params);
  plan_matrix (plan, format, params);
  plan_curve (plan, params);
  gst_cam_isp_rgb_plan_update (&plan->rgb, params, &plan->curve, by_cells);
}
