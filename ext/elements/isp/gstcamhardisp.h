/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Carries the ISP properties to a camera's hardware, for frames that pass no
 * ISP of ours. It belongs to the streaming thread. */

#pragma once

#include "ext/elements/isp/gstcamispprops.h"
#include "ext/elements/isp/gstcamtuningguide.h"
#include "ext/platforms/gstcamcamera.h"

/* Starts all 0. */
typedef struct
{
  GstCamIspRequest request;
  /* As applied by a sensor that balances itself. */
  gdouble red_gain;
  gdouble blue_gain;
  GstCamTuningGuide tuning_guide;
  /* For raw frames. Up to date if @loaded, for @loaded_serial; may be NULL. */
  GstCamTuning *raw_tuning;
  gboolean loaded;
  guint loaded_serial;
} GstCamHardIsp;

/* Before the camera lists its modes; a bad value is an error then. */
gboolean gst_cam_hard_isp_prepare (GstCamHardIsp *self, GstCamIspProps *props,
    GstCamCamera *camera, GError **error);

/* Before and in a stream; a bad value is a warning. */
gboolean gst_cam_hard_isp_update (GstCamHardIsp *self, GstCamIspProps *props,
    GstCamCamera *camera, const GstCamCaptureConfig *config, GError **error);

/* Also warns of the properties that the hardware does not take. */
void gst_cam_hard_isp_annotate (GstCamHardIsp *self, GstCamIspProps *props,
    GstCamCamera *camera, const GstCamCaptureConfig *config,
    GstCamFrameMeta *meta);

void gst_cam_hard_isp_clear (GstCamHardIsp *self);
