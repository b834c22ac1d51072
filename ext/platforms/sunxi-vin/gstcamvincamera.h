/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One sensor and the video nodes that lead to it. */

#pragma once

#include "ext/platforms/gstcamplatform.h"
#include "ext/platforms/sunxi-vin/gstcamvinnode.h"
#include "ext/platforms/sunxi-vin/gstcamvinoutlines.h"
#include "ext/platforms/sunxi-vin/gstcamvinzoom.h"
#include "ext/platforms/sunxi-vin/isp/gstcamvinisp.h"
#include "ext/platforms/sunxi-vin/isp/gstcamvinlibrary.h"

#define GST_CAM_VIN_MAX_NODES 32
/* video16 and video17 have a DMA but no scaler. */
#define GST_CAM_VIN_FIRST_UNSCALED_NODE 16

typedef struct
{
  gchar *path;
  /* From the sensor, for the log. */
  gchar *route;
  /* The N of vin_videoN. */
  guint number;
  /* What S_INPUT takes for our sensor: 0, rear, or 1, front. */
  guint input;
  /* The N of sunxi_isp.N, or -1. */
  gint isp;
  gboolean has_tdm;
} GstCamVinPort;

/* Who sees to the picture behind the ISP. */
typedef enum
{
  /* It runs on the kernel's defaults, or the sensor does not need it. */
  GST_CAM_VIN_ISP_BY_NOBODY,
  GST_CAM_VIN_ISP_BY_US,
  /* These two steer the sensor as well. */
  GST_CAM_VIN_ISP_BY_SERVER,
  GST_CAM_VIN_ISP_BY_LIBRARY,
} GstCamVinIspOwner;

typedef struct
{
  GstCamCamera camera;
  guint n_ports;
  GstCamVinPort ports[GST_CAM_VIN_MAX_NODES];
  gchar *media_path;
  /* The MIPI receiver; -1 for a parallel sensor. */
  gint receiver;
  /* The vendor's ISP server, and its 3A, run on the RTOS core. */
  gboolean has_server;
  /* The chip has none, or the device tree keeps this sensor away from it. */
  gboolean lacks_isp;
  GstCamVinIsp *isp;
  /* Raw capture, or the way through the ISP, has given no frame, and the user
   * has yet to hear of it. */
  gboolean raw_stalls;
  gboolean isp_stalls;
  gboolean has_to_tell;
  /* The sensor's sub-device; NULL in a kernel without such nodes. */
  GstCamFile *subdev;
  /* The name under which the sensor is described. */
  gchar *sensor_name;

  /* As the user asks. */
  GstCamVinParams params;
  guint flips;
  GstCamWdrMode wdr_mode;
  GstCamIspAim aim;

  /* Found by list_modes. */
  guint n_outputs;
  const GstCamVinPort *outputs[GST_CAM_MAX_STREAMS];
  GstCamVinWdr wdr;
  /* The least that the scalers make. */
  guint min_width;
  guint min_height;
  /* The sensor flips, and only while it streams; else the DMA does. */
  gboolean flips_late;
  /* The DMA has taken mosaic_flips, which may be the device tree's. */
  gboolean dma_flips;
  /* The flips that show in the Bayer order. */
  guint mosaic_flips;
  /* The device tree's, where the user's have replaced them. */
  guint undone_flips;
  gboolean is_bayer;
  GstCamVinIspOwner isp_owner;
  /* NULL unless the sensor sends Bayer data and describes its modes. */
  GstCamSensorHost *sensor;

  /* One for each stream. Between streams the first keeps the camera ours. */
  GstCamNode *nodes[GST_CAM_MAX_STREAMS];
  gboolean is_raw;
  guint n_streams;
  guint numbers[GST_CAM_MAX_STREAMS];
  /* By output. */
  GstCamVinOutlines outlines[GST_CAM_MAX_STREAMS];
  gboolean refuses_outlines;
  /* That of the first stream. */
  guint first_output;
  GstCamVinZoom zoom;
  GstCamVinLibrary library;
  gboolean lens_ready;
  gboolean flash_on;
  gboolean in_standby;
  guint n_frames;
  /* What to put back; -1 while the settle time is untouched. */
  gint old_settle_time;
} GstCamVinCamera;

/* Closes all nodes: the only way back to the start that every driver has. */
void gst_cam_vin_camera_release (GstCamVinCamera *self);

/* Closes all nodes, and fails if another sensor has the ISP of the outputs. */
gboolean gst_cam_vin_camera_start_over (GstCamVinCamera *self, GError **error);

/* Opens @port, afresh, as nodes[@index]. */
gboolean gst_cam_vin_camera_open_node (GstCamVinCamera *self, guint index,
    const GstCamVinPort *port, GError **error);

/* One of this many frames reaches memory. */
guint gst_cam_vin_camera_divisor (const GstCamVinCamera *self);
