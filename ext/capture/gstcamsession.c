/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/capture/gstcamsession.h"

#include <sys/eventfd.h>
#include <unistd.h>

#include "ext/io/gstcamlog.h"

/* A stream that has run this long has got over its trouble. */
#define HEALTHY_FRAMES 30
/* A sensor needs a few frame times to deliver its first frame. */
#define START_UP_FRAMES 3
#define RETRY_INTERVAL_MS 200
#define MIN_RETRY_TIME_MS 1000

struct _GstCamSession
{
  const GstCamSessionFuncs *funcs;
  gpointer owner;
  /* Readable while the waits have to return. */
  int wake_fd;

  /* Each is NULL, or FALSE, unless those above it are not. */
  GstCamSys *sys;
  GstCamCamera *camera;
  gboolean configured;
  GstCamCapture *capture;

  gchar *name;
  gchar *identity;
  void (*amend_error) (GError *error);
  GstCamCaptureConfig wanted;
  GstCamCaptureConfig config;
  guint64 next_sequence;
  gboolean discont;
  gint64 waiting_since_ns;
  /* Since the open, a frame has come or other modes have had their chance. */
  gboolean has_its_way;

  /* What set off the restart that is under way; whether it is a lost link. */
  GError *trouble;
  gboolean awaits_link;
  guint n_restarts;
  guint n_healthy_frames;

  GMutex lock;
  /* Under @lock. */
  GArray *modes;
};

GstCamSession *
gst_cam_session_new (const GstCamSessionFuncs *funcs, gpointer owner)
{
  GstCamSession *self = g_new0 (GstCamSession, 1);

  self->funcs = funcs;
  self->owner = owner;
  self->wake_fd = eventfd (0, EFD_CLOEXEC | EFD_NONBLOCK);
  g_mutex_init (&self->lock);
  return self;
}

void
gst_cam_session_free (GstCamSession *self)
{
  if (self->wake_fd >= 0)
    close (self->wake_fd);
  g_mutex_clear (&self->lock);
  g_free (self);
}

GArray *
gst_cam_session_get_modes (GstCamSession *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return self->modes ? g_array_ref (self->modes) : NULL;
}

GstCamCamera *
gst_cam_session_get_camera (GstCamSession *self)
{
  return self->camera;
}

const GstCamCaptureConfig *
gst_cam_session_get_config (GstCamSession *self)
{
  return &self->config;
}

GstCamTimeline *
gst_cam_session_get_timeline (GstCamSession *self)
{
  return self->capture ? gst_cam_capture_timeline (self->capture) : NULL;
}

void
gst_cam_session_amend_error (GstCamSession *self, GError *error)
{
  if (self->amend_error)
    self->amend_error (error);
}

gint64
gst_cam_session_now_ns (GstCamSession *self)
{
  return self->sys->now_ns (self->sys);
}

gboolean
gst_cam_session_is_configured (GstCamSession *self)
{
  return self->configured;
}

gboolean
gst_cam_session_is_recovering (GstCamSession *self)
{
  return self->trouble != NULL;
}

gboolean
gst_cam_session_imports (GstCamSession *self)
{
  return self->capture && gst_cam_capture_imports (self->capture);
}

void
gst_cam_session_set_flushing (GstCamSession *self, gboolean flushing)
{
  eventfd_t count;

  if (flushing)
    eventfd_write (self->wake_fd, 1);
  else
    eventfd_read (self->wake_fd, &count);
}

static gboolean
stop_stream (GstCamSession *self, GError **error)
{
  GstCamSensorHost *sensor = self->configured ? self->config.sensor : NULL;

  if (self->capture)
    GST_CAM_INFO (CAPTURE, "stopping %s", self->camera->label);
  g_clear_pointer (&self->capture, gst_cam_capture_stop);
  self->configured = FALSE;
  self->discont = TRUE;
  return !sensor || gst_cam_sensor_host_power_off (sensor, error);
}

