/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A monochrome sensor that no description knows. Its driver has one mode and
 * the bare minimum of controls; the gain is linear, 16 for none. */

#include "ext/sim/sensors/simsensors.h"
#include "ext/sim/simsubdev.h"

#define WIDTH 640
#define HEIGHT 400
#define LINE_LENGTH 1600
#define FRAME_LINES 1000
#define PIXEL_RATE 48000000
#define MARGIN 8

static const SimControl controls[] = {
  SIM_CONTROL (PIXEL_RATE, "Pixel Rate", INTEGER64, PIXEL_RATE, PIXEL_RATE,
      PIXEL_RATE, .flags = V4L2_CTRL_FLAG_READ_ONLY),
  SIM_CONTROL (HBLANK, "Horizontal Blanking", INTEGER, LINE_LENGTH - WIDTH,
      LINE_LENGTH - WIDTH, LINE_LENGTH - WIDTH,
      .flags = V4L2_CTRL_FLAG_READ_ONLY),
  SIM_CONTROL (
      VBLANK, "Vertical Blanking", INTEGER, 100, 30000, FRAME_LINES - HEIGHT),
  SIM_CONTROL (EXPOSURE, "Exposure", INTEGER, 1, FRAME_LINES - MARGIN, 240),
  SIM_CONTROL (ANALOGUE_GAIN, "Analogue Gain", INTEGER, 16, 255, 16),
};

static void
sample (gpointer data, SimShot *shot)
{
  SimControls *values = ((SimEntity *) data)->controls;

  sim_view_fit (&shot->view, WIDTH, HEIGHT);
  shot->mono = TRUE;
  shot->black_level = 16 / 1024.0;
  shot->line_ns = 1e9 * LINE_LENGTH / PIXEL_RATE;
  shot->frame_lines =
      HEIGHT + (guint) sim_controls_get (values, V4L2_CID_VBLANK);
  shot->exposure_lines = (gdouble) sim_controls_get (values, V4L2_CID_EXPOSURE);
  shot->analog_gain =
      (gdouble) sim_controls_get (values, V4L2_CID_ANALOGUE_GAIN) / 16;
}

static int
apply_control (gpointer data, const SimControl *control)
{
  SimEntity *self = data;

  if (control->id == V4L2_CID_VBLANK)
    sim_controls_set_range (self->controls, V4L2_CID_EXPOSURE, 1,
        HEIGHT + control->value - MARGIN, 240);
  self->camera->writes += self->camera->powered ? 1 : 0;
  return 0;
}

static guint32
nth_code (G_GNUC_UNUSED SimEntity *self, G_GNUC_UNUSED guint pad, guint index)
{
  return index == 0 ? MEDIA_BUS_FMT_Y10_1X10 : 0;
}

static void
try_format (SimEntity *self, guint pad, struct v4l2_mbus_framefmt *format)
{
  format->code = nth_code (self, pad, 0);
  format->width = WIDTH;
  format->height = HEIGHT;
}

static int
driver_ioctl (
    SimEntity *self, G_GNUC_UNUSED SimFile *file, guint32 request, void *arg)
{
  struct v4l2_subdev_frame_size_enum *size = arg;

  if (request != VIDIOC_SUBDEV_ENUM_FRAME_SIZE)
    return -ENOTTY;
  if (size->pad || size->index || size->code != self->formats[0].code)
    return -EINVAL;

  size->min_width = size->max_width = WIDTH;
  size->min_height = size->max_height = HEIGHT;
  return 0;
}

SimEntity *
sim_mono_driver_new (SimMedia *media, const gchar *name)
{
  static const SimSensorOps sensor_ops = { sample, 2, 2, 2, MARGIN };
  static const SimEntityOps ops = {
    .ioctl = driver_ioctl,
    .code = nth_code,
    .try_format = try_format,
    .set_stream = sim_subdev_run_camera,
  };
  SimEntity *self =
      sim_media_add_entity (media, name, MEDIA_ENT_F_CAM_SENSOR, 0, 1);
  SimBoard *board = sim_entity_board (self);

  self->camera = sim_camera_new (board, &sensor_ops, self);
  self->controls = sim_controls_new (
      board, controls, G_N_ELEMENTS (controls), apply_control, self);
  sim_subdev_register (self, &ops, NULL);
  sim_subdev_set_format (self, 0, 0, WIDTH, HEIGHT);
  return self;
}
