/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the algorithms on one stream: works out what can be steered, what made
 * each frame, and what to ask for. */

#pragma once

#include "gst/camctrl/ae/gstcamae.h"
#include "gst/camctrl/ae/gstcamdaynight.h"
#include "gst/camctrl/ae/gstcamhighlights.h"
#include "gst/camctrl/awb/gstcamawb.h"
#include "gst/camctrl/gstcamcontrollerinput.h"
#include "gst/camctrl/gstcamgroup.h"

#define GST_CAM_CONTROL_AE_FIELDS \
  (GST_CAM_CONTROL_EXPOSURE | GST_CAM_CONTROL_GAIN | \
      GST_CAM_CONTROL_DIGITAL_GAIN)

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
  /* AE and AWB can do no more, and the frame shows what they asked for. */
  gboolean settled;
} GstCamControllerResult;

/* All zero is the initial state. */
typedef struct
{
  GstCamAe ae;
  GstCamHighlights highlights;
  /* For what is reported; AE's own may be looking at a group's frames. */
  GstCamMeter meter;
  GstCamDayNight day_night;
  GstCamAwb awb;
  gboolean awb_was_off;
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
