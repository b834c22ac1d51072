/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Camera modules: one with an ISP of its own, and a bare IMX219. */

#include <math.h>
#include <string.h>

#include "ext/sim/boards/gmsl/simgmsl.h"
#include "ext/sim/sensors/simimx219module.h"

#define YUV_FPS 30
#define EEPROM_ADDRESS 0x50
#define PHASE_STEP_NS (7 * SIM_MS)

typedef struct
{
  SimGmslModule module;
  SimImx219Module *sensor;
} RawModule;

typedef struct
{
  SimGmslModule module;
  const SimGmslLink *link;
  guint width, height;
  const SimPulses *trigger;
  SimReceiver clockwork;
} YuvModule;

SimCsiTag
sim_gmsl_stream_tag (const SimGmslStream *stream)
{
  SimCsiTag tag = stream->tag;

  if (!tag.type)
    tag.type = stream->camera->shot.bits == 8 ? SIM_CSI_RAW8 : SIM_CSI_RAW10;
  return tag;
}

static void
set_raw_pins (SimGmslModule *module, gboolean supply, gboolean running)
{
  sim_imx219_module_set_pins (((RawModule *) module)->sensor, supply, running);
}

SimGmslModule *
sim_gmsl_imx219_new (SimGmslLink *link)
{
  SimBoard *board = link->gmsl->board;
  RawModule *self = sim_board_alloc (board, sizeof (RawModule));

  self->sensor = sim_imx219_module_new (board, link->serializer.bus, 2);
  self->module = (SimGmslModule){
    .lanes = 2,
    .n_streams = 1,
    .streams = { { .camera = sim_imx219_module_camera (self->sensor) } },
    .set_pins = set_raw_pins,
  };
  return &self->module;
}

/* The pulses can stop before set_trigger() hears of it. */
static gboolean
is_triggered (const YuvModule *self)
{
  return self->trigger && self->trigger->period_ns;
}

static void
sample_yuv (gpointer data, SimShot *shot)
{
  static const gdouble ppm[SIM_GMSL_LINKS] = { -100, 200, -300, 400 };
  const YuvModule *self = data;

  sim_shot_set_automatic (shot, self->width, self->height,
      YUV_FPS * (1 + ppm[self->link->index] / 1e6));
  /* The ISP needs a frame to start. */
  shot->silent = self->module.streams[0].camera->n_frames == 0;
  if (is_triggered (self))
    shot->frame_lines =
        (guint) lround ((gdouble) self->trigger->period_ns / shot->line_ns);
}

/* A pulse that comes during the readout is missed. */
static void
await_pulse (gpointer data, const SimShot *shot)
{
  const YuvModule *self = data;

  if (is_triggered (self))
    self->module.streams[0].camera->next_start_ns =
        sim_pulses_next (self->trigger, shot->end_ns);
}

static void
set_trigger (SimGmslModule *module, const SimPulses *pulses)
{
  SimCamera *camera = module->streams[0].camera;

  ((YuvModule *) module)->trigger = pulses;
  if (pulses && camera->handle && !camera->reading_out &&
      sim_pulses_next (pulses, camera->next_start_ns - 1) !=
          camera->next_start_ns)
    camera->next_start_ns =
        sim_pulses_next (pulses, sim_handle_now (camera->handle));
}

static void
set_yuv_pins (SimGmslModule *module, gboolean supply, gboolean running)
{
  SimCamera *camera = module->streams[0].camera;

  camera->powered = supply;
  sim_camera_stop (camera);
  if (running) {
    sim_camera_start (camera);
    camera->next_start_ns +=
        ((YuvModule *) module)->link->index * PHASE_STEP_NS;
  }
}

/* The ISP reads as zeros, the EEPROM is blank, and writes change neither. */
static int
on_yuv_message (gpointer data, const struct i2c_msg *message)
{
  const YuvModule *self = data;

  if (message->addr != SIM_GMSL_MODULE_ADDRESS || !self->link->running)
    return message->addr == EEPROM_ADDRESS;

  if (message->flags & I2C_M_RD && message->len)
    memset (message->buf, 0, message->len);
  else if (message->len > 2)
    self->module.streams[0].camera->writes++;
  return 1;
}

SimGmslModule *
sim_gmsl_yuv_new (SimGmslLink *link, guint width, guint height)
{
  static const SimSensorOps ops = { sample_yuv, 1, 1, 1, 0 };
  SimBoard *board = link->gmsl->board;
  YuvModule *self = sim_board_alloc (board, sizeof (YuvModule));
  SimCamera *camera = sim_camera_new (board, &ops, self);

  *self = (YuvModule){
    .module = {
      .lanes = 4,
      .n_streams = 1,
      .streams = { { camera, { 0, SIM_CSI_YUV422 } } },
      .set_pins = set_yuv_pins,
      .set_trigger = set_trigger,
    },
    .link = link,
    .width = width,
    .height = height,
    .clockwork = { .frame_end = await_pulse, .data = self },
  };
  sim_camera_connect (camera, &self->clockwork);
  sim_i2c_bus_add_device (link->serializer.bus, on_yuv_message, self);
  return &self->module;
}
