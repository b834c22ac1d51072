/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The controls of a video node. Behind a Bayer sensor most of them only wait
 * for a vendor library that is not there. */

#include "ext/sim/boards/vin/simvin.h"

#define V4L2_CID_SENSOR_TYPE 0x0098195E
#define FLIP_LOST_FRAMES 3

static const gchar *const exposure_modes[] = { "Auto Mode", "Manual Mode",
  "Shutter Priority Mode", "Aperture Priority Mode" };

static const gchar *const flash_modes[] = { "Off", "Flash", "Torch", "Auto",
  "Red-eye" };

static const SimControl controls[] = {
  SIM_CONTROL (BRIGHTNESS, "Brightness", INTEGER, -128, 128, 0),
  SIM_CONTROL (CONTRAST, "Contrast", INTEGER, -128, 128, 0),
  SIM_CONTROL (SATURATION, "Saturation", INTEGER, -256, 512, 0),
  SIM_CONTROL (
      AUTO_WHITE_BALANCE, "White Balance, Automatic", BOOLEAN, 0, 1, 1),
  SIM_CONTROL (EXPOSURE, "Exposure", INTEGER, 1, 1048576, 1),
  SIM_CONTROL (AUTOGAIN, "Gain, Automatic", BOOLEAN, 0, 1, 1),
  SIM_CONTROL (GAIN, "Gain", INTEGER, 16, 96000, 16),
  SIM_CONTROL (HFLIP, "Horizontal Flip", BOOLEAN, 0, 1, 0),
  SIM_CONTROL (VFLIP, "Vertical Flip", BOOLEAN, 0, 1, 0),
  SIM_CONTROL (SENSOR_TYPE, "Sensor type", INTEGER, 0, 1, 0,
      .flags = V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_VOLATILE),
  SIM_CONTROL (
      EXPOSURE_AUTO, "Auto Exposure", MENU, 0, 3, 0, .menu = exposure_modes),
  SIM_CONTROL (
      EXPOSURE_ABSOLUTE, "Exposure Time, Absolute", INTEGER, 1, 30000000, 1),
  SIM_CONTROL (FOCUS_ABSOLUTE, "Focus, Absolute", INTEGER, 0, 127, 0),
  SIM_CONTROL (FLASH_LED_MODE, "LED Mode", MENU, 0, 4, 0, .menu = flash_modes),
};

static gboolean
is_lbc (const VinNode *self)
{
  return self->session.stage >= VIN_FORMAT_SET &&
      g_str_has_prefix (self->format->name, "LBC");
}

static int
flip (VinNode *self)
{
  VinPort *port = self->port;

  if (!self->vin->sensor_flips)
    return is_lbc (self) ? -EPERM : 0;
  if (!self->queue->streaming)
    return -EPERM;

  if (port->flips != sim_controls_get_flips (self->controls))
    port->flip_settled_frame =
        port->sensor->camera->n_frames + 1 + FLIP_LOST_FRAMES;
  port->flips = sim_controls_get_flips (self->controls);
  return 0;
}

/* Microseconds in a sixteenth of a line. */
static gdouble
exposure_unit (const VinMode *mode)
{
  return vin_mode_line_ns (mode) / 1000 / VIN_UNITY;
}

static void
pass_to_sensor (VinNode *self, const SimControl *control)
{
  VinPort *port = self->port;

  port->picture = self->controls;
  if (control->id == V4L2_CID_EXPOSURE)
    vin_port_expose (port, control->value, port->gain);
  else if (control->id == V4L2_CID_GAIN)
    vin_port_expose (port, port->exposure, control->value);
  else if (control->id == V4L2_CID_FOCUS_ABSOLUTE)
    port->lens = (guint) control->value;
  else if (control->id == V4L2_CID_EXPOSURE_ABSOLUTE && port->mode)
    vin_port_expose (port,
        (gint64) ((gdouble) control->value / exposure_unit (port->mode)),
        port->gain);
}

static int
apply (gpointer data, const SimControl *control)
{
  VinNode *self = data;

  if (self->session.stage == VIN_OPENED)
    return -EPERM;
  if (control->id == V4L2_CID_HFLIP || control->id == V4L2_CID_VFLIP)
    return flip (self);

  if (control->id == V4L2_CID_FLASH_LED_MODE)
    self->port->flash = (guint) control->value;
  else if (!self->port->model->bayer)
    pass_to_sensor (self, control);
  return 0;
}

void
vin_controls_init (VinNode *self)
{
  self->controls = sim_controls_new (
      self->vin->board, controls, G_N_ELEMENTS (controls), apply, self);
}

static void
ask_sensor (VinNode *self)
{
  const VinPort *port = self->port;

  sim_controls_find (self->controls, V4L2_CID_SENSOR_TYPE)->value =
      port->model->bayer;
  if (!port->mode)
    return;

  sim_controls_find (self->controls, V4L2_CID_EXPOSURE)->value = port->exposure;
  sim_controls_find (self->controls, V4L2_CID_GAIN)->value = port->gain;
  sim_controls_find (self->controls, V4L2_CID_EXPOSURE_ABSOLUTE)->value =
      (gint64) (port->exposure * exposure_unit (port->mode));
}

int
vin_controls_ioctl (VinNode *self, guint32 request, void *arg)
{
  if (request == VIDIOC_G_CTRL || request == VIDIOC_G_EXT_CTRLS) {
    if (self->session.stage == VIN_OPENED)
      return -EPERM;
    ask_sensor (self);
  }
  return sim_controls_ioctl (self->controls, request, arg);
}
