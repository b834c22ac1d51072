/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sensor drivers that differ from the IMX219's in what user space has to do.
 * Each has a few of its real modes, and no chip behind it. */

#include <math.h>

#include "ext/sim/sensors/simsensors.h"
#include "ext/sim/simformat.h"
#include "ext/sim/simsubdev.h"

#define MARGIN 4
#define MAX_LENGTH 0xffff
#define EMBEDDED_BYTES 28800
#define EMBEDDED_CODE 0x7002

typedef enum
{
  /* It has a loop of its own, which is on at first. */
  AUTOMATIC = 1 << 0,
  /* A new mode changes the range of HBLANK, and keeps its value if it can. */
  WRITABLE_HBLANK = 1 << 1,
  /* The read-only HBLANK keeps the first mode's value, outside its range. */
  STALE_HBLANK = 1 << 2,
  LISTS_NO_SIZES = 1 << 3,
  EMBEDDED_PAD = 1 << 4,
  /* Any size up to the first mode's, in steps of 4 x 2. */
  ANY_SIZE = 1 << 5,
  /* The exposure is in sixteenths of a line. */
  SIXTEENTHS = 1 << 6,
} Traits;

typedef struct
{
  guint width, height, line_length, frame_lines;
} Mode;

typedef struct
{
  const gchar *key, *entity;
  Traits traits;
  gint64 pixel_rate;
  guint32 codes[5];
  Mode modes[4];
  /* A @unity of 0 stands for steps of 0.3 dB. */
  struct
  {
    gint min, max, step, unity;
  } gain;
} Driver;

#define CODE(name) MEDIA_BUS_FMT_##name

static const Driver drivers[] = {
  { "ar0521", "ar0521 10-0036", ANY_SIZE, 48000000, { CODE (SGRBG8_1X8) },
      { { 2000, 600, 2400, 660 } }, { 0, 63, 1, 0 } },
  { "imx219-rockchip", "m00_b_imx219 10-0010", 0, 182400000,
      { CODE (SRGGB10_1X10) }, { { 640, 480, 3448, 1763 } },
      { 256, 2816, 1, 256 } },
  { "imx290", "imx290 10-001a", WRITABLE_HBLANK, 148500000,
      { CODE (SRGGB10_1X10) },
      { { 1920, 1080, 2200, 1125 }, { 1280, 720, 3300, 750 } },
      { 0, 100, 1, 0 } },
  { "imx708", "imx708", EMBEDDED_PAD, 566400000, { CODE (SRGGB10_1X10) },
      { { 1536, 864, 5216, 904 } }, { 112, 960, 1, 112 } },
  { "ov2640", "ov2640 10-0030", AUTOMATIC | LISTS_NO_SIZES, 0,
      { CODE (YUYV8_2X8), CODE (UYVY8_2X8) },
      { { 800, 600, 0, 0 }, { 640, 480, 0, 0 }, { 352, 288, 0, 0 } }, { 0 } },
  { "ov2685", "ov2685 10-003c", 0, 66000000, { CODE (SBGGR10_1X10) },
      { { 1600, 1200, 1700, 1294 } }, { 0, 2047, 1, 128 } },
  { "ov5640", "ov5640 10-003c", AUTOMATIC, 48000000,
      { CODE (UYVY8_2X8), CODE (YUYV8_2X8), CODE (RGB888_1X24),
          CODE (SBGGR8_1X8) },
      { { 640, 480, 1600, 1000 }, { 1280, 720, 1600, 1000 },
          { 320, 240, 1600, 1000 } },
      { 0, 1023, 1, 16 } },
  { "ov5648", "ov5648 10-0036", SIXTEENTHS, 48000000, { CODE (SBGGR8_1X8) },
      { { 640, 480, 1600, 1000 } }, { 16, 1023, 16, 16 } },
  { "ov64a40", "ov64a40 10-0036", STALE_HBLANK, 300000000,
      { CODE (SBGGR10_1X10) },
      { { 2312, 1736, 9352, 2000 }, { 1920, 1080, 3520, 1400 } },
      { 128, 2047, 1, 128 } },
  { "ov7670", "ov7670 10-0021", AUTOMATIC, 24000000,
      { CODE (YUYV8_2X8), CODE (SBGGR8_1X8) }, { { 640, 480, 1568, 510 } },
      { 0, 255, 1, 16 } },
  { "ov8865", "ov8865 10-0036", 0, 72000000, { CODE (SBGGR10_1X10) },
      { { 800, 600, 1250, 640 } }, { 128, 2048, 128, 128 } },
};

static const Driver *
driver_of (const SimEntity *self)
{
  return self->data;
}

static const Mode *
nearest_mode (const Driver *driver, const struct v4l2_mbus_framefmt *format)
{
  const Mode *best = driver->modes;

  for (const Mode *mode = best; mode->width; mode++) {
    if (sim_size_distance (mode->width, mode->height, format->width,
            format->height) < sim_size_distance (best->width, best->height,
                                  format->width, format->height))
      best = mode;
  }
  return best;
}

