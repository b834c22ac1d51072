/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamisprgbplan.h"

#include <math.h>

/* Thresholds, in standard deviations of the noise before any denoising. */
#define CHROMA_SIGMAS 2.0
#define LUMA_SIGMAS 6.0
#define SHARPEN_SIGMAS 2.0
#define DENOISED_SHARPEN_SIGMAS 1.0
/* Even without noise, the steps between codes are no detail. */
#define MIN_DETAIL (1 << (GST_CAM_ISP_CODE_SHIFT - 1))
/* Through the matrix and the curve, more noise than this shifts colours. */
#define MAX_UNFILTERED_SIGMA (5 << GST_CAM_ISP_CODE_SHIFT)
#define MIDDLE_GREY 0.18
/* Of middle grey. From here down, normal denoising does all that it can. Above,
 * it leaves more and more grain, and with it the texture that is as weak. */
#define NOISY_SNR 12.0
#define NORMAL_AMOUNT 1.0

#define N_KNOTS 4
#define LAST_ENTRY (GST_CAM_ISP_CURVE_SIZE - 1)

/* From white down to black. */
static double
knot_level (int knot)
{
  return knot == N_KNOTS - 1 ? 0 : ldexp (1, -knot * GST_CAM_ISP_KNOT_BITS);
}

/* Through the @values at the knots. */
static GstCamIspThreshold
make_threshold (const double *values)
{
  GstCamIspThreshold threshold;
  double held[N_KNOTS], slope_above = 0;

  for (int k = 0; k < N_KNOTS; k++)
    held[k] = fmin (fmax (values[k], 0), GST_CAM_ISP_MAX_THRESHOLD);
  for (int k = 0; k < N_KNOTS - 1; k++) {
    const double slope =
        (held[k] - held[k + 1]) / (knot_level (k) - knot_level (k + 1));

    threshold.rises[k] =
        (int16_t) lround ((slope - slope_above) * knot_level (k));
    slope_above = slope;
  }
  threshold.base = (int16_t) lround (held[N_KNOTS - 1]);
  return threshold;
}

/* Of a colour with the white balance @colour_gain, at a levelled @level. */
static double
variance (const GstCamIspParams *params, double colour_gain, double level)
{
  const double gain = colour_gain * params->settings.digital_gain;

  return gain * (params->noise_shot * level + gain * params->noise_floor);
}

static GstCamIspThreshold
make_chroma_noise (
    const GstCamIspParams *params, double colour_gain, double share)
{
  double values[N_KNOTS];

  /* The green in a colour difference is a mean of several. */
  for (int k = 0; k < N_KNOTS; k++)
    values[k] = CHROMA_SIGMAS * share * params->settings.denoise *
        GST_CAM_ISP_MOSAIC_WHITE *
        sqrt (variance (params, colour_gain, knot_level (k)) +
            variance (params, 1, knot_level (k)) / 2);
  return make_threshold (values);
}

/* The linear level that @curve shows as @display. */
static double
invert (const GstCamIspCurve *curve, double display)
{
  int entry = 0;

  for (int step = GST_CAM_ISP_CURVE_SIZE / 2; step > 0; step /= 2) {
    if (curve->table[entry + step] < display * GST_CAM_ISP_DISPLAY_WHITE)
      entry += step;
  }
  return (double) entry / LAST_ENTRY;
}

/* Green's standard deviation after the curve, at a linear @level. */
static double
display_sigma (
    const GstCamIspParams *params, const GstCamIspCurve *curve, double level)
{
  const double sigma = fmin (sqrt (variance (params, 1, level)), 0.5);
  const double from = fmin (fmax (level - sigma, 0), 1 - 2 * sigma);

  return (curve->table[lround ((from + 2 * sigma) * LAST_ENTRY)] -
             curve->table[lround (from * LAST_ENTRY)]) /
      2.0;
}

static GstCamIspThreshold
make_display_noise (const GstCamIspParams *params, const GstCamIspCurve *curve)
{
  const double sigmas =
      params->settings.denoise > 0 ? DENOISED_SHARPEN_SIGMAS : SHARPEN_SIGMAS;
  double values[N_KNOTS];

  for (int k = 0; k < N_KNOTS; k++)
    values[k] = fmax (
        sigmas * display_sigma (params, curve, invert (curve, knot_level (k))),
        MIN_DETAIL);
  return make_threshold (values);
}

/* A camera's curve makes shot noise about the same at all levels. */
static GstCamIspPolish
make_polish (const GstCamIspRgbPlan *plan, const GstCamIspParams *params,
    const GstCamIspCurve *curve)
{
  const double sigma =
      params->settings.contrast * display_sigma (params, curve, MIDDLE_GREY);
  /* This filter takes out all that is below its threshold, not a share of it.
   */
  const double sigmas = LUMA_SIGMAS * params->settings.denoise *
      plan->denoise_share * plan->denoise_share;
  const double noise = plan->light_denoise ? sigmas * sigma : 0;
  const double floor = fmax (SHARPEN_SIGMAS * sigma, MIN_DETAIL);

  return (GstCamIspPolish){
    (int16_t) fmin (
        ldexp (noise, -GST_CAM_ISP_YUV_HEADROOM), GST_CAM_ISP_MID_LUMA),
    (int16_t) ldexp (floor, -GST_CAM_ISP_YUV_HEADROOM),
    plan->sharpen.amount,
  };
}

void
gst_cam_isp_rgb_plan_update (GstCamIspRgbPlan *plan,
    const GstCamIspParams *params, const GstCamIspCurve *curve, bool by_cells)
{
  double chroma_share;

  plan->demosaic = params->settings.demosaic;
  plan->light_denoise =
      by_cells && params->settings.denoise > 0 && !params->kept.denoise;
  plan->denoise_share = fmin (params->settings.denoise * NOISY_SNR *
          sqrt (variance (params, 1, MIDDLE_GREY)) / MIDDLE_GREY,
      1);
  /* The light filter has a wider threshold, and blurs across weak edges. */
  chroma_share = plan->light_denoise ? plan->denoise_share : 1;
  plan->chroma_noise[0] =
      make_chroma_noise (params, params->settings.red_gain, chroma_share);
  plan->chroma_noise[1] =
      make_chroma_noise (params, params->settings.blue_gain, chroma_share);
  plan->sharpen.noise = make_display_noise (params, curve);
  plan->sharpen.amount = (int16_t) lround (ldexp (
      NORMAL_AMOUNT * params->settings.sharpness, GST_CAM_ISP_AMOUNT_SHIFT));
  plan->blur_chroma = params->settings.quality == GST_CAM_ISP_QUALITY_LOW &&
      !params->kept.denoise &&
      display_sigma (params, curve, MIDDLE_GREY) > MAX_UNFILTERED_SIGMA;
  plan->polish = make_polish (plan, params, curve);
  plan->flip_horizontal = params->flip_horizontal;
  plan->flip_vertical = params->flip_vertical;
}
