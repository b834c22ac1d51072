/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camsrc/gstcamlens.h"

#include "ext/elements/base/gstcamreport.h"
#include "ext/platforms/common/gstcamv4l2settings.h"

/* Assumed of a voice-coil motor; no driver reports it. */
#define TRAVEL_NS 1e7
/* More than the frames that can wait in the driver. */
#define N_MOVES 32
/* The instants of an exposure at which the lens is looked at. */
#define N_INSTANTS 16

typedef struct
{
  gdouble time_ns;
  /* Below 0 if unknown. */
  gdouble from;
  gdouble to;
} Move;

struct _GstCamLens
{
  GstElement *owner;

  GMutex lock;
  /* Under lock. */
  gdouble wanted;
  gboolean changed;

  /* The streaming thread's. The newest move comes first. */
  gboolean present;
  Move moves[N_MOVES];
  guint n_moves;
};

GstCamLens *
gst_cam_lens_new (GstElement *owner)
{
  GstCamLens *self = g_new0 (GstCamLens, 1);

  self->owner = owner;
  self->wanted = -1;
  g_mutex_init (&self->lock);
  return self;
}

void
gst_cam_lens_free (GstCamLens *self)
{
  g_mutex_clear (&self->lock);
  g_free (self);
}

void
gst_cam_lens_set (GstCamLens *self, gdouble position)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  self->wanted = position;
  self->changed = position >= 0;
}

gdouble
gst_cam_lens_get (GstCamLens *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return self->wanted;
}

void
gst_cam_lens_start (GstCamLens *self, GstCamCamera *camera)
{
  self->present = gst_cam_camera_has_lens (camera);
  self->n_moves = 0;

  g_mutex_lock (&self->lock);
  self->changed = self->wanted >= 0;
  g_mutex_unlock (&self->lock);
}

/* Below 0 if unknown. */
static gdouble
position_at (const GstCamLens *self, gdouble time_ns)
{
  for (guint i = 0; i < self->n_moves; i++) {
    const Move *move = &self->moves[i];
    gdouble part = (time_ns - move->time_ns) / TRAVEL_NS;

    if (part >= 1)
      return move->to;
    if (part >= 0)
      return move->from < 0 ? -1 : move->from + part * (move->to - move->from);
  }
  return -1;
}

gboolean
gst_cam_lens_apply (GstCamLens *self, GstCamCamera *camera, GError **error)
{
  GError *failure = NULL;
  gboolean changed;
  Move move;

  g_mutex_lock (&self->lock);
  move.to = self->wanted;
  changed = self->changed;
  self->changed = FALSE;
  g_mutex_unlock (&self->lock);
  if (!changed)
    return TRUE;

  if (!gst_cam_camera_set (
          camera, GST_CAM_SETTING_LENS_POSITION, move.to, &failure)) {
    g_mutex_lock (&self->lock);
    if (!self->changed && failure->code == GST_CAM_ERROR_CONFIG)
      self->wanted = self->n_moves ? self->moves[0].to : -1;
    g_mutex_unlock (&self->lock);
    return gst_cam_report_refusal (
        self->owner, "lens-position", failure, error);
  }

  move.time_ns = (gdouble) camera->sys->now_ns (camera->sys);
  move.from = position_at (self, move.time_ns);
  memmove (self->moves + 1, self->moves, (N_MOVES - 1) * sizeof (Move));
  self->moves[0] = move;
  self->n_moves = MIN (self->n_moves + 1, N_MOVES);
  return TRUE;
}

void
gst_cam_lens_annotate (
    GstCamLens *self, gint64 middle_ns, GstCamFrameMeta *meta)
{
  /* A row's exposure ends as it is read. */
  gdouble end_ns = (gdouble) meta->capture_time + (gdouble) middle_ns;
  gdouble low = 1, high = 0, sum = 0;

  if (!self->present)
    return;

  for (guint i = 0; i < N_INSTANTS; i++) {
    gdouble position = position_at (
        self, end_ns - 1000 * meta->exposure_us * (i + 0.5) / N_INSTANTS);

    low = MIN (low, position);
    high = MAX (high, position);
    sum += position;
  }
  meta->has_lens = TRUE;
  meta->lens_travel = low < 0 ? 0 : high - low;
  meta->lens_position = meta->lens_travel > 0 ? sum / N_INSTANTS : low;
}
