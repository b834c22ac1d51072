/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>
#include <gst/cam/cam-prelude.h>

G_BEGIN_DECLS

/**
 * GstCamControlFields:
 * @GST_CAM_CONTROL_EXPOSURE: the exposure time, and the exposure ratio
 * @GST_CAM_CONTROL_GAIN: the sensor's gain
 * @GST_CAM_CONTROL_DIGITAL_GAIN: the ISP's gain
 * @GST_CAM_CONTROL_WHITE_BALANCE: the red and blue gains, and the colour
 *   temperature
 * @GST_CAM_CONTROL_LENS: the lens position
 * @GST_CAM_CONTROL_NIGHT: night mode. Released, it is day
 */
typedef enum
{
  GST_CAM_CONTROL_EXPOSURE = 1 << 0,
  GST_CAM_CONTROL_GAIN = 1 << 1,
  GST_CAM_CONTROL_DIGITAL_GAIN = 1 << 2,
  GST_CAM_CONTROL_WHITE_BALANCE = 1 << 3,
  GST_CAM_CONTROL_LENS = 1 << 4,
  GST_CAM_CONTROL_NIGHT = 1 << 5,
} GstCamControlFields;

/**
 * GstCamControl:
 * @set: the values that this request holds. From now on the sender owns them:
 *   the receiver's properties for them have no effect
 * @release: the values that the sender gives back. They stay as they are until
 *   the receiver's properties are set
 * @exposure_us: exposure time
 * @gain: the sensor's total linear gain
 * @digital_gain: the ISP's linear gain
 * @red_gain: linear, against green
 * @blue_gain: linear, against green
 * @color_temperature: the light that the gains are for, in kelvin; 0 if unknown
 * @exposure_ratio: of each exposure to the next shorter one, in an HDR mode; 0
 *   leaves it
 * @lens_position: from 0, far, to 1, near
 * @night: 1 for a monochrome picture, with the IR-cut filter out and the IR
 *   lamp on; 0 for day
 *
 * One request from a controller to the elements upstream. Exposure and gain of
 * one request take effect on the same frame. Start from an all-zero struct.
 */
typedef struct
{
  GstCamControlFields set;
  GstCamControlFields release;
  gdouble exposure_us;
  gdouble gain;
  gdouble digital_gain;
  gdouble red_gain;
  gdouble blue_gain;
  gdouble color_temperature;
  gdouble exposure_ratio;
  gdouble lens_position;
  gdouble night;

  /*< private >*/
  gdouble _reserved[10];
} GstCamControl;

GST_CAM_API GstEvent *gst_cam_event_new_control (const GstCamControl *control);

GST_CAM_API gboolean gst_cam_event_parse_control (
    GstEvent *event, GstCamControl *control);

G_END_DECLS
