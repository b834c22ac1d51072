/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/capture/gstcamcapture.h"

#include <errno.h>
#include <math.h>

#include "ext/capture/gstcamallocator.h"
#include "ext/capture/gstcamimporter.h"
#include "ext/capture/gstcamintervals.h"
#include "ext/io/gstcamlog.h"

/* One buffer being filled and one to go on with. */
#define MIN_QUEUED 2
/* For the frame in hand and for downstream's usual lag. */
#define SPARE_BUFFERS 4
/* A rate further from the caps' is worth a word. */
#define RATE_TOLERANCE 0.03

typedef struct
{
  GstCamFile *file;
  GstCamQueue *queue;
  /* One of the two. */
  GstCamAllocator *allocator;
  GstCamImporter *importer;
  guint min_queued;
  GstCamQuirks quirks;
  GstCamIntervals intervals;
  /* In a row, the frames that have been dropped as held back. */
  guint n_held_back;
  /* A frame that waits for those of the other streams. */
  gboolean has_frame;
  GstCamFrame frame;
} Stream;

struct _GstCamCapture
{
  GstCamSys *sys;
  GstCamCamera *camera;
  GstCamSensorHost *sensor;
  guint n_streams;
  Stream streams[GST_CAM_MAX_STREAMS];

  GstCamTimeline timeline;
  /* The rate in the caps, until it has been compared with the true one; or 0.
   */
  gdouble unchecked_fps;
  guint n_to_skip;
  /* The frames in hand are the newest of a backlog. */
  gboolean caught_up;
  guint64 n_incomplete;
  /* The longest backlog that there can be, and the stale frames in a row. */
  guint n_buffers;
  guint n_stale;
  /* Of the last frame set, if there is one. */
  gboolean delivered;
  guint64 sequence;
  gint64 start_ns;
};

gint64
gst_cam_capture_config_period_ns (const GstCamCaptureConfig *config)
{
  if (config->sensor)
    return (gint64) (config->sensor->frame_us * 1000);
  if (config->rate.n)
    return (gint64) GST_SECOND * config->rate.d / config->rate.n;
  return GST_SECOND / GST_CAM_DEFAULT_FPS;
}

guint
gst_cam_capture_config_depth (const GstCamCaptureConfig *config)
{
  return MAX (config->streams[0].min_queued, MIN_QUEUED) + SPARE_BUFFERS;
}

static gboolean
add_stream (GstCamCapture *self, const GstCamStream *config, guint count,
    gboolean may_import, const GstCamCaptureOptions *options, GError **error)
{
  Stream *stream = &self->streams[self->n_streams];

  stream->file = config->node->file;
  stream->quirks = config->quirks;
  self->n_to_skip = MAX (self->n_to_skip, config->skip_frames);
  stream->min_queued = MAX (config->min_queued, MIN_QUEUED);

  if (may_import)
    stream->importer = gst_cam_importer_new (
        config, options->pool, stream->min_queued, options->n_held);
  if (stream->importer) {
    stream->queue =
        gst_cam_queue_ref (gst_cam_importer_queue (stream->importer));
    self->n_streams++;
    return TRUE;
  }

  stream->queue = gst_cam_queue_new (config->node, &config->format.layout,
      MIN (count, GST_CAM_MAX_BUFFERS), stream->min_queued, error);
  if (!stream->queue)
    return FALSE;

  stream->allocator = gst_cam_allocator_new (stream->queue, options->dmabuf);
  self->n_streams++;
  return TRUE;
}

