/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-tvd/gstcamtvdlegacy.h"

#include <math.h>

#include "ext/io/gstcamlog.h"
#include "ext/platforms/common/gstcamtvcontrols.h"
#include "ext/platforms/sunxi-tvd/gstcamtvdbase.h"

/* V4L2_BUF_TYPE_PRIVATE, which newer headers deprecate. */
#define TYPE_PRIVATE 0x80
/* The status is not valid any sooner after a private S_FMT. */
#define SETTLE_US 100000

/* Places in the private format's raw_data. */
enum
{
  RAW_INTERFACE = 0,
  RAW_SYSTEM = 1,
  RAW_ROW = 8,
  RAW_COLUMN = 9,
  RAW_CELLS = 10,
  RAW_STATUS = 16,
};

#define STATUS_SIGNAL (1U << 0)
#define STATUS_625_LINES (1U << 4)
#define PARM_COLOR_SET 1

typedef struct
{
  const gchar *name;
  gboolean private_format;
  /* `row` counts the pictures down, and `column` those across. */
  gboolean swapped;
  gboolean colour;
} Generation;

static const Generation original = { "A10/A20", .private_format = TRUE };
static const Generation a20 = { "A20", .private_format = TRUE, .colour = TRUE };
static const Generation rework = { "videobuf2 on 3.4", .private_format = TRUE,
  .swapped = TRUE, .colour = TRUE };
static const Generation ported = { .name = "videobuf2 on 5.x" };

typedef struct
{
  GstCamTvdBase base;
  const Generation *generation;
  /* What the private format was last set to. */
  GstCamTvStandard programmed;
} Legacy;

/* None of these calls changes anything or needs a format to be set. */
static const Generation *
identify (GstCamFile *file)
{
  struct v4l2_input input = { 0 };
  struct v4l2_fmtdesc desc = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
  struct v4l2_format format = { .type = TYPE_PRIVATE };

  if (gst_cam_file_try (file, VIDIOC_ENUMINPUT, &input) == 0 && input.name[0])
    return gst_cam_file_try (file, VIDIOC_G_FMT, &format) == 0 ? &rework
                                                               : &ported;
  if (gst_cam_file_try (file, VIDIOC_ENUM_FMT, &desc) == 0 && desc.pixelformat)
    return &a20;
  return &original;
}

static gboolean
set_private_format (Legacy *self, GError **error)
{
  const GstCamDecoder *decoder = &self->base.decoder;
  const GstCamTvLayout *layout = &decoder->layout;
  gboolean swapped = self->generation->swapped;
  GstCamFile *file = self->base.node->file;
  struct v4l2_format format = { .type = TYPE_PRIVATE };
  guint8 *raw = format.fmt.raw_data;

  raw[RAW_INTERFACE] = layout->interface == GST_CAM_TV_YPBPR;
  raw[RAW_SYSTEM] = decoder->standard == GST_CAM_TV_PAL;
  raw[swapped ? RAW_COLUMN : RAW_ROW] = (guint8) layout->across;
  raw[swapped ? RAW_ROW : RAW_COLUMN] = (guint8) layout->down;
  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++)
    raw[RAW_CELLS + i] = (guint8) layout->cells[i];
  if (!gst_cam_file_ioctl (file, VIDIOC_S_FMT, &format, error))
    return FALSE;

  GST_CAM_INFO (GRAPH, "%s (%s driver) decodes %ux%u pictures as %s",
      file->path, self->generation->name, layout->across, layout->down,
      raw[RAW_SYSTEM] ? "PAL" : "NTSC");
  self->programmed = decoder->standard;
  file->sys->sleep_us (file->sys, SETTLE_US);
  return TRUE;
}

static gboolean
legacy_get_signal (GstCamDecoder *decoder,
    GstCamTvSignal signals[GST_CAM_TV_INPUTS], GError **error)
{
  Legacy *self = (Legacy *) decoder;
  struct v4l2_format format = { .type = TYPE_PRIVATE };

  memset (signals, 0, GST_CAM_TV_INPUTS * sizeof *signals);
  if (!self->generation->private_format)
    return TRUE;

  if ((!self->programmed && !set_private_format (self, error)) ||
      !gst_cam_file_ioctl (self->base.node->file, VIDIOC_G_FMT, &format, error))
    return FALSE;

  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++) {
    guint status = format.fmt.raw_data[RAW_STATUS + i];

    if (!decoder->layout.cells[i])
      continue;
    if (status & STATUS_SIGNAL)
      signals[i] = (GstCamTvSignal){ GST_CAM_TV_LOCKED,
        status & STATUS_625_LINES ? GST_CAM_TV_PAL : GST_CAM_TV_NTSC };
    else
      signals[i].lock = GST_CAM_TV_UNLOCKED;
  }
  return TRUE;
}

/* The private format is not validated, so the size is the only sign of a driver
 * that reads it differently. */
