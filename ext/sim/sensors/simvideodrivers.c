/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chips that take video from a cable, as Linux 6.12 drives them: the ADV7180
 * and its deinterlacing kin for analogue TV, and the TC358743 for HDMI. */

#include <string.h>

#include "ext/sim/sensors/simsensors.h"
#include "ext/sim/simsubdev.h"

#define EDID_BLOCK 128U
/* From the hot-plug signal to a picture. */
#define HDMI_LOCK_NS (600 * SIM_MS)

typedef struct
{
  gboolean deinterlaces;
  v4l2_std_id standard;
} Decoder;

typedef struct
{
  struct v4l2_dv_timings timings;
  guint8 edid[2 * EDID_BLOCK];
  guint n_blocks;
  gint64 edid_ns;
  /* The width of the signal that the subscriber last heard of. */
  gboolean subscribed;
  guint announced;
} Bridge;

static gboolean
option_is (const SimHandle *handle, const gchar *key, const gchar *value)
{
  return g_str_equal (
      sim_options_text (handle->options, key, handle->frame), value);
}

static void
decoder_sample (gpointer data, SimShot *shot)
{
  SimEntity *self = data;
  const SimHandle *handle = self->camera->handle;
  gboolean pal = !(((Decoder *) self->data)->standard & V4L2_STD_525_60);

  sim_shot_set_automatic (
      shot, 720, pal ? 576 : 480, pal ? 50 : 60000 / 1001.0);
  shot->silent = option_is (handle, "signal", "0") ||
      pal != option_is (handle, "standard", "pal");
}

static guint32
decoder_code (
    G_GNUC_UNUSED SimEntity *self, G_GNUC_UNUSED guint pad, guint index)
{
  return index == 0 ? MEDIA_BUS_FMT_UYVY8_2X8 : 0;
}

static void
decoder_try_format (
    SimEntity *self, guint pad, struct v4l2_mbus_framefmt *format)
{
  const Decoder *chip = self->data;

  if (format->field != V4L2_FIELD_NONE || !chip->deinterlaces)
    format->field = V4L2_FIELD_ALTERNATE;
  format->code = decoder_code (self, pad, 0);
  format->colorspace = V4L2_COLORSPACE_SMPTE170M;
  format->width = 720;
  format->height = (chip->standard & V4L2_STD_525_60 ? 480 : 576) /
      (format->field == V4L2_FIELD_ALTERNATE ? 2 : 1);
}

static int
decoder_ioctl (SimEntity *self, SimFile *file, guint32 request, void *arg)
{
  Decoder *chip = self->data;
  v4l2_std_id *standard = arg;

  switch (request) {
    case VIDIOC_SUBDEV_G_STD:
      *standard = chip->standard;
      return 0;
    case VIDIOC_SUBDEV_S_STD:
      chip->standard = *standard;
      decoder_try_format (self, 0, self->formats);
      return 0;
    case VIDIOC_SUBDEV_QUERYSTD:
      *standard = option_is (file->handle, "signal", "0") ? V4L2_STD_UNKNOWN
          : option_is (file->handle, "standard", "pal")   ? V4L2_STD_PAL
                                                          : V4L2_STD_NTSC;
      return self->n_streams ? -EBUSY : 0;
    case VIDIOC_SUBDEV_G_FRAME_INTERVAL:
      ((struct v4l2_subdev_frame_interval *) arg)->interval =
          chip->standard & V4L2_STD_525_60 ? (struct v4l2_fract){ 1001, 30000 }
                                           : (struct v4l2_fract){ 1, 25 };
      if (self->formats[0].field == V4L2_FIELD_NONE)
        ((struct v4l2_subdev_frame_interval *) arg)->interval.denominator *= 2;
      return 0;
    default:
      return -ENOTTY;
  }
}

SimEntity *
sim_adv7180_driver_new (SimMedia *media, gboolean deinterlaces)
{
  static const SimSensorOps sensor_ops = { decoder_sample, 1, 1, 1, 0 };
  static const SimEntityOps ops = {
    .ioctl = decoder_ioctl,
    .code = decoder_code,
    .try_format = decoder_try_format,
    .set_stream = sim_subdev_run_camera,
  };
  static const SimControl controls[] = {
    SIM_CONTROL (BRIGHTNESS, "Brightness", INTEGER, -128, 127, 0),
    SIM_CONTROL (CONTRAST, "Contrast", INTEGER, 0, 255, 128),
  };
  SimEntity *self = sim_media_add_entity (
      media, "adv7180 10-0021", MEDIA_ENT_F_ATV_DECODER, 0, 1);
  SimBoard *board = sim_entity_board (self);
  Decoder *chip = sim_board_alloc (board, sizeof (Decoder));

  *chip = (Decoder){ deinterlaces, V4L2_STD_NTSC };
  self->has_fields = TRUE;
  self->camera = sim_camera_new (board, &sensor_ops, self);
  self->controls =
      sim_controls_new (board, controls, G_N_ELEMENTS (controls), NULL, NULL);
  sim_subdev_register (self, &ops, chip);
  decoder_try_format (self, 0, self->formats);
  return self;
}

static gboolean
is_valid_edid (const Bridge *chip)
{
  guint8 sum = 0;

  for (guint i = 0; i < chip->n_blocks * EDID_BLOCK; i++) {
    sum += chip->edid[i];
    if (i % EDID_BLOCK == EDID_BLOCK - 1 && sum != 0)
      return FALSE;
  }
  return chip->n_blocks == chip->edid[126] + 1U &&
      memcmp (chip->edid, "\0\xff\xff\xff\xff\xff\xff", 8) == 0;
}