gboolean
gst_cam_session_stop (GstCamSession *self, gboolean rewind, GError **error)
{
  g_clear_error (&self->trouble);
  self->n_restarts = 0;
  if (rewind)
    self->next_sequence = 0;
  return stop_stream (self, error);
}

void
gst_cam_session_suspend (GstCamSession *self)
{
  if (self->capture)
    self->funcs->recall_buffers (self->owner);
  stop_stream (self, NULL);
}

static void
replace_modes (GstCamSession *self, GArray *modes)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  g_clear_pointer (&self->modes, g_array_unref);
  self->modes = modes;
}

static gboolean
list_modes (GstCamSession *self, GError **error)
{
  GArray *modes;

  if (!self->funcs->shape_modes (self->owner, self->camera, error))
    return FALSE;
  modes = gst_cam_camera_list_modes (self->camera, error);
  self->funcs->collect_news (self->owner, self->camera);
  if (modes)
    replace_modes (self, modes);
  return modes != NULL;
}

static void
close_camera (GstCamSession *self)
{
  stop_stream (self, NULL);
  g_clear_pointer (&self->camera, gst_cam_camera_close);
}

static gboolean
open_camera (GstCamSession *self, GError **error)
{
  self->camera = self->funcs->open (self->owner, self->sys, self->name, error);
  if (!self->camera)
    return FALSE;

  self->amend_error = self->camera->amend_error;
  /* With one camera gone, "the first" may be another. */
  if (!self->identity)
    self->identity = g_strdup (self->camera->identity);
  if (g_strcmp0 (self->identity, self->camera->identity) != 0)
    gst_cam_fail (error, GST_CAM_ERROR_LOST, "%s is another camera.",
        self->camera->label);
  else if (list_modes (self, error))
    return TRUE;

  close_camera (self);
  return FALSE;
}

gboolean
gst_cam_session_open (GstCamSession *self, const gchar *device, GError **error)
{
  const gchar *name;

  gst_cam_session_close (self);
  if (self->wake_fd < 0)
    return gst_cam_fail (error, GST_CAM_ERROR_FAILED,
        "No file descriptor was left when the element was made.\n`ulimit -n` "
        "shows the limit.");

  self->sys = gst_cam_sys_for_device (device, &name, error);
  if (self->sys) {
    self->name = g_strdup (name);
    if (open_camera (self, error))
      return TRUE;
  }
  gst_cam_session_close (self);
  return FALSE;
}

void
gst_cam_session_close (GstCamSession *self)
{
  close_camera (self);
  replace_modes (self, NULL);
  self->amend_error = NULL;
  self->has_its_way = FALSE;
  g_clear_pointer (&self->identity, g_free);
  g_clear_pointer (&self->name, g_free);
  g_clear_pointer (&self->sys, gst_cam_sys_unref);
}

gboolean
gst_cam_session_reopen (GstCamSession *self, GError **error)
{
  gst_cam_session_suspend (self);
  close_camera (self);
  return open_camera (self, error);
}

gboolean
gst_cam_session_relist (GstCamSession *self, GError **error)
{
  gst_cam_session_suspend (self);
  return self->camera ? list_modes (self, error) : open_camera (self, error);
}

/* Downstream's buffers are sized by what was asked for. */
static gboolean
check_sizes (GstCamSession *self, GError **error)
{
  for (guint i = 0; i < self->config.n_streams; i++) {
    const GstCamLayout *got = &self->config.streams[i].format.layout;
    const GstCamStream *wanted = &self->wanted.streams[i];

    if (got->width != wanted->width || got->height != wanted->height)
      return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
          "%s delivers %ux%u, where the caps were made for %ux%u.\nStop and "
          "start the pipeline.",
          self->camera->label, got->width, got->height, wanted->width,
          wanted->height);
  }
  return TRUE;
}

