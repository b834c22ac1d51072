/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns the times of frames, which are on the kernel's clock, into the
 * pipeline's running time. It belongs to the streaming thread. */

#pragma once

#include "ext/capture/gstcamsession.h"

/* Starts all 0. */
typedef struct
{
  /*< private >*/
  /* The clock that @offset is for; not referenced. */
  gconstpointer clock;
  /* Its time less the kernel's. */
  GstClockTimeDiff offset;
  GstClockTime base_time;
  /* When we last looked, and the least timestamp that may follow. */
  GstClockTimeDiff running;
  GstClockTimeDiff earliest;
} GstCamRunningTime;

/* Follows @element's clock and base time. */
void gst_cam_running_time_update (
    GstCamRunningTime *self, GstElement *element, GstCamSession *session);

/* FALSE for a frame from before the running time began, or from a pause. */
gboolean gst_cam_running_time_stamp (
    GstCamRunningTime *self, gint64 time_ns, GstClockTime *pts);
