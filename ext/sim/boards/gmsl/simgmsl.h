/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The gmsl board: camera modules behind serializers, four links into a
 * MAX96712, and a CSI-2 receiver on its port A. The board's lock protects it
 * all. Functions that take an I2C message return as a SimI2cDevice does. */

#pragma once

#include "ext/sim/simcamera.h"
#include "ext/sim/simi2c.h"
#include "ext/sim/simpwm.h"

#define SIM_GMSL_LINKS 4
#define SIM_GMSL_CHANNELS 4
#define SIM_GMSL_MAX_STREAMS 2

#define SIM_GMSL_DESERIALIZER_ADDRESS 0x29
#define SIM_GMSL_SWITCH_ADDRESS 0x28
#define SIM_GMSL_SERIALIZER_ADDRESS 0x40
#define SIM_GMSL_MODULE_ADDRESS 0x10
#define SIM_GMSL_RESET_PIN 0
#define SIM_GMSL_SYNC_PIN 7
#define SIM_GMSL_PWM_PIN 5

#define SIM_CSI_YUV422 0x1e
#define SIM_CSI_RAW8 0x2a
#define SIM_CSI_RAW10 0x2b

typedef struct _SimGmsl SimGmsl;
typedef struct _SimGmslModule SimGmslModule;
typedef struct _SimGmslReceiver SimGmslReceiver;

typedef enum
{
  SIM_GMSL_CABLE = 1 << 0,
  SIM_GMSL_NO_LOCK = 1 << 1,
  SIM_GMSL_LINK_RATE = 1 << 2,
  SIM_GMSL_NO_SERIALIZER = 1 << 3,
  SIM_GMSL_SERIALIZER_ID = 1 << 4,
} SimGmslFault;

/* What a CSI-2 packet says of itself. */
typedef struct
{
  guint channel, type;
} SimCsiTag;

/* Bytes at 16-bit addresses, with a pointer that moves on by itself. */
typedef struct
{
  guint8 at[0x10000];
  guint16 pointer;
} SimGmslRegisters;

typedef struct
{
  gboolean little_endian;
  guint8 (*read) (gpointer chip, guint16 address);
  void (*write) (gpointer chip, guint16 address, guint8 value);
} SimGmslRegisterOps;

typedef struct
{
  SimCamera *camera;
  /* A type of 0 stands for that of the frame's raw depth. */
  SimCsiTag tag;
} SimGmslStream;

struct _SimGmslModule
{
  guint lanes;
  guint n_streams;
  SimGmslStream streams[SIM_GMSL_MAX_STREAMS];
  /* Called when one of the two has changed. */
  void (*set_pins) (SimGmslModule *self, gboolean supply, gboolean running);
  /* Optional. What reaches the trigger pin, which may be NULL. */
  void (*set_trigger) (SimGmslModule *self, const SimPulses *pulses);
};

typedef struct
{
  SimGmslRegisters registers;
  gboolean is_max96717;
  /* The clock's PLL has come out of a reset. */
  gboolean pll_locked;
  /* The board's age from which it answers. */
  gint64 awake_ns;
  /* The module's own I2C bus. */
  SimI2cBus *bus;
} SimSerializer;

typedef struct
{
  SimGmsl *gmsl;
  guint index;
  /* NULL if nothing is plugged in. */
  SimGmslModule *module;
  SimSerializer serializer;
  guint faults;
  gboolean powered, running;
  /* The board's age at which it locks, or SIM_NEVER. */
  gint64 lock_ns;
  guint n_resets;
} SimGmslLink;

typedef struct
{
  SimGmslRegisters registers;
  gboolean powered;
  /* The board's age from which it answers. */
  gint64 awake_ns;
  SimPulses generator;
  guint n_resets;
} SimDeserializer;

typedef struct
{
  gboolean fitted, enabled;
  guint8 mask, config, pointer;
} SimPowerSwitch;

struct _SimGmsl
{
  SimBoard *board;
  SimI2cBus *bus;
  SimDeserializer deserializer;
  SimPowerSwitch power_switch;
  SimGmslLink links[SIM_GMSL_LINKS];
  SimGmslReceiver *receiver;
  const SimPulses *pwm;
  guint n_collisions;
  /* The key `module`. */
  gboolean clocked, crossed, gated;
};

