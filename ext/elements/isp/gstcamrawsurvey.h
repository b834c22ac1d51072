/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What raw frames tell of themselves where nobody else does: the black level,
 * the gain behind their noise, and that their format is named wrongly. */

#pragma once

#include "ext/platforms/gstcamispstate.h"
#include "gst/cam/gstcammeta.h"

/* Short runs of one colour, on a grid over the frame. */
#define GST_CAM_RAW_SURVEY_RUNS (16 * 12)

/* Levels are fractions of full scale. All but the first two start as zero. */
typedef struct
{
  /* Posts the messages, and is not referenced. */
  GstElement *owner;
  /* A file's black level is 0 unless it is given; a sensor's is measured. */
  gboolean has_sensor;

  guint n_frames;
  gdouble black;
  gboolean black_is_exact;
  /* Of the last frame. */
  gdouble exposure;
  gdouble means[GST_CAM_RAW_SURVEY_RUNS];
  /* The gain that the noise tells of; 0 until it is needed. */
  gdouble gain;
} GstCamRawSurvey;

/* Puts into @params what @state and @meta leave open. */
void gst_cam_raw_survey_complete (GstCamRawSurvey *self,
    const GstCamIspFormat *format, const GstCamIspFrame *raw,
    const GstCamIspState *state, const GstCamFrameMeta *meta,
    GstCamIspParams *params);

/* Noise that reaches below code 0 is cut off there, which lifts dim colours
 * most. Takes that out of the zones. */
void gst_cam_raw_survey_unclip (
    GstCamStats *stats, const GstCamIspParams *params);
