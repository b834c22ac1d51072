/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Automatic white balance: statistics in, gains out. */

#pragma once

#include "gst/camctrl/awb/gstcamilluminantsearch.h"

/* All zero is automatic, for an unknown sensor. */
typedef struct
{
  /* May be NULL. */
  const GstCamGuideAwb *guide;
  GstCamAwbMode mode;
  /* Fixes the light, unless it is 0. */
  double kelvin;
  /* 0 if unknown. */
  double lux;
  /* NULL for the one that is built in. */
  const GstCamAwbModel *model;
} GstCamAwbConfig;

/* All zero is the initial state. Only the first three are for the caller. */
typedef struct
{
  GstCamLoopState state;
  GstCamBalance request;
  /* The light that @request is for; 0 if unknown. */
  double kelvin;

  /* The last converged request, which outlasts a stop. */
  GstCamBalance settled;
  GstCamSettling wait;
  uint32_t estimates;
  bool moving;

  /* The last search: what it was given, and what it found. */
  uint32_t age;
  GstCamAwbMode mode;
  GstCamChroma glance;
  bool found;
  GstCamChroma light;

  /* For finished pictures: the last error in warmth, and how often it has
   * swung to the other side. */
  double error;
  uint32_t swings;
} GstCamAwb;

/* Both take one frame and return whether there is a new request. */

/* For statistics in the sensor's own colours. */
bool gst_cam_awb_process_raw (
    GstCamAwb *self, const GstCamAwbConfig *config, const GstCamStats *stats);

/* For statistics of a finished picture, with @applied divided out. If it is
 * NULL, the picture is taken to follow the requests after an unknown delay,
 * and the last request has been divided out. */
bool gst_cam_awb_process_rendered (GstCamAwb *self,
    const GstCamAwbConfig *config, const GstCamStats *stats,
    const GstCamBalance *applied);

/* Forgets all but the last converged gains, which the next frame asks for. */
void gst_cam_awb_stop (GstCamAwb *self);

/* The light that somebody else's gains are for. */
double gst_cam_awb_kelvin_of (
    const GstCamAwbConfig *config, GstCamBalance gains);
