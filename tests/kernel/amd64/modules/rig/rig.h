/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A camera board for the guest: an IMX219 on an I2C bus, its reset line, and a
 * two-lane capture bridge. There is one of each. */

#pragma once

#include <linux/device.h>
#include <linux/ktime.h>

#define RIG_NAME "camrig"
#define RIG_BUS 10
#define RIG_ADDRESS 0x10
#define RIG_CLOCK_HZ 24000000
#define RIG_LANES 2
#define RIG_N_REGISTERS 0x10000

struct rig_frame
{
  /* Counts from 1 and never starts again. */
  u64 number;
  /* When the last row has been sent, and when the blanking is over. */
  ktime_t complete, end;
  u32 width, height, bits, lanes;
  /* Bit 0 is the horizontal flip, bit 1 the vertical one. */
  u32 flips;
  /* The scene is an even grey, so all pixels have this value. */
  u16 level;
};

/* Low holds the chip in reset, where it forgets its registers. */
void rig_chip_set_xclr (bool high);
bool rig_chip_get_xclr (void);

/* In 10-bit codes above black, for 10 ms at a gain of 1. */
void rig_chip_set_light (u16 light);

/* One I2C message. Fails with -ENXIO in reset. */
int rig_chip_transfer (bool read, u8 *data, size_t size);

/* Reads registers without the bus. */
void rig_chip_peek (u16 address, u8 *data, size_t size);

/* Gives the last complete frame, and returns when to ask again. */
ktime_t rig_chip_last_frame (struct rig_frame *frame);

/* The number of the next frame to begin. */
u64 rig_chip_next_number (void);

/* With @graph, the node sits in a media graph behind the sensor's driver. */
int rig_bridge_add (struct device *parent, bool graph);
void rig_bridge_remove (void);
