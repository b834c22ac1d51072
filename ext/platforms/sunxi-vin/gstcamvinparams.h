/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* `vendor-params`, and the private ioctls of the video node behind them. */

#pragma once

#include <gst/gst.h>

#include "ext/io/gstcamfile.h"

typedef enum
{
  GST_CAM_VIN_MERGE_INT,
  GST_CAM_VIN_DMA_MERGE,
  GST_CAM_VIN_VE_ONLINE,
  GST_CAM_VIN_TVIN,
  GST_CAM_VIN_SENSOR_ISP_CFG,
  GST_CAM_VIN_VIPP_SHRINK,
  GST_CAM_VIN_TDM_SPEED,
  GST_CAM_VIN_TOP_CLK,
  GST_CAM_VIN_FPS_DS,
  GST_CAM_VIN_PARSER_FPS,
  GST_CAM_VIN_SYNC,
  GST_CAM_VIN_STANDBY,
  GST_CAM_VIN_ISP_ATTR,
  /* These three are no ioctls; their payloads are 32-bit words. */
  GST_CAM_VIN_SETTLE_TIME,
  GST_CAM_VIN_FOCUS_RANGE,
  GST_CAM_VIN_ISP_LIBRARY,
  GST_CAM_VIN_N_CALLS,
} GstCamVinCall;

typedef struct
{
  /* The first parameter that asked for the call, or NULL. */
  const gchar *asked_by;
  guint8 payload[92];
} GstCamVinRequest;

typedef struct
{
  GstCamVinRequest calls[GST_CAM_VIN_N_CALLS];
} GstCamVinParams;

/* @given may be NULL. Unknown names are added to @warnings. */
gboolean gst_cam_vin_params_read (GstCamVinParams *self, GstCamSys *sys,
    const GstStructure *given, GPtrArray *warnings, GError **error);

/* The payload's 32-bit word number @index. */
guint32 gst_cam_vin_params_word (
    const GstCamVinParams *self, GstCamVinCall call, guint index);

/* Fails with @reason if @call was asked for. */
gboolean gst_cam_vin_params_refuse (const GstCamVinParams *self,
    GstCamVinCall call, const gchar *reason, GError **error);

/* Does nothing unless @call was asked for. */
gboolean gst_cam_vin_params_issue (const GstCamVinParams *self,
    GstCamVinCall call, GstCamFile *node, GError **error);

/* Returns 0 or the errno. @payload has the size that @call takes. */
int gst_cam_vin_call (GstCamFile *node, GstCamVinCall call, void *payload);

/* Adds what the ISP server on the RTOS core reports, if it does. */
void gst_cam_vin_read_isp (GstCamFile *node, GstStructure *readings);
