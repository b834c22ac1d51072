/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The RealSense D457's registers, with its depth and colour streams. */

#include <math.h>

#include "ext/sim/boards/gmsl/simgmsl.h"

#define MAX_WIDTH 1280
#define MAX_HEIGHT 800
#define MIN_SIZE 16
#define START_NS (30 * SIM_MS)
#define FORMAT_Z16 0x31

#define FIRMWARE_VERSION 0x030c
#define DEVICE_TYPE 0x0310
#define COMMAND 0x1000
#define STATE(id) (0x1004 + 4 * (id))
#define CONFIG(id) (0x4000 + 0x20 * (id))
#define CONTROLS(id) (0x4100 + 0x100 * (id))
#define STATUS(id) (0x4800 + 2 * (id))

enum
{
  DEPTH,
  COLOR,
};

enum
{
  CONFIG_FORMAT = 0x00,
  CONFIG_CHANNEL = 0x02,
  CONFIG_WIDTH = 0x04,
  CONFIG_HEIGHT = 0x08,
  CONFIG_FPS = 0x0c,
  CONFIG_TYPE = 0x1c,
  CONTROL_EXPOSURE = 0x00,
  CONTROL_GAIN = 0x04,
  CONTROL_AUTO = 0x0c,
};

enum
{
  STATUS_STREAMING = 1 << 0,
  STATUS_BAD_TYPE = 1 << 1,
  STATUS_BAD_SIZE = 1 << 2,
  STATUS_BAD_RATE = 1 << 3,
};

typedef struct _D457 D457;

typedef struct
{
  D457 *d457;
  guint id;
  /* As they were at the start. */
  guint width, height, fps;
  guint8 errors;
  /* The board's age from which it reports that it streams. */
  gint64 ready_ns;
} Stream;

struct _D457
{
  SimGmslModule module;
  const SimGmslLink *link;
  SimGmslRegisters registers;
  Stream streams[SIM_GMSL_MAX_STREAMS];
};

static guint
word (const D457 *self, guint address)
{
  return self->registers.at[address] |
      (guint) self->registers.at[address + 1] << 8;
}

static void
sample (gpointer data, SimShot *shot)
{
  const Stream *stream = data;
  const D457 *self = stream->d457;
  guint controls = CONTROLS (stream->id);
  gdouble exposure = word (self, controls + CONTROL_EXPOSURE) +
      65536.0 * word (self, controls + CONTROL_EXPOSURE + 2);
  guint gain = word (self, controls + CONTROL_GAIN);
  gboolean depth = stream->id == DEPTH;

  sim_shot_set_automatic (shot, stream->width, stream->height, stream->fps);
  shot->mono = depth;
  if (word (self, controls + CONTROL_AUTO) != (depth ? 0U : 1U))
    return;

  shot->isp.auto_exposure = FALSE;
  shot->exposure_lines =
      MIN (exposure * (depth ? 1e3 : 1e5) / shot->line_ns, shot->frame_lines);
  shot->analog_gain =
      depth ? CLAMP (gain, 16, 248) / 16.0 : exp2 (MIN (gain, 128) / 32.0);
}

static guint8
check_config (const Stream *stream, guint format)
{
  guint fps = stream->fps;
  guint8 errors = 0;

  if (format != (stream->id == DEPTH ? FORMAT_Z16 : SIM_CSI_YUV422))
    errors |= STATUS_BAD_TYPE;
  if (stream->width < MIN_SIZE || stream->width > MAX_WIDTH ||
      stream->height < MIN_SIZE || stream->height > MAX_HEIGHT ||
      (stream->width | stream->height) & 1)
    errors |= STATUS_BAD_SIZE;
  if (fps != 5 && fps != 10 && fps != 15 && fps != 30 && fps != 60 && fps != 90)
    errors |= STATUS_BAD_RATE;
  return errors;
}

