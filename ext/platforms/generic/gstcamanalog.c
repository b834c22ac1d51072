/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/generic/gstcamanalog.h"

#include <errno.h>

#include "ext/platforms/common/gstcamtvcontrols.h"

/* Some drivers never end an enumeration. */
#define MAX_INPUTS 32

#define STATUS_NO_SIGNAL (V4L2_IN_ST_NO_POWER | V4L2_IN_ST_NO_SIGNAL)
#define STATUS_NO_LOCK (V4L2_IN_ST_NO_H_LOCK | V4L2_IN_ST_NO_SYNC)

typedef struct
{
  GstCamDecoder decoder;
  GstCamNode *node;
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
  GstCamFile *file = self->node->file;
  GstCamTvSignal *signal =
      &signals[gst_cam_tv_layout_first_input (&decoder->layout)];
  struct v4l2_input input = { .index = self->input.index };
  v4l2_std_id systems = V4L2_STD_ALL;
  int code;

  if (!gst_cam_file_ioctl (file, VIDIOC_ENUMINPUT, &input, error))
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

static gboolean
analog_list_modes (
    GstCamCamera *camera, GArray *modes, G_GNUC_UNUSED GError **error)
{
  Analog *self = (Analog *) camera;
  g_autoptr (GPtrArray) formats = gst_cam_platform_list_formats (self->node, 0);

  for (guint i = 0; i < formats->len; i++) {
    const GstCamFormat *format = formats->pdata[i];
    GstCamMode mode = gst_cam_decoder_mode (&self->decoder, format);

    if (format->video_format == GST_VIDEO_FORMAT_UNKNOWN ||
        !GST_VIDEO_FORMAT_INFO_IS_YUV (
            gst_video_format_get_info (format->video_format)))
      continue;
    if (format->video_format == GST_VIDEO_FORMAT_NV12) {
      g_array_set_size (modes, 0);
      g_array_append_val (modes, mode);
      break;
    }
    g_array_append_val (modes, mode);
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
  GstCamFile *file = self->node->file;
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
  gint32 needed = 0;

  stream->node = self->node;
  config->rate = stream->mode.max_rate;
  if (!set_standard (self, error) ||
      !gst_cam_node_set_format (self->node, stream->mode.format, stream->width,
          stream->height, &stream->format, error))
    return FALSE;

  gst_cam_v4l2_control_get (
      self->node->file, V4L2_CID_MIN_BUFFERS_FOR_CAPTURE, &needed);
  stream->min_queued = (guint) CLAMP (needed, 0, VIDEO_MAX_FRAME / 2);
  return complete_format (self, &stream->format, error);
}

static gboolean
analog_set_picture (GstCamDecoder *decoder,
    const gdouble values[GST_CAM_TV_N_CONTROLS], GError **error)
{
  Analog *self = (Analog *) decoder;

  return gst_cam_picture_set (
      self->node->file, self->controls, NULL, values, error);
}

static void
analog_close (GstCamCamera *camera)
{
  g_clear_pointer (&((Analog *) camera)->node, gst_cam_node_free);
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
  g_autoptr (GArray) inputs = list_inputs (self->node->file);
  int index;

  if (layout->across * layout->down > 1)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s cannot do layout=%ux%u: it captures one input at a time.\nUse "
        "layout=1x1; channel-map=0,1 picks the second input.",
        label, layout->across, layout->down);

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
  return gst_cam_file_ioctl (self->node->file, VIDIOC_S_INPUT, &index, error);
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
    if (gst_cam_v4l2_control_query (
            self->node->file, ids[i], &self->controls[i]) &&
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

  self->node = gst_cam_node_open (sys, own ? own : location->video_path, error);
  if (!self->node || !gst_cam_node_claim (self->node, error) ||
      !select_input (self, own ? 0 : input, error))
    return NULL;

  self->node->field = V4L2_FIELD_INTERLACED;
  find_controls (self);
  g_ptr_array_add (camera->control_files, gst_cam_file_ref (self->node->file));
  return g_steal_pointer (&camera);
}
