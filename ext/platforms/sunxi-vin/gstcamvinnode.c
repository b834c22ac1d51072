/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/gstcamvinnode.h"

#include <errno.h>

#include "ext/io/gstcamv4l2control.h"

/* Even, since some kernels keep only bit 0 and take that for a single shot. */
#define CAPTURE_MODE_VIDEO 2
#define LARGE_IMAGE_MERGED 3
/* Stands for any rate; a zero in the interval would spoil all later calls. */
#define UNMATCHED_FPS 1000
/* A node has one opener, and whoever looks for cameras holds it for a moment.
 */
#define OPEN_TRIES 10
#define OPEN_RETRY_US 10000

#define call(node, request, arg, error) \
  check (node, #request, \
      gst_cam_file_call ((node)->file, #request, request, arg), error)

/* Many handlers return -1, which has nothing to do with permissions. */
static gboolean
check (GstCamNode *node, const gchar *name, int code, GError **error)
{
  if (code == EPERM)
    return gst_cam_fail (error, GST_CAM_ERROR_FAILED,
        "%s: the driver rejects %s.\nThe kernel log (`dmesg`) may say why.",
        node->file->path, name);
  return gst_cam_file_check (node->file, name, code, error);
}

static GstCamNode *
open_patiently (GstCamSys *sys, const gchar *path, GError **error)
{
  for (guint i = 1; i < OPEN_TRIES; i++) {
    g_autoptr (GError) failure = NULL;
    GstCamNode *node = gst_cam_node_open (sys, path, &failure);

    if (node)
      return node;
    if (failure->code != GST_CAM_ERROR_BUSY)
      break;
    sys->sleep_us (sys, OPEN_RETRY_US);
  }
  return gst_cam_node_open (sys, path, error);
}

GstCamNode *
gst_cam_vin_node_open (GstCamSys *sys, const gchar *path, guint input,
    const GstCamVinParams *params, GError **error)
{
  g_autoptr (GstCamNode) node = open_patiently (sys, path, error);
  gboolean merged;
  int code;

  if (!node)
    return NULL;
  merged = gst_cam_vin_params_issue (
               params, GST_CAM_VIN_MERGE_INT, node->file, error) &&
      gst_cam_vin_params_issue (
          params, GST_CAM_VIN_DMA_MERGE, node->file, error);

  /* Even after a failure: the close gives up a reference to the sensor's power,
   * and only this takes one. */
  code = gst_cam_file_try (node->file, VIDIOC_S_INPUT, &input);
  if (!merged)
    return NULL;
  if (code != 0 && code != EBUSY && code != ENODEV) {
    gst_cam_fail (error, GST_CAM_ERROR_NO_ANSWER,
        "%s: the driver cannot link and start the sensor (VIDIOC_S_INPUT: "
        "errno %d).\nCheck the cable, the supplies and the sensor's node in "
        "the device tree; `dmesg` shows whether it answers on I2C.",
        path, code);
    return NULL;
  }
  if (!gst_cam_file_check (node->file, "VIDIOC_S_INPUT", code, error))
    return NULL;
  return g_steal_pointer (&node);
}

/* Only the oldest kernels pass the reserved words on, and only the others have
 * the ioctl, so the WDR mode goes both ways. */
static gboolean
set_rate_and_wdr (GstCamNode *node, const GstCamVinParams *params,
    GstCamVinWdr wdr, guint fps, GError **error)
{
  guint8 large_image = params->calls[GST_CAM_VIN_DMA_MERGE].asked_by
      ? LARGE_IMAGE_MERGED
      : params->calls[GST_CAM_VIN_SENSOR_ISP_CFG].payload[1];
  guint8 isp_config[] = { wdr, large_image };
  struct v4l2_streamparm parm = {
    .type = node->type,
    .parm.capture = {
      .capturemode = CAPTURE_MODE_VIDEO,
      .timeperframe = { 1, fps ? fps : UNMATCHED_FPS },
      .reserved = { 0, wdr, large_image },
    },
  };
  int code;

  if (!call (node, VIDIOC_S_PARM, &parm, error))
    return FALSE;
  if (!wdr && !large_image)
    return TRUE;

  code = gst_cam_vin_call (node->file, GST_CAM_VIN_SENSOR_ISP_CFG, isp_config);
  return code == ENOTTY ||
      check (node, "VIDIOC_SET_SENSOR_ISP_CFG", code, error);
}

gboolean
gst_cam_vin_node_set_format (GstCamNode *node, const GstCamVinParams *params,
    GstCamVinWdr wdr, guint fps, const GstCamLayout *wanted,
    struct v4l2_pix_format_mplane *got, GError **error)
{
  struct v4l2_format result = { .type = node->type };
  struct v4l2_format request = {
    .type = node->type,
    .fmt.pix_mp = {
      .width = wanted->width,
      .height = wanted->height,
      .pixelformat = wanted->format->fourcc,
      .field = V4L2_FIELD_NONE,
    },
  };
  int code;

  if (!set_rate_and_wdr (node, params, wdr, fps, error) ||
      !gst_cam_vin_params_issue (params, GST_CAM_VIN_TVIN, node->file, error))
    return FALSE;

  code = gst_cam_file_try (node->file, VIDIOC_S_FMT, &request);
  if (code == EINVAL)
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%s: the driver has no way from the sensor to %" GST_FOURCC_FORMAT
        ".\nThe kernel log (`dmesg`) may say why.",
        node->file->path, GST_FOURCC_ARGS (wanted->format->fourcc));
  if (!check (node, "VIDIOC_S_FMT", code, error) ||
      !call (node, VIDIOC_G_FMT, &result, error))
    return FALSE;
  *got = result.fmt.pix_mp;
  return TRUE;
}

GstCamQueue *
gst_cam_vin_node_run (
    GstCamNode *node, const GstCamLayout *layout, GError **error)
{
  g_autoptr (GstCamQueue) queue = gst_cam_queue_new (
      node, layout, GST_CAM_VIN_MIN_QUEUED, GST_CAM_VIN_MIN_QUEUED, error);

  return queue && gst_cam_queue_start (queue, error) ? g_steal_pointer (&queue)
                                                     : NULL;
}

/* S_INPUT resets the flip behind the control's back, and the kernel drops a
 * write that seems to change nothing. */
int
gst_cam_vin_node_set_flips (GstCamNode *node, guint flips)
{
  static const guint32 ids[] = { V4L2_CID_HFLIP, V4L2_CID_VFLIP };
  int code = 0;

  for (guint i = 0; i < G_N_ELEMENTS (ids) && code == 0; i++) {
    gboolean flip = (flips & GST_CAM_FLIP_HORIZONTAL << i) != 0;

    code = gst_cam_v4l2_control_set (node->file, ids[i], !flip);
    if (code == 0)
      code = gst_cam_v4l2_control_set (node->file, ids[i], flip);
  }
  return code;
}
