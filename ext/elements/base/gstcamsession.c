/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/base/gstcamsession.h"

#include "ext/elements/base/gstcamreport.h"
#include "ext/io/gstcamlog.h"

/* A stream that has run this long has got over its trouble. */
#define HEALTHY_FRAMES 30
/* A sensor needs a few frame times to deliver its first frame. */
#define START_UP_FRAMES 3
#define RETRY_INTERVAL_MS 200
#define MIN_RETRY_TIME_MS 1000

static GstCamStreamSettings
get_settings (GstCamBaseSrc *self)
{
  GstCamStreamSettings settings;

  GST_OBJECT_LOCK (self);
  settings = self->settings;
  GST_OBJECT_UNLOCK (self);
  return settings;
}

static gboolean
copy_reading (GQuark field, const GValue *value, gpointer readings)
{
  gst_structure_id_set_value (readings, field, value);
  return TRUE;
}

/* Passes on what the camera has left for the user. */
static void
collect_news (GstCamBaseSrc *self)
{
  g_autoptr (GstStructure) readings = g_steal_pointer (&self->camera->readings);
  GPtrArray *warnings = self->camera->warnings;

  if (readings) {
    GST_OBJECT_LOCK (self);
    gst_structure_foreach (readings, copy_reading, self->readings);
    GST_OBJECT_UNLOCK (self);
  }

  for (guint i = 0; i < warnings->len; i++)
    gst_cam_report_once (GST_ELEMENT (self), warnings->pdata[i], "%s",
        (const gchar *) warnings->pdata[i]);
  g_ptr_array_set_size (warnings, 0);
}

static void
replace_modes (GstCamBaseSrc *self, GArray *modes)
{
  GST_OBJECT_LOCK (self);
  g_clear_pointer (&self->modes, g_array_unref);
  self->modes = modes;
  GST_OBJECT_UNLOCK (self);
}

gboolean
gst_cam_session_list_modes (GstCamBaseSrc *self, GError **error)
{
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (self);
  GstCamModeConstraints constraints = { 0 };
  GArray *modes;

  GST_OBJECT_LOCK (self);
  self->wants_relist = FALSE;
  GST_OBJECT_UNLOCK (self);

  klass->get_constraints (self, &constraints);
  self->camera->forced_width = constraints.mode_width;
  self->camera->forced_height = constraints.mode_height;
  if (!klass->shape_modes (self, error))
    return FALSE;
  modes = gst_cam_camera_list_modes (self->camera, error);
  collect_news (self);
  if (modes)
    replace_modes (self, modes);
  return modes != NULL;
}

static void
close_camera (GstCamBaseSrc *self)
{
  gst_cam_session_stop (self, NULL);
  g_clear_pointer (&self->camera, gst_cam_camera_close);
}

static gboolean
open_camera (GstCamBaseSrc *self, GError **error)
{
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (self);

  self->camera = klass->open (self, self->camera_name, error);
  if (!self->camera)
    return FALSE;

  /* With one camera gone, "the first" may be another. */
  if (!self->camera_identity)
    self->camera_identity = g_strdup (self->camera->identity);
  if (g_strcmp0 (self->camera_identity, self->camera->identity) != 0)
    gst_cam_fail (error, GST_CAM_ERROR_LOST, "%s is another camera.",
        self->camera->label);
  else if (gst_cam_session_list_modes (self, error))
    return TRUE;

  close_camera (self);
  return FALSE;
}

gboolean
gst_cam_session_open (GstCamBaseSrc *self, GError **error)
{
  g_autofree gchar *device = NULL;
  const gchar *name;

  GST_OBJECT_LOCK (self);
  device = g_strdup (self->device);
  self->wants_reopen = FALSE;
  GST_OBJECT_UNLOCK (self);

  self->sys = gst_cam_sys_for_device (device, &name, error);
  if (self->sys) {
    self->camera_name = g_strdup (name);
    if (open_camera (self, error))
      return TRUE;
  }
  gst_cam_session_close (self);
  return FALSE;
}

