/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the two cameras of a K510 share: the graph, CSI2 and VI. One payload
 * describes both inputs, so only one process at a time can use the chip. */

#pragma once

#include "ext/platforms/k510/gstcamk510graph.h"
#include "ext/platforms/k510/gstcamk510ioctl.h"

typedef struct _GstCamK510Hub GstCamK510Hub;

/* One camera's hold on the hub. */
typedef struct
{
  GstCamK510Hub *hub;
  GstCamSys *sys;
  GstCamK510Pipeline pipeline;
  GstCamK510Abi abi;
  GstCamGraph *graph;
  GstCamK510Graph parts;
  /* The user's video config, or NULL. */
  const GstCamK510Video *file;
  /* The camera's flag of this name. */
  gboolean *wants_restart;
} GstCamK510Port;

/* What a camera is about to stream. */
typedef struct
{
  GstCamK510Video *video;
  guint bits;
  guint wdr_mode;
} GstCamK510Input;

/* All of @port but `hub` and `abi` must be filled in. Leave even after a
 * failure. */
gboolean gst_cam_k510_hub_join (GstCamK510Port *port, GError **error);

void gst_cam_k510_hub_leave (GstCamK510Port *port);

/* Links and formats are changed under the lock, and STREAMON needs it too: it
 * checks the pads of both cameras. The calls below are made with it. */
void gst_cam_k510_hub_lock (GstCamK510Port *port);

void gst_cam_k510_hub_unlock (GstCamK510Port *port);

/* Fails if another program streams, which any write would disturb. */
gboolean gst_cam_k510_hub_check_idle (GstCamK510Port *port, GError **error);

/* Makes the links for @input, and readies the other camera's pads. */
gboolean gst_cam_k510_hub_link (
    GstCamK510Port *port, const GstCamK510Input *input, GError **error);

/* Programs VI and CSI2 for the inputs of both cameras. */
gboolean gst_cam_k510_hub_program (GstCamK510Port *port, GError **error);

void gst_cam_k510_hub_set_streaming (GstCamK510Port *port, gboolean streaming);
