/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camsrc/gstcamsensorcfa.h"

#include "ext/elements/base/gstcamreport.h"

/* Binning a quad Bayer sensor, or any without infrared, gives plain Bayer. */
static gboolean
is_binned (const GstCamMode *mode)
{
  const guint64 pixels = mode->sensor_width
      ? (guint64) mode->sensor_width * mode->sensor_height
      : (guint64) mode->width.max * mode->height.max;

  return mode->view >= 3 * pixels;
}

GstCamCfa
gst_cam_sensor_cfa_choose (
    GstElement *src, const GstCamCaptureConfig *config, guint flips)
{
  const GstCamMode *mode = &config->streams[0].mode;
  const GstCamLayout *layout = &config->streams[0].format.layout;
  const GstCamCfa *patterns = config->sensor ? config->sensor->desc->cfa : NULL;
  const gboolean across = (flips & GST_CAM_FLIP_HORIZONTAL) != 0;
  const gboolean down = (flips & GST_CAM_FLIP_VERTICAL) != 0;
  const GstCamCfa none = { "" };

  if (!patterns || !gst_cam_cfa_is_set (patterns) ||
      (!gst_cam_cfa_has_infrared (patterns) && is_binned (mode)))
    return none;
  if (!mode->raw) {
    gst_cam_report_once (src, "cfa",
        "%s has a 4x4 colour pattern, of which the camera's own ISP is not "
        "told. If the colours are wrong, set isp=software.",
        config->sensor->desc->name);
    return none;
  }

  if (gst_cam_cfa_is_set (&patterns[flips % 4]))
    return patterns[flips % 4];
  return gst_cam_cfa_view (patterns, across ? (gint) layout->width - 1 : 0,
      down ? (gint) layout->height - 1 : 0, across ? -1 : 1, down ? -1 : 1);
}