void
gst_cam_session_close (GstCamBaseSrc *self)
{
  close_camera (self);
  replace_modes (self, NULL);
  g_clear_pointer (&self->camera_identity, g_free);
  g_clear_pointer (&self->camera_name, g_free);
  g_clear_pointer (&self->sys, gst_cam_sys_unref);
}

gboolean
gst_cam_session_reopen (GstCamBaseSrc *self, GError **error)
{
  gst_cam_session_interrupt (self);
  close_camera (self);
  return open_camera (self, error);
}

/* Downstream's buffers are sized by the plan. */
static gboolean
check_sizes (GstCamBaseSrc *self, GError **error)
{
  for (guint i = 0; i < self->config.n_streams; i++) {
    const GstCamLayout *got = &self->config.streams[i].format.layout;
    const GstCamStream *planned = &self->plan.config.streams[i];

    if (got->width != planned->width || got->height != planned->height)
      return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
          "%s delivers %ux%u, where the caps were made for %ux%u.\nStop and "
          "start the pipeline.",
          self->camera->label, got->width, got->height, planned->width,
          planned->height);
  }
  return TRUE;
}

gboolean
gst_cam_session_configure (GstCamBaseSrc *self, GError **error)
{
  GstCamCaptureConfig config = self->plan.config;
  g_autoptr (GError) failure = NULL;

  if (self->configured)
    return TRUE;
  if (!self->camera && !open_camera (self, error))
    return FALSE;

  g_atomic_int_set (&self->camera->wants_restart, FALSE);
  self->configured = gst_cam_camera_configure (self->camera, &config, &failure);
  collect_news (self);
  if (failure && failure->code != GST_CAM_ERROR_NO_SIGNAL) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }
  self->config = config;
  return !self->configured || check_sizes (self, error);
}

gboolean
gst_cam_session_stop (GstCamBaseSrc *self, GError **error)
{
  GstCamSensorHost *sensor = self->configured ? self->config.sensor : NULL;

  g_clear_pointer (&self->capture, gst_cam_capture_stop);
  self->configured = FALSE;
  self->discont = TRUE;
  return !sensor || gst_cam_sensor_host_power_off (sensor, error);
}

void
gst_cam_session_interrupt (GstCamBaseSrc *self)
{
  /* That saves copying them, and exported ones cannot be detached at all. */
  for (guint i = 0; self->capture && gst_cam_stream_plan_lends (&self->plan) &&
       i < self->pads->len;
       i++) {
    g_autoptr (GstQuery) drain = gst_query_new_drain ();

    gst_pad_peer_query (self->pads->pdata[i], drain);
  }
  gst_cam_session_stop (self, NULL);
}

static GstCamCaptureOptions
get_capture_options (GstCamBaseSrc *self)
{
  GstCamCaptureOptions options = { .first_sequence = self->next_sequence };
  gboolean takes = FALSE;

  for (guint i = 0; i < self->plan.n_outputs; i++) {
    const GstCamPlanOutput *planned = &self->plan.outputs[i];

    if (planned->path == GST_CAM_PATH_HARDWARE ||
        planned->path == GST_CAM_PATH_RAW) {
      options.n_held =
          MAX (options.n_held, gst_cam_pad_pool_n_held (self->outputs[i]));
      takes |= gst_cam_pad_pool_takes (self->outputs[i],
          &self->config.streams[planned->stream].format.layout);
    }
  }

  if (get_settings (self).io_mode == GST_CAM_IO_DMABUF_IMPORT &&
      self->plan.n_outputs == 1 && self->plan.outputs[0].stream == 0 &&
      self->plan.outputs[0].path == GST_CAM_PATH_HARDWARE)
    options.pool = gst_cam_pad_pool_pool (self->outputs[0]);
  if (get_settings (self).io_mode != GST_CAM_IO_DMABUF)
    return options;
  options.dmabuf = takes;
  if (!takes)
    gst_cam_report_ignored (GST_ELEMENT (self), "io-mode",
        gst_cam_stream_plan_lends (&self->plan)
            ? "downstream cannot take the driver's strides, so frames are "
              "copied"
            : "the frames are processed into buffers of our own");
  return options;
}

