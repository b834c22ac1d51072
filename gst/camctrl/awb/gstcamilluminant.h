/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lights: their colour on a sensor, and how likely each one is. A guide
 * without illuminants stands for a typical sensor. */

#pragma once

#include "gst/cam/gstcamtypes.h"
#include "gst/camctrl/gstcamloop.h"

/* log (R / B) and log (R x B / G^2). A change of light shifts every surface by
 * the same amount. */
typedef struct
{
  double warmth;
  double tint;
} GstCamChroma;

/* Of a grey that these gains balance, and back. */
GstCamChroma gst_cam_chroma_from_balance (GstCamBalance balance);
GstCamBalance gst_cam_chroma_to_balance (GstCamChroma grey);

/* A grey under a light of @mired, which is 1e6 / kelvin. */
GstCamChroma gst_cam_illuminant_grey (
    const GstCamGuideAwb *guide, double mired);

/* The inverse, from 25 to 1000. */
double gst_cam_illuminant_mired (const GstCamGuideAwb *guide, double warmth);

/* The nearest colour of a grey that @mode and the sensor's curve allow. */
GstCamChroma gst_cam_illuminant_limit (
    const GstCamGuideAwb *guide, GstCamAwbMode mode, GstCamChroma grey);

/* The least and the most mired of @mode. */
void gst_cam_illuminant_range (
    const GstCamGuideAwb *guide, GstCamAwbMode mode, double mired[2]);

/* The log-likelihood of a light by the priors that @guide has. */
double gst_cam_illuminant_prior (
    const GstCamGuideAwb *guide, double lux, double mired);
