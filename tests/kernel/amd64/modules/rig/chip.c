/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The IMX219's registers and frame timing. Frames are worked out from the clock
 * before each access, so a late thread cannot change which frame a write hits.
 */

#include "rig.h"

#include <asm/unaligned.h>
#include <linux/math64.h>
#include <linux/mutex.h>

enum
{
  MODEL_ID = 0x0000,
  MODE_SELECT = 0x0100,
  SOFTWARE_RESET = 0x0103,
  CSI_LANE_MODE = 0x0114,
  ANA_GAIN = 0x0157,
  DIG_GAIN = 0x0158,
  INTEGRATION_TIME = 0x015a,
  FRM_LENGTH = 0x0160,
  LINE_LENGTH = 0x0162,
  X_ADD_STA = 0x0164,
  X_ADD_END = 0x0166,
  Y_ADD_STA = 0x0168,
  Y_ADD_END = 0x016a,
  X_OUTPUT_SIZE = 0x016c,
  Y_OUTPUT_SIZE = 0x016e,
  ODD_INC = 0x0170,
  ORIENTATION = 0x0172,
  BINNING_MODE_H = 0x0174,
  BINNING_MODE_V = 0x0175,
  CSI_DATA_FORMAT = 0x018c,
  VTPXCK_DIV = 0x0301,
  VTSYCK_DIV = 0x0303,
  PREPLLCK_VT_DIV = 0x0304,
  PLL_VT_MPY = 0x0306,
};

#define BLACK 64
#define WHITE 1023
#define EXPOSURE_MARGIN 4
#define POLL_MS 10

static DEFINE_MUTEX (lock);

/* All under lock. */
static struct
{
  u8 registers[RIG_N_REGISTERS];
  u16 pointer;
  bool xclr;
  u16 light;
  /* For the next frame: these two take a frame longer than the gains. */
  u32 exposure, frame_length;
  struct rig_frame sending, sent;
} chip;

static u32
get16 (u16 address)
{
  return get_unaligned_be16 (&chip.registers[address]);
}

static void
reset (void)
{
  static const u16 words[][2] = { { MODEL_ID, 0x0219 },
    { CSI_LANE_MODE, 0x0300 }, { DIG_GAIN, 0x0100 }, { INTEGRATION_TIME, 1000 },
    { FRM_LENGTH, 2728 }, { LINE_LENGTH, 3448 }, { X_ADD_END, 3279 },
    { Y_ADD_END, 2463 }, { X_OUTPUT_SIZE, 3280 }, { Y_OUTPUT_SIZE, 2464 },
    { ODD_INC, 0x0101 }, { CSI_DATA_FORMAT, 0x0a0a }, { VTPXCK_DIV, 0x0500 },
    { VTSYCK_DIV, 0x0100 }, { PREPLLCK_VT_DIV, 0x0202 }, { PLL_VT_MPY, 0x75 } };

  memset (chip.registers, 0, sizeof (chip.registers));
  for (size_t i = 0; i < ARRAY_SIZE (words); i++)
    put_unaligned_be16 (words[i][1], &chip.registers[words[i][0]]);
}

/* 0 if the PLL cannot run. */
static u64
lines_to_ns (u32 lines)
{
  const u8 *r = chip.registers;
  u32 divider = r[PREPLLCK_VT_DIV] * r[VTSYCK_DIV] * r[VTPXCK_DIV];
  u64 rate = divider ? 2ull * RIG_CLOCK_HZ * get16 (PLL_VT_MPY) / divider : 0;

  return rate ? (u64) lines * get16 (LINE_LENGTH) * NSEC_PER_SEC / rate : 0;
}

/* The output size, or 0 if the binned window cannot fill it. */
static u32
output_size (u16 size, u16 first, u16 last, u16 binning)
{
  int window = (int) get16 (last) - (int) get16 (first) + 1;

  if (chip.registers[binning])
    window /= chip.registers[binning] == 2 ? 4 : 2;
  return (int) get16 (size) <= window ? get16 (size) : 0;
}

