/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the imx219 driver of Linux 6.1 shows to user space and writes to the
 * chip. The analogue tuning, which changes nothing here, is left out. */

#include "ext/sim/sensors/simimx219.h"
#include "ext/sim/sensors/simsensors.h"
#include "ext/sim/simformat.h"
#include "ext/sim/simsubdev.h"

#define LINE_LENGTH 3448
#define PIXEL_RATE 182400000
#define DEFAULT_EXPOSURE 1600
#define ARRAY_MARGIN 8

typedef struct
{
  guint width, height;
  struct v4l2_rect crop;
  guint frame_lines;
} Mode;

typedef struct
{
  guint16 address;
  guint8 size;
  guint value;
} Write;

static const Mode modes[] = {
  { 3280, 2464, { 0, 0, 3280, 2464 }, 3526 },
  { 1920, 1080, { 680, 692, 1920, 1080 }, 1763 },
  { 1640, 1232, { 0, 0, 3280, 2464 }, 1763 },
  { 640, 480, { 1000, 752, 1280, 960 }, 1763 },
};

/* By depth, then by flips. */
static const guint32 codes[2][4] = {
  { MEDIA_BUS_FMT_SRGGB10_1X10, MEDIA_BUS_FMT_SGRBG10_1X10,
      MEDIA_BUS_FMT_SGBRG10_1X10, MEDIA_BUS_FMT_SBGGR10_1X10 },
  { MEDIA_BUS_FMT_SRGGB8_1X8, MEDIA_BUS_FMT_SGRBG8_1X8,
      MEDIA_BUS_FMT_SGBRG8_1X8, MEDIA_BUS_FMT_SBGGR8_1X8 },
};

static const gint64 link_frequencies[] = { 456000000 };

static const gchar *const pattern_names[] = { "Disabled", "Color Bars",
  "Solid Color", "Grey Color Bars", "PN9" };

static const SimControl controls[] = {
  SIM_CONTROL (PIXEL_RATE, "Pixel Rate", INTEGER64, PIXEL_RATE, PIXEL_RATE,
      PIXEL_RATE, .flags = V4L2_CTRL_FLAG_READ_ONLY),
  SIM_CONTROL (LINK_FREQ, "Link Frequency", INTEGER_MENU, 0, 0, 0,
      .flags = V4L2_CTRL_FLAG_READ_ONLY, .integer_menu = link_frequencies),
  SIM_CONTROL (VBLANK, "Vertical Blanking", INTEGER, 0, 0, 0),
  SIM_CONTROL (HBLANK, "Horizontal Blanking", INTEGER, 0, 0, 0,
      .flags = V4L2_CTRL_FLAG_READ_ONLY),
  SIM_CONTROL (EXPOSURE, "Exposure", INTEGER, 4, 0xffff, DEFAULT_EXPOSURE),
  SIM_CONTROL (ANALOGUE_GAIN, "Analogue Gain", INTEGER, 0, 232, 0),
  SIM_CONTROL (DIGITAL_GAIN, "Digital Gain", INTEGER, 256, 4095, 256),
  SIM_CONTROL (HFLIP, "Horizontal Flip", BOOLEAN, 0, 1, 0,
      .flags = V4L2_CTRL_FLAG_MODIFY_LAYOUT),
  SIM_CONTROL (VFLIP, "Vertical Flip", BOOLEAN, 0, 1, 0,
      .flags = V4L2_CTRL_FLAG_MODIFY_LAYOUT),
  SIM_CONTROL (
      TEST_PATTERN, "Test Pattern", MENU, 0, 4, 0, .menu = pattern_names),
  SIM_CONTROL (TEST_PATTERN_RED, "Red Pixel Value", INTEGER, 0, 1023, 1023),
  SIM_CONTROL (
      TEST_PATTERN_GREENR, "Green (Red) Pixel Value", INTEGER, 0, 1023, 1023),
  SIM_CONTROL (TEST_PATTERN_BLUE, "Blue Pixel Value", INTEGER, 0, 1023, 1023),
  SIM_CONTROL (
      TEST_PATTERN_GREENB, "Green (Blue) Pixel Value", INTEGER, 0, 1023, 1023),
};

