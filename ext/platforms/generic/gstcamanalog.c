/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/generic/gstcamanalog.h"

#include <errno.h>

#include "ext/io/gstcamlog.h"
#include "ext/platforms/common/gstcamreceiver.h"
#include "ext/platforms/common/gstcamtvcontrols.h"
#include "ext/platforms/generic/gstcamstorage.h"

/* Some drivers never end an enumeration. */
#define MAX_INPUTS 32

#define STATUS_NO_SIGNAL (V4L2_IN_ST_NO_POWER | V4L2_IN_ST_NO_SIGNAL)
#define STATUS_NO_LOCK (V4L2_IN_ST_NO_H_LOCK | V4L2_IN_ST_NO_SYNC)

typedef struct
{
  GstCamDecoder decoder;
  GstCamReceiver receiver;
  /* Has the standards and the controls; borrowed. */
  GstCamFile *file;
  struct v4l2_input input;
  /* The systems that the last signal may have been in; 0 before any. */
  v4l2_std_id detected;
  GstCamV4l2Control controls[GST_CAM_TV_N_CONTROLS];
} Analog;

/* The inputs (struct v4l2_input) with standards; tuners only for want of any
 * other. */
static GArray *
list_inputs (GstCamFile *file)
{
  g_autoptr (GArray) sockets =
      g_array_new (FALSE, FALSE, sizeof (struct v4l2_input));
  g_autoptr (GArray) tuners =
      g_array_new (FALSE, FALSE, sizeof (struct v4l2_input));

  for (guint i = 0; i < MAX_INPUTS; i++) {
    struct v4l2_input input = { .index = i };

    if (gst_cam_file_try (file, VIDIOC_ENUMINPUT, &input) != 0)
      break;
    if (input.std || (input.capabilities & V4L2_IN_CAP_STD))
      g_array_append_val (
          input.type == V4L2_INPUT_TYPE_TUNER ? tuners : sockets, input);
  }
  return g_array_ref (sockets->len ? sockets : tuners);
}

gboolean
gst_cam_analog_is_decoder (GstCamSys *sys, const gchar *path)
{
  g_autoptr (GstCamFile) file = gst_cam_file_open (sys, path, NULL);
  g_autoptr (GArray) inputs = file ? list_inputs (file) : NULL;

  return inputs && inputs->len > 0;
}

static GstCamTvStandard
to_standard (v4l2_std_id systems)
{
  if (!(systems & V4L2_STD_525_60) == !(systems & V4L2_STD_625_50))
    return GST_CAM_TV_UNKNOWN;
  return systems & V4L2_STD_525_60 ? GST_CAM_TV_NTSC : GST_CAM_TV_PAL;
}

static gboolean
analog_get_signal (GstCamDecoder *decoder,
    GstCamTvSignal signals[GST_CAM_TV_INPUTS], GError **error)
{
  Analog *self = (Analog *) decoder;
  GstCamFile *file = self->file;
  GstCamTvSignal *signal =
      &signals[gst_cam_tv_layout_first_input (&decoder->layout)];
  struct v4l2_input input = { .index = self->input.index };
  v4l2_std_id systems = V4L2_STD_ALL;
  int code;

  /* A sub-device has no call for the status. */
  if (!self->receiver.route &&
      !gst_cam_file_ioctl (file, VIDIOC_ENUMINPUT, &input, error))
    return FALSE;

  *signal = (GstCamTvSignal){ .lock = GST_CAM_TV_UNLOCKED };
  if (input.status & STATUS_NO_SIGNAL)
    return TRUE;

  code = gst_cam_file_try (file, VIDIOC_QUERYSTD, &systems);
  if (code == ENODEV)
    return gst_cam_file_check (file, "VIDIOC_QUERYSTD", code, error);

  if (code == 0 && systems != V4L2_STD_UNKNOWN) {
    self->detected = systems;
    *signal = (GstCamTvSignal){ GST_CAM_TV_LOCKED, to_standard (systems) };
  } else if (code != 0 && code != ENOLINK && code != ENOLCK &&
      !(input.status & STATUS_NO_LOCK)) {
    /* The driver cannot detect, or not while it streams. A clear status proves
     * nothing: some never fill it in. */
    signal->lock = GST_CAM_TV_LOCK_UNKNOWN;
  }
  return TRUE;
}

