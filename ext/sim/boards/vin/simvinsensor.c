/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sensors as Allwinner's own drivers present them. */

#include <string.h>

#include "ext/sim/boards/vin/simvin.h"
#include "ext/sim/simtext.h"

#define CFG_REQ_OLD 0xC03C56FCU
#define CFG_REQ_NEW 0xC04C56FCU
#define EXP_GAIN_OLD 0xC01056FDU
#define EXP_GAIN_NEW 0xC02056FDU
#define SET_FPS 0xC00456FEU
#define ACT_SET_CODE 0xC0045700U
#define ACT_INIT 0xC0045701U
#define FLASH_EN 0xC0045702U
#define GET_SENSOR_CODE 0xC0045709U

#define MAX_LINES 0xfff0
/* What every mode's register table holds. */
#define TABLE_EXPOSURE_NS 6e6

static gdouble
picture_control (const VinPort *self, guint32 id)
{
  return self->picture ? (gdouble) sim_controls_get (self->picture, id) / 128
                       : 0;
}

static void
sample_isp (const VinPort *self, SimIsp *isp)
{
  if (self->model->bayer) {
    /* The kernel's default registers balance a grey at 5000 K. */
    isp->red_gain = 1 / 0.599;
    isp->blue_gain = 1 / 0.670;
    return;
  }

  isp->auto_exposure = !self->picture ||
      sim_controls_get (self->picture, V4L2_CID_EXPOSURE_AUTO) !=
          V4L2_EXPOSURE_MANUAL;
  isp->auto_white_balance = TRUE;
  isp->brightness = picture_control (self, V4L2_CID_BRIGHTNESS) / 2;
  isp->contrast = 1 + picture_control (self, V4L2_CID_CONTRAST);
  isp->saturation = 1 + picture_control (self, V4L2_CID_SATURATION) / 2;
}

void
vin_port_sample (gpointer data, SimShot *shot)
{
  const VinPort *self = data;
  const VinMode *mode = self->mode;
  const SimCamera *camera = self->sensor->camera;
  guint lines = self->exposure / VIN_UNITY;
  SimView *view = &shot->view;

  sim_view_fit (view, mode->width, mode->height);
  if (mode->span_x)
    sim_view_center (view, mode->span_x, mode->span_y);
  view->hflip = (self->flips & 1) != 0;
  view->vflip = (self->flips & 2) != 0;
  shot->red_position = self->flips;
  shot->black_level = 64 / 1024.0;
  shot->line_ns = vin_mode_line_ns (mode);
  shot->frame_lines = self->frame_lines;
  shot->exposure_lines = lines;
  shot->analog_gain = (gdouble) self->gain / VIN_UNITY;
  shot->silent = !camera->powered || self->asleep ||
      !vin_debug_settles (self) || camera->n_frames < self->flip_settled_frame;
  sample_isp (self, &shot->isp);
}

static guint32
bus_code (const VinPort *self)
{
  static const guint32 by_flips[] = { MEDIA_BUS_FMT_SRGGB10_1X10,
    MEDIA_BUS_FMT_SGRBG10_1X10, MEDIA_BUS_FMT_SGBRG10_1X10,
    MEDIA_BUS_FMT_SBGGR10_1X10 };

  return self->model->bayer ? by_flips[self->flips] : MEDIA_BUS_FMT_YUYV8_2X8;
}

void
vin_port_acquire (VinPort *self)
{
  if (self->n_users++)
    return;

  self->sensor->camera->powered = TRUE;
  self->interval = (struct v4l2_fract){ 1, 30 };
  self->wdr = self->flips = self->parser_skip = 0;
  self->keep_mode = self->asleep = self->lens_ready = FALSE;
  self->picture = NULL;
}

void
vin_port_release (VinPort *self)
{
  /* The count underflows after a close that had taken no reference. */
  if (self->n_users && --self->n_users)
    return;

  self->sensor->camera->powered = FALSE;
  if (!self->n_streams)
    self->mode = NULL;
  self->merged = FALSE;
}

