/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The steps that set a video node up, in the order that the driver demands.
 * TRY_FMT is never used: it changes the active configuration. */

#pragma once

#include "ext/io/gstcamqueue.h"
#include "ext/platforms/sunxi-vin/gstcamvinparams.h"
#include "ext/platforms/sunxi-vin/gstcamvinsensor.h"

/* The scalers and the DMA take sides within these. */
#define GST_CAM_VIN_MIN_SIZE 32
#define GST_CAM_VIN_MAX_SIZE 4800
/* With fewer buffers in its queue the driver loses frames. */
#define GST_CAM_VIN_MIN_QUEUED 3

/* Opens the node and selects @input, which links and powers the sensor. */
GstCamNode *gst_cam_vin_node_open (GstCamSys *sys, const gchar *path,
    guint input, const GstCamVinParams *params, GError **error);

/* Makes the driver choose a sensor mode: by @wdr, by @fps if a mode has that
 * rate, and then the nearest that holds the size. @got is what the node will
 * deliver; its strides and sizes in bytes are not to be trusted. Fails with
 * GST_CAM_ERROR_FORMAT if the pipeline cannot make the format. */
gboolean gst_cam_vin_node_set_format (GstCamNode *node,
    const GstCamVinParams *params, GstCamVinWdr wdr, guint fps,
    const GstCamLayout *wanted, struct v4l2_pix_format_mplane *got,
    GError **error);

/* Streams for the sake of what only a running sensor does. After the queue has
 * stopped, the node has to be opened anew. */
GstCamQueue *gst_cam_vin_node_run (
    GstCamNode *node, const GstCamLayout *layout, GError **error);

/* Returns 0 or the errno; EPERM where the sensor flips and is not streaming. */
int gst_cam_vin_node_set_flips (GstCamNode *node, guint flips);
