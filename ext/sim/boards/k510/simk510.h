/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The camera stack of the Canaan K510 under the vendor's Linux 4.17. */

#pragma once

#include "ext/sim/boards/k510/simk510picture.h"
#include "ext/sim/simoutline.h"
#include "ext/sim/simsubdev.h"
#include "ext/sim/simvideo.h"

#define SIM_K510_N_ISPS 2
#define SIM_K510_N_OUTPUTS 4
#define SIM_K510_SENSORS \
  "imx219, imx385, gc2053, gc2093, gc2145, sc035hgs, none, unplugged"

#define SIM_K510_KERNEL_VERSION 0x041100

/* The vendor's numbers hold the size of the payload. */
#define SIM_K510_REQUEST(number, size) \
  ((guint32) _IOC (_IOC_READ | _IOC_WRITE, 'V', number, size))

/* Payloads and registers are indexed by their offset in bytes. */
#define SIM_K510_WORD(words, offset) ((words)[(offset) >> 2])

/* The sizes of the payloads from v1.7 on, and of the core's registers. */
enum
{
  SIM_K510_WRAP_SIZE = 460,
  SIM_K510_CORE_SIZE = 1192,
  SIM_K510_DS_SIZE = 1056,
  SIM_K510_REGISTERS_SIZE = 0x400,
};

enum
{
  SIM_K510_V1_5 = 5,
  SIM_K510_V1_7 = 7,
  SIM_K510_V1_8,
  SIM_K510_V1_9,
};

typedef struct _SimK510 SimK510;
typedef struct _SimK510Isp SimK510Isp;
typedef struct _SimK510Sensor SimK510Sensor;
typedef struct _SimK510Scratch SimK510Scratch;

/* What went into a buffer. */
typedef struct
{
  gboolean written;
  SimK510Tone tone;
  SimK510Frame frame;
  SimOutlines outlines;
} SimK510Content;

typedef struct
{
  /* NULL on the VI's nodes. */
  SimK510Isp *isp;
  guint version;
  SimVideo *video;
  SimNodeOps ops;
  SimEntity *entity;
  SimK510Painter *painter;

  /* As programmed. */
  gboolean enabled;
  SimK510Frame frame;
  SimOutlines outlines;

  gboolean streaming;
  /* The DMA still points to the scratch block. */
  gboolean misdirected;
  /* By buffer. That of a dequeued buffer is read without the board's lock. */
  SimK510Content contents[VIDEO_MAX_FRAME];
} SimK510Output;

struct _SimK510Isp
{
  SimK510 *k510;
  /* 0 is F2K, 1 is R2K. */
  guint index;
  SimEntity *entity;
  SimK510Sensor *sensor;
  SimCamera *camera;
  SimReceiver receiver;
  SimK510Output outputs[SIM_K510_N_OUTPUTS];

  /* What the driver has stored, in the layout of v1.7. */
  guint32 wrap[SIM_K510_WRAP_SIZE / 4];
  guint32 core[SIM_K510_CORE_SIZE / 4];
  guint32 ds[SIM_K510_DS_SIZE / 4];

  /* The hardware. */
  guint32 registers[SIM_K510_REGISTERS_SIZE / 4];
  guint32 applied_wrap[SIM_K510_WRAP_SIZE / 4];
  gboolean programmed;
  /* The blocks disagree on a size. */
  gboolean inconsistent;
  gboolean interrupts;
  /* Nothing has spoilt the frame that is coming in. */
  gboolean receiving;
  gboolean tick;
  /* It counts only while several outputs stream. */
  guint32 sequence;
  /* Of the frame that ended last. */
  SimK510Tone tone;
};

struct _SimK510
{
  SimBoard *board;
  guint version;
  SimEntity *csi2, *vi;
  GPtrArray *links;
  SimLink *sensor_links[SIM_K510_N_ISPS];
  SimLink *receiver_links[SIM_K510_N_ISPS];
  SimK510Scratch *scratch;
  SimK510Isp isps[SIM_K510_N_ISPS];

  /* Of the CSI-2 receiver and of the VI. */
  gboolean stored[2], applied[2];
  gboolean interface_enabled[SIM_K510_N_ISPS];
};

/* simk510board.c */

/* Checks the whole graph, as a STREAMON of @output does. */
int sim_k510_validate (SimK510 *self, const SimK510Output *output);

/* Fixes the links of all that is connected to a streaming node. */
void sim_k510_hold_links (SimK510 *self);

/* What every sub-device of the SoC answers; else -ENOTTY. */
int sim_k510_subdev_ioctl (
    SimEntity *entity, SimFile *file, guint32 request, void *arg);

/* For a payload that is copied in and out but not looked at. */
int sim_k510_ignore_payload (guint32 request, void *arg);

/* simk510scratch.c */

SimK510Scratch *sim_k510_scratch_new (SimK510 *k510);

/* Whether one allocated block holds all of the range. */
gboolean sim_k510_scratch_holds (
    const SimK510Scratch *self, guint32 address, guint64 size);

/* simk510sensor.c */

SimK510Sensor *sim_k510_sensor_new (SimMedia *media, guint port, guint version);

SimEntity *sim_k510_sensor_entity (const SimK510Sensor *self);

/* Both names are of SIM_K510_SENSORS; @neighbour is on the other port. */
void sim_k510_sensor_plug (
    SimK510Sensor *self, const gchar *name, const gchar *neighbour);

void sim_k510_sensor_set_stream (SimK510Sensor *self, gboolean on);

void sim_k510_sensor_get_sensitivity (
    const SimK510Sensor *self, gdouble sensitivity[3]);

/* simk510isp.c */

void sim_k510_isp_register (SimK510Isp *self, SimMedia *media);

void sim_k510_isp_register_statistics (SimK510Isp *self, SimMedia *media);

/* simk510stream.c */

/* Resets the ISP and applies the stored payloads. */
int sim_k510_isp_program (SimK510Isp *self);

void sim_k510_isp_reset (SimK510Isp *self);

/* A critical unless every DMA engine points into allocated memory. */
int sim_k510_isp_check_addresses (const SimK510Isp *self);

void sim_k510_isp_connect (SimK510Isp *self, SimK510Sensor *sensor);

int sim_k510_isp_start (SimK510Isp *self);

void sim_k510_isp_stop (SimK510Isp *self);

/* simk510registers.c */

void sim_k510_core_load (SimK510Isp *self);

/* Bits that a register does not have are lost. */
void sim_k510_core_write (SimK510Isp *self, guint32 offset, guint32 value);

/* simk510core.c */

/* Updates the tone, the statistics and the automatic values. */
void sim_k510_core_measure (SimK510Isp *self, const SimShot *shot);

/* Turns the sensor's shot into what the core passes on. */
void sim_k510_core_crop (const SimK510Isp *self, SimShot *shot);

gboolean sim_k510_core_has_wdr (const SimK510Isp *self);

/* simk510node.c */

void sim_k510_output_register (
    SimK510Output *self, SimMedia *media, guint number, const gchar *name);

void sim_k510_output_end_frame (SimK510Output *self, const SimShot *shot);
