/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>
#include <gst/cam/cam-prelude.h>

G_BEGIN_DECLS

#define GST_CAM_ERROR (gst_cam_error_quark ())

/**
 * GstCamError:
 * @GST_CAM_ERROR_FAILED: a call into a driver failed, or its answer was
 *   impossible
 * @GST_CAM_ERROR_NOT_FOUND: there is no such camera
 * @GST_CAM_ERROR_BUSY: another user has the camera
 * @GST_CAM_ERROR_PERMISSION: a device may not be opened
 * @GST_CAM_ERROR_FORMAT: the format, size or rate is not available
 * @GST_CAM_ERROR_CONFIG: a property or a file is wrong
 * @GST_CAM_ERROR_TIMEOUT: no frames arrive
 * @GST_CAM_ERROR_LOST: the device has gone
 *
 * Why a camera failed. Errors on the bus use GStreamer's own domains and carry
 * this code in their details, as the integer `cam-error`.
 */
typedef enum
{
  GST_CAM_ERROR_FAILED,
  GST_CAM_ERROR_NOT_FOUND,
  GST_CAM_ERROR_BUSY,
  GST_CAM_ERROR_PERMISSION,
  GST_CAM_ERROR_FORMAT,
  GST_CAM_ERROR_CONFIG,
  GST_CAM_ERROR_TIMEOUT,
  GST_CAM_ERROR_LOST,
} GstCamError;

GST_CAM_API GQuark gst_cam_error_quark (void);

G_END_DECLS
