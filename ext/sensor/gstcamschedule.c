/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sensor/gstcamschedule.h"

#include <string.h>

static void
drop_first (GstCamTimedList *list)
{
  list->length--;
  memmove (list->entries, list->entries + 1,
      list->length * sizeof (list->entries[0]));
}

/* The new value supersedes those for the same or a later frame. */
static void
append (GstCamTimedList *list, guint64 frame, gdouble value)
{
  while (list->length && list->entries[list->length - 1].frame >= frame)
    list->length--;
  if (list->length == GST_CAM_SCHEDULE_DEPTH)
    drop_first (list);
  list->entries[list->length++] = (GstCamTimedValue){ frame, value };
}

void
gst_cam_schedule_init (GstCamSchedule *self, const guint *delays,
    const gdouble *requested, const gdouble *applied)
{
  memset (self, 0, sizeof (*self));
  for (guint slot = 0; slot < GST_CAM_N_SLOTS; slot++) {
    self->delays[slot] = delays[slot];
    self->requested[slot] = requested[slot];
    append (&self->history[slot], 0, applied[slot]);
  }
}

void
gst_cam_schedule_request (
    GstCamSchedule *self, guint64 now, const gdouble *values)
{
  /* Never before an earlier request, with whose values it would mix. */
  guint64 target = self->last_target;

  for (guint slot = 0; slot < GST_CAM_N_SLOTS; slot++) {
    if (values[slot] != self->requested[slot])
      target = MAX (target, now + self->delays[slot]);
  }

  for (guint slot = 0; slot < GST_CAM_N_SLOTS; slot++) {
    if (values[slot] != self->requested[slot])
      append (&self->writes[slot], target - self->delays[slot], values[slot]);
    self->requested[slot] = values[slot];
  }
  self->last_target = target;
}

void
gst_cam_schedule_request_steadily (
    GstCamSchedule *self, guint64 now, const gdouble *values)
{
  for (guint slot = 0; slot < GST_CAM_N_SLOTS; slot++)
    self->last_target = MAX (self->last_target, now + self->delays[slot]);
  gst_cam_schedule_request (self, now, values);
}

gboolean
gst_cam_schedule_is_pending (const GstCamSchedule *self)
{
  for (guint slot = 0; slot < GST_CAM_N_SLOTS; slot++) {
    if (self->writes[slot].length)
      return TRUE;
  }
  return FALSE;
}

gboolean
gst_cam_schedule_take_due (
    GstCamSchedule *self, GstCamSlot slot, guint64 now, gdouble *value)
{
  GstCamTimedList *writes = &self->writes[slot];
  gboolean due = FALSE;

  while (writes->length && writes->entries[0].frame <= now) {
    *value = writes->entries[0].value;
    due = TRUE;
    drop_first (writes);
  }
  return due;
}

void
gst_cam_schedule_written (
    GstCamSchedule *self, GstCamSlot slot, guint64 now, gdouble applied)
{
  append (&self->history[slot], now + self->delays[slot], applied);
}

void
gst_cam_schedule_correct (GstCamSchedule *self, GstCamSlot slot, gdouble factor)
{
  for (guint i = 0; i < self->history[slot].length; i++)
    self->history[slot].entries[i].value *= factor;
  self->requested[slot] *= factor;
}

void
gst_cam_schedule_shift (GstCamSchedule *self, GstCamSlot slot, gint late)
{
  GstCamTimedList *history = &self->history[slot];

  late = MAX (late, -(gint) self->delays[slot]);
  self->delays[slot] += (guint) late;
  for (guint i = 1; i < history->length; i++)
    history->entries[i].frame += (guint64) (gint64) late;
}

void
gst_cam_schedule_straddled (
    GstCamSchedule *self, GstCamSlot slot, guint64 first, guint64 last)
{
  GstCamTimedList *doubts = &self->doubts;

  if (doubts->length == GST_CAM_SCHEDULE_DEPTH)
    drop_first (doubts);
  doubts->entries[doubts->length++] =
      (GstCamTimedValue){ first + self->delays[slot],
        (gdouble) (last - first) };
}

gboolean
gst_cam_schedule_is_certain (const GstCamSchedule *self, guint64 frame)
{
  for (guint i = 0; i < self->doubts.length; i++) {
    const GstCamTimedValue *doubt = &self->doubts.entries[i];

    if (frame >= doubt->frame && frame - doubt->frame < (guint64) doubt->value)
      return FALSE;
  }
  return TRUE;
}

gdouble
gst_cam_schedule_value_at (
    const GstCamSchedule *self, GstCamSlot slot, guint64 frame)
{
  const GstCamTimedList *history = &self->history[slot];
  guint i = history->length - 1;

  while (i > 0 && history->entries[i].frame > frame)
    i--;
  return history->entries[i].value;
}