static const gchar *
name_system (v4l2_std_id systems)
{
  static const struct
  {
    v4l2_std_id systems;
    const gchar *name;
  } names[] = {
    { V4L2_STD_NTSC, "NTSC" },
    { V4L2_STD_PAL, "PAL" },
    { V4L2_STD_SECAM, "SECAM" },
    { V4L2_STD_PAL_60, "PAL-60" },
    { V4L2_STD_PAL_M, "PAL-M" },
    { V4L2_STD_PAL_N | V4L2_STD_PAL_Nc, "PAL-N" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    if (systems & names[i].systems)
      return names[i].name;
  }
  return "NTSC-4.43";
}

/* Of the systems with the standard's geometry: the detected one, and where that
 * leaves a choice, the one that is set already or else the usual one. */
static gboolean
set_standard (Analog *self, GError **error)
{
  gboolean pal = self->decoder.standard == GST_CAM_TV_PAL;
  GstCamFile *file = self->file;
  v4l2_std_id wanted = pal ? V4L2_STD_625_50 : V4L2_STD_525_60;
  v4l2_std_id usual = pal ? V4L2_STD_PAL : V4L2_STD_NTSC_M;
  v4l2_std_id current = 0, chosen;
  int code = EINVAL;

  if (wanted & self->detected)
    wanted &= self->detected;
  chosen = self->input.std ? wanted & self->input.std : wanted;

  gst_cam_file_try (file, VIDIOC_G_STD, &current);
  if (current && (current & chosen) == current)
    chosen = current;
  else if (chosen & usual)
    chosen &= usual;

  if (chosen)
    code = gst_cam_file_try (file, VIDIOC_S_STD, &chosen);
  if (code == EINVAL)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s cannot decode %s.\n`v4l2-ctl --list-standards` shows what it can.",
        self->decoder.camera.label, name_system (wanted));
  return gst_cam_file_check (file, "VIDIOC_S_STD", code, error);
}

/* The picture stays 4:3, however many samples it has. */
static gboolean
resize (GstCamMode *mode, guint width, guint height)
{
  gint n = (gint) (mode->pixel_width * mode->width.max),
       d = (gint) (mode->pixel_height * mode->height.max);

  if (!gst_cam_range_init (&mode->width, width, width, 1) ||
      !gst_cam_range_init (&mode->height, height, height, 1))
    return FALSE;
  gst_util_fraction_multiply (n, d, (gint) height, (gint) width, &n, &d);
  mode->pixel_width = (guint) n;
  mode->pixel_height = (guint) d;
  return TRUE;
}

/* Some boards have fewer than 720 samples a line. What a driver makes of a size
 * depends on the standard that is set. */
static void
list_node_modes (Analog *self, GArray *modes)
{
  GstCamNode *node = self->receiver.node;
  g_autoptr (GPtrArray) formats = gst_cam_platform_list_formats (node, 0);
  v4l2_std_id current = 0;
  gboolean is_set;

  gst_cam_file_try (self->file, VIDIOC_G_STD, &current);
  is_set = to_standard (current) == self->decoder.standard ||
      set_standard (self, NULL);
  for (guint i = 0; i < formats->len; i++) {
    GstCamMode mode = gst_cam_decoder_mode (&self->decoder, formats->pdata[i]);
    guint width = mode.width.max, height = mode.height.max;

    if (!is_set ||
        gst_cam_node_try_format (node, mode.format, &width, &height) ||
        resize (&mode, width, height))
      g_array_append_val (modes, mode);
  }
}

/* Sets the standard and the route, and makes @mode that of the node. Chips that
 * can deinterlace are asked to. Fields that come one by one are woven by the
 * receiver if it can; else each is a picture of its own. */
static gboolean
set_route (Analog *self, GstCamMode *mode, struct v4l2_mbus_framefmt *bus,
    GstDebugLevel level, GError **error)
{
  GstCamNode *node = self->receiver.node;
  const GstCamGraphLink *first = self->receiver.route->links->pdata[0];
  struct v4l2_subdev_format sent = { V4L2_SUBDEV_FORMAT_ACTIVE,
    .pad = first->source_pad };
  GstCamRate rate;
  gboolean apart, woven;

  if (!set_standard (self, error) ||
      !gst_cam_file_ioctl (self->file, VIDIOC_SUBDEV_G_FMT, &sent, error))
    return FALSE;
  sent.format.field = V4L2_FIELD_NONE;
  /* The height follows the field, in the ADV7282's driver only after the call.
   */
  if (!gst_cam_file_ioctl (self->file, VIDIOC_SUBDEV_S_FMT, &sent, error) ||
      !gst_cam_file_ioctl (self->file, VIDIOC_SUBDEV_G_FMT, &sent, error))
    return FALSE;
  *bus = sent.format;
  if (!gst_cam_route_propagate (self->receiver.route, bus, level, error))
    return FALSE;

  apart = sent.format.field == V4L2_FIELD_ALTERNATE;
  woven = apart && bus->field == V4L2_FIELD_ALTERNATE &&
      gst_cam_storage_weaves (node);
  node->field = woven ? V4L2_FIELD_INTERLACED : bus->field;
  rate = gst_cam_subdev_get_rate (self->file, sent.pad);

  *mode = gst_cam_decoder_mode (&self->decoder, NULL);
  mode->sensor_code = sent.format.code;
  if (apart && !woven)
    mode->max_rate.n *= 2;
  else if (sent.format.field == V4L2_FIELD_NONE && rate.n)
    mode->max_rate = rate;
  mode->min_rate = mode->max_rate;
  GST_CAM_DEBUG (GRAPH, "%s sends %s", self->decoder.camera.label,
      woven       ? "fields, which the receiver weaves"
          : apart ? "fields"
                  : "frames");

  return resize (mode, bus->width,
             MIN (bus->height, GST_CAM_MAX_SIZE) * (woven ? 2 : 1)) ||
      gst_cam_fail (error, GST_CAM_ERROR_FORMAT, "%s reports a size of %ux%u.",
          self->decoder.camera.label, bus->width, bus->height);
}

