/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/output/gstcamstills.h"

#include "ext/elements/base/gstcampads.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/output/gstcamstilljob.h"
#include "ext/io/gstcamlog.h"
#include "ext/platforms/common/gstcamv4l2settings.h"

typedef struct
{
  GstCamStills *stills;
  GstCamStillJob *job;
  /* Atomic. */
  gint cancelled;
} Work;

struct _GstCamStills
{
  GstElement *owner;
  GstCamSession *session;
  GstCamPusher *pusher;

  GPtrArray *pads;
  GstCamStreamPlan plan;
  GstCamTurn turn;
  gboolean switches;
  gboolean is_switched;
  /* What lit the flash, and when; FLASH_OFF while it is dark. */
  GstCamFlashMode light;
  gint64 lit_ns;

  GMutex lock;
  GCond idle;
  guint n_asked; /* lock */
  Work *work;    /* lock */
};

#define LOCKED(self) \
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = \
      g_mutex_locker_new (&(self)->lock)

GstCamStills *
gst_cam_stills_new (
    GstElement *owner, GstCamSession *session, GstCamPusher *pusher)
{
  GstCamStills *self = g_new0 (GstCamStills, 1);

  self->owner = owner;
  self->session = session;
  self->pusher = pusher;
  g_mutex_init (&self->lock);
  g_cond_init (&self->idle);
  return self;
}

void
gst_cam_stills_free (GstCamStills *self)
{
  g_mutex_clear (&self->lock);
  g_cond_clear (&self->idle);
  g_free (self);
}

static GstCamFlashMode
get_flash_mode (GstCamStills *self)
{
  GstCamFlashMode mode;

  g_object_get (self->owner, "flash-mode", &mode, NULL);
  return mode;
}

/* A flash without a strobe of its own burns as a torch for the shot. */
static void
light_up (GstCamStills *self)
{
  GstCamCamera *camera = gst_cam_session_get_camera (self->session);

  if (gst_cam_camera_set (camera, GST_CAM_SETTING_FLASH_STROBE, 1, NULL))
    self->light = GST_CAM_FLASH_FLASH;
  else if (gst_cam_camera_set (
               camera, GST_CAM_SETTING_FLASH_MODE, GST_CAM_FLASH_TORCH, NULL))
    self->light = GST_CAM_FLASH_TORCH;
  self->lit_ns = gst_cam_session_now_ns (self->session);
  GST_CAM_DEBUG (CONTROL, "the flash %s",
      self->light == GST_CAM_FLASH_FLASH ? "strobes"
          : self->light                  ? "burns as a torch"
                                         : "does not answer");
}

static void
put_out (GstCamStills *self)
{
  GstCamCamera *camera = gst_cam_session_get_camera (self->session);

  if (camera && self->light == GST_CAM_FLASH_FLASH)
    gst_cam_camera_set (camera, GST_CAM_SETTING_FLASH_STROBE, 0, NULL);
  else if (camera && self->light)
    gst_cam_camera_set (
        camera, GST_CAM_SETTING_FLASH_MODE, get_flash_mode (self), NULL);
  self->light = GST_CAM_FLASH_OFF;
}

static void
leave_camera (GstCamStills *self)
{
  put_out (self);
  if (self->is_switched)
    gst_cam_session_suspend (self->session);
  self->is_switched = FALSE;
}

void
gst_cam_stills_clear (GstCamStills *self)
{
  leave_camera (self);
  g_clear_pointer (&self->pads, g_ptr_array_unref);
  gst_cam_stream_plan_clear (&self->plan);
  self->switches = FALSE;
}

void
gst_cam_stills_set_plan (GstCamStills *self, GPtrArray *pads,
    const GstCamStreamPlan *plan, gboolean switches, GstCamTurn turn)
{
  self->pads = pads;
  self->plan = *plan;
  self->switches = switches;
  self->turn = turn;
  for (guint i = 0; pads && i < pads->len; i++) {
    if (gst_cam_pad_awaits_preroll (pads->pdata[i]))
      gst_cam_report_once (self->owner, "still-preroll",
          "The pipeline will not reach PLAYING before the first still.\nSet "
          "async=false on the sink behind %s.",
          GST_OBJECT_NAME (pads->pdata[i]));
  }
}

void
gst_cam_stills_request (GstCamStills *self)
{
  LOCKED (self);

  self->n_asked++;
}

/* One picture is made at a time, which bounds the memory. */
static gboolean
is_due (GstCamStills *self)
{
  LOCKED (self);

  return self->n_asked > 0 && !self->work;
}

/* Returns how many shots there were, of at most @count. */
static guint
strike_off (GstCamStills *self, guint count)
{
  LOCKED (self);

  count = MIN (count, self->n_asked);
  self->n_asked -= count;
  return count;
}

static void
refuse (GstCamStills *self, guint count, const gchar *why)
{
  if (strike_off (self, count) > 0)
    GST_ELEMENT_WARNING (
        self->owner, RESOURCE, FAILED, ("No still is taken. %s", why), (NULL));
}