static void
start (D457 *self, guint id)
{
  SimGmslStream *output = &self->module.streams[id];
  Stream *stream = &self->streams[id];
  guint config = CONFIG (id);
  guint format = word (self, config + CONFIG_FORMAT);
  guint type = id == DEPTH ? word (self, config + CONFIG_TYPE) & 0x3f : 0;

  if (output->camera->handle)
    return;

  stream->width = word (self, config + CONFIG_WIDTH);
  stream->height = word (self, config + CONFIG_HEIGHT);
  stream->fps = word (self, config + CONFIG_FPS);
  stream->errors = check_config (stream, format);
  if (stream->errors)
    return;

  stream->ready_ns = sim_board_age (output->camera->board) + START_NS;
  output->tag = (SimCsiTag){ word (self, config + CONFIG_CHANNEL) >> 8 & 3,
    type ? type : format };
  sim_camera_start (output->camera);
}

static guint8
read_register (gpointer chip, guint16 address)
{
  const D457 *self = chip;

  for (guint id = 0; id < SIM_GMSL_MAX_STREAMS; id++) {
    const SimCamera *camera = self->module.streams[id].camera;
    gboolean streams = camera->handle &&
        sim_board_age (camera->board) >= self->streams[id].ready_ns;

    if (address == STATE (id))
      return streams ? 2 : 1;
    if (address == STATUS (id))
      return streams ? STATUS_STREAMING : self->streams[id].errors;
  }
  return self->registers.at[address];
}

static void
write_register (gpointer chip, guint16 address, guint8 value)
{
  D457 *self = chip;
  guint id = self->registers.at[COMMAND];

  if (address < COMMAND)
    return;

  self->registers.at[address] = value;
  for (guint i = 0; i < SIM_GMSL_MAX_STREAMS; i++)
    self->module.streams[i].camera->writes +=
        (address & 0xff01U) == CONTROLS (i);
  if (address != COMMAND + 1 || id >= SIM_GMSL_MAX_STREAMS)
    return;

  if (value == 2)
    start (self, id);
  else if (value == 1)
    sim_camera_stop (self->module.streams[id].camera);
}

static int
on_message (gpointer data, const struct i2c_msg *message)
{
  static const SimGmslRegisterOps ops = { TRUE, read_register, write_register };
  D457 *self = data;

  if (message->addr != SIM_GMSL_MODULE_ADDRESS || !self->link->running)
    return 0;

  sim_gmsl_registers_transfer (&self->registers, &ops, self, message);
  return 1;
}

static void
set_pins (
    SimGmslModule *module, gboolean supply, G_GNUC_UNUSED gboolean running)
{
  static const guint16 values[][2] = {
    { FIRMWARE_VERSION, 0x0d },
    { FIRMWARE_VERSION + 1, 0x05 },
    { DEVICE_TYPE, 6 },
    { CONTROLS (DEPTH) + CONTROL_EXPOSURE + 1, 0x20 },
    { CONTROLS (DEPTH) + CONTROL_GAIN, 16 },
    { CONTROLS (DEPTH) + CONTROL_AUTO, 1 },
    { CONTROLS (COLOR) + CONTROL_EXPOSURE, 80 },
    { CONTROLS (COLOR) + CONTROL_AUTO, 8 },
  };
  D457 *self = (D457 *) module;

  sim_gmsl_registers_reset (&self->registers, values, G_N_ELEMENTS (values));
  for (guint id = 0; id < SIM_GMSL_MAX_STREAMS; id++) {
    sim_camera_stop (module->streams[id].camera);
    module->streams[id].camera->powered = supply;
    self->streams[id].errors = 0;
  }
}

SimGmslModule *
sim_d457_new (SimGmslLink *link)
{
  static const SimSensorOps ops = { sample, 1, 1, 1, 0 };
  SimBoard *board = link->gmsl->board;
  D457 *self = sim_board_alloc (board, sizeof (D457));

  self->link = link;
  self->module = (SimGmslModule){
    .lanes = 2, .n_streams = SIM_GMSL_MAX_STREAMS, .set_pins = set_pins
  };
  for (guint id = 0; id < SIM_GMSL_MAX_STREAMS; id++) {
    self->streams[id] = (Stream){ .d457 = self, .id = id };
    self->module.streams[id].camera =
        sim_camera_new (board, &ops, &self->streams[id]);
  }
  sim_i2c_bus_add_device (link->serializer.bus, on_message, self);
  return &self->module;
}