static gboolean
check_size (Legacy *self, const GstCamLayout *wanted, GError **error)
{
  const GstCamDecoder *decoder = &self->base.decoder;
  struct v4l2_format format = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE };
  const struct v4l2_pix_format *pix = &format.fmt.pix;

  if (!gst_cam_file_ioctl (self->base.node->file, VIDIOC_G_FMT, &format, error))
    return FALSE;
  return (pix->width == wanted->width && pix->height == wanted->height) ||
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "%s cannot do layout=%ux%u: its driver makes frames of %ux%u instead "
          "of %ux%u.",
          decoder->camera.label, decoder->layout.across, decoder->layout.down,
          pix->width, pix->height, wanted->width, wanted->height);
}

static gboolean
legacy_configure (
    GstCamCamera *camera, GstCamCaptureConfig *config, GError **error)
{
  Legacy *self = (Legacy *) camera;
  const GstCamLayout *frame = &config->streams[0].format.layout;

  /* The first buffer's address is replaced before the first frame. */
  gst_cam_tvd_base_describe (&self->base, config,
      self->generation == &ported ? GST_CAM_QUIRK_BAD_FLAGS
                                  : GST_CAM_QUIRK_BAD_TIMESTAMP,
      1);
  if (!self->generation->private_format) {
    if (!gst_cam_tvd_base_set_size (
            &self->base, frame->width, frame->height, error))
      return FALSE;
  } else if (self->programmed != self->base.decoder.standard &&
      !set_private_format (self, error)) {
    return FALSE;
  }
  return check_size (self, frame, error);
}

static gboolean
legacy_set_picture (GstCamDecoder *decoder,
    const gdouble values[GST_CAM_TV_N_CONTROLS], GError **error)
{
  Legacy *self = (Legacy *) decoder;
  /* Hue is an angle, taken to wrap around in its byte. */
  const GstCamV4l2Control registers[GST_CAM_TV_N_CONTROLS] = {
    [GST_CAM_TV_BRIGHTNESS] = { .max = 255,
        .step = 1,
        .initial = decoder->standard == GST_CAM_TV_PAL ? 0x24 : 0x20 },
    [GST_CAM_TV_CONTRAST] = { .max = 255, .step = 1, .initial = 0x80 },
    [GST_CAM_TV_SATURATION] = { .max = 255, .step = 1, .initial = 0x80 },
    [GST_CAM_TV_HUE] = { .min = -128, .max = 127, .step = 1 },
  };
  struct v4l2_streamparm parm = { .type = TYPE_PRIVATE };
  gboolean any = FALSE;

  parm.parm.raw_data[0] = PARM_COLOR_SET;
  for (guint i = 0; i < GST_CAM_TV_N_CONTROLS; i++) {
    parm.parm.raw_data[1 + i] =
        (guint8) gst_cam_picture_scale (&registers[i], values[i]);
    any |= !isnan (values[i]);
  }
  return !any || !self->generation->colour ||
      gst_cam_file_ioctl (self->base.node->file, VIDIOC_S_PARM, &parm, error);
}

static const GstCamCameraOps camera_ops = {
  .list_modes = gst_cam_tvd_base_list_modes,
  .configure = legacy_configure,
  .close = gst_cam_tvd_base_close,
};

static const GstCamDecoderOps decoder_ops = {
  .get_signal = legacy_get_signal,
  .set_picture = legacy_set_picture,
};

static gboolean
check_layout (Legacy *self, GError **error)
{
  const GstCamTvLayout *layout = &self->base.decoder.layout;
  const gchar *label = self->base.decoder.camera.label;
  gboolean ypbpr = layout->interface == GST_CAM_TV_YPBPR;

  if (self->generation->private_format)
    return !ypbpr || layout->cells[0] ||
        gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
            "%s takes interface=ypbpr on its first input only; leave "
            "channel-map out.",
            label);

  if (ypbpr)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s cannot do interface=ypbpr: the driver for Linux 5 has no way to "
        "select it.",
        label);
  return (layout->across * layout->down == 1 && layout->cells[0]) ||
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "%s cannot do layout=%ux%u with this channel-map: the driver for "
          "Linux 5 captures its first input only.",
          label, layout->across, layout->down);
}

GstCamCamera *
gst_cam_tvd_legacy_open (GstCamSys *sys, const GstCamLocation *location,
    const GstCamTvLayout *layout, GError **error)
{
  GstCamNode *node = gst_cam_node_open (sys, location->video_path, error);
  g_autoptr (GstCamCamera) camera = node
      ? gst_cam_tvd_base_new (
            sizeof (Legacy), &camera_ops, &decoder_ops, node, layout, error)
      : NULL;
  Legacy *self = (Legacy *) camera;

  if (!camera)
    return NULL;

  self->generation = identify (node->file);
  GST_CAM_INFO (DISCOVER, "%s has the driver \"%s\"", camera->label,
      self->generation->name);
  self->base.decoder.needs_mosaic = TRUE;
  if (self->generation->colour)
    self->base.decoder.controls = (1U << GST_CAM_TV_N_CONTROLS) - 1;
  return check_layout (self, error) ? g_steal_pointer (&camera) : NULL;
}