static gboolean
is_raw (guint32 code)
{
  return code >= CODE (SBGGR8_1X8);
}

static void
sample (gpointer data, SimShot *shot)
{
  SimEntity *self = data;
  const Driver *driver = driver_of (self);
  const struct v4l2_mbus_framefmt *format = &self->formats[0];
  SimControls *values = self->controls;
  gdouble code = (gdouble) sim_controls_get (values, V4L2_CID_ANALOGUE_GAIN);

  if (is_raw (format->code))
    sim_view_fit (&shot->view, format->width, format->height);
  else
    sim_shot_set_automatic (shot, format->width, format->height, 30);
  shot->view.hflip = sim_controls_get (values, V4L2_CID_HFLIP) != 0;
  shot->view.vflip = sim_controls_get (values, V4L2_CID_VFLIP) != 0;
  if (!driver->pixel_rate)
    return;

  shot->red_position = format->code == CODE (SRGGB10_1X10) ? 0
      : format->code == CODE (SGRBG8_1X8)                  ? 1
                                                           : 3;
  shot->line_ns = 1e9 / (gdouble) driver->pixel_rate *
      (gdouble) (format->width +
          MIN (sim_controls_get (values, V4L2_CID_HBLANK),
              sim_controls_find (values, V4L2_CID_HBLANK)->max));
  shot->frame_lines =
      format->height + (guint) sim_controls_get (values, V4L2_CID_VBLANK);
  shot->isp.auto_exposure = driver->traits & AUTOMATIC &&
      sim_controls_get (values, V4L2_CID_EXPOSURE_AUTO) == V4L2_EXPOSURE_AUTO;
  shot->exposure_lines = shot->isp.auto_exposure
      ? 8e6 / shot->line_ns
      : (gdouble) sim_controls_get (values, V4L2_CID_EXPOSURE) /
          (driver->traits & SIXTEENTHS ? 16 : 1);
  if (!shot->isp.auto_exposure)
    shot->analog_gain = driver->gain.unity ? MAX (code / driver->gain.unity, 1)
                                           : pow (10, code * 0.3 / 20);
}

static int
apply_control (gpointer data, const SimControl *control)
{
  SimEntity *self = data;

  if (control->id == V4L2_CID_VBLANK &&
      !(driver_of (self)->traits & SIXTEENTHS))
    sim_controls_set_range (self->controls, V4L2_CID_EXPOSURE, 0,
        self->formats[0].height + control->value - MARGIN, 0);
  if (control->id == V4L2_CID_EXPOSURE_AUTO)
    sim_controls_find (self->controls, V4L2_CID_EXPOSURE)->flags =
        control->value == V4L2_EXPOSURE_AUTO ? V4L2_CTRL_FLAG_INACTIVE : 0;
  self->camera->writes += self->camera->powered ? 1 : 0;
  return 0;
}

static guint32
nth_code (SimEntity *self, guint pad, guint index)
{
  if (pad > 0)
    return index == 0 ? EMBEDDED_CODE : 0;
  return index < G_N_ELEMENTS (drivers->codes) ? driver_of (self)->codes[index]
                                               : 0;
}

static guint32
nearest_code (SimEntity *self, guint32 wish)
{
  guint32 code;

  for (guint i = 0; (code = nth_code (self, 0, i)); i++) {
    if (code == wish)
      return code;
  }
  return nth_code (self, 0, 0);
}

static void
try_format (SimEntity *self, guint pad, struct v4l2_mbus_framefmt *format)
{
  const Mode *mode = nearest_mode (driver_of (self), format);
  gboolean any = (driver_of (self)->traits & ANY_SIZE) != 0;

  if (pad > 0) {
    *format =
        (struct v4l2_mbus_framefmt){ EMBEDDED_BYTES, 1, .code = EMBEDDED_CODE };
    return;
  }
  format->code = nearest_code (self, format->code);
  format->width =
      any ? CLAMP (format->width & ~3U, 16, mode->width) : mode->width;
  format->height =
      any ? CLAMP (format->height & ~1U, 16, mode->height) : mode->height;
}

static void
format_changed (SimEntity *self, guint pad)
{
  const Driver *driver = driver_of (self);
  const struct v4l2_mbus_framefmt *format = &self->formats[0];
  const Mode *mode = nearest_mode (driver, format);
  gint64 hblank = (gint64) mode->line_length - format->width;
  gint64 vblank = (gint64) mode->frame_lines - mode->height;
  SimControl *line = sim_controls_find (self->controls, V4L2_CID_HBLANK);
  gint64 before;

  if (pad > 0 || !driver->pixel_rate)
    return;

  before = line->value;
  sim_controls_set_range (self->controls, V4L2_CID_HBLANK, hblank,
      driver->traits & WRITABLE_HBLANK ? MAX_LENGTH : hblank, hblank);
  if (driver->traits & STALE_HBLANK && before)
    line->value = before;
  sim_controls_set_range (self->controls, V4L2_CID_VBLANK, vblank,
      MAX_LENGTH - format->height, vblank);
  sim_controls_set (self->controls, V4L2_CID_VBLANK, vblank);
}