const GstCamStreamPlan *
gst_cam_stills_get_switched (GstCamStills *self)
{
  return self->is_switched ? &self->plan : NULL;
}

gboolean
gst_cam_stills_switch (
    GstCamStills *self, const GstCamCaptureConfig *running, GError **error)
{
  const gboolean needed = self->switches && is_due (self);

  if (needed == self->is_switched)
    return TRUE;

  GST_CAM_DEBUG (NEGOTIATE, "switching to the mode of the %s",
      needed ? "stills" : "running pads");
  gst_cam_session_suspend (self->session);
  self->is_switched = needed;
  if (!gst_cam_session_configure (
          self->session, needed ? &self->plan.config : running, error))
    return FALSE;
  gst_cam_session_begin_wait (self->session);
  return TRUE;
}

gboolean
gst_cam_stills_want (
    GstCamStills *self, const GstCamFrameSet *set, const GstCamFrameMeta *meta)
{
  const gint64 exposure_ns = meta->exposure_us > 0
      ? (gint64) (meta->exposure_us * 1000)
      : gst_cam_capture_config_period_ns (
            gst_cam_session_get_config (self->session));

  if (!is_due (self) || self->switches != self->is_switched || set->corrupt)
    return FALSE;
  if (!self->pads) {
    refuse (self, G_MAXUINT,
        "capture needs a request pad with framerate=0/1 beside a running one.");
    return FALSE;
  }

  if (!self->light && get_flash_mode (self) == GST_CAM_FLASH_FLASH)
    light_up (self);
  return !self->light || set->start_ns - exposure_ns >= self->lit_ns;
}

/* The element lives until this returns. */
static void
do_work (GstElement *owner, gpointer data)
{
  g_autofree Work *work = data;
  GstCamStills *self = work->stills;
  GstFlowReturn flow;

  gst_cam_log_set_object (owner);
  flow = gst_cam_still_job_run (work->job, &work->cancelled);
  gst_cam_log_set_object (NULL);
  gst_cam_still_job_free (work->job);
  if (flow == GST_FLOW_NOT_NEGOTIATED)
    GST_ELEMENT_WARNING (owner, CORE, NEGOTIATION,
        ("A still is lost: downstream refuses its caps."), (NULL));

  g_mutex_lock (&self->lock);
  if (self->work == work)
    self->work = NULL;
  g_cond_broadcast (&self->idle);
  g_mutex_unlock (&self->lock);
}

void
gst_cam_stills_shoot (GstCamStills *self, const GstCamFrameSet *set,
    const GstCamFrameMeta *meta, GstClockTime pts, GstCamIspProps *props,
    const GstCamIspHints *hints, const GstCamBoxes *boxes)
{
  g_autoptr (GError) error = NULL;
  GstCamStillJob *job = gst_cam_still_job_new (&self->plan, self->pads,
      gst_cam_session_get_config (self->session), props, hints, boxes, &error);
  Work *work;

  put_out (self);
  if (!job) {
    refuse (self, 1, error->message);
    return;
  }

  GST_CAM_INFO (
      CAPTURE, "frame %" G_GUINT64_FORMAT " is a still", set->sequence);
  gst_cam_still_job_take (job, set, meta, pts);
  for (guint i = 0; i < self->pads->len; i++) {
    g_autoptr (GstCaps) caps = gst_cam_turn_caps (
        self->turn, gst_caps_ref (gst_cam_still_job_get_caps (job, i)));

    gst_cam_pusher_start_pad (self->pusher, self->pads->pdata[i]);
    gst_cam_pad_set_caps (self->pads->pdata[i], caps);
    gst_cam_pusher_update_pad (self->pusher, self->pads->pdata[i]);
  }

  work = g_new (Work, 1);
  g_mutex_lock (&self->lock);
  *work = (Work){ self, job, .cancelled = self->n_asked == 0 };
  self->n_asked -= !work->cancelled;
  self->work = work;
  g_mutex_unlock (&self->lock);
  gst_element_call_async (self->owner, do_work, work, NULL);
}

gboolean
gst_cam_stills_give_up (GstCamStills *self, const GError *error)
{
  if (!self->is_switched || !error)
    return FALSE;
  gst_cam_session_stop (self->session, FALSE, NULL);
  leave_camera (self);
  refuse (self, 1, error->message);
  return TRUE;
}

void
gst_cam_stills_drain (GstCamStills *self)
{
  put_out (self);
  refuse (self, G_MAXUINT, "The stream has ended.");
  g_mutex_lock (&self->lock);
  while (self->work)
    g_cond_wait (&self->idle, &self->lock);
  g_mutex_unlock (&self->lock);
}

void
gst_cam_stills_cancel (GstCamStills *self)
{
  LOCKED (self);

  if (self->work)
    g_atomic_int_set (&self->work->cancelled, TRUE);
  self->work = NULL;
  self->n_asked = 0;
  g_cond_broadcast (&self->idle);
}
