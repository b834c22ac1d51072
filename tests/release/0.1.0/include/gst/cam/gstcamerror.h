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
 * @GST_CAM_ERROR_POWER_ON: the sensor's supplies or pins cannot be switched on
 * @GST_CAM_ERROR_NO_ANSWER: no chip answers at the sensor's address
 * @GST_CAM_ERROR_ZERO_READS: a chip answers, with nothing but zeros
 * @GST_CAM_ERROR_WRONG_ID: another chip answers
 * @GST_CAM_ERROR_INIT: the sensor's mode cannot be programmed
 * @GST_CAM_ERROR_START: the sensor does not leave standby
 * @GST_CAM_ERROR_WRITE: a setting cannot be written to the sensor
 * @GST_CAM_ERROR_POWER_OFF: the supplies or pins cannot be switched off
 * @GST_CAM_ERROR_NO_SIGNAL: an analogue input has no signal
 * @GST_CAM_ERROR_NO_LOCK: a GMSL link does not lock at the board file's rate
 *
 * Why a camera failed. Errors on the bus use GStreamer's own domains and carry
 * this code in their details, as the integer `cam-error`. Where D-Robotics'
 * RDK has a number for the fault, that is there too, as `rdk-error`.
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
  GST_CAM_ERROR_POWER_ON,
  GST_CAM_ERROR_NO_ANSWER,
  GST_CAM_ERROR_ZERO_READS,
  GST_CAM_ERROR_WRONG_ID,
  GST_CAM_ERROR_INIT,
  GST_CAM_ERROR_START,
  GST_CAM_ERROR_WRITE,
  GST_CAM_ERROR_POWER_OFF,
  GST_CAM_ERROR_NO_SIGNAL,
  GST_CAM_ERROR_NO_LOCK,
} GstCamError;

GST_CAM_API GQuark gst_cam_error_quark (void);

G_END_DECLS