static int
enum_sizes (SimEntity *self, struct v4l2_subdev_frame_size_enum *size)
{
  const Driver *driver = driver_of (self);
  const Mode *mode = &driver->modes[MIN (size->index, 3)];

  if (size->pad || !mode->width ||
      size->code != nearest_code (self, size->code))
    return -EINVAL;

  size->max_width = mode->width;
  size->max_height = mode->height;
  size->min_width = driver->traits & ANY_SIZE ? 16 : mode->width;
  size->min_height = driver->traits & ANY_SIZE ? 16 : mode->height;
  return 0;
}

static int
driver_ioctl (
    SimEntity *self, G_GNUC_UNUSED SimFile *file, guint32 request, void *arg)
{
  Traits traits = driver_of (self)->traits;

  if (request == VIDIOC_SUBDEV_ENUM_FRAME_SIZE && !(traits & LISTS_NO_SIZES))
    return enum_sizes (self, arg);
  if (request != VIDIOC_SUBDEV_G_FRAME_INTERVAL || !(traits & AUTOMATIC) ||
      traits & LISTS_NO_SIZES)
    return -ENOTTY;
  ((struct v4l2_subdev_frame_interval *) arg)->interval =
      (struct v4l2_fract){ 1, 30 };
  return 0;
}

static SimControls *
new_controls (SimEntity *self, const Driver *driver, gint rotation)
{
  static const gchar *const modes[] = { "Auto Mode", "Manual Mode" };
  const gint step = driver->traits & SIXTEENTHS ? 16 : 0;
  const SimControl controls[] = {
    SIM_CONTROL (HFLIP, "Horizontal Flip", BOOLEAN, 0, 1, 0),
    SIM_CONTROL (VFLIP, "Vertical Flip", BOOLEAN, 0, 1, 0),
    SIM_CONTROL (CAMERA_SENSOR_ROTATION, "Camera Sensor Rotation", INTEGER,
        rotation, rotation, rotation, .flags = V4L2_CTRL_FLAG_READ_ONLY),
    SIM_CONTROL (ANALOGUE_GAIN, "Analogue Gain", INTEGER, driver->gain.min,
        driver->gain.max, driver->gain.min, .step = driver->gain.step),
    /* Only with a pixel rate. */
    SIM_CONTROL (PIXEL_RATE, "Pixel Rate", INTEGER64, driver->pixel_rate,
        driver->pixel_rate, driver->pixel_rate,
        .flags = V4L2_CTRL_FLAG_READ_ONLY),
    SIM_CONTROL (HBLANK, "Horizontal Blanking", INTEGER, 0, 0, 0,
        .flags =
            driver->traits & WRITABLE_HBLANK ? 0 : V4L2_CTRL_FLAG_READ_ONLY),
    SIM_CONTROL (VBLANK, "Vertical Blanking", INTEGER, 0, 0, 0),
    SIM_CONTROL (EXPOSURE, "Exposure", INTEGER, step, MAX_LENGTH, step,
        .step = step,
        .flags = driver->traits & AUTOMATIC ? V4L2_CTRL_FLAG_INACTIVE : 0),
    /* Only with a loop as well. */
    SIM_CONTROL (EXPOSURE_AUTO, "Auto Exposure", MENU, 0, 1, 0, .menu = modes),
    SIM_CONTROL (AUTOGAIN, "Gain, Automatic", BOOLEAN, 0, 1, 1),
  };
  guint count = !driver->pixel_rate ? 4 : driver->traits & AUTOMATIC ? 10 : 8;

  return sim_controls_new (
      sim_entity_board (self), controls, count, apply_control, self);
}

SimEntity *
sim_table_driver_new (SimMedia *media, const gchar *key, gint rotation)
{
  static const SimSensorOps sensor_ops = { sample, 2, 2, 2, MARGIN };
  static const SimEntityOps ops = {
    .ioctl = driver_ioctl,
    .code = nth_code,
    .try_format = try_format,
    .format_changed = format_changed,
    .set_stream = sim_subdev_run_camera,
  };
  const Driver *driver = drivers;
  SimEntity *self;

  while (!g_str_equal (driver->key, key)) {
    if (++driver == drivers + G_N_ELEMENTS (drivers))
      return NULL;
  }

  self = sim_media_add_entity (media, driver->entity, MEDIA_ENT_F_CAM_SENSOR, 0,
      driver->traits & EMBEDDED_PAD ? 2 : 1);
  self->camera = sim_camera_new (sim_entity_board (self), &sensor_ops, self);
  self->controls = new_controls (self, driver, rotation);
  self->never_busy = TRUE;
  sim_subdev_register (self, &ops, (gpointer) driver);
  for (guint pad = 0; pad < self->n_pads; pad++)
    sim_subdev_set_format (
        self, pad, 0, driver->modes[0].width, driver->modes[0].height);
  return self;
}
