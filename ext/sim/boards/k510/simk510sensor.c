/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The vendor's IMX219 driver, and simple stand-ins for its other sensors. */

#include "ext/sim/boards/k510/simk510.h"

#define MARGIN 4
#define START_EXPOSURE 1000
#define MAX_ANALOG_CODE 2730
#define ADVERTISED_FPS 30

#define HDR_AE_EXP_CFG 0x401856C2U
#define GET_HDR_CFG 0x800456C3U
#define SET_HDR_CFG 0x400456C4U

typedef struct
{
  guint width, height, line_length, frame_lines;
  /* 0 for whatever makes the advertised rate. */
  gdouble pixel_hz;
} Mode;

typedef struct
{
  const gchar *name;
  /* By port. */
  const gchar *entities[2];
  guint32 code;
  /* Ended by a width of 0. */
  const Mode *modes;
  /* The least, the most and the default of these controls. */
  gint64 exposure[3], gain[3];
  /* Of 4096. */
  guint black_level;
  /* The red and blue D65 gains of the vendor's tuning; 0 without colour. */
  guint d65[2];
} Model;

struct _SimK510Sensor
{
  SimEntity *entity;
  guint port, version;
  const Model *model;
  const Mode *mode;

  /* The values that the control framework last handed to the driver. */
  gint64 cached_exposure, cached_gain, cached_analog_gain;

  /* The chip. */
  guint exposure;
  gdouble analog_gain, digital_gain;
  gboolean pattern;
  guint32 hdr_mode;
};

static const Mode imx219_modes[] = {
  { 1920, 1080, 3476, 1166, 121.6e6 },
  { 1936, 1088, 3476, 1166, 121.6e6 },
  { 1080, 1920, 3453, 1977, 204.8e6 },
  { 1088, 1920, 3453, 1977, 204.8e6 },
  { 1088, 1928, 3453, 1977, 204.8e6 },
  { 1280, 720, 3476, 1536, 316.8e6 },
  { 1296, 728, 3476, 1536, 316.8e6 },
  { 640, 480, 3476, 1228, 316.8e6 },
  { 656, 488, 3476, 1228, 316.8e6 },
  { 0 },
};
static const Mode imx385_modes[] = { { 1920, 1080, 2196, 1125, 0 }, { 0 } };
static const Mode gc20x3_modes[] = { { 1920, 1080, 2200, 1125, 0 },
  { 1920, 1080, 2200, 1125, 0 }, { 1920, 1080, 2200, 1125, 0 },
  { 800, 1080, 2200, 1125, 0 }, { 0 } };
static const Mode gc2145_modes[] = { { 1600, 1200, 1920, 1250, 0 },
  { 1280, 960, 1920, 1250, 0 }, { 0 } };
static const Mode sc035hgs_modes[] = { { 640, 480, 852, 1056, 0 }, { 0 } };

static const Model models[] = {
  { "imx219", { "imx219_0 0-0010", "imx219_1 3-0010" },
      MEDIA_BUS_FMT_SRGGB10_1X10, imx219_modes, { 0, 4095, START_EXPOSURE },
      { 256, 43663, 256 }, 256, { 466, 382 } },
  { "imx385", { "IMX385 0-001a", "IMX385 3-001a" }, MEDIA_BUS_FMT_SRGGB12_1X12,
      imx385_modes, { 0, 1125, 560 }, { 0, 4095, 0 }, 224, { 508, 423 } },
  { "gc2053", { "gc2053 3-0037", "gc2053 0-0037" }, MEDIA_BUS_FMT_SRGGB10_1X10,
      gc20x3_modes, { 0, 1121, 1000 }, { 256, 16380, 256 }, 240, { 0, 0 } },
  { "gc2093", { "gc2093 0-0037", "gc2093 0-007e" }, MEDIA_BUS_FMT_SRGGB10_1X10,
      gc20x3_modes, { 1, 1124, 1120 }, { 64, 8192, 64 }, 240, { 487, 418 } },
  { "gc2145", { "gc2145 0-003c", "gc2145 3-003c" }, MEDIA_BUS_FMT_SRGGB10_1X10,
      gc2145_modes, { 0, 1246, 1000 }, { 64, 8192, 64 }, 240, { 466, 382 } },
  { "sc035hgs", { "sc035hgs 0-0030", "sc035hgs 3-0030" },
      MEDIA_BUS_FMT_SBGGR10_1X10, sc035hgs_modes, { 0, 1052, 1000 },
      { 16, 1984, 16 }, 240, { 0, 0 } },
};

