/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/gstcamloop.h"

/* A clipped or black picture may never react. */
#define PATIENCE_FRAMES 12
/* The parts of one request may land on different frames. */
#define STEADY_FRAMES 3
#define NOTICEABLE 0.015

void
gst_cam_settling_start (GstCamSettling *self, double level)
{
  *self = (GstCamSettling){
    .frames_left = PATIENCE_FRAMES,
    .before = level,
    .previous = level,
  };
}

bool
gst_cam_settling_is_over (GstCamSettling *self, double level)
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

static void
find_span (
    double start, double size, uint32_t count, uint32_t *first, uint32_t *end)
{
  *first = (uint32_t) gst_cam_clamp (floor (start * count), 0, count - 1);
  *end = (uint32_t) gst_cam_clamp (
      ceil ((start + size) * count), *first + 1, count);
}

GstCamZoneRange
gst_cam_zone_range (const GstCamStats *stats, const double window[4])
{
  GstCamZoneRange in;

  find_span (window[0], window[2], stats->columns, &in.left, &in.right);
  find_span (window[1], window[3], stats->rows, &in.top, &in.bottom);
  in.count = (in.right - in.left) * (in.bottom - in.top);
  return in;
}
