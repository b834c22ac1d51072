/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Statistics for AE from the ISP's mean luma.
 *
 * Nothing public says whether that is measured before or after the gamma curve,
 * and it can be read for the newest frame only. A few pixels of each frame
 * settle the first, and stand in for it on frames that are taken late. */

#pragma once

#include "ext/io/gstcamqueue.h"
#include "gst/cam/gstcamstats.h"

/* Starts as all zeros. */
typedef struct
{
  /* Frames that spoke for a luma after the curve, less those against. */
  gint votes;
  /* The hardware's luma against that of the pixels; 0 if not known yet. */
  gdouble ratio;
  /* Of the last frame, linear and from 0 to 1. */
  gdouble luma;
  gdouble clipped;
} GstCamK510Meter;

/* @hardware_luma is negative if it is not known for @frame. */
void gst_cam_k510_meter_read (GstCamK510Meter *self, const GstCamFrame *frame,
    gboolean has_gamma, gint hardware_luma);

/* One grey zone, as it was before the ISP's @gain. */
GstCamZone gst_cam_k510_meter_get_zone (
    const GstCamK510Meter *self, gdouble gain);
