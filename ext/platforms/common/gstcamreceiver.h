/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A video node, and the route to it from whatever sends it frames. */

#pragma once

#include "ext/io/gstcamroute.h"
#include "ext/platforms/gstcamplatform.h"

typedef struct
{
  GstCamNode *node;
  /* NULL unless the receiver has a graph. */
  GstCamRoute *route;
} GstCamReceiver;

/* Claims the node and the sender, enables the route, and adds them all to
 * @camera's control files. What is changed on them goes back at the close. */
gboolean gst_cam_receiver_claim (GstCamReceiver *self, GstCamCamera *camera,
    const GstCamLocation *location, GError **error);

/* Likewise for a sender that we drive ourselves. A graph has a stand-in for it,
 * which cameras may share. */
gboolean gst_cam_receiver_open (GstCamReceiver *self, GstCamCamera *camera,
    const GstCamLocation *location, const GstCamOptions *options,
    GError **error);

/* Sets the route and the node to @format at @stream's size. */
gboolean gst_cam_receiver_configure (GstCamReceiver *self,
    const GstCamFormat *format, GstCamStream *stream, GError **error);

/* Also after an open that failed. */
void gst_cam_receiver_clear (GstCamReceiver *self);
