/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A well-behaved video capture node. A vendor's faults go into its hooks. */

#pragma once

#include "ext/sim/simmedia.h"
#include "ext/sim/simqueue.h"

#define SIM_BAYER_FOURCCS(order) \
  V4L2_PIX_FMT_##order##10P, V4L2_PIX_FMT_##order##10, V4L2_PIX_FMT_##order##8
/* The raw formats of a plain CSI-2 bridge. */
#define SIM_BRIDGE_FOURCCS \
  SIM_BAYER_FOURCCS (SRGGB), SIM_BAYER_FOURCCS (SGRBG), \
      SIM_BAYER_FOURCCS (SGBRG), SIM_BAYER_FOURCCS (SBGGR)

typedef struct _SimVideo SimVideo;

typedef struct
{
  guint width, height;
  /* Frames a second, fastest first, ended by 0. */
  guint rates[4];
} SimVideoSize;

typedef struct
{
  const gchar *driver, *card, *bus_info;
  gboolean multiplanar;
  /* Ended by 0. NULL for every raw format. */
  const guint32 *fourccs;
  /* What libv4l2 adds, ended by 0; or NULL. */
  const guint32 *emulated;
  /* Ended by a width of 0. NULL for any even size, and no frame intervals. */
  const SimVideoSize *sizes;
  /* Rows are rounded up to the first, unless it is 0, plus the second. */
  guint row_alignment, row_padding;
  /* No G_PARM or S_PARM, even with discrete sizes. */
  gboolean no_parameters;

  /* Optional. Asked first; -ENOTTY leaves the request to sim_video_ioctl(). */
  int (*ioctl) (SimVideo *video, SimFile *file, guint32 request, void *arg);
  /* Optional, in place of sim_video_queue_ops. The queue's data is the video.
   */
  const SimQueueOps *queue_ops;
} SimVideoInfo;

struct _SimVideo
{
  SimVideoInfo info;
  SimNode *node;
  SimQueue *queue;
  /* Only with discrete sizes. */
  guint rate;

  /* The driver's to set. Frames come through the graph if there is an entity,
   * else straight from the camera. */
  SimEntity *entity;
  SimCamera *camera;
  SimControls *controls;
  gpointer data;
};

extern const SimQueueOps sim_video_queue_ops;

/* /dev/video@number, which belongs to @board. */
SimVideo *sim_video_new (
    SimBoard *board, guint number, const SimVideoInfo *info);

/* Makes the node an entity of @media, with one sink pad. */
SimEntity *sim_video_add_entity (
    SimVideo *self, SimMedia *media, const gchar *name);

/* As an S_FMT would. */
void sim_video_set_format (
    SimVideo *self, guint32 fourcc, guint width, guint height);

int sim_video_ioctl (SimVideo *self, SimFile *file, guint32 request, void *arg);

/* ENUMINPUT of any node that has one input. */
int sim_video_enum_input (struct v4l2_input *input, const gchar *name);
