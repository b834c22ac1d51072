/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/gstcamgroup.h"

/* A member has stalled once it has been silent for this long, and for this many
 * frames of another: a slow camera is not a stalled one, and neither are all of
 * them after a pause. */
#define STALL_US (500 * G_TIME_SPAN_MILLISECOND)
#define STALL_FRAMES 8

typedef struct
{
  gchar *name;
  GstCamControlFields loop;
  GList *seats;
  GstCamGroupSeat *leader;
  GstCamGroupDecision decision;
  /* Of the decision's request; 0 before the first. */
  guint64 serial;
  /* Of all members together. */
  guint64 n_frames;
} Group;

struct _GstCamGroupSeat
{
  Group *group;

  /* Under groups_lock. The view has no stats before the first frame. */
  GstCamGroupView view;
  GstCamStats stats;
  gint64 seen_us;
  guint64 seen_frame;

  /* The member's own. */
  gdouble previous_exposure;
  guint64 serial;
  GstCamStats joint;
};

/* Guards the list and all in its groups. Nothing is called with it held. */
static GMutex groups_lock;
static GList *groups;

static Group *
find_or_add_group (const gchar *name, GstCamControlFields loop)
{
  Group *group;

  for (GList *link = groups; link; link = link->next) {
    group = link->data;
    if (group->loop == loop && g_str_equal (group->name, name))
      return group;
  }
  group = g_new0 (Group, 1);
  group->name = g_strdup (name);
  group->loop = loop;
  groups = g_list_prepend (groups, group);
  return group;
}

static void
gst_cam_group_seat_free (GstCamGroupSeat *self)
{
  Group *group = self->group;

  g_mutex_lock (&groups_lock);
  group->seats = g_list_remove (group->seats, self);
  if (group->leader == self)
    group->leader = NULL;
  if (!group->seats) {
    groups = g_list_remove (groups, group);
    g_free (group->name);
    g_free (group);
  }
  g_mutex_unlock (&groups_lock);
  g_free (self);
}

void
gst_cam_group_seat_move (
    GstCamGroupSeat **seat, const gchar *name, GstCamControlFields loop)
{
  if (*seat &&
      (g_strcmp0 ((*seat)->group->name, name) != 0 ||
          (*seat)->group->loop != loop))
    g_clear_pointer (seat, gst_cam_group_seat_free);
  if (*seat || !name || !*name)
    return;

  *seat = g_new0 (GstCamGroupSeat, 1);
  g_mutex_lock (&groups_lock);
  (*seat)->group = find_or_add_group (name, loop);
  (*seat)->group->seats = g_list_append ((*seat)->group->seats, *seat);
  g_mutex_unlock (&groups_lock);
}

static gboolean
gst_cam_group_seat_is_active (const GstCamGroupSeat *self, gint64 now_us)
{
  const Group *group = self->group;

  return self->view.stats &&
      (now_us - self->seen_us < STALL_US ||
          group->n_frames - self->seen_frame <
              (guint64) STALL_FRAMES * g_list_length (group->seats));
}

/* The frame on which the settings change may be mislabelled, and the last view
 * measures the scene as well as a new one. */
static void
gst_cam_group_seat_store (GstCamGroupSeat *self, const GstCamGroupView *view)
{
  gdouble exposure = self->view.exposure;

  if (!self->view.stats || view->exposure == self->previous_exposure) {
    self->stats = *view->stats;
    exposure = view->exposure;
  }
  self->previous_exposure = view->exposure;
  self->view = *view;
  self->view.stats = &self->stats;
  self->view.exposure = exposure;
}

/* Where two ranges do not meet, the lower maximum wins. */
static void
narrow (gdouble *min, gdouble *max, gdouble other_min, gdouble other_max)
{
  *max = fmin (*max, other_max);
  *min = fmin (fmax (*min, other_min), *max);
}