static gboolean
is_8_bit (guint32 code)
{
  for (guint i = 0; i < G_N_ELEMENTS (codes[1]); i++) {
    if (codes[1][i] == code)
      return TRUE;
  }
  return FALSE;
}

static guint32
nth_code (SimEntity *self, G_GNUC_UNUSED guint pad, guint index)
{
  return index < G_N_ELEMENTS (codes)
      ? codes[index][sim_controls_get_flips (self->controls)]
      : 0;
}

static const Mode *
nearest_mode (const struct v4l2_mbus_framefmt *format)
{
  const Mode *best = modes;
  gint64 least = G_MAXINT64;

  for (guint i = 0; i < G_N_ELEMENTS (modes); i++) {
    gint64 error = sim_size_distance (
        modes[i].width, modes[i].height, format->width, format->height);

    if (error <= least) {
      least = error;
      best = &modes[i];
    }
  }
  return best;
}

static void
try_format (SimEntity *self, guint pad, struct v4l2_mbus_framefmt *format)
{
  const Mode *mode = nearest_mode (format);

  format->code = nth_code (self, pad, is_8_bit (format->code) ? 1 : 0);
  format->width = mode->width;
  format->height = mode->height;
}

static void
format_changed (SimEntity *self, guint pad)
{
  const Mode *mode = nearest_mode (&self->formats[pad]);
  guint vblank = mode->frame_lines - mode->height;
  guint hblank = LINE_LENGTH - mode->width;

  sim_controls_find (self->controls, V4L2_CID_VBLANK)->value = vblank;
  sim_controls_set_range (
      self->controls, V4L2_CID_VBLANK, 32, 0xfffe - mode->height, vblank);
  sim_controls_set (self->controls, V4L2_CID_VBLANK, vblank);
  sim_controls_set_range (
      self->controls, V4L2_CID_HBLANK, hblank, hblank, hblank);
}

/* Without power the chip takes nothing, and the control only keeps its value.
 */
static void
put (SimEntity *self, Write write)
{
  const guint8 bytes[2] = { (guint8) (write.value >> 8), (guint8) write.value };

  sim_imx219_write (
      self->data, write.address, bytes + 2 - write.size, write.size);
}

static int
apply_control (gpointer data, const SimControl *control)
{
  static const guint patterns[] = { 0, 2, 1, 3, 4 };
  SimEntity *self = data;
  struct v4l2_mbus_framefmt *format = &self->formats[0];
  guint value = (guint) control->value;

  switch (control->id) {
    case V4L2_CID_VBLANK:
      value += format->height;
      sim_controls_set_range (self->controls, V4L2_CID_EXPOSURE, 4, value - 4,
          MIN (value - 4, DEFAULT_EXPOSURE));
      put (self, (Write){ 0x0160, 2, value });
      break;
    case V4L2_CID_EXPOSURE:
      put (self, (Write){ 0x015a, 2, value });
      break;
    case V4L2_CID_ANALOGUE_GAIN:
      put (self, (Write){ 0x0157, 1, value });
      break;
    case V4L2_CID_DIGITAL_GAIN:
      put (self, (Write){ 0x0158, 2, value });
      break;
    case V4L2_CID_HFLIP:
    case V4L2_CID_VFLIP:
      try_format (self, 0, format);
      put (self, (Write){ 0x0172, 1, sim_controls_get_flips (self->controls) });
      break;
    case V4L2_CID_TEST_PATTERN:
      put (self, (Write){ 0x0600, 2, patterns[value] });
      break;
    case V4L2_CID_TEST_PATTERN_RED:
    case V4L2_CID_TEST_PATTERN_GREENR:
    case V4L2_CID_TEST_PATTERN_BLUE:
    case V4L2_CID_TEST_PATTERN_GREENB:
      put (self,
          (Write){ (guint16) (0x0602 +
                       2 * (control->id - V4L2_CID_TEST_PATTERN_RED)),
              2, value });
      break;
    default:
      break;
  }
  return 0;
}