static const gchar *const patterns[] = { "Disabled", "Solid Black",
  "Solid White", "Solid Red", "Solid Green", "Solid Blue", "Color Bar",
  "Fade to Grey Color Bar", "PN9", "16 Split Color Bar",
  "16 Split Inverted Color Bar", "Column Counter", "Inverted Column Counter",
  "PN31", "Pattern 14", "Pattern 15", "Pattern 16" };
static const gint64 link_frequencies[] = { 304000000 };

static const SimControl controls[] = {
  SIM_CONTROL (EXPOSURE, "Exposure", INTEGER, 0, 4095, START_EXPOSURE),
  SIM_CONTROL (GAIN, "Gain", INTEGER, 256, 43663, 256),
  SIM_CONTROL (ANALOGUE_GAIN, "Analogue Gain", INTEGER, 32, 352, 64),
  SIM_CONTROL (VBLANK, "Vertical Blanking", INTEGER, 0, 0, 0),
  SIM_CONTROL (HBLANK, "Horizontal Blanking", INTEGER, 0, 0, 0),
  SIM_CONTROL (HFLIP, "Horizontal Flip", BOOLEAN, 0, 1, 0),
  SIM_CONTROL (VFLIP, "Vertical Flip", BOOLEAN, 0, 1, 0),
  SIM_CONTROL (LINK_FREQ, "Link Frequency", INTEGER_MENU, 0, 0, 0,
      .integer_menu = link_frequencies),
  SIM_CONTROL (PIXEL_RATE, "Pixel Rate", INTEGER64, 0, 0, 0,
      .flags = V4L2_CTRL_FLAG_READ_ONLY),
  /* Last, since not all have it. */
  SIM_CONTROL (TEST_PATTERN, "Test Pattern", MENU, 0, 13, 0, .menu = patterns),
};

static gboolean
is (const SimK510Sensor *self, const gchar *name)
{
  return g_str_equal (self->model->name, name);
}

static void
sample (gpointer data, SimShot *shot)
{
  const SimK510Sensor *self = data;
  const Mode *mode = self->mode;
  SimView *view = &shot->view;

  sim_view_fit (view, mode->width, mode->height);
  view->vflip = sim_controls_get (self->entity->controls, V4L2_CID_VFLIP) != 0;
  if (is (self, "imx219")) {
    sim_view_center (view, mode->width, mode->height);
    if (view->vflip && mode->width != 1920 && mode->width != 1080)
      shot->red_position = 2;
  }
  shot->mono = !self->model->d65[0];
  shot->black_level = self->model->black_level / 4096.0;
  shot->line_ns = mode->pixel_hz > 0 ? 1e9 * mode->line_length / mode->pixel_hz
                                     : 1e9 / ADVERTISED_FPS / mode->frame_lines;
  /* Only the long frame of a WDR mode shows in the picture. */
  shot->line_ns /= 1U << self->hdr_mode;
  shot->frame_lines = mode->frame_lines << self->hdr_mode;
  shot->exposure_lines = MAX (self->exposure, 1);
  shot->analog_gain = self->analog_gain;
  shot->digital_gain = self->digital_gain;
  shot->pattern = self->pattern ? SIM_PATTERN_BARS : SIM_PATTERN_NONE;
}

/* The GalaxyCore drivers offer more than fits into their registers. */
static gdouble
decode_gain (const SimK510Sensor *self, guint code)
{
  if (is (self, "gc2093"))
    return MAX (code & 0xfff, 1) / 256.0;
  if (is (self, "gc2145"))
    return MAX ((code + 256) >> 4 & 0xff, 1) / 16.0;
  return MAX (code / 256.0, 1);
}

static void
set_gain (SimK510Sensor *self, guint code)
{
  gdouble total = decode_gain (self, code);
  guint divisor = 65536 / CLAMP (code, 256, MAX_ANALOG_CODE);

  self->analog_gain = is (self, "imx219") ? 256.0 / divisor : total;
  /* The older drivers leave the error of that division in the picture. */
  self->digital_gain = self->version < SIM_K510_V1_8 && code <= MAX_ANALOG_CODE
      ? 1
      : total / self->analog_gain;
}

static gboolean
is_news (gint64 *cached, const SimControl *control)
{
  gboolean changed = *cached != control->value;

  *cached = control->value;
  return changed;
}

static int
apply_control (gpointer data, const SimControl *control)
{
  SimK510Sensor *self = data;
  SimCamera *camera = self->entity->camera;

  camera->writes += camera->powered ? 1 : 0;
  if (is (self, "sc035hgs"))
    return 0;
  if (control->id == V4L2_CID_EXPOSURE &&
      is_news (&self->cached_exposure, control))
    self->exposure = (guint) control->value;
  if ((control->id == V4L2_CID_GAIN && is_news (&self->cached_gain, control)) ||
      (control->id == V4L2_CID_ANALOGUE_GAIN &&
          is_news (&self->cached_analog_gain, control)))
    set_gain (self, (guint) control->value);
  return 0;
}

