/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the algorithms on one stream: works out what can be steered, what made
 * each frame, and what to ask for. */

#pragma once

#include "gst/cam/gstcamcontrol.h"
#include "gst/cam/gstcammeta.h"
#include "gst/camctrl/gstcamae.h"
#include "gst/camctrl/gstcamaf.h"
#include "gst/camctrl/gstcamawb.h"
#include "gst/camctrl/gstcamdaynight.h"
#include "gst/camctrl/gstcamflicker.h"
#include "gst/camctrl/gstcamgroup.h"

#define GST_CAM_CONTROL_AE_FIELDS \
  (GST_CAM_CONTROL_EXPOSURE | GST_CAM_CONTROL_GAIN | \
      GST_CAM_CONTROL_DIGITAL_GAIN)

/* The user's wishes. A limit of 0 is the source's own. */
typedef struct
{
  gboolean ae_enable;
  gdouble exposure_value;
  gdouble ae_speed;
  gdouble min_exposure_us;
  gdouble max_exposure_us;
  gdouble min_gain;
  gdouble max_gain;
  GstCamGuideMetering ae_metering;
  gdouble ae_region[4];
  GstCamGuideConstraint ae_constraint;
  gdouble exposure_ratio;
  gdouble night_lux;
  gdouble day_lux;

  gboolean awb_enable;
  GstCamAwbMode awb_mode;
  gdouble color_temperature;

  GstCamFlickerMode flicker_mode;
  gchar *group;

  GstCamAfMode af_mode;
  /* All 0 if not set. */
  gdouble af_region[4];

  gboolean post_messages;
} GstCamControllerSettings;

typedef enum
{
  /* From the meta. */
  GST_CAM_STATS_FROM_SOURCE,
  GST_CAM_STATS_FROM_BAYER,
  /* From a finished picture, in which the ISP's gains are included. */
  GST_CAM_STATS_FROM_PICTURE,
} GstCamStatsOrigin;

typedef struct
{
  /* All unknown if the buffer has none. */
  const GstCamFrameMeta *meta;
  const GstCamStats *stats;
  GstCamStatsOrigin origin;
  /* What the application has offered to apply. */
  GstCamControlFields callbacks;
  /* 0 if the caps do not say. */
  gdouble duration_us;
  /* A damaged frame is reported on, but nothing is steered by it. */
  gboolean corrupted;
} GstCamControllerFrame;

typedef struct
{
  GstCamControl control;
  /* As they applied to the frame; exposure time and gain are 0 if unknown. */
  GstCamAeValues exposure;
  GstCamBalance balance;
  gdouble luma;
  gdouble target;
  /* 0 if unknown. */
  gdouble lux;
  gboolean night;
  gboolean day_night_changed;
  gdouble color_temperature;
  GstCamLoopState ae_state;
  GstCamLoopState awb_state;
  /* The mains frequency that AE allows for; 0 if none. */
  guint mains_hz;
  GstCamLoopState af_state;
} GstCamControllerResult;

/* All zero is the initial state. */
typedef struct
{
  GstCamAe ae;
  /* For what is reported; AE's own may be looking at a group's frames. */
  GstCamMeter meter;
  GstCamDayNight day_night;
  GstCamAwb awb;
  GstCamFlicker flicker;
  /* NULL outside a group. Releasing a loop gives up its seat. */
  GstCamGroupSeat *ae_seat;
  GstCamGroupSeat *awb_seat;
  GstCamAf af;
  /* What has been set and not yet released. */
  GstCamControlFields owned;
  /* The last of each value that was asked for. */
  GstCamControl last;
  GstCamStats unbalanced;
} GstCamController;

void gst_cam_controller_process (GstCamController *self,
    const GstCamControllerSettings *settings,
    const GstCamControllerFrame *frame, GstCamControllerResult *result);

/* Stops the loops behind @fields. Returns those that the source must be given
 * back. */
GstCamControlFields gst_cam_controller_release (
    GstCamController *self, GstCamControlFields fields);

/* Forgets the stream, but not what the loops converged to. Release them first.
 */
void gst_cam_controller_restart (GstCamController *self);
