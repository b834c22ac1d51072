/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A video node that stores what it is sent by something that we drive
 * ourselves. */

#pragma once

#include "ext/io/gstcamroute.h"
#include "ext/platforms/gstcamplatform.h"

typedef struct
{
  GstCamNode *node;
  /* NULL unless the receiver has a graph, with a stand-in for the sender. */
  GstCamRoute *route;
} GstCamReceiver;

/* Claims the node, and adds it to @camera's control files. */
gboolean gst_cam_receiver_open (GstCamReceiver *self, GstCamCamera *camera,
    const GstCamLocation *location, const GstCamOptions *options,
    GError **error);

/* Sets the route and the node to @format at @stream's size. */
gboolean gst_cam_receiver_configure (GstCamReceiver *self,
    const GstCamFormat *format, GstCamStream *stream, GError **error);

/* Also after an open that failed. */
void gst_cam_receiver_clear (GstCamReceiver *self);