static gint64
distance (const Mode *mode, const struct v4l2_mbus_framefmt *format)
{
  return sim_size_distance (
      mode->width, mode->height, format->width, format->height);
}

static const Mode *
find_mode (const SimK510Sensor *self, const struct v4l2_mbus_framefmt *format)
{
  const Mode *best = self->model->modes;

  for (const Mode *mode = best; mode->width; mode++) {
    if (distance (mode, format) < distance (best, format))
      best = mode;
  }
  return best;
}

static guint32
nth_code (SimEntity *entity, G_GNUC_UNUSED guint pad, guint index)
{
  return index ? 0 : ((SimK510Sensor *) entity->data)->model->code;
}

static void
try_format (SimEntity *entity, guint pad, struct v4l2_mbus_framefmt *format)
{
  const Mode *mode = find_mode (entity->data, format);

  format->code = nth_code (entity, pad, 0);
  format->width = mode->width;
  format->height = mode->height;
}

static void
format_changed (SimEntity *entity, guint pad)
{
  SimK510Sensor *self = entity->data;
  const Mode *mode = find_mode (self, &entity->formats[pad]);
  /* The IMX219's driver takes its exposure margin off the line length. */
  gint64 line_length = mode->line_length - (is (self, "imx219") ? MARGIN : 0);
  gint64 hblank = line_length - mode->width;
  const gint64 fixed[][2] = {
    { V4L2_CID_VBLANK, mode->frame_lines - mode->height },
    { V4L2_CID_PIXEL_RATE, line_length * mode->frame_lines * ADVERTISED_FPS },
  };

  self->mode = mode;
  /* These two only move the minimum, so the value stays at the largest so far.
   */
  sim_controls_set_range (entity->controls, V4L2_CID_HBLANK, hblank,
      self->model->modes == gc20x3_modes ? G_MAXUINT16 : hblank, hblank);
  for (guint i = 0; i < G_N_ELEMENTS (fixed); i++)
    sim_controls_set_range (entity->controls, (guint32) fixed[i][0],
        fixed[i][0] == V4L2_CID_PIXEL_RATE ? 0 : fixed[i][1], fixed[i][1],
        fixed[i][1]);
  sim_controls_set (entity->controls, V4L2_CID_PIXEL_RATE, G_MAXINT64);
}

static int
hdr_ioctl (SimK510Sensor *self, guint32 request, guint32 *words)
{
  switch (request) {
    case GET_HDR_CFG:
      words[0] = self->hdr_mode;
      return 0;
    case SET_HDR_CFG:
      if (words[0] > 2)
        return -EINVAL;
      self->hdr_mode = words[0];
      return 0;
    case HDR_AE_EXP_CFG:
      /* It writes no register. */
      return 0;
    default:
      return -ENOTTY;
  }
}

static int
enum_size (
    const SimK510Sensor *self, struct v4l2_subdev_frame_size_enum *request)
{
  const Mode *mode = self->model->modes;

  for (guint i = 0; i < request->index && mode->width; i++)
    mode++;
  request->min_width = request->max_width = mode->width;
  request->min_height = request->max_height = mode->height;
  return mode->width ? 0 : -EINVAL;
}

static int
sensor_ioctl (
    SimEntity *entity, G_GNUC_UNUSED SimFile *file, guint32 request, void *arg)
{
  SimK510Sensor *self = entity->data;

  if (request == VIDIOC_SUBDEV_G_FRAME_INTERVAL) {
    ((struct v4l2_subdev_frame_interval *) arg)->interval =
        (struct v4l2_fract){ 10000, 10000 * ADVERTISED_FPS };
    return 0;
  }
  if (request == VIDIOC_SUBDEV_ENUM_FRAME_SIZE &&
      self->model->modes == gc20x3_modes)
    return enum_size (self, arg);
  /* The WDR modes are rows of the table that a format is looked up in. */
  if (request == VIDIOC_SUBDEV_S_FMT)
    self->hdr_mode = 0;
  return is (self, "imx385") ? hdr_ioctl (self, request, arg) : -ENOTTY;
}

void
sim_k510_sensor_set_stream (SimK510Sensor *self, gboolean on)
{
  SimEntity *entity = self->entity;

  if (on == entity->camera->powered)
    return;

  entity->camera->powered = on;
  if (!on) {
    sim_camera_stop (entity->camera);
    return;
  }

  /* The mode's table, which the cached controls know nothing of. */
  if (is (self, "imx219")) {
    self->exposure = START_EXPOSURE;
    self->analog_gain = self->mode->frame_lines == 1536 ? 4 / 3.0 : 1;
  }
  self->pattern = sim_controls_find (entity->controls, V4L2_CID_TEST_PATTERN) &&
      sim_controls_get (entity->controls, V4L2_CID_TEST_PATTERN) != 0;
  sim_camera_start (entity->camera);
}

