/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/ae/gstcamhighlights.h"

#include "gst/camctrl/gstcamloop.h"

/* Highlights are put at the first level, and left alone between the others. */
#define AIM 0.8
#define LOWEST 0.5
#define HIGHEST 0.94
/* From the longest exposure to the shortest: the most that camsrc does. */
#define MAX_SPAN 2048.0

void
gst_cam_highlights_watch (GstCamHighlights *self, double level, double exposure)
{
  const double white = level > 0 ? exposure / level : 0;

  if (!(self->exposure > LOWEST * white && self->exposure < HIGHEST * white))
    self->exposure = AIM * white;
}

static double
find_span (uint32_t n_exposures, double max_ratio)
{
  return fmin (pow (max_ratio, n_exposures - 1.0), MAX_SPAN);
}

double
gst_cam_highlights_find_limit (const GstCamHighlights *self,
    uint32_t n_exposures, double max_ratio, double sensor_span)
{
  return self->exposure *
      fmin (find_span (n_exposures, max_ratio), sensor_span);
}

double
gst_cam_highlights_find_ratio (const GstCamHighlights *self,
    uint32_t n_exposures, double max_ratio, double longest)
{
  if (self->exposure <= 0 || n_exposures < 2)
    return max_ratio;
  return pow (gst_cam_clamp (longest / self->exposure, 1,
                  find_span (n_exposures, max_ratio)),
      1 / (n_exposures - 1.0));
}