gboolean
gst_cam_session_configure (
    GstCamSession *self, const GstCamCaptureConfig *wanted, GError **error)
{
  GstCamCaptureConfig config = *wanted;
  g_autoptr (GError) failure = NULL;

  if (self->configured)
    return TRUE;
  if (!self->camera && !open_camera (self, error))
    return FALSE;

  self->wanted = config;
  g_atomic_int_set (&self->camera->wants_restart, FALSE);
  self->configured = gst_cam_camera_configure (self->camera, &config, &failure);
  self->funcs->collect_news (self->owner, self->camera);
  if (failure && failure->code != GST_CAM_ERROR_NO_SIGNAL) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }
  self->config = config;
  return !self->configured || check_sizes (self, error);
}

static gboolean
start_stream (GstCamSession *self, GError **error)
{
  GstCamCaptureOptions options = { .first_sequence = self->next_sequence };

  if (!gst_cam_session_configure (self, &self->wanted, error))
    return FALSE;
  if (!self->configured)
    return TRUE;
  if (!self->config.sensor_resets &&
      !self->funcs->starting (self->owner, self->camera, error))
    return FALSE;

  self->funcs->choose_buffers (self->owner, &options);
  self->capture =
      gst_cam_capture_start (self->camera, &self->config, &options, error);
  if (self->capture && options.pool && !gst_cam_session_imports (self))
    gst_cam_camera_ignore (self->camera, "io-mode",
        "the driver cannot import, or downstream offers too few DMABUFs in the "
        "driver's layout");
  gst_cam_session_begin_wait (self);
  return self->capture &&
      (!self->config.sensor_resets ||
          self->funcs->starting (self->owner, self->camera, error));
}

static void
fail_stalled (GstCamSession *self, gint64 waited_ns, GError **error)
{
  guint64 n_incomplete = gst_cam_capture_n_incomplete (self->capture);
  gint64 waited_ms = waited_ns / (gint64) GST_MSECOND;

  if (n_incomplete > 0)
    gst_cam_fail (error, GST_CAM_ERROR_TIMEOUT,
        "%s: all %" G_GUINT64_FORMAT " frames in %" G_GINT64_FORMAT " ms came "
        "incomplete.\nThe link may be too slow or disturbed; try a smaller "
        "size or a shorter cable.",
        self->camera->label, n_incomplete, waited_ms);
  else
    gst_cam_fail (error, GST_CAM_ERROR_TIMEOUT,
        "%s: no frame for %" G_GINT64_FORMAT " ms.\nCheck the cable, the lane "
        "count and the link frequency; the kernel log (`dmesg`) may say more.",
        self->camera->label, waited_ms);
}

static gboolean
tick (GstCamSession *self, gint64 *next_ns, GError **error)
{
  if (self->camera->ops->watch)
    self->camera->ops->watch (self->camera);
  return !self->funcs->tick ||
      self->funcs->tick (self->owner, self->camera, next_ns, error);
}

void
gst_cam_session_begin_wait (GstCamSession *self)
{
  self->waiting_since_ns = gst_cam_session_now_ns (self);
}

/* After a stall: whether the camera has other modes to try. */
static gboolean
gives_way (GstCamSession *self)
{
  GstCamCamera *camera = self->camera;

  if (self->has_its_way || !self->config.may_fall_back ||
      !camera->ops->give_way || !camera->ops->give_way (camera))
    return FALSE;
  GST_CAM_INFO (
      CAPTURE, "%s gives no frame; trying other modes", camera->label);
  self->has_its_way = TRUE;
  self->funcs->collect_news (self->owner, camera);
  return TRUE;
}