static gboolean
start_stream (GstCamBaseSrc *self, GError **error)
{
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (self);
  GstCamCaptureOptions options;

  if (!gst_cam_session_configure (self, error))
    return FALSE;
  if (!self->configured)
    return TRUE;
  if (!self->config.sensor_resets && !klass->starting (self, error))
    return FALSE;

  options = get_capture_options (self);
  self->capture =
      gst_cam_capture_start (self->camera, &self->config, &options, error);
  if (self->capture && !gst_cam_capture_imports (self->capture) &&
      get_settings (self).io_mode == GST_CAM_IO_DMABUF_IMPORT)
    gst_cam_report_ignored (GST_ELEMENT (self), "io-mode",
        options.pool ? "the driver cannot import, or downstream offers too few "
                       "DMABUFs in the driver's layout"
                     : "only unprocessed video/x-raw on a single pad can be "
                       "captured in place");
  gst_cam_session_begin_wait (self);
  return self->capture &&
      (!self->config.sensor_resets || klass->starting (self, error));
}

static void
fail_stalled (GstCamBaseSrc *self, gint64 waited_ns, GError **error)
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
tick (GstCamBaseSrc *self, gint64 *next_ns, GError **error)
{
  GstCamBaseSrcClass *klass = GST_CAM_BASE_SRC_GET_CLASS (self);

  return !klass->tick || klass->tick (self, next_ns, error);
}

void
gst_cam_session_begin_wait (GstCamBaseSrc *self)
{
  self->waiting_since_ns = self->sys->now_ns (self->sys);
}

static gboolean
check_link (GstCamBaseSrc *self, GError **error)
{
  return !self->camera || !self->camera->link ||
      gst_cam_link_check (self->camera->link, error);
}

static GstCamWaitResult
wait_for_frames (
    GstCamBaseSrc *self, gint64 until_ns, GstCamFrameSet *set, GError **error)
{
  GstCamStreamSettings settings = get_settings (self);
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
    GstCamWaitResult result;

    if (!tick (self, &next, error))
      return GST_CAM_WAIT_FAILED;
    if (g_atomic_int_get (&self->camera->wants_restart))
      return GST_CAM_WAIT_TIMEOUT;
    /* Nothing wakes us when another thread sets that. */
    now = self->sys->now_ns (self->sys);
    next = MIN (next, now + START_UP_FRAMES * period);
    result = gst_cam_capture_wait (
        self->capture, self->wake_fd, next, max_age, set, error);
    if (result == GST_CAM_WAIT_FRAMES && !tick (self, &next, error))
      return GST_CAM_WAIT_FAILED;
    if (result != GST_CAM_WAIT_TIMEOUT)
      return result;

    now = self->sys->now_ns (self->sys);
    if (now - self->waiting_since_ns >= START_UP_FRAMES * period &&
        !check_link (self, error))
      return GST_CAM_WAIT_FAILED;
    if (now >= deadline) {
      fail_stalled (self, patience, error);
      return GST_CAM_WAIT_FAILED;
    }
    if (now >= until_ns)
      return GST_CAM_WAIT_TIMEOUT;
  }
}

GstCamWaitResult
gst_cam_session_pause (GstCamBaseSrc *self, gint64 until_ns)
{
  struct pollfd wake = { self->wake_fd, POLLIN, 0 };
  gint64 duration_ns = MAX (until_ns - self->sys->now_ns (self->sys), 0);
  gint64 duration_ms =
      duration_ns ? (duration_ns - 1) / (gint64) GST_MSECOND + 1 : 0;

  return self->sys->poll (self->sys, &wake, 1, MIN (duration_ms, G_MAXINT)) > 0
      ? GST_CAM_WAIT_WOKEN
      : GST_CAM_WAIT_TIMEOUT;
}

