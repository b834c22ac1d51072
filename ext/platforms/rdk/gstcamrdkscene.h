/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A scene is the wiring of the blocks that the driver was loaded with. Node
 * numbers change with it, so a node is known by what feeds it. */

#pragma once

#include "ext/platforms/gstcamplatform.h"

typedef enum
{
  GST_CAM_RDK_X5,
  GST_CAM_RDK_S100,
  GST_CAM_RDK_S600,
} GstCamRdkBoard;

/* What feeds a node, in the order in which outputs are given away. */
typedef enum
{
  GST_CAM_RDK_ISP,
  GST_CAM_RDK_SCALER,
  GST_CAM_RDK_UNKNOWN,
  /* Stores what the sensor sends. */
  GST_CAM_RDK_CAPTURE,
} GstCamRdkBlock;

typedef struct
{
  gchar *path;
  GstCamRdkBlock block;
  /* Which of its scaler's outputs this is. */
  guint channel;
  /* The S100's YNR is on the way. */
  gboolean denoised;
} GstCamRdkOutput;

/* One sensor with all its nodes. Reference counted. */
typedef struct
{
  GstCamRdkBoard board;
  /* The sensor's entity or, where none is seen, the first thing that is. */
  gchar *name;
  /* NULL where the sensor is not seen. */
  gchar *sensor_path;
  guint sensor_pad;
  gchar *media_path;
  /* -1 if unknown; the channel also where the receiver has one camera. */
  gint receiver;
  gint virtual_channel;
  /* GstCamRdkOutput, sorted by block; never empty. */
  GArray *outputs;
} GstCamRdkChain;

/* Takes the board's devices out of @inventory. Returns GstCamRdkChain, by
 * receiver. */
GPtrArray *gst_cam_rdk_scene_read (GstCamInventory *inventory);

GstCamRdkChain *gst_cam_rdk_chain_ref (GstCamRdkChain *chain);

void gst_cam_rdk_chain_unref (gpointer chain);

/* Whether the V4L2 driver of the S100 and the S600 is loaded. */
gboolean gst_cam_rdk_has_s100_driver (GstCamSys *sys);