static void
change_model (SimK510Sensor *self, const Model *model)
{
  SimEntity *entity = self->entity;

  self->model = model;
  self->hdr_mode = 0;
  entity->controls = sim_controls_new (sim_entity_board (entity), controls,
      G_N_ELEMENTS (controls) - (is (self, "gc2093") ? 1 : 0), apply_control,
      self);
  if (is (self, "imx385"))
    sim_controls_set_range (entity->controls, V4L2_CID_TEST_PATTERN, 0, 16, 0);
  sim_subdev_set_format (entity, 0, 0, 1920, 1080);
  format_changed (entity, 0);
  /* These start in their last mode, with the blanking of the first. */
  if (model->modes == gc20x3_modes) {
    self->mode = &gc20x3_modes[3];
    entity->formats[0].width = self->mode->width;
  }
  sim_controls_set_range (entity->controls, V4L2_CID_EXPOSURE,
      model->exposure[0], model->exposure[1], model->exposure[2]);
  sim_controls_set_range (entity->controls, V4L2_CID_GAIN, model->gain[0],
      model->gain[1], model->gain[2]);
  sim_controls_set (entity->controls, V4L2_CID_EXPOSURE, model->exposure[2]);
  sim_controls_set (entity->controls, V4L2_CID_GAIN, model->gain[2]);
  /* The chip starts with its table's values, whatever the controls say. */
  self->exposure = (guint) model->exposure[2];
  self->analog_gain = self->digital_gain = 1;
}

void
sim_k510_sensor_plug (
    SimK510Sensor *self, const gchar *name, const gchar *neighbour)
{
  SimEntity *entity = self->entity;
  g_autofree gchar *path = g_strdup_printf (
      "/sys/class/video4linux/%s/name", entity->node->path + sizeof ("/dev"));
  SimNode *label = sim_board_find_node (sim_entity_board (entity), path);
  /* These two share an address, so the GC2093 moves to its second. */
  gboolean moved =
      g_str_equal (name, "gc2093") && g_str_equal (neighbour, "gc2053");

  for (guint i = 0; i < G_N_ELEMENTS (models); i++) {
    if (g_str_equal (models[i].name, name) && self->model != &models[i])
      change_model (self, &models[i]);
  }
  g_snprintf (entity->name, sizeof (entity->name), "m%02u_f_%s", self->port,
      self->model->entities[moved ? 1 : self->port]);
  g_free (label->text);
  label->text = g_strconcat (entity->name, "\n", NULL);
  entity->node->hidden = label->hidden = g_str_equal (name, "none");
}

void
sim_k510_sensor_get_sensitivity (
    const SimK510Sensor *self, gdouble sensitivity[3])
{
  const guint *d65 = self->model->d65;

  sensitivity[0] = d65[0] ? (gdouble) models[0].d65[0] / d65[0] : 1;
  sensitivity[1] = 1;
  sensitivity[2] = d65[1] ? (gdouble) models[0].d65[1] / d65[1] : 1;
}

SimEntity *
sim_k510_sensor_entity (const SimK510Sensor *self)
{
  return self->entity;
}

static void
describe (gpointer data, GString *state)
{
  const SimK510Sensor *self = data;

  g_string_append_printf (
      state, "camera%u.hdr-mode=%u\n", self->port, self->hdr_mode);
}

SimK510Sensor *
sim_k510_sensor_new (SimMedia *media, guint port, guint version)
{
  static const SimSensorOps sensor_ops = { sample, 2, 1, 2, MARGIN };
  static const SimPartOps part_ops = { .describe = describe, .free = g_free };
  static const SimEntityOps ops = {
    .ioctl = sensor_ioctl,
    .code = nth_code,
    .try_format = try_format,
    .format_changed = format_changed,
  };
  SimK510Sensor *self = g_new0 (SimK510Sensor, 1);
  SimEntity *entity =
      sim_media_add_entity (media, "", MEDIA_ENT_F_CAM_SENSOR, 0, 1);
  SimBoard *board = sim_entity_board (entity);

  sim_board_add_part (board, &part_ops, self);
  self->entity = entity;
  self->port = port;
  self->version = version;
  self->cached_analog_gain = 64;
  entity->camera = sim_camera_new (board, &sensor_ops, self);
  sim_subdev_register (entity, &ops, self);
  sim_k510_sensor_plug (self, "imx219", "imx219");
  return self;
}
