/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Whether streams fit a GMSL link and a CSI-2 port. Touches no device. */

#pragma once

#include "ext/config/board/gstcamboard.h"

/* What a module sends into its serializer. */
typedef struct
{
  guint data_type;
  guint source_channel;
  guint lanes;
  guint width;
  guint height;
  guint bits_per_pixel;
  guint fps_n;
  guint fps_d;
} GstCamLinkStream;

/* The pixels alone, rounded up; at least 1. */
guint32 gst_cam_bandwidth_kbps (const GstCamLinkStream *stream);

/* Fails with the numbers unless @stream fits beside what others already send
 * over each link of the deserializer. */
gboolean gst_cam_bandwidth_check (const GstCamBoardLink *wiring,
    const GstCamLinkStream *stream,
    const guint64 others_kbps[GST_CAM_GMSL_LINKS], GError **error);
