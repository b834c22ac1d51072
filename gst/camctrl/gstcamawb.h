/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Automatic white balance: statistics in, gains out. */

#pragma once

#include "gst/cam/gstcamtypes.h"
#include "gst/camctrl/gstcamloop.h"

/* All zero is the initial state. Only @state and @request are for the caller.
 */
typedef struct
{
  GstCamLoopState state;
  GstCamBalance request;

  GstCamWait wait;
  uint32_t estimates;
  bool moving;
} GstCamAwb;

/* Both take one frame and return whether there is a new request. */

/* For statistics in the sensor's own colours. */
bool gst_cam_awb_process_raw (GstCamAwb *self, const GstCamStats *stats);

/* For statistics of a finished picture, with @applied divided out. If it is
 * NULL, the picture is taken to follow the requests after an unknown delay,
 * and the last request has been divided out. */
bool gst_cam_awb_process_rendered (
    GstCamAwb *self, const GstCamStats *stats, const GstCamBalance *applied);

/* The light, in kelvin, under which a typical sensor needs these gains. */
double gst_cam_awb_temperature (GstCamBalance balance);