static void
send_mode (SimEntity *self)
{
  const Mode *mode = nearest_mode (&self->formats[0]);
  guint left = (guint) mode->crop.left, top = (guint) mode->crop.top;
  guint bits = is_8_bit (self->formats[0].code) ? 8 : 10;
  guint binning = bits == 8 ? 0x0303 : 0x0101;
  const Write writes[] = {
    { 0x0304, 2, 0x0303 },
    { 0x0306, 2, 57 },
    { 0x030c, 2, 114 },
    { 0x0162, 2, LINE_LENGTH },
    { 0x0114, 1, 1 },
    { 0x012a, 2, 24 * 256 },
    { 0x0164, 2, left },
    { 0x0166, 2, left + mode->crop.width - 1 },
    { 0x0168, 2, top },
    { 0x016a, 2, top + mode->crop.height - 1 },
    { 0x016c, 2, mode->width },
    { 0x016e, 2, mode->height },
    { 0x018c, 2, bits * 0x0101 },
    { 0x0309, 1, bits },
    { 0x0174, 2, mode->crop.width == mode->width ? 0 : binning },
  };

  for (guint i = 0; i < G_N_ELEMENTS (writes); i++)
    put (self, writes[i]);
}

static int
set_stream (SimEntity *self, gboolean on)
{
  guint32 flags =
      V4L2_CTRL_FLAG_MODIFY_LAYOUT | (on ? V4L2_CTRL_FLAG_GRABBED : 0);

  sim_controls_find (self->controls, V4L2_CID_HFLIP)->flags = flags;
  sim_controls_find (self->controls, V4L2_CID_VFLIP)->flags = flags;
  sim_imx219_set_power (self->data, on);
  if (!on)
    return 0;

  send_mode (self);
  for (guint i = 0; i < G_N_ELEMENTS (controls); i++)
    apply_control (self, sim_controls_find (self->controls, controls[i].id));
  put (self, (Write){ 0x0100, 1, 1 });
  return 0;
}

static int
enum_sizes (SimEntity *self, struct v4l2_subdev_frame_size_enum *out)
{
  if (out->pad || out->index >= G_N_ELEMENTS (modes) ||
      out->code != nth_code (self, 0, is_8_bit (out->code) ? 1 : 0))
    return -EINVAL;

  out->min_width = out->max_width = modes[out->index].width;
  out->min_height = out->max_height = modes[out->index].height;
  return 0;
}

static int
get_selection (SimEntity *self, struct v4l2_subdev_selection *out)
{
  if (out->pad)
    return -EINVAL;

  switch (out->target) {
    case V4L2_SEL_TGT_NATIVE_SIZE:
      out->r = (struct v4l2_rect){ 0, 0, 3296, 2480 };
      return 0;
    case V4L2_SEL_TGT_CROP:
      /* The driver never updates the trial crop when a format is tried. */
      out->r = out->which == V4L2_SUBDEV_FORMAT_ACTIVE
          ? nearest_mode (self->formats)->crop
          : modes[0].crop;
      break;
    case V4L2_SEL_TGT_CROP_DEFAULT:
    case V4L2_SEL_TGT_CROP_BOUNDS:
      out->r = modes[0].crop;
      break;
    default:
      return -EINVAL;
  }
  out->r.left += ARRAY_MARGIN;
  out->r.top += ARRAY_MARGIN;
  return 0;
}

static int
driver_ioctl (
    SimEntity *self, G_GNUC_UNUSED SimFile *file, guint32 request, void *arg)
{
  switch (request) {
    case VIDIOC_SUBDEV_ENUM_FRAME_SIZE:
      return enum_sizes (self, arg);
    case VIDIOC_SUBDEV_G_SELECTION:
      return get_selection (self, arg);
    default:
      return -ENOTTY;
  }
}

SimEntity *
sim_imx219_driver_new (SimMedia *media, const gchar *name)
{
  static const SimEntityOps ops = {
    .ioctl = driver_ioctl,
    .code = nth_code,
    .try_format = try_format,
    .format_changed = format_changed,
    .set_stream = set_stream,
  };
  SimEntity *self =
      sim_media_add_entity (media, name, MEDIA_ENT_F_CAM_SENSOR, 0, 1);
  SimBoard *board = sim_entity_board (self);
  SimImx219 *chip = sim_imx219_new (board, 2);

  self->camera = sim_imx219_camera (chip);
  self->controls = sim_controls_new (
      board, controls, G_N_ELEMENTS (controls), apply_control, self);
  sim_subdev_register (self, &ops, chip);
  sim_subdev_set_format (self, 0, codes[0][0], modes[0].width, modes[0].height);
  return self;
}