/* simgmslregisters.c */

void sim_gmsl_registers_transfer (SimGmslRegisters *self,
    const SimGmslRegisterOps *ops, gpointer chip,
    const struct i2c_msg *message);

/* @values are pairs of an address, from @base, and a byte. */
void sim_gmsl_registers_store (SimGmslRegisters *self, guint base,
    const guint16 (*values)[2], guint n_values);

void sim_gmsl_registers_reset (
    SimGmslRegisters *self, const guint16 (*values)[2], guint n_values);

gboolean sim_gmsl_bit (const SimGmslRegisters *self, guint address, guint bit);

/* simmax20087.c */

void sim_max20087_init (SimPowerSwitch *self);

int sim_max20087_message (SimPowerSwitch *self, const struct i2c_msg *message);

gboolean sim_max20087_feeds (const SimPowerSwitch *self, guint link);

/* simmax9295.c */

void sim_serializer_reset (SimGmslLink *link);

/* Answers @message, or passes it on to the module. */
int sim_serializer_message (SimGmslLink *link, const struct i2c_msg *message);

gboolean sim_serializer_drives_high (const SimSerializer *self, guint pin);

/* Whether a clean clock comes out of MFP2. */
gboolean sim_serializer_gives_clock (const SimSerializer *self);

/* The id whose pulses @pin puts out, or -1. */
gint sim_serializer_receive_id (const SimSerializer *self, guint pin);

/* Whether packets with @tag go out in the stream @id. Gives the tag that they
 * have on the link, and whether their pixels are doubled. */
gboolean sim_serializer_sends (
    const SimGmslLink *link, guint id, SimCsiTag *tag, gboolean *doubled);

/* simmax96712.c */

void sim_max96712_set_power (SimGmsl *gmsl, gboolean on);

int sim_max96712_message (SimGmsl *gmsl, const struct i2c_msg *message);

/* In Gbit/s; 0 unless the link is enabled as GMSL2. */
guint sim_max96712_link_rate (const SimDeserializer *self, guint link);

gboolean sim_max96712_forwards (const SimDeserializer *self, guint link);

/* What is sent on @link with @id, or NULL. */
const SimPulses *sim_max96712_pulses (const SimGmsl *gmsl, guint link, gint id);

/* In bit/s; 0 unless port A sends in a way that the receiver understands. */
gdouble sim_max96712_port_rate (const SimDeserializer *self);

/* The virtual channels of port A, as bits, to which frames with @tag go. */
guint sim_max96712_route (const SimGmslLink *link, SimCsiTag tag);

/* simgmsllinks.c */

/* Belongs to @board, with nothing plugged in and the deserializer off. */
SimGmsl *sim_gmsl_new (SimBoard *board);

/* Once the modules are plugged in. */
void sim_gmsl_finish (SimGmsl *self);

/* Draws the consequences of whatever has changed. */
void sim_gmsl_settle (SimGmsl *self);

/* Only takes note of the faults in force, so a camera may call it. */
void sim_gmsl_read_faults (SimGmsl *self);

gboolean sim_gmsl_link_is_locked (const SimGmslLink *link);

void sim_gmsl_link_drop (SimGmslLink *link);

/* In Gbit/s. */
guint sim_gmsl_link_rate (const SimGmslLink *link);

/* simgmslmodules.c and simd457.c. The modules belong to the board. */

SimGmslModule *sim_gmsl_imx219_new (SimGmslLink *link);

SimGmslModule *sim_gmsl_yuv_new (SimGmslLink *link, guint width, guint height);

SimGmslModule *sim_d457_new (SimGmslLink *link);

SimCsiTag sim_gmsl_stream_tag (const SimGmslStream *stream);

/* simgmslreceiver.c */

SimGmslReceiver *sim_gmsl_receiver_new (SimGmsl *gmsl);

/* Gives each camera to the handle that captures it. */
void sim_gmsl_receiver_adopt_cameras (SimGmslReceiver *self);

/* simgmslkernel.c */

/* Does what kernel drivers would: claims the chips and starts the cameras. */
void sim_gmsl_run_kernel_drivers (SimGmsl *self);
