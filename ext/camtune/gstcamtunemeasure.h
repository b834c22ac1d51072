/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Gives ext/calibrate a frame of a running camera, which may be cropped and
 * mirrored, and puts the results in terms of the whole array. */

#pragma once

#include "ext/calibrate/gstcamchart.h"
#include "ext/platforms/gstcamisptap.h"

typedef struct _GstCamTuneShot GstCamTuneShot;

typedef struct
{
  /* The unevenness in percent, without and with the new shading. */
  gdouble before;
  gdouble after;
  /* The mode shows only a part of the array, to which the shading is fitted. */
  gboolean cropped;
} GstCamTuneFlat;

/* @tuning has the black level, and the shading that a chart is seen through. */
GstCamTuneShot *gst_cam_tune_shot_new (GstSample *raw,
    const GstCamIspReport *report, GstCamTuning *tuning, GError **error);

void gst_cam_tune_shot_free (GstCamTuneShot *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamTuneShot, gst_cam_tune_shot_free)

/* Makes @self, the mean of @count frames, that of those and @next. */
gboolean gst_cam_tune_shot_blend (GstCamTuneShot *self,
    const GstCamTuneShot *next, guint count, GError **error);

/* A failure of these two changes nothing. */
gboolean gst_cam_tune_shot_find_black (
    const GstCamTuneShot *self, GstCamTuningLevel *black, GError **error);

gboolean gst_cam_tune_shot_find_shading (const GstCamTuneShot *self,
    GstCamTuning *measured, GstCamTuneFlat *flat, GError **error);

/* @chart comes with its corners in fractions of the picture, which is the part
 * @shown of the report's window. */
gboolean gst_cam_tune_shot_find_colours (const GstCamTuneShot *self,
    const GstCamIspRect *shown, GstCamChart *chart, GError **error);

/* The mean CIEDE2000 of the chart in a finished @frame, as it is. */
gboolean gst_cam_tune_measure_picture (
    GstSample *frame, const GstCamChart *chart, gdouble *mean, GError **error);