GstCamCapture *
gst_cam_capture_start (GstCamCamera *camera, const GstCamCaptureConfig *config,
    const GstCamCaptureOptions *options, GError **error)
{
  GstCamCapture *self = g_new0 (GstCamCapture, 1);
  GstCamSensorHost *sensor = config->sensor;
  guint count = gst_cam_capture_config_depth (config) +
      MIN (options->n_held, GST_CAM_MAX_BUFFERS);
  gboolean ok = TRUE;

  self->sys = camera->sys;
  self->camera = camera;
  self->sensor = sensor;
  self->unchecked_fps = sensor ? gst_cam_rate_to_fps (config->rate) : 0;
  self->n_to_skip = sensor ? sensor->desc->skip_frames : 0;
  gst_cam_timeline_init (&self->timeline,
      gst_cam_capture_config_period_ns (config),
      sensor ? (gint64) (sensor->mode.readout_us * 1000) : 0,
      options->first_sequence);
  gst_cam_timeline_note_absence (
      &self->timeline, self->sys->now_ns (self->sys));

  for (guint i = 0; ok && i < config->n_streams; i++)
    ok = add_stream (self, &config->streams[i], count,
        options->pool && i == 0 && !config->needs_pixels, options, error);
  if (ok && camera->ops->starting)
    camera->ops->starting (camera);
  for (guint i = 0; ok && i < config->n_streams; i++)
    ok = gst_cam_queue_start (self->streams[i].queue, error);
  for (guint i = 0; ok && i < config->n_streams; i++) {
    const GstCamLayout *layout = &config->streams[i].format.layout;

    GST_CAM_INFO (CAPTURE,
        "stream %u runs on %s: %" GST_FOURCC_FORMAT
        " %ux%u, stride %u, %u %s buffers, the first %u dropped",
        i, self->streams[i].file->path,
        GST_FOURCC_ARGS (layout->format->fourcc), layout->width, layout->height,
        layout->planes[0].stride,
        gst_cam_queue_n_queued (self->streams[i].queue),
        self->streams[i].importer ? "imported"
            : options->dmabuf     ? "exported"
                                  : "mapped",
        self->n_to_skip);
  }
  if (ok)
    self->n_buffers = gst_cam_queue_n_queued (self->streams[0].queue);

  ok = ok && (!camera->ops->started || camera->ops->started (camera, error));

  /* Last, since a receiver has to see the lanes idle first. */
  if (!ok || (sensor && !gst_cam_sensor_host_start (sensor, error)))
    g_clear_pointer (&self, gst_cam_capture_stop);
  return self;
}

static void
drop_frame (Stream *stream)
{
  if (stream->has_frame)
    gst_cam_queue_give_back (stream->queue, stream->frame.index);
  stream->has_frame = FALSE;
}

void
gst_cam_capture_stop (GstCamCapture *self)
{
  if (self->sensor)
    gst_cam_sensor_host_stop (self->sensor);
  for (guint i = 0; i < self->n_streams; i++) {
    drop_frame (&self->streams[i]);
    g_clear_pointer (&self->streams[i].allocator, gst_cam_allocator_close);
    g_clear_pointer (&self->streams[i].importer, gst_cam_importer_free);
    gst_cam_queue_unref (self->streams[i].queue);
  }
  if (self->camera->ops->stopped)
    self->camera->ops->stopped (self->camera);
  g_free (self);
}

gboolean
gst_cam_capture_imports (GstCamCapture *self)
{
  return self->streams[0].importer != NULL;
}

GstCamTimeline *
gst_cam_capture_timeline (GstCamCapture *self)
{
  return &self->timeline;
}

guint64
gst_cam_capture_n_incomplete (GstCamCapture *self)
{
  return self->n_incomplete;
}

/* Streams lose frames on their own; one that is behind drops its frame. */
static gboolean
align_streams (GstCamCapture *self)
{
  gint64 newest = 0;
  gboolean aligned = TRUE;

  for (guint i = 0; i < self->n_streams; i++)
    newest = MAX (newest, self->streams[i].frame.timestamp_ns);

  for (guint i = 0; i < self->n_streams; i++) {
    Stream *stream = &self->streams[i];

    if (newest - stream->frame.timestamp_ns > self->timeline.period_ns / 2) {
      drop_frame (stream);
      aligned = FALSE;
    }
  }
  return aligned;
}

/* A driver that tears may have done so whenever frames have piled up. Then they
 * all go, with those that it is working on. */
static gboolean
skip_backlog (GstCamCapture *self, Stream *stream, GError **error)
{
  guint older[GST_CAM_MAX_BUFFERS], n_older = 0, low_water;
  GstCamFrame newer;

  while (gst_cam_queue_take (stream->queue, &newer, error)) {
    older[n_older++] = stream->frame.index;
    stream->frame = newer;
  }
  low_water = gst_cam_queue_take_low_water (stream->queue);
  if ((n_older &&
          gst_cam_queue_n_queued (stream->queue) < stream->min_queued) ||
      low_water < stream->min_queued + n_older)
    self->n_to_skip = MAX (self->n_to_skip, 1 + stream->min_queued);

  for (guint i = 0; i < n_older; i++)
    gst_cam_queue_give_back (stream->queue, older[i]);
  return n_older > 0;
}

/* 0 while a new frame length is on its way. */
static gint64
steady_period (GstCamCapture *self)
{
  gint64 period_ns = self->timeline.period_ns;

  return self->sensor && (gint64) (self->sensor->frame_us * 1000) != period_ns
      ? 0
      : period_ns;
}

