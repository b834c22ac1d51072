/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Stands in for the hardware around Linux's receiver and sensor drivers. What
 * differs between chips is in the device tree. */

#pragma once

#include <linux/of.h>
#include <media/v4l2-dev.h>

/* Of gains and levels. */
#define BOARD_ONE 65536

/* sensor.c: a register file on an I2C bus, and what follows from it. */
int board_sensor_init (struct device *dev);
int board_sensor_plug (struct device_node *node);
void board_sensor_unplug (void);
/* At the start of a stream through @vdev. */
void board_sensor_start (struct video_device *vdev);
/* Returns the frame's duration in ns. */
u64 board_sensor_begin_frame (void);
/* The samples' part of full scale in the frame that was under way at @ns. */
u32 board_sensor_level_at (u64 ns);

/* receiver.c: memory for registers, and a timer for interrupts. */
int board_receiver_init (struct device *dev);
int board_receiver_plug (struct device_node *node);
void board_receiver_unplug (void);
/* Sends frames of @size bytes for as long as @queue streams. */
void board_receiver_start (struct vb2_queue *queue, u32 size);

/* dma.c: one channel, whose transfers take one frame each. */
int board_dma_init (struct device *dev);
void board_dma_end_frame (void);

/* node.c: starts the frames and fills the buffers of the nodes below @dev. */
void board_nodes_watch (struct device *dev);
void board_nodes_remove_graph (void);
