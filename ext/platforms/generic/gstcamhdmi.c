/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/generic/gstcamhdmi.h"

#include <errno.h>
#include <math.h>

#include "ext/io/gstcamlog.h"
#include "ext/io/gstcamundo.h"
#include "ext/platforms/common/gstcamreceiver.h"
#include "ext/platforms/generic/gstcamedid.h"
#include "ext/platforms/generic/gstcamstorage.h"

/* Bridges measure the rate coarsely. */
#define RATE_TOLERANCE 0.01
/* For a driver without events. */
#define ASK_INTERVAL_NS (500 * (gint64) GST_MSECOND)
/* A source takes its time to read a new EDID and to start. */
#define PATIENCE_NS (3 * (gint64) GST_SECOND)
#define MAX_EVENTS 16

typedef struct
{
  GstCamCamera camera;
  GstCamReceiver receiver;
  /* Borrowed. */
  GstCamFile *file;
  guint pad;
  /* The signal for which the modes were listed, or that streams; else zeros. */
  struct v4l2_dv_timings listed;
  /* When the EDID was seen to; 0 before. */
  gint64 edid_ns;
  gboolean has_events;
  gint64 asked_ns;
} Hdmi;

gboolean
gst_cam_hdmi_is_bridge (GstCamFile *file)
{
  struct v4l2_dv_timings_cap cap = { 0 };

  return gst_cam_file_try (file, VIDIOC_SUBDEV_DV_TIMINGS_CAP, &cap) == 0;
}

static gdouble
get_fps (const struct v4l2_dv_timings *timings)
{
  const struct v4l2_bt_timings bt = timings->bt;
  gdouble pixels =
      ((gdouble) bt.width + bt.hfrontporch + bt.hsync + bt.hbackporch) *
      ((gdouble) bt.height + bt.vfrontporch + bt.vsync + bt.vbackporch);

  return (gdouble) bt.pixelclock / MAX (pixels, 1) /
      (bt.flags & V4L2_DV_FL_REDUCED_FPS ? 1.001 : 1);
}

static gboolean
is_like (const struct v4l2_dv_timings *timings, guint width, guint height,
    gdouble fps)
{
  return timings->bt.width == width && timings->bt.height == height &&
      fabs (get_fps (timings) - fps) <= fps * RATE_TOLERANCE;
}

static gboolean
is_listed (const Hdmi *self, const struct v4l2_dv_timings *signal)
{
  return is_like (
      &self->listed, signal->bt.width, signal->bt.height, get_fps (signal));
}

/* Returns 0 or the errno; @signal is then all zeros. */
static int
ask_signal (Hdmi *self, struct v4l2_dv_timings *signal)
{
  int code;

  memset (signal, 0, sizeof (*signal));
  code = gst_cam_file_try (self->file, VIDIOC_SUBDEV_QUERY_DV_TIMINGS, signal);
  if (code == 0 && (signal->bt.interlaced || !signal->bt.width))
    code = ERANGE;
  if (code != 0)
    memset (signal, 0, sizeof (*signal));
  self->asked_ns = self->camera.sys->now_ns (self->camera.sys);
  return code;
}

/* Leaves out what the bridge or the receiver cannot do. */
static void
add_modes (Hdmi *self, struct v4l2_dv_timings timings, GArray *modes)
{
  g_autoptr (GArray) sizes = g_array_new (FALSE, TRUE, sizeof (GstCamMode));
  g_autoptr (GArray) found = g_array_new (FALSE, TRUE, sizeof (GstCamMode));
  GstCamRate rate = gst_cam_rate_from_fps (get_fps (&timings));

  if (gst_cam_file_try (self->file, VIDIOC_SUBDEV_S_DV_TIMINGS, &timings) != 0)
    return;

  gst_cam_subdev_probe_sizes (self->file, self->pad, sizes);
  for (guint i = 0; i < sizes->len; i++) {
    GstCamMode mode = g_array_index (sizes, GstCamMode, i);
    struct v4l2_mbus_framefmt bus = { timings.bt.width, timings.bt.height,
      .code = mode.sensor_code };

    mode.min_rate = mode.max_rate = rate;
    if (gst_cam_route_propagate (
            self->receiver.route, &bus, GST_LEVEL_DEBUG, NULL) &&
        gst_cam_range_init (&mode.width, bus.width, bus.width, 1) &&
        gst_cam_range_init (&mode.height, bus.height, bus.height, 1))
      gst_cam_storage_add_modes (self->receiver.node, bus.code, mode, found);
  }
  g_array_append_vals (modes, found->data, found->len);
}

/* Without a signal, the modes are those that our EDID would ask for. */
static gboolean
hdmi_list_modes (GstCamCamera *camera, GArray *modes, GError **error)
{
  Hdmi *self = (Hdmi *) camera;
  int code = ask_signal (self, &self->listed);
  struct v4l2_dv_timings timings;

  camera->wants_relist = FALSE;
  if (code == ENODEV)
    return gst_cam_file_check (
        self->file, "VIDIOC_SUBDEV_QUERY_DV_TIMINGS", code, error);

  if (code == 0) {
    GST_CAM_INFO (SENSOR, "%s receives %ux%u at %.2f fps", camera->label,
        self->listed.bt.width, self->listed.bt.height, get_fps (&self->listed));
    add_modes (self, self->listed, modes);
  }
  for (guint i = 0; code != 0 && gst_cam_edid_nth_timings (i, &timings); i++)
    add_modes (self, timings, modes);
  return TRUE;
}

