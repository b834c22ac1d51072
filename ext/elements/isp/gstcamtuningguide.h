/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Puts a tuning's figures for a controller into the frame meta. It belongs to
 * one streaming thread. */

#pragma once

#include "ext/config/tuning/gstcamtuning.h"
#include "gst/cam/gstcammeta.h"

/* How a frame relates to the ISP's input, across and down. */
typedef struct
{
  /* The part that it shows, in the input's pixels. */
  GstCamIspRect rect;
  gboolean flipped[2];
} GstCamIspView;

/* Starts all 0. */
typedef struct
{
  GstCamGuide *guide;
  /* What it was made from. */
  GstCamTuning *tuning;
  GstCamIspView view;
  gdouble line_us;
} GstCamTuningGuide;

/* Takes the length of a line from @meta. A tuning that is NULL or has no such
 * figures leaves the guide that came from upstream. */
void gst_cam_tuning_guide_annotate (GstCamTuningGuide *self,
    GstCamTuning *tuning, const GstCamIspView *view, GstCamFrameMeta *meta);

void gst_cam_tuning_guide_clear (GstCamTuningGuide *self);
