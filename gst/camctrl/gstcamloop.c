/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/gstcamloop.h"

/* A clipped or black picture may never react. */
#define PATIENCE_FRAMES 12
/* The parts of one request may land on different frames. */
#define STEADY_FRAMES 3
#define NOTICEABLE 0.015

void
gst_cam_wait_start (GstCamWait *self, double level)
{
  *self = (GstCamWait){
    .frames_left = PATIENCE_FRAMES,
    .before = level,
    .previous = level,
  };
}

bool
gst_cam_wait_is_over (GstCamWait *self, double level)
{
  if (self->frames_left == 0)
    return true;

  if (gst_cam_distance (level, self->before) > NOTICEABLE &&
      gst_cam_distance (level, self->previous) < NOTICEABLE)
    self->steady_frames++;
  else
    self->steady_frames = 0;
  self->previous = level;

  self->frames_left =
      self->steady_frames < STEADY_FRAMES ? self->frames_left - 1 : 0;
  return self->frames_left == 0;
}