/* A source sends nothing until it has read an EDID. The user's own stays. */
static void
offer_edid (Hdmi *self)
{
  guint8 blocks[GST_CAM_EDID_BLOCKS][GST_CAM_EDID_BLOCK_SIZE];
  struct v4l2_subdev_edid edid = { 0 };
  int code = gst_cam_file_try (self->file, VIDIOC_SUBDEV_G_EDID, &edid);

  self->edid_ns = MAX (self->camera.sys->now_ns (self->camera.sys), 1);
  if (code == 0 ? edid.blocks > 0 : code != ENODATA)
    return;

  gst_cam_edid_write (blocks);
  edid = (struct v4l2_subdev_edid){ .blocks = GST_CAM_EDID_BLOCKS,
    .edid = blocks[0] };
  code = gst_cam_file_try (self->file, VIDIOC_SUBDEV_S_EDID, &edid);
  GST_CAM_INFO (SENSOR, "%s has no EDID; writing ours: %s", self->camera.label,
      code ? g_strerror (code) : "ok");
  if (code == 0)
    gst_cam_undo_push (
        self->file, VIDIOC_SUBDEV_S_EDID, &(struct v4l2_subdev_edid){ 0 });
}

static gboolean
hdmi_configure (
    GstCamCamera *camera, GstCamCaptureConfig *config, GError **error)
{
  Hdmi *self = (Hdmi *) camera;
  GstCamStream *stream = &config->streams[0];
  struct v4l2_mbus_framefmt bus = { stream->width, stream->height,
    .code = stream->mode.sensor_code };
  gdouble fps = gst_cam_rate_to_fps (stream->mode.max_rate);
  struct v4l2_dv_timings signal;
  int code;

  if (!self->edid_ns)
    offer_edid (self);
  code = ask_signal (self, &signal);
  if (code == ENODEV)
    return gst_cam_file_check (
        self->file, "VIDIOC_SUBDEV_QUERY_DV_TIMINGS", code, error);
  if (!gst_cam_storage_configure (self->receiver.node, stream, error))
    return FALSE;

  if (code == 0 && is_like (&signal, stream->width, stream->height, fps)) {
    self->listed = signal;
    return gst_cam_file_ioctl (
               self->file, VIDIOC_SUBDEV_S_DV_TIMINGS, &signal, error) &&
        gst_cam_route_propagate (
            self->receiver.route, &bus, GST_LEVEL_INFO, error);
  }

  camera->wants_relist = code == 0;
  if (code != 0 && self->asked_ns - self->edid_ns >= PATIENCE_NS)
    g_ptr_array_add (camera->warnings,
        g_strdup_printf (code == ERANGE
                ? "%s cannot take its source's signal, which may be interlaced "
                  "or too fast. Waiting for another."
                : "%s has no signal. Waiting for one.",
            camera->label));
  return gst_cam_fail (error, GST_CAM_ERROR_NO_SIGNAL,
      "%s has no signal for these caps.", camera->label);
}

static void
hdmi_watch (GstCamCamera *camera)
{
  Hdmi *self = (Hdmi *) camera;
  gboolean due = !self->has_events &&
      camera->sys->now_ns (camera->sys) - self->asked_ns >= ASK_INTERVAL_NS;
  struct v4l2_dv_timings signal;
  struct v4l2_event event = { 0 };

  for (guint i = 0; self->has_events && i < MAX_EVENTS &&
       gst_cam_file_try (self->file, VIDIOC_DQEVENT, &event) == 0;
       i++)
    due = TRUE;

  if (due && (ask_signal (self, &signal) != 0 || !is_listed (self, &signal))) {
    GST_CAM_INFO (SENSOR, "%s: the signal has changed", camera->label);
    g_atomic_int_set (&camera->wants_restart, TRUE);
  }
}

static void
hdmi_close (GstCamCamera *camera)
{
  gst_cam_receiver_clear (&((Hdmi *) camera)->receiver);
}

static const GstCamCameraOps hdmi_ops = {
  .list_modes = hdmi_list_modes,
  .configure = hdmi_configure,
  .close = hdmi_close,
  .watch = hdmi_watch,
};

GstCamCamera *
gst_cam_hdmi_open (
    GstCamSys *sys, const GstCamLocation *location, GError **error)
{
  g_autoptr (GstCamCamera) camera =
      gst_cam_camera_new (sizeof (Hdmi), &hdmi_ops, sys, location->name);
  struct v4l2_event_subscription changes = { .type = V4L2_EVENT_SOURCE_CHANGE };
  Hdmi *self = (Hdmi *) camera;

  if (!gst_cam_receiver_claim (&self->receiver, camera, location, error))
    return NULL;

  self->file = self->receiver.route->files->pdata[0];
  self->pad =
      ((GstCamGraphLink *) self->receiver.route->links->pdata[0])->source_pad;
  self->has_events =
      gst_cam_file_try (self->file, VIDIOC_SUBSCRIBE_EVENT, &changes) == 0;
  return g_steal_pointer (&camera);
}
