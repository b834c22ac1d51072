/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The light meter: how bright a frame is, and how bright it would be if the
 * sensor did not clip. */

#pragma once

#include "gst/cam/gstcamtypes.h"
#include "gst/camctrl/gstcamloop.h"

/* All zero is the plain mean of the frame. */
typedef struct
{
  GstCamGuideMetering mode;
  GstCamGuideConstraint constraint;
  /* The part of the frame that the mode applies to: x, y, width and height, in
   * fractions. If it is empty, the whole frame. */
  double window[4];
  /* Shorter exposures see to what is far brighter than the shadows. */
  bool for_shadows;
} GstCamMetering;

/* All zero is the initial state. */
typedef struct
{
  GstCamMetering metering;
  /* The weights add up to 1, and are for a grid of this size. */
  uint32_t columns;
  uint32_t rows;
  float weights[GST_CAM_STATS_MAX_ZONES];

  /* The luma that gst_cam_meter_read() last measured. */
  double reading;

  /* The last well-exposed frame; no zones if there was none. */
  uint32_t n_zones;
  float green[GST_CAM_STATS_MAX_ZONES];
  double luma;
  /* The sensor's exposure when the frames turned white; 0 if they are not. */
  double white_since;
} GstCamMeter;

/* The mean linear luma after white balance and before digital gain. */
double gst_cam_meter_luma (const GstCamStats *stats, GstCamBalance balance);

/* Call before the functions below, and whenever the grid may have changed. */
void gst_cam_meter_configure (GstCamMeter *self, const GstCamMetering *metering,
    const GstCamStats *stats);

/* The luma as the metering weighs it. It is proportional to the exposure, under
 * a constraint too. */
double gst_cam_meter_weigh (
    const GstCamMeter *self, const GstCamStats *stats, GstCamBalance balance);

/* That luma with an estimate of what clipping took from it; always positive.
 * @exposure is the frame's exposure time x sensor gain. */
double gst_cam_meter_read (GstCamMeter *self, const GstCamStats *stats,
    GstCamBalance balance, double exposure);

/* Notes that the frame last read is well exposed, to compare clipped ones with.
 */
void gst_cam_meter_remember (GstCamMeter *self, const GstCamStats *stats);