/* Higher is better: WDR, then the rate, then the size. */
static gint64
score (const VinPort *self, const VinMode *mode, guint width, guint height)
{
  gint64 area = (gint64) mode->width * mode->height;
  gboolean covers = mode->width >= width && mode->height >= height;
  gint64 rank = (mode->wdr == self->wdr ? 8 : 0) + (mode->wdr ? 0 : 4) +
      (mode->fps == self->interval.denominator ? 2 : 0) + (covers ? 1 : 0);

  return (rank << 32) + (covers ? -area : area);
}

void
vin_port_choose_mode (VinPort *self, guint width, guint height)
{
  const VinMode *best = self->model->modes;

  if (self->mode && (self->n_streams || self->keep_mode))
    return;

  for (const VinMode *mode = best; mode->width; mode++) {
    if (score (self, mode, width, height) > score (self, best, width, height))
      best = mode;
  }
  self->mode = best;
  self->wdr = best->wdr;
  self->frame_lines = best->vts;
  sim_subdev_set_format (
      self->sensor, 0, bus_code (self), best->width, best->height);
}

void
vin_port_start (VinPort *self)
{
  if (self->n_streams++)
    return;

  self->exposure =
      (guint) (TABLE_EXPOSURE_NS / vin_mode_line_ns (self->mode)) * VIN_UNITY;
  self->gain = VIN_UNITY;
  self->frame_lines = self->mode->vts;
  self->flip_settled_frame = 0;
  sim_camera_start (self->sensor->camera);
}

void
vin_port_stop (VinPort *self)
{
  if (--self->n_streams == 0)
    sim_camera_stop (self->sensor->camera);
}

void
vin_port_expose (VinPort *self, gint64 exposure, gint64 gain)
{
  gint64 lines = self->model->lengthens_frame
      ? MAX_LINES
      : (gint64) MAX (self->frame_lines, self->sensor->formats[0].height) -
          VIN_MARGIN_LINES;

  if (!self->mode)
    return;

  self->exposure = (guint) CLAMP (exposure, VIN_UNITY, lines * VIN_UNITY);
  self->gain = (guint) CLAMP (gain, VIN_UNITY, (gint64) self->model->max_gain);
  self->sensor->camera->writes++;
}

static int
get_config (const VinPort *self, gboolean wide, guint32 *words)
{
  const VinMode *mode = self->mode;
  guint32 *tail = words + (wide ? 15 : 11);

  if (!mode)
    return 0;

  memset (words, 0, (gsize) (tail + 2 - words) * sizeof (*words));
  words[0] = mode->width | (self->merged ? mode->width / 2 << 16 : 0);
  words[1] = mode->height;
  words[4] = mode->hts;
  words[5] = mode->vts;
  words[6] = mode->pclk;
  words[7] = mode->fps;
  if (mode->hts) {
    words[8] = MAX (mode->binning, 1);
    words[9] = mode->min_exposure ? mode->min_exposure : VIN_UNITY;
    words[10] = mode->max_exposure ? mode->max_exposure
                                   : (mode->vts - VIN_MARGIN_LINES) * VIN_UNITY;
    tail[0] = VIN_UNITY;
    tail[1] = MAX (self->model->max_gain, self->model->named_max_gain);
  }
  tail[2] = bus_code (self);
  tail[3] = mode->wdr;
  return 0;
}

static int
set_fps (VinPort *self, gint32 fps)
{
  const VinMode *mode = self->mode;

  if (!self->model->sets_fps)
    return -EINVAL;
  if (!mode || fps <= 0)
    return SIM_BUG ("SENSOR_SET_FPS of %d, or before S_FMT", fps);

  self->frame_lines = MAX (mode->pclk / mode->hts / (guint) fps, mode->vts);
  vin_port_expose (self, self->exposure, self->gain);
  return 0;
}