static GstCamWaitResult
wait_for_frames (
    GstCamSession *self, gint64 until_ns, GstCamFrameSet *set, GError **error)
{
  GstCamSessionSettings settings = self->funcs->get_settings (self->owner);
  /* The sensor may still be in a longer frame than the last one ordered. */
  gint64 period = MAX (gst_cam_capture_config_period_ns (&self->config),
      gst_cam_capture_timeline (self->capture)->period_ns);
  gint64 patience =
      settings.timeout_ms * (gint64) GST_MSECOND + START_UP_FRAMES * period;
  gint64 deadline =
      settings.timeout_ms ? self->waiting_since_ns + patience : G_MAXINT64;
  gint64 max_age = period *
      (settings.low_latency ? 1 : gst_cam_capture_config_depth (&self->config));

  while (TRUE) {
    gint64 next = MIN (deadline, until_ns), now;
    const guint64 sequence = gst_cam_session_get_timeline (self)->sequence;
    GstCamWaitResult result;

    if (!tick (self, &next, error))
      return GST_CAM_WAIT_FAILED;
    if (g_atomic_int_get (&self->camera->wants_restart))
      return GST_CAM_WAIT_TIMEOUT;
    /* Nothing wakes us when another thread sets that. */
    now = gst_cam_session_now_ns (self);
    next = MIN (next, now + START_UP_FRAMES * period);
    result = gst_cam_capture_wait (
        self->capture, self->wake_fd, next, max_age, set, error);
    if (result == GST_CAM_WAIT_FRAMES && !tick (self, &next, error))
      return GST_CAM_WAIT_FAILED;
    if (result != GST_CAM_WAIT_TIMEOUT)
      return result;

    /* Frames come, and wait only to be dated. */
    if (gst_cam_session_get_timeline (self)->in_doubt &&
        gst_cam_session_get_timeline (self)->sequence != sequence) {
      gst_cam_session_begin_wait (self);
      return GST_CAM_WAIT_TIMEOUT;
    }

    /* By the time before the look: we may have been held up since. */
    if (now - self->waiting_since_ns >= START_UP_FRAMES * period &&
        !gst_cam_camera_check_link (self->camera, error))
      return GST_CAM_WAIT_FAILED;
    if (now >= deadline && settings.max_restarts > 0 && gives_way (self))
      return GST_CAM_WAIT_TIMEOUT;
    if (now >= deadline) {
      fail_stalled (self, patience, error);
      return GST_CAM_WAIT_FAILED;
    }
    if (gst_cam_session_now_ns (self) >= until_ns)
      return GST_CAM_WAIT_TIMEOUT;
  }
}

GstCamWaitResult
gst_cam_session_pause (GstCamSession *self, gint64 until_ns)
{
  struct pollfd wake = { self->wake_fd, POLLIN, 0 };
  gint64 duration_ns = MAX (until_ns - gst_cam_session_now_ns (self), 0);
  gint64 duration_ms =
      duration_ns ? (duration_ns - 1) / (gint64) GST_MSECOND + 1 : 0;

  return self->sys->poll (self->sys, &wake, 1, MIN (duration_ms, G_MAXINT)) > 0
      ? GST_CAM_WAIT_WOKEN
      : GST_CAM_WAIT_TIMEOUT;
}

/* A camera that is gone gets the timeout to come back. Some drivers recover
 * only by being closed, so a restart always goes that far. */
static GstCamWaitResult
restart_stream (GstCamSession *self, guint timeout_ms)
{
  gint64 next_ns = 0;

  for (guint waited = 0; waited < MAX (timeout_ms, MIN_RETRY_TIME_MS);
       waited += RETRY_INTERVAL_MS) {
    g_autoptr (GError) error = NULL;

    gst_cam_session_suspend (self);
    close_camera (self);
    if (gst_cam_session_pause (self, next_ns) == GST_CAM_WAIT_WOKEN)
      return GST_CAM_WAIT_WOKEN;
    if (start_stream (self, &error))
      return GST_CAM_WAIT_TIMEOUT;
    GST_CAM_INFO (CAPTURE, "restart failed: %s", error->message);
    next_ns = gst_cam_session_now_ns (self) +
        RETRY_INTERVAL_MS * (gint64) GST_MSECOND;
  }
  return GST_CAM_WAIT_FAILED;
}

static void
announce_restart (GstCamSession *self, const gchar *remedy)
{
  g_autofree gchar *text =
      g_strconcat (self->trouble->message, "\n", remedy, NULL);

  self->funcs->restarting (self->owner, text);
}