/* FALSE if it has dropped one, and so does not know whether another waits. */
static gboolean
take_frame (GstCamCapture *self, Stream *stream, GError **error)
{
  GstCamFrame *frame = &stream->frame;

  stream->has_frame = gst_cam_queue_take (stream->queue, frame, error);
  if (!stream->has_frame)
    return TRUE;

  if ((stream->quirks & GST_CAM_QUIRK_TEARS) &&
      skip_backlog (self, stream, error))
    self->caught_up = TRUE;
  /* The timeline finds a number that never moves, or a time of 0, untrue. */
  if (stream->quirks & GST_CAM_QUIRK_BAD_SEQUENCE)
    frame->sequence = 0;
  if (stream->quirks & GST_CAM_QUIRK_BAD_TIMESTAMP)
    frame->timestamp_ns = 0;
  if (stream->quirks & GST_CAM_QUIRK_BAD_FLAGS)
    frame->flags = 0;

  /* If a whole backlog has had gaps, no better frame is coming. */
  if (!gst_cam_intervals_add (
          &stream->intervals, frame, steady_period (self)) ||
      stream->n_held_back >= self->n_buffers) {
    stream->n_held_back = 0;
  } else if (stream->quirks & GST_CAM_QUIRK_HOLDS_BACK) {
    stream->n_held_back++;
    GST_CAM_DEBUG (CAPTURE, "dropping the old picture that follows a gap on %s",
        stream->file->path);
    drop_frame (stream);
  }
  return stream->has_frame;
}

/* Whether every stream has a frame in hand. */
static gboolean
collect_frames (GstCamCapture *self, GError **error)
{
  gboolean complete = TRUE;

  for (guint i = 0; i < self->n_streams && !*error; i++) {
    Stream *stream = &self->streams[i];

    for (guint n = 0; !stream->has_frame && !*error && n < GST_CAM_MAX_BUFFERS;
         n++) {
      if (take_frame (self, stream, error))
        break;
    }
    complete &= stream->has_frame;
  }
  return complete && !*error;
}

/* Enters the frames in hand into the timeline, and drops them if unusable. */
static gboolean
accept_frames (GstCamCapture *self, gboolean just_arrived, gint64 max_age_ns)
{
  GstCamTimeline *timeline = &self->timeline;
  gint64 now = self->sys->now_ns (self->sys);
  gboolean incomplete = FALSE, stale;

  just_arrived |= self->caught_up;
  self->caught_up = FALSE;
  gst_cam_timeline_add (timeline, &self->streams[0].frame, now, just_arrived);
  /* Past a whole backlog, this machine gets no fresher frames. A predicted
   * frame is needed to decode the next. */
  stale = !just_arrived && !self->streams[0].frame.layout.format->predicted &&
      self->n_stale < self->n_buffers &&
      now - timeline->start_ns - timeline->readout_ns > max_age_ns;
  self->n_stale = stale ? self->n_stale + 1 : 0;
  for (guint i = 0; i < self->n_streams; i++)
    incomplete |= self->streams[i].frame.incomplete;

  if (self->n_to_skip > 0)
    self->n_to_skip--;
  else if (incomplete)
    self->n_incomplete++;
  else if (!stale && !timeline->in_doubt)
    return TRUE;

  GST_CAM_DEBUG (CAPTURE, "dropping frame %" G_GUINT64_FORMAT ": %s",
      timeline->sequence,
      incomplete               ? "incomplete"
          : stale              ? "stale"
          : timeline->in_doubt ? "taken too late to be dated"
                               : "to be skipped");
  for (guint i = 0; i < self->n_streams; i++)
    drop_frame (&self->streams[i]);
  return FALSE;
}

/* A sensor whose frames can be made longer or shorter is brought to the rate.
 */
static void
check_rate (GstCamCapture *self)
{
  gdouble pace = self->streams[0].intervals.pace, claimed = self->unchecked_fps;
  gdouble fps;

  if (pace == 0 || claimed == 0)
    return;

  self->unchecked_fps = 0;
  self->timeline.pace = pace;
  fps = 1e6 /
      CLAMP (1e6 / claimed, self->sensor->mode.min_frame_us * pace,
          self->sensor->mode.max_frame_us * pace);
  GST_CAM_DEBUG (SENSOR,
      "the frames of %s take %.3f times what its driver says",
      self->camera->label, pace);
  if (fabs (fps / claimed - 1) > RATE_TOLERANCE)
    g_ptr_array_add (self->camera->warnings,
        g_strdup_printf ("%s runs at %.1f fps, not at the %.4g in the caps: "
                         "its driver misstates this mode.\nAnother mode may "
                         "keep its rate; or add videorate.",
            self->camera->label, fps, claimed));
}

