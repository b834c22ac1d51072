/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-tvd/gstcamtvdbspnode.h"

#include "ext/platforms/common/gstcamtvcontrols.h"

/* On each of a node's streams but the first since the driver was loaded. */
#define UNWRITTEN_BUFFERS 2

/* Neutral is the register's reset value, not the advertised default. For
 * saturation it lies outside of the range that the driver lets through. */
static const GstCamV4l2Control controls[GST_CAM_TV_N_CONTROLS] = {
  [GST_CAM_TV_BRIGHTNESS] = { V4L2_CID_BRIGHTNESS, .max = 255, .step = 1,
      .initial = 32, .writable = TRUE },
  [GST_CAM_TV_CONTRAST] = { V4L2_CID_CONTRAST, .max = 128, .step = 1,
      .initial = 128, .writable = TRUE },
};

/* These are never to be written; the next code looks the same. */
static const gint32 advertised_defaults[GST_CAM_TV_N_CONTROLS] = {
  [GST_CAM_TV_BRIGHTNESS] = 128,
  [GST_CAM_TV_CONTRAST] = 0,
};

void
gst_cam_tvd_bsp_node_describe (GstCamTvdBase *self, GstCamCaptureConfig *config)
{
  gst_cam_tvd_base_describe (self, config,
      GST_CAM_QUIRK_BAD_TIMESTAMP | GST_CAM_QUIRK_BAD_FLAGS, UNWRITTEN_BUFFERS);
}

gboolean
gst_cam_tvd_bsp_node_set_picture (GstCamDecoder *decoder,
    const gdouble values[GST_CAM_TV_N_CONTROLS], GError **error)
{
  GstCamFile *file = ((GstCamTvdBase *) decoder)->node->file;

  return gst_cam_picture_set (
      file, controls, advertised_defaults, values, error);
}