/* Only YUV; and only NV12 if there is that. */
static gboolean
analog_list_modes (GstCamCamera *camera, GArray *modes, GError **error)
{
  Analog *self = (Analog *) camera;
  g_autoptr (GArray) all = g_array_new (FALSE, TRUE, sizeof (GstCamMode));
  struct v4l2_mbus_framefmt bus;
  GstCamMode mode;

  if (!self->receiver.route)
    list_node_modes (self, all);
  else if (set_route (self, &mode, &bus, GST_LEVEL_DEBUG, error))
    gst_cam_storage_add_modes (self->receiver.node, bus.code, mode, all);
  else
    return FALSE;

  for (guint i = 0; i < all->len; i++) {
    GstVideoFormat format;

    mode = g_array_index (all, GstCamMode, i);
    format = mode.format->video_format;
    if (format == GST_VIDEO_FORMAT_NV12)
      g_array_set_size (modes, 0);
    if (format != GST_VIDEO_FORMAT_UNKNOWN &&
        GST_VIDEO_FORMAT_INFO_IS_YUV (gst_video_format_get_info (format)))
      g_array_append_val (modes, mode);
    if (format == GST_VIDEO_FORMAT_NV12)
      break;
  }
  return TRUE;
}

/* Adds what the driver leaves open to what it says. */
static gboolean
complete_format (Analog *self, GstCamNodeFormat *format, GError **error)
{
  GstCamNodeFormat usual;

  gst_cam_decoder_describe (&self->decoder, &usual);
  if (format->colorimetry.matrix == GST_VIDEO_COLOR_MATRIX_UNKNOWN)
    format->colorimetry = usual.colorimetry;

  switch (format->field) {
    case V4L2_FIELD_ANY:
    case V4L2_FIELD_INTERLACED:
      format->field = usual.field;
      return TRUE;
    case V4L2_FIELD_NONE:
    case V4L2_FIELD_INTERLACED_TB:
    case V4L2_FIELD_INTERLACED_BT:
      return TRUE;
    default:
      return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
          "%s delivers its fields apart, not woven into frames.\nv4l2src can "
          "capture those.",
          self->decoder.camera.label);
  }
}

static gboolean
analog_configure (
    GstCamCamera *camera, GstCamCaptureConfig *config, GError **error)
{
  Analog *self = (Analog *) camera;
  GstCamStream *stream = &config->streams[0];
  struct v4l2_mbus_framefmt bus;
  GstCamMode mode;
  gint32 needed = 0;

  config->rate = stream->mode.max_rate;
  if (!(self->receiver.route
              ? set_route (self, &mode, &bus, GST_LEVEL_INFO, error)
              : set_standard (self, error)) ||
      !gst_cam_storage_configure (self->receiver.node, stream, error))
    return FALSE;

  /* Two fields share a sequence number. */
  if (self->receiver.route && stream->format.field == V4L2_FIELD_ALTERNATE) {
    stream->format.field = V4L2_FIELD_NONE;
    stream->quirks = GST_CAM_QUIRK_BAD_SEQUENCE;
  }

  gst_cam_v4l2_control_get (
      self->receiver.node->file, V4L2_CID_MIN_BUFFERS_FOR_CAPTURE, &needed);
  stream->min_queued = (guint) CLAMP (needed, 0, VIDEO_MAX_FRAME / 2);
  return complete_format (self, &stream->format, error);
}

static gboolean
analog_set_picture (GstCamDecoder *decoder,
    const gdouble values[GST_CAM_TV_N_CONTROLS], GError **error)
{
  Analog *self = (Analog *) decoder;

  return gst_cam_picture_set (self->file, self->controls, NULL, values, error);
}

static void
analog_close (GstCamCamera *camera)
{
  gst_cam_receiver_clear (&((Analog *) camera)->receiver);
}

static const GstCamCameraOps camera_ops = {
  .list_modes = analog_list_modes,
  .configure = analog_configure,
  .close = analog_close,
};