/* A source sends nothing until it has read an EDID. The width is 0 then. */
static struct v4l2_dv_timings
detect (const Bridge *chip, const SimHandle *handle)
{
  struct v4l2_dv_timings timings = { .type = V4L2_DV_BT_656_1120 };

  if (option_is (handle, "signal", "0") || !is_valid_edid (chip) ||
      sim_board_age (handle->board) < chip->edid_ns + HDMI_LOCK_NS)
    return timings;

  if (option_is (handle, "timings", "720p50"))
    timings.bt = (struct v4l2_bt_timings){ 1280, 720, .pixelclock = 74250000,
      .hsync = 700, .vsync = 30 };
  else
    timings.bt = (struct v4l2_bt_timings){ 640, 480, .pixelclock = 25200000,
      .hsync = 160, .vsync = 45 };
  return timings;
}

static void
bridge_sample (gpointer data, SimShot *shot)
{
  SimEntity *self = data;
  const Bridge *chip = self->data;
  guint width = chip->timings.bt.width;

  sim_shot_set_automatic (
      shot, width, chip->timings.bt.height, width == 1280 ? 50 : 60);
  shot->silent = detect (chip, self->camera->handle).bt.width != width;
}

static guint32
bridge_code (
    G_GNUC_UNUSED SimEntity *self, G_GNUC_UNUSED guint pad, guint index)
{
  static const guint32 codes[] = { MEDIA_BUS_FMT_RGB888_1X24,
    MEDIA_BUS_FMT_UYVY8_1X16 };

  return index < G_N_ELEMENTS (codes) ? codes[index] : 0;
}

static void
bridge_try_format (
    SimEntity *self, guint pad, struct v4l2_mbus_framefmt *format)
{
  const Bridge *chip = self->data;

  format->code =
      bridge_code (self, pad, format->code == MEDIA_BUS_FMT_UYVY8_1X16);
  format->width = chip->timings.bt.width;
  format->height = chip->timings.bt.height;
}

static int
access_edid (Bridge *chip, const SimFile *file, gboolean set,
    struct v4l2_subdev_edid *edid)
{
  if (edid->pad || edid->start_block)
    return -EINVAL;
  if (set && edid->blocks > 2)
    return -E2BIG;

  if (set) {
    chip->n_blocks = edid->blocks;
    chip->edid_ns = sim_board_age (file->handle->board);
    if (edid->blocks)
      memcpy (chip->edid, edid->edid, (gsize) edid->blocks * EDID_BLOCK);
  } else if (edid->blocks) {
    edid->blocks = MIN (edid->blocks, chip->n_blocks);
    memcpy (edid->edid, chip->edid, (gsize) edid->blocks * EDID_BLOCK);
    return chip->n_blocks ? 0 : -ENODATA;
  }
  edid->blocks = chip->n_blocks;
  return 0;
}

static int
bridge_ioctl (SimEntity *self, SimFile *file, guint32 request, void *arg)
{
  Bridge *chip = self->data;
  struct v4l2_dv_timings signal = detect (chip, file->handle), *timings = arg;

  switch (request) {
    case VIDIOC_SUBDEV_DV_TIMINGS_CAP:
      *(struct v4l2_dv_timings_cap *) arg = (struct v4l2_dv_timings_cap){
        .type = V4L2_DV_BT_656_1120,
        .bt = { 640, 1920, 350, 1200, 13000000, 165000000,
            .capabilities = V4L2_DV_BT_CAP_PROGRESSIVE },
      };
      return 0;
    case VIDIOC_SUBDEV_G_EDID:
    case VIDIOC_SUBDEV_S_EDID:
      return access_edid (chip, file, request == VIDIOC_SUBDEV_S_EDID, arg);
    case VIDIOC_SUBDEV_QUERY_DV_TIMINGS:
      *timings = signal;
      return signal.bt.width ? 0 : -ENOLINK;
    case VIDIOC_SUBDEV_G_DV_TIMINGS:
      *timings = chip->timings;
      return 0;
    case VIDIOC_SUBDEV_S_DV_TIMINGS:
      if (timings->bt.width < 640 || timings->bt.width > 1920 ||
          timings->bt.height < 350 || timings->bt.height > 1200)
        return -ERANGE;
      chip->timings = *timings;
      bridge_try_format (self, 0, self->formats);
      return 0;
    case VIDIOC_SUBSCRIBE_EVENT:
      chip->subscribed = TRUE;
      chip->announced = signal.bt.width;
      return 0;
    case VIDIOC_DQEVENT:
      if (!chip->subscribed || chip->announced == signal.bt.width)
        return -ENOENT;
      chip->announced = signal.bt.width;
      *(struct v4l2_event *) arg =
          (struct v4l2_event){ .type = V4L2_EVENT_SOURCE_CHANGE };
      return 0;
    default:
      return -ENOTTY;
  }
}

SimEntity *
sim_tc358743_driver_new (SimMedia *media)
{
  static const SimSensorOps sensor_ops = { bridge_sample, 1, 1, 1, 0 };
  static const SimEntityOps ops = {
    .ioctl = bridge_ioctl,
    .code = bridge_code,
    .try_format = bridge_try_format,
    .set_stream = sim_subdev_run_camera,
  };
  SimEntity *self = sim_media_add_entity (
      media, "tc358743 10-000f", MEDIA_ENT_F_VID_IF_BRIDGE, 0, 1);
  SimBoard *board = sim_entity_board (self);
  Bridge *chip = sim_board_alloc (board, sizeof (Bridge));

  chip->timings.bt = (struct v4l2_bt_timings){ 640, 480, .pixelclock = 25175000,
    .hsync = 160, .vsync = 45 };
  self->camera = sim_camera_new (board, &sensor_ops, self);
  sim_subdev_register (self, &ops, chip);
  sim_subdev_set_format (self, 0, 0, 0, 0);
  return self;
}