static int
accessory_ioctl (VinPort *self, guint32 request, const void *arg)
{
  if (!self->model->has_lens_and_flash ||
      (request == FLASH_EN && self->vin->generation == VIN_T507))
    return -EINVAL;

  if (request == FLASH_EN) {
    self->flash = *(const guint32 *) arg;
  } else if (request == ACT_INIT) {
    const guint16 *limits = arg;

    self->lens_ready = TRUE;
    self->lens_min = limits[0];
    self->lens_max = limits[1];
  } else if (self->lens_ready) {
    guint32 code = *(const guint32 *) arg;

    self->lens = CLAMP (code, self->lens_min, self->lens_max);
    sim_camera_move_lens (self->sensor->camera, self->lens / 1023.0);
  }
  return 0;
}

static void
refresh_controls (VinPort *self)
{
  SimControls *controls = self->sensor->controls;

  /* The imx219 driver takes sixteenths and gives back whole lines. */
  sim_controls_find (controls, V4L2_CID_EXPOSURE)->value =
      self->exposure / (self->model->lengthens_frame ? VIN_UNITY : 1);
  sim_controls_find (controls, V4L2_CID_GAIN)->value = self->gain;
}

static int
sensor_ioctl (
    SimEntity *entity, G_GNUC_UNUSED SimFile *file, guint32 request, void *arg)
{
  VinPort *self = entity->data;
  gboolean wide =
      VIN_IS_NEW_BSP (self->vin) && self->vin->generation != VIN_A133;
  gint32 *words = arg;

  if (request == (wide ? CFG_REQ_NEW : CFG_REQ_OLD) &&
      !self->vin->lacks_cfg_req)
    return get_config (self, wide, arg);
  if (request == (wide ? EXP_GAIN_NEW : EXP_GAIN_OLD) &&
      !self->vin->lacks_exp_gain) {
    vin_port_expose (self, words[0], words[wide ? 3 : 1]);
    return 0;
  }

  switch (request) {
    case SET_FPS:
      return set_fps (self, words[0]);
    case ACT_INIT:
    case ACT_SET_CODE:
    case FLASH_EN:
      return accessory_ioctl (self, request, arg);
    case GET_SENSOR_CODE:
      words[0] = (gint32) bus_code (self);
      return 0;
    default:
      refresh_controls (self);
      return (request & 0xffff) >= ('V' << 8 | BASE_VIDIOC_PRIVATE) ? -EINVAL
                                                                    : -ENOTTY;
  }
}

static int
apply_control (gpointer data, const SimControl *control)
{
  VinPort *self = data;

  if (control->id == V4L2_CID_GAIN)
    vin_port_expose (self, self->exposure, control->value);
  else
    vin_port_expose (self, control->value, self->gain);
  return 0;
}

void
vin_port_add_sensor (VinPort *self, SimMedia *media, const gchar *key)
{
  static const SimEntityOps ops = { .ioctl = sensor_ioctl };
  /* The gain is declared in other units than it is taken in. */
  static const SimControl controls[] = {
    SIM_CONTROL (EXPOSURE, "Exposure", INTEGER, 1, 65536 * VIN_UNITY, 1),
    SIM_CONTROL (GAIN, "Gain", INTEGER, 1600, 409600, 1600),
  };
  SimBoard *board = self->vin->board;
  g_autofree gchar *name = NULL;

  self->model = vin_model_find (key);
  if (!self->model)
    return;

  name = g_strconcat (self->model->name,
      self->index && self->vin->ports[0].model == self->model ? "_2" : "",
      NULL);
  self->sensor =
      sim_media_add_entity (media, name, MEDIA_ENT_F_CAM_SENSOR, 0, 1);
  self->sensor->camera = sim_camera_new (board, &self->model->timing, self);
  self->sensor->controls = sim_controls_new (
      board, controls, G_N_ELEMENTS (controls), apply_control, self);
  sim_subdev_register (self->sensor, &ops, self);
}

void
vin_port_describe (const VinPort *self, GString *state)
{
  const SimStateLine lines[] = {
    { "width", self->sensor->formats[0].width },
    { "height", self->sensor->formats[0].height },
    { "wdr", self->wdr },
    { "lens", self->lens },
    { "flash", self->flash },
    { "flips", self->flips },
    { "settle-time", self->settle_time },
  };

  sim_text_add_state (state, "camera", self->sensor->camera->index, lines,
      G_N_ELEMENTS (lines));
}
