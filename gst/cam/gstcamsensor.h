/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The callbacks that power, start and steer a sensor. Plain C, so that a module
 * needs this header and no library. */

#pragma once

#include <stddef.h>
#include <gst/cam/gstcamtypes.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * GstCamTestPattern:
 * @GST_CAM_TEST_PATTERN_OFF: the picture
 * @GST_CAM_TEST_PATTERN_BARS: colour bars
 * @GST_CAM_TEST_PATTERN_SOLID: one colour
 * @GST_CAM_TEST_PATTERN_FADE: colour bars that fade to grey
 * @GST_CAM_TEST_PATTERN_NOISE: pseudo-random data
 */
typedef enum
{
  GST_CAM_TEST_PATTERN_OFF,
  GST_CAM_TEST_PATTERN_BARS,
  GST_CAM_TEST_PATTERN_SOLID,
  GST_CAM_TEST_PATTERN_FADE,
  GST_CAM_TEST_PATTERN_NOISE,
} GstCamTestPattern;

/**
 * GstCamSensorMode:
 * @width: of the output, in pixels
 * @height: of the output
 * @bits: per sample
 * @line_us: the time of one line, which is the step of exposure and frame time
 * @readout_us: from the first row of a frame to the last
 * @min_frame_us: the shortest frame time
 * @max_frame_us: the longest frame time
 * @min_exposure_us: the shortest exposure
 * @exposure_margin_us: the longest exposure is the frame time less this
 * @min_gain: the lowest total gain
 * @max_gain: the highest total gain
 *
 * One way in which a sensor can be read out.
 */
typedef struct
{
  uint32_t width;
  uint32_t height;
  uint32_t bits;
  double line_us;
  double readout_us;
  double min_frame_us;
  double max_frame_us;
  double min_exposure_us;
  double exposure_margin_us;
  double min_gain;
  double max_gain;
} GstCamSensorMode;

/**
 * GstCamSensor:
 * @state: the module's own data for this sensor
 */
typedef struct
{
  void *state;
} GstCamSensor;

/**
 * GstCamSensorModule:
 * @init: prepares the mode with the given size and depth, and fills in the rest
 * @set_frame_length: sets the time from one frame to the next
 * @set_exposure: sets @count exposure times, the longest first
 * @set_gain: sets the total linear gain of @count exposures
 *
 * Callbacks return 0 or a negative errno, and replace the values that they are
 * given with those that the sensor will really use.
 */
typedef struct
{
  int (*init) (GstCamSensor *sensor, GstCamSensorMode *mode);
  int (*set_frame_length) (GstCamSensor *sensor, double *frame_us);
  int (*set_exposure) (
      GstCamSensor *sensor, double *exposure_us, uint32_t count);
  int (*set_gain) (GstCamSensor *sensor, double *gain, uint32_t count);
} GstCamSensorModule;

#ifdef __cplusplus
}
#endif
