/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/common/gstcamov5640.h"

#include <math.h>

#include "ext/io/gstcamlog.h"
#include "ext/io/gstcamsubdev.h"
#include "ext/io/gstcamv4l2control.h"

#define RATE_TOLERANCE 0.01

static gboolean
is_parallel (GstCamFile *file)
{
  struct v4l2_subdev_format trial = { V4L2_SUBDEV_FORMAT_TRY,
    .format = { 640, 480, .code = MEDIA_BUS_FMT_YUYV8_2X8 } };

  return gst_cam_file_try (file, VIDIOC_SUBDEV_S_FMT, &trial) != 0 ||
      trial.format.code == MEDIA_BUS_FMT_YUYV8_2X8;
}

gdouble
gst_cam_ov5640_find_line_us (GstCamFile *file, guint height)
{
  GstCamV4l2Control vblank;
  gdouble fps;

  if (!gst_cam_v4l2_control_query (file, V4L2_CID_VBLANK, &vblank) ||
      !is_parallel (file))
    return 0;
  fps = gst_cam_rate_to_fps (
      gst_cam_subdev_set_rate (file, 0, (GstCamRate){ 30, 1 }));
  return fps > 0 ? 1e6 / fps / ((gdouble) height + MAX (vblank.initial, 0)) : 0;
}

gboolean
gst_cam_ov5640_set_rate (
    GstCamFile *file, guint width, guint height, GstCamRate rate)
{
  GstCamV4l2Control vblank;
  gint64 pixel_rate = 0;
  gint32 hblank = 0, lines;
  gdouble length;

  if (!rate.n || !gst_cam_v4l2_control_query (file, V4L2_CID_VBLANK, &vblank) ||
      gst_cam_v4l2_control_get (file, V4L2_CID_HBLANK, &hblank) != 0 ||
      gst_cam_v4l2_control_get64 (file, V4L2_CID_PIXEL_RATE, &pixel_rate) !=
          0 ||
      is_parallel (file))
    return TRUE;

  length = (gdouble) pixel_rate / ((gdouble) width + MAX (hblank, 0)) /
      gst_cam_rate_to_fps (rate);
  lines = gst_cam_v4l2_control_fit (&vblank, length - height);
  GST_CAM_DEBUG (SENSOR, "%d/%d fps at %ux%u take %.0f lines; blanking of %d",
      rate.n, rate.d, width, height, length, lines);
  return fabs (((gdouble) height + lines) / length - 1) <= RATE_TOLERANCE &&
      gst_cam_v4l2_control_set (file, V4L2_CID_VBLANK, lines) == 0;
}

void
gst_cam_ov5640_renew_blanking (GstCamFile *file)
{
  GstCamV4l2Control vblank;
  gint32 lines;

  /* The kernel passes on only a value that differs from the last. */
  if (gst_cam_v4l2_control_query (file, V4L2_CID_VBLANK, &vblank) &&
      gst_cam_v4l2_control_get (file, V4L2_CID_VBLANK, &lines) == 0 &&
      lines != vblank.initial) {
    gst_cam_v4l2_control_set (file, V4L2_CID_VBLANK, vblank.initial);
    gst_cam_v4l2_control_set (file, V4L2_CID_VBLANK, lines);
  }
}
