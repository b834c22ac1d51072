/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a capture hands on. */

#pragma once

#include "ext/platforms/gstcamcamera.h"

/* One stream's picture. */
typedef struct
{
  GstCamFrame frame;
  /* Holds the frame's memories; the driver gets them back when it is freed. */
  GstBuffer *buffer;
  /* The driver can do without this buffer for as long as anyone likes. */
  gboolean spare;
  /* The buffer of downstream's pool that the frame lies in, if it may leave. */
  GstBuffer *imported;
} GstCamPicture;

/* One frame of the sensor, as all streams delivered it. */
typedef struct
{
  guint64 sequence;
  gint64 start_ns;
  /* Since the frame set before, if there is one: frames that were not
   * delivered, how many of those came incomplete, and the time between two
   * frames. */
  guint64 n_lost;
  guint64 n_incomplete;
  gint64 interval_ns;
  /* It does not follow the last one. */
  gboolean discont;
  /* The driver flagged an error. */
  gboolean corrupt;
  GstCamPicture pictures[GST_CAM_MAX_STREAMS];
} GstCamFrameSet;

void gst_cam_frame_set_clear (GstCamFrameSet *set);