static const GstCamDecoderOps decoder_ops = {
  .get_signal = analog_get_signal,
  .set_picture = analog_set_picture,
};

/* V4L2 has nothing but the name to tell. */
static gboolean
is_component (const struct v4l2_input *input)
{
  g_autofree gchar *name = gst_cam_dup_name (input->name);

  return g_regex_match_simple (
      "component|ypbpr|yprpb", name, G_REGEX_CASELESS, 0);
}

static gboolean
select_input (Analog *self, guint number, GError **error)
{
  const GstCamTvLayout *layout = &self->decoder.layout;
  const gchar *label = self->decoder.camera.label;
  g_autoptr (GArray) inputs = list_inputs (self->file);
  int index;

  if (layout->across * layout->down > 1)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s cannot do layout=%ux%u: it captures one input at a time.\nUse "
        "layout=1x1; channel-map=0,1 picks the second input.",
        label, layout->across, layout->down);

  /* A sub-device has no call to choose an input. */
  if (self->receiver.route)
    g_array_append_vals (inputs, &self->input, 1);

  if (layout->interface == GST_CAM_TV_YPBPR) {
    for (guint i = inputs->len; i-- > 0;) {
      if (!is_component (&g_array_index (inputs, struct v4l2_input, i)))
        g_array_remove_index (inputs, i);
    }
    if (inputs->len == 0)
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "%s cannot do interface=ypbpr: it has no component input.", label);
  }
  if (number >= inputs->len)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s cannot follow this channel-map: it has only %u of the %u analogue "
        "inputs that this needs.\nIf the others have nodes of their own, name "
        "one in `device`.",
        label, inputs->len, number + 1);

  self->input = g_array_index (inputs, struct v4l2_input, number);
  index = (int) self->input.index;
  return self->receiver.route ||
      gst_cam_file_ioctl (self->file, VIDIOC_S_INPUT, &index, error);
}

static void
find_controls (Analog *self)
{
  static const guint32 ids[GST_CAM_TV_N_CONTROLS] = {
    [GST_CAM_TV_BRIGHTNESS] = V4L2_CID_BRIGHTNESS,
    [GST_CAM_TV_CONTRAST] = V4L2_CID_CONTRAST,
    [GST_CAM_TV_SATURATION] = V4L2_CID_SATURATION,
    [GST_CAM_TV_HUE] = V4L2_CID_HUE,
  };

  for (guint i = 0; i < GST_CAM_TV_N_CONTROLS; i++) {
    if (gst_cam_v4l2_control_query (self->file, ids[i], &self->controls[i]) &&
        self->controls[i].writable)
      self->decoder.controls |= 1U << i;
  }
}

/* sun8i-tvd has a node for each decoder, whose card is "tvd" and its number. */
static gchar *
find_own_node (GstCamSys *sys, const GstCamLocation *location, guint input)
{
  g_auto (GStrv) nodes =
      gst_cam_sys_list_numbered (sys, "/sys/class/video4linux", "video");
  g_autofree gchar *wanted = g_strdup_printf ("tvd%u", input);

  if (input == 0 || !g_regex_match_simple ("^tvd[0-3]$", location->name, 0, 0))
    return NULL;
  for (guint i = 0; nodes[i]; i++) {
    g_autofree gchar *attribute = g_strconcat (nodes[i], "/name", NULL);
    g_autofree gchar *name = gst_cam_sys_read_text (sys, attribute);

    if (g_strcmp0 (name, wanted) == 0)
      return g_strconcat ("/dev", strrchr (nodes[i], '/'), NULL);
  }
  return NULL;
}

GstCamCamera *
gst_cam_analog_open (GstCamSys *sys, const GstCamLocation *location,
    const GstCamTvLayout *layout, GError **error)
{
  guint input = gst_cam_tv_layout_first_input (layout);
  g_autofree gchar *own = find_own_node (sys, location, input);
  g_autofree gchar *label = own
      ? g_strdup_printf ("tvd%u (%s)", input, own)
      : g_strdup_printf ("%s (%s)", location->name, location->video_path);
  g_autoptr (GstCamCamera) camera = gst_cam_decoder_new (
      sizeof (Analog), &camera_ops, &decoder_ops, sys, label, layout);
  Analog *self = (Analog *) camera;
  GstCamLocation place = *location;

  place.video_path = own ? own : location->video_path;
  if (!gst_cam_receiver_claim (&self->receiver, camera, &place, error))
    return NULL;

  self->file = camera->control_files->pdata[0];
  self->receiver.node->field = V4L2_FIELD_INTERLACED;
  find_controls (self);
  return select_input (self, own ? 0 : input, error) ? g_steal_pointer (&camera)
                                                     : NULL;
}