static u16
expose (u32 bits)
{
  u64 exposure_us = lines_to_ns (chip.exposure) / NSEC_PER_USEC;
  u64 signal = chip.light * exposure_us * (get16 (DIG_GAIN) & 0xfff) /
      ((256 - chip.registers[ANA_GAIN]) * 10000);

  return min_t (u64, BLACK + signal, WHITE) >> (bits == 8 ? 2 : 0);
}

static void
latch (void)
{
  chip.exposure = get16 (INTEGRATION_TIME);
  chip.frame_length = get16 (FRM_LENGTH);
}

static void
begin_frame (ktime_t start)
{
  struct rig_frame *frame = &chip.sending;
  u64 period =
      lines_to_ns (max (chip.frame_length, chip.exposure + EXPOSURE_MARGIN));

  frame->number++;
  frame->end = start + max_t (u64, period, NSEC_PER_MSEC);
  frame->width =
      output_size (X_OUTPUT_SIZE, X_ADD_STA, X_ADD_END, BINNING_MODE_H);
  frame->height =
      output_size (Y_OUTPUT_SIZE, Y_ADD_STA, Y_ADD_END, BINNING_MODE_V);
  frame->complete =
      min_t (ktime_t, start + lines_to_ns (frame->height), frame->end);
  frame->bits = chip.registers[CSI_DATA_FORMAT];
  frame->lanes = period ? chip.registers[CSI_LANE_MODE] + 1 : 0;
  frame->flips = chip.registers[ORIENTATION] & 3;
  frame->level = expose (frame->bits);
  latch ();
}

static void
catch_up (void)
{
  ktime_t now = ktime_get ();

  while (chip.registers[MODE_SELECT] && chip.sending.complete <= now) {
    chip.sent = chip.sending;
    if (now < chip.sent.end)
      break;
    begin_frame (chip.sent.end);
  }
}

static void
write_register (u16 address, u8 value)
{
  bool starts = address == MODE_SELECT && value && !chip.registers[address];

  if (address == SOFTWARE_RESET && value)
    reset ();
  else if (address >= MODE_SELECT)
    chip.registers[address] = value;

  if (starts) {
    latch ();
    begin_frame (ktime_get ());
  }
}

int
rig_chip_transfer (bool read, u8 *data, size_t size)
{
  int result = 0;

  mutex_lock (&lock);
  catch_up ();
  if (!chip.xclr) {
    result = -ENXIO;
  } else if (read) {
    for (size_t i = 0; i < size; i++)
      data[i] = chip.registers[chip.pointer++];
  } else if (size >= 2) {
    chip.pointer = get_unaligned_be16 (data);
    for (size_t i = 2; i < size; i++)
      write_register (chip.pointer++, data[i]);
  }
  mutex_unlock (&lock);
  return result;
}

void
rig_chip_peek (u16 address, u8 *data, size_t size)
{
  mutex_lock (&lock);
  for (size_t i = 0; i < size; i++)
    data[i] = chip.registers[address++];
  mutex_unlock (&lock);
}

void
rig_chip_set_xclr (bool high)
{
  mutex_lock (&lock);
  if (chip.xclr != high)
    reset ();
  chip.xclr = high;
  mutex_unlock (&lock);
}

bool
rig_chip_get_xclr (void)
{
  bool high;

  mutex_lock (&lock);
  high = chip.xclr;
  mutex_unlock (&lock);
  return high;
}

void
rig_chip_set_light (u16 light)
{
  mutex_lock (&lock);
  catch_up ();
  chip.light = light;
  mutex_unlock (&lock);
}

ktime_t
rig_chip_last_frame (struct rig_frame *frame)
{
  ktime_t next = ktime_add_ms (ktime_get (), POLL_MS);

  mutex_lock (&lock);
  catch_up ();
  *frame = chip.sent;
  if (chip.registers[MODE_SELECT])
    next = min (next,
        chip.sent.number == chip.sending.number ? chip.sending.end
                                                : chip.sending.complete);
  mutex_unlock (&lock);
  return next;
}

u64
rig_chip_next_number (void)
{
  u64 number;

  mutex_lock (&lock);
  catch_up ();
  number = chip.sending.number + 1;
  mutex_unlock (&lock);
  return number;
}