static gboolean
make_frame_set (GstCamCapture *self, GstCamFrameSet *set, GError **error)
{
  guint64 step = self->timeline.sequence - self->sequence;

  *set = (GstCamFrameSet){
    .sequence = self->timeline.sequence,
    .start_ns = self->timeline.start_ns,
    .n_incomplete = self->n_incomplete,
  };
  if (self->delivered) {
    set->n_lost = step - 1;
    set->interval_ns = (set->start_ns - self->start_ns) / (gint64) step;
  }
  check_rate (self);
  self->delivered = TRUE;
  self->sequence = set->sequence;
  self->start_ns = set->start_ns;
  self->n_incomplete = 0;

  for (guint i = 0; i < self->n_streams; i++) {
    Stream *stream = &self->streams[i];
    GstCamPicture *picture = &set->pictures[i];

    stream->has_frame = FALSE;
    set->corrupt |= (stream->frame.flags & V4L2_BUF_FLAG_ERROR) != 0;
    picture->frame = stream->frame;
    picture->spare =
        gst_cam_queue_n_queued (stream->queue) >= stream->min_queued;
    if (stream->importer)
      gst_cam_importer_wrap (stream->importer, picture, error);
    else
      picture->buffer =
          gst_cam_allocator_wrap (stream->allocator, &stream->frame, error);
    if (!picture->buffer) {
      gst_cam_frame_set_clear (set);
      return FALSE;
    }
  }
  if (self->camera->ops->inspect)
    self->camera->ops->inspect (
        self->camera, set->sequence, &set->pictures[0].frame);
  return TRUE;
}

/* FRAMES means that a stream may have a frame. @broken is set to a stream whose
 * node signals an error. */
static GstCamWaitResult
poll_streams (GstCamCapture *self, int wake_fd, gint64 timeout_ns,
    Stream **broken, GError **error)
{
  struct pollfd fds[GST_CAM_MAX_STREAMS + 1] = { { wake_fd, POLLIN, 0 } };
  Stream *polled[GST_CAM_MAX_STREAMS + 1] = { NULL };
  gint64 timeout_ms = (timeout_ns - 1) / (gint64) GST_MSECOND + 1;
  guint n_fds = 1;
  int result;

  for (guint i = 0; i < self->n_streams; i++) {
    if (!self->streams[i].has_frame) {
      polled[n_fds] = &self->streams[i];
      fds[n_fds++] = (struct pollfd){ self->streams[i].file->fd, POLLIN, 0 };
    }
  }

  result = self->sys->poll (self->sys, fds, n_fds, MIN (timeout_ms, G_MAXINT));
  if (result < 0 && errno != EINTR) {
    gst_cam_file_check (self->streams[0].file, "poll", errno, error);
    return GST_CAM_WAIT_FAILED;
  }
  if (fds[0].revents)
    return GST_CAM_WAIT_WOKEN;

  for (guint i = 1; i < n_fds; i++) {
    if (fds[i].revents && !(fds[i].revents & POLLIN))
      *broken = polled[i];
  }
  return result > 0 ? GST_CAM_WAIT_FRAMES : GST_CAM_WAIT_TIMEOUT;
}

GstCamWaitResult
gst_cam_capture_wait (GstCamCapture *self, int wake_fd, gint64 until_ns,
    gint64 max_age_ns, GstCamFrameSet *set, GError **error)
{
  gboolean just_arrived = FALSE;
  Stream *broken = NULL;

  g_return_val_if_fail (error != NULL, GST_CAM_WAIT_FAILED);

  /* Bounded, so that a driver that pours out useless frames cannot keep the
   * caller from looking at its own flags. */
  for (guint round = 0; round < 2 * GST_CAM_MAX_BUFFERS; round++) {
    const gint64 now_ns = self->sys->now_ns (self->sys);
    GstCamWaitResult result;
    gint64 timeout_ns;

    if (collect_frames (self, error)) {
      if (align_streams (self) &&
          accept_frames (self, just_arrived, max_age_ns))
        return make_frame_set (self, set, error) ? GST_CAM_WAIT_FRAMES
                                                 : GST_CAM_WAIT_FAILED;
      just_arrived = FALSE;
      broken = NULL;
      continue;
    }

    /* DQBUF has had its chance to name the cause. */
    if (!*error && broken && !broken->has_frame)
      gst_cam_file_check (broken->file, "poll", EIO, error);
    if (*error)
      return GST_CAM_WAIT_FAILED;

    if (!self->streams[0].has_frame)
      gst_cam_timeline_note_absence (&self->timeline, now_ns);
    timeout_ns = MIN (until_ns - self->sys->now_ns (self->sys),
        MAX (gst_cam_timeline_patience_ns (&self->timeline), 1));
    if (timeout_ns <= 0)
      break;
    broken = NULL;
    result = poll_streams (self, wake_fd, timeout_ns, &broken, error);
    if (result == GST_CAM_WAIT_WOKEN || result == GST_CAM_WAIT_FAILED)
      return result;
    just_arrived = TRUE;
  }
  return GST_CAM_WAIT_TIMEOUT;
}
