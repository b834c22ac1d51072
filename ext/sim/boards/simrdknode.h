/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The video nodes of the RDK boards in V4L2 mode. */

#pragma once

#include "ext/sim/simvideo.h"

typedef enum
{
  RDK_X5_NEW,
  RDK_X5_OLD,
  RDK_S100,
} RdkDriver;

typedef enum
{
  RDK_RAW,
  RDK_ISP,
  RDK_SCALER,
} RdkKind;

#define RDK_N_CHANNELS 6

typedef struct
{
  RdkDriver driver;
  RdkKind kind;
  /* Of the scaler. */
  guint channel;
  /* NULL on an empty port. */
  SimEntity *sensor;
  /* The nodes of all channels of the scaler. */
  SimVideo **channels;
  /* The value of the key of this name. */
  const gchar *lacks;
} RdkWiring;

/* /dev/video@number, which belongs to @board. */
SimVideo *rdk_node_new (SimBoard *board, guint number, const RdkWiring *wiring);