/* A camera that is gone gets the timeout to come back. Some drivers recover
 * only by being closed, so a restart always goes that far. */
static GstCamWaitResult
restart_stream (GstCamBaseSrc *self, guint timeout_ms)
{
  gint64 next_ns = 0;

  for (guint waited = 0; waited < MAX (timeout_ms, MIN_RETRY_TIME_MS);
       waited += RETRY_INTERVAL_MS) {
    g_autoptr (GError) error = NULL;

    gst_cam_session_interrupt (self);
    close_camera (self);
    if (gst_cam_session_pause (self, next_ns) == GST_CAM_WAIT_WOKEN)
      return GST_CAM_WAIT_WOKEN;
    if (start_stream (self, &error))
      return GST_CAM_WAIT_TIMEOUT;
    GST_CAM_INFO (CAPTURE, "restart failed: %s", error->message);
    next_ns = self->sys->now_ns (self->sys) +
        RETRY_INTERVAL_MS * (gint64) GST_MSECOND;
  }
  return GST_CAM_WAIT_FAILED;
}

static void
count_restart (GstCamBaseSrc *self)
{
  GST_OBJECT_LOCK (self);
  self->counters.restarts++;
  GST_OBJECT_UNLOCK (self);
}

/* A pulled cable also shows as a write that fails; the link is the cause. */
static void
take_trouble (GstCamBaseSrc *self, GError *error, gboolean may_restart)
{
  g_clear_error (&self->trouble);
  self->awaits_link = !check_link (self, &self->trouble) && may_restart;
  if (self->trouble)
    g_error_free (error);
  else
    self->trouble = error;

  if (self->awaits_link) {
    GST_ELEMENT_WARNING (self, RESOURCE, READ,
        ("%s\nWaiting for the link to come back.", self->trouble->message),
        (NULL));
    count_restart (self);
  }
}

GstCamWaitResult
gst_cam_session_recover (
    GstCamBaseSrc *self, GstCamFrameSet *set, GError **error)
{
  GstCamStreamSettings settings = get_settings (self);
  GstCamWaitResult result = GST_CAM_WAIT_FAILED;

  gst_cam_frame_set_clear (set);
  if (*error)
    take_trouble (self, g_steal_pointer (error), settings.max_restarts > 0);

  self->n_healthy_frames = 0;
  while (result == GST_CAM_WAIT_FAILED && self->awaits_link)
    result = restart_stream (self, G_MAXINT);
  while (result == GST_CAM_WAIT_FAILED &&
      self->n_restarts < settings.max_restarts) {
    self->n_restarts++;
    GST_ELEMENT_WARNING (self, RESOURCE, READ,
        ("%s\nRestarting (%u of %u).", self->trouble->message, self->n_restarts,
            settings.max_restarts),
        (NULL));
    count_restart (self);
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
    GstCamBaseSrc *self, gint64 until_ns, GstCamFrameSet *set, GError **error)
{
  GstCamWaitResult result;

  /* A flush has cut a restart short. */
  if (self->trouble)
    return gst_cam_session_recover (self, set, error);

  if (self->camera && g_atomic_int_get (&self->camera->wants_restart))
    gst_cam_session_interrupt (self);

  /* What fails on the first start is a fault of the set-up: no restart. */
  if (!self->capture && !start_stream (self, error)) {
    gst_cam_session_stop (self, NULL);
    return GST_CAM_WAIT_FAILED;
  }
  if (!self->capture)
    return gst_cam_session_pause (self, until_ns);

  result = wait_for_frames (self, until_ns, set, error);
  if (result == GST_CAM_WAIT_FAILED)
    return gst_cam_session_recover (self, set, error);

  if (result == GST_CAM_WAIT_FRAMES) {
    collect_news (self);
    set->sequence = MAX (set->sequence, self->next_sequence);
    self->next_sequence = set->sequence + 1;
    if (self->n_restarts && ++self->n_healthy_frames >= HEALTHY_FRAMES)
      self->n_restarts = 0;
  }
  return result;
}