/* A pulled cable also shows as a write that fails; the link is the cause. */
static void
take_trouble (GstCamSession *self, GError *error, gboolean may_restart)
{
  g_clear_error (&self->trouble);
  self->awaits_link = self->camera &&
      !gst_cam_camera_check_link (self->camera, &self->trouble) && may_restart;
  if (self->trouble)
    g_error_free (error);
  else
    self->trouble = error;

  if (self->awaits_link)
    announce_restart (self, "Waiting for the link to come back.");
}

GstCamWaitResult
gst_cam_session_recover (
    GstCamSession *self, GstCamFrameSet *set, GError **error)
{
  GstCamSessionSettings settings = self->funcs->get_settings (self->owner);
  GstCamWaitResult result = GST_CAM_WAIT_FAILED;

  gst_cam_frame_set_clear (set);
  if (*error)
    take_trouble (self, g_steal_pointer (error), settings.max_restarts > 0);
  g_assert (self->trouble != NULL);

  self->n_healthy_frames = 0;
  while (result == GST_CAM_WAIT_FAILED && self->awaits_link)
    result = restart_stream (self, G_MAXINT);
  /* What the driver cannot do, it cannot do after a restart either. */
  while (result == GST_CAM_WAIT_FAILED &&
      self->trouble->code != GST_CAM_ERROR_CONFIG &&
      self->n_restarts < settings.max_restarts) {
    g_autofree gchar *remedy = g_strdup_printf (
        "Restarting (%u of %u).", ++self->n_restarts, settings.max_restarts);

    announce_restart (self, remedy);
    result = restart_stream (self, settings.timeout_ms);
  }

  if (result == GST_CAM_WAIT_FAILED) {
    gst_cam_fail (error, self->trouble->code, "%s%s", self->trouble->message,
        self->n_restarts ? "\nRestarting did not help." : "");
    close_camera (self);
  }
  if (result != GST_CAM_WAIT_WOKEN)
    g_clear_error (&self->trouble);
  return result;
}

GstCamWaitResult
gst_cam_session_next (
    GstCamSession *self, gint64 until_ns, GstCamFrameSet *set, GError **error)
{
  GstCamWaitResult result;

  /* A flush has cut a restart short. */
  if (self->trouble)
    return gst_cam_session_recover (self, set, error);

  if (self->configured && g_atomic_int_get (&self->camera->wants_restart))
    gst_cam_session_suspend (self);

  /* What fails on the first start is a fault of the set-up: no restart. */
  if (!self->capture && !start_stream (self, error)) {
    stop_stream (self, NULL);
    return GST_CAM_WAIT_FAILED;
  }
  if (!self->capture)
    return gst_cam_session_pause (self,
        MIN (until_ns,
            gst_cam_session_now_ns (self) +
                RETRY_INTERVAL_MS * (gint64) GST_MSECOND));

  result = wait_for_frames (self, until_ns, set, error);
  if (result == GST_CAM_WAIT_FAILED)
    return gst_cam_session_recover (self, set, error);

  if (result == GST_CAM_WAIT_FRAMES) {
    self->funcs->collect_news (self->owner, self->camera);
    self->has_its_way = TRUE;
    if (self->camera->withholds) {
      self->camera->withholds = FALSE;
      gst_cam_frame_set_clear (set);
      gst_cam_session_begin_wait (self);
      return GST_CAM_WAIT_TIMEOUT;
    }
    set->sequence = MAX (set->sequence, self->next_sequence);
    set->discont = self->discont || set->n_lost > 0;
    self->next_sequence = set->sequence + 1;
    self->discont = FALSE;
    if (self->n_restarts && ++self->n_healthy_frames >= HEALTHY_FRAMES)
      self->n_restarts = 0;
  }
  return result;
}

GstCamFrameSet
gst_cam_session_stand_in (GstCamSession *self, gint64 start_ns)
{
  const GstCamFrameSet set = { .sequence = self->next_sequence++,
    .start_ns = start_ns,
    .discont = self->discont };

  self->discont = FALSE;
  return set;
}
