/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/base/gstcamstartup.h"

#include "ext/io/gstcamlog.h"
#include "gst/props/gstcamcontrollerlink.h"

/* The longer of the two ends the wait. */
#define MAX_FRAMES 8
#define MAX_NS ((gint64) GST_SECOND)

const GEnumValue gst_cam_startups[] = {
  { GST_CAM_STARTUP_SETTLED,
      "Once exposure and white balance have converged, or after 1 s and 8 "
      "frames",
      "settled" },
  { GST_CAM_STARTUP_IMMEDIATE, "At once", "immediate" },
  { 0 },
};

gboolean
gst_cam_hold_takes (GstCamHold *self, GstElement *element,
    GstCamStartup startup, gint64 time_ns)
{
  if (self->is_over)
    return FALSE;

  if (self->n_frames == 0)
    self->first_ns = time_ns;
  if (startup == GST_CAM_STARTUP_IMMEDIATE ||
      !gst_cam_controller_is_downstream (element, NULL)) {
    self->is_over = TRUE;
  } else if (self->n_frames >= MAX_FRAMES &&
      time_ns - self->first_ns >= MAX_NS) {
    GST_CAM_INFO (CONTROL,
        "not settled after %u frames; pictures leave all the same",
        self->n_frames);
    self->is_over = TRUE;
  }
  return !self->is_over;
}

void
gst_cam_hold_report (GstCamHold *self, gboolean searching)
{
  self->n_frames++;
  self->is_over = !searching;
  if (self->is_over)
    GST_CAM_INFO (CONTROL, "settled after %u held frames", self->n_frames);
}
