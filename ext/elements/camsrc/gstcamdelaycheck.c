/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camsrc/gstcamdelaycheck.h"

#include <math.h>

/* In stops: a step that is less is none, and one that is more has to show. */
#define NO_STEP 0.25
#define CLEAR_STEP 1.0
#define CHECKED_STEPS 8
#define MISSES 2

/* In stops, if exposure times land @late frames after the schedule's. */
static gdouble
find_exposure (const GstCamSchedule *schedule, guint64 sequence, gint late)
{
  return log2 (gst_cam_schedule_value_at (schedule, GST_CAM_SLOT_EXPOSURE,
                   (guint64) MAX ((gint64) sequence - late, 0)) *
      gst_cam_schedule_value_at (schedule, GST_CAM_SLOT_GAIN, sequence));
}

static gdouble
measure_step (GstCamDelayCheck *self, const GstCamFrame *frame, gdouble black)
{
  const GstCamLayout *layout = &frame->layout;
  const GstCamIspFormat format = { .width = (gint) layout->width,
    .height = (gint) layout->height,
    .bits = (gint) layout->format->bits,
    .packed = layout->format->packed };
  const GstCamIspFrame raw = { .raw = gst_cam_frame_plane (frame, 0),
    .raw_stride = (ptrdiff_t) layout->planes[0].stride };

  return gst_cam_brightness_follow (
      &self->brightness, &format, &raw, ldexp (black, format.bits));
}

gint
gst_cam_delay_check_take (GstCamDelayCheck *self,
    const GstCamSchedule *schedule, const GstCamFrame *frame, guint64 sequence,
    gdouble black)
{
  const gboolean follows = sequence == self->sequence + 1;
  gdouble ratio;

  if (self->n_steps >= CHECKED_STEPS)
    return 0;
  self->sequence = sequence;
  ratio = measure_step (self, frame, black);
  if (!follows || ratio <= 0)
    return 0;

  for (gint late = -1; late <= 1; late++) {
    const gdouble told = find_exposure (schedule, sequence, late) -
        find_exposure (schedule, sequence - 1, late);
    const gdouble seen = log2 (ratio) * (told < 0 ? -1 : 1);

    self->misses[late + 1] += fabs (told) > CLEAR_STEP
        ? seen < NO_STEP
        : fabs (told) < NO_STEP && fabs (seen) > CLEAR_STEP;
    self->n_steps += late == 0 && fabs (told) > CLEAR_STEP;
  }

  for (gint late = 1; late >= -1 && self->misses[1] >= MISSES; late -= 2) {
    if (self->misses[late + 1] == 0) {
      self->n_steps = CHECKED_STEPS;
      return late;
    }
  }
  return 0;
}
