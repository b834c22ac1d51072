/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* zoom, pan and tilt by the crop before each scaler. */

#pragma once

#include "ext/platforms/gstcamcamera.h"

/* All zero in a stream without zoom. Pairs are across, then down. */
typedef struct
{
  guint n_scalers;
  struct
  {
    /* Borrowed from the stream. */
    GstCamFile *file;
    guint output;
    guint size[2];
    /* What it is given, in the pixels of the ISP's frame. */
    GstCamIspRect crop;
  } scalers[GST_CAM_MAX_STREAMS];
  guint frame[2];
  /* The GstCamFlip that the DMA does, after the scalers. */
  guint flips;
  gdouble max;
} GstCamVinZoom;

/* For the streams of @config, whose `max_zoom` it sets. They have their
 * formats, and are scaled from the middle of @frame. */
void gst_cam_vin_zoom_init (GstCamVinZoom *self, GstCamCaptureConfig *config,
    const guint frame[2], guint flips);

/* As far as the scalers go. Fails with GST_CAM_ERROR_CONFIG, and the bare
 * reason, if the driver refuses. */
gboolean gst_cam_vin_zoom_set (
    GstCamVinZoom *self, GstCamIspAim aim, GError **error);

/* As GstCamCameraOps.get_view. */
gboolean gst_cam_vin_zoom_get_view (
    const GstCamVinZoom *self, guint output, GstCamIspRect *view);