static void
narrow_range (GstCamAeRange *range, const GstCamAeRange *other)
{
  narrow (&range->min.exposure_us, &range->max.exposure_us,
      other->min.exposure_us, other->max.exposure_us);
  narrow (&range->min.gain, &range->max.gain, other->min.gain, other->max.gain);
  narrow (&range->min.digital_gain, &range->max.digital_gain,
      other->min.digital_gain, other->max.digital_gain);
  range->step_us = fmax (range->step_us, other->step_us);
}

/* Gives a member every @count-th zone, as on a chessboard. Unlike a mean, that
 * keeps real colours and highlights, each in its place for the metering. */
static void
weave_zones (GstCamStats *joint, const GstCamStats *stats, gfloat scale,
    guint index, guint count)
{
  for (guint y = 0; y < joint->rows; y++) {
    guint first = y * stats->rows / joint->rows * stats->columns;

    for (guint x = (y + index) % count; x < joint->columns; x += count) {
      GstCamZone *zone = &joint->zones[y * joint->columns + x];

      *zone = stats->zones[first + x * stats->columns / joint->columns];
      zone->red *= scale;
      zone->green *= scale;
      zone->blue *= scale;
    }
  }
}

static void
add_histogram (GstCamStats *joint, const GstCamStats *stats, gfloat scale)
{
  for (guint i = 0; i < GST_CAM_STATS_BINS; i++) {
    gfloat bin = ((gfloat) i + 0.5F) * scale;

    joint->histogram[bin < GST_CAM_STATS_BINS ? (guint) bin
                                              : GST_CAM_STATS_BINS - 1] +=
        stats->histogram[i];
  }
}

static void
gst_cam_group_seat_gather (
    GstCamGroupSeat *self, GstCamGroupView *view, gint64 now_us)
{
  guint count = 0, index = 0;

  for (GList *link = self->group->seats; link; link = link->next)
    count += gst_cam_group_seat_is_active (link->data, now_us);
  if (count < 2)
    return;

  self->joint = *view->stats;
  view->stats = &self->joint;
  for (GList *link = self->group->seats; link; link = link->next) {
    const GstCamGroupSeat *other = link->data;
    gfloat scale = 1;

    if (!gst_cam_group_seat_is_active (other, now_us))
      continue;
    index++;
    if (other == self)
      continue;
    if (view->exposure > 0 && other->view.exposure > 0)
      scale = (gfloat) (view->exposure / other->view.exposure);
    weave_zones (&self->joint, &other->stats, scale, index, count);
    add_histogram (&self->joint, &other->stats, scale);
    narrow_range (&view->range, &other->view.range);
    if (view->mains_hz == 0)
      view->mains_hz = other->view.mains_hz;
  }
}

gboolean
gst_cam_group_seat_offer (GstCamGroupSeat *self, GstCamGroupView *view)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&groups_lock);
  Group *group = self->group;
  gint64 now_us = g_get_monotonic_time ();

  gst_cam_group_seat_store (self, view);
  self->seen_us = now_us;
  self->seen_frame = ++group->n_frames;
  if (!group->leader || !gst_cam_group_seat_is_active (group->leader, now_us))
    group->leader = self;
  if (group->leader != self)
    return FALSE;

  gst_cam_group_seat_gather (self, view, now_us);
  return TRUE;
}

void
gst_cam_group_seat_publish (
    GstCamGroupSeat *self, const GstCamGroupDecision *decision, gboolean is_new)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&groups_lock);
  Group *group = self->group;

  if (group->leader != self) {
    /* Replaced meanwhile: the new leader's request has to undo this one. */
    self->serial = 0;
    return;
  }
  group->decision = *decision;
  /* A leader that has only just joined brings its request with it. */
  if (is_new || self->serial == 0 || self->serial != group->serial)
    self->serial = ++group->serial;
}

gboolean
gst_cam_group_seat_follow (GstCamGroupSeat *self, GstCamGroupDecision *decision)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&groups_lock);
  gboolean is_new = self->serial != self->group->serial;

  *decision = self->group->decision;
  self->serial = self->group->serial;
  return is_new;
}
