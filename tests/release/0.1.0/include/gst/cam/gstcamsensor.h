/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sensor-module ABI: the callbacks that power, start and steer a sensor.
 * Plain C, so that a module needs this header and no library. */

#pragma once

#include <stddef.h>
#include <gst/cam/cam-prelude.h>
#include <gst/cam/gstcamtypes.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * GST_CAM_SENSOR_ABI_VERSION:
 *
 * Changes only if modules have to be rebuilt. New callbacks and fields take the
 * place of reserved ones, which a module leaves at 0, and do not change it.
 */
#define GST_CAM_SENSOR_ABI_VERSION 1

#define GST_CAM_SENSOR_MAX_EXPOSURES 4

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
 * GstCamFlip:
 * @GST_CAM_FLIP_HORIZONTAL: left and right change places
 * @GST_CAM_FLIP_VERTICAL: top and bottom change places
 */
typedef enum
{
  GST_CAM_FLIP_HORIZONTAL = 1 << 0,
  GST_CAM_FLIP_VERTICAL = 1 << 1,
} GstCamFlip;

/**
 * GstCamSensorMode:
 * @width: of the output, in pixels
 * @height: of the output
 * @bits: per sample
 * @order: of the output, with the flips that are set
 * @view_width: of the part of the array that is seen, in the array's pixels
 * @view_height: likewise
 * @n_exposures: per frame; more than 1 in an HDR mode, and 0 counts as 1
 * @id: the module's own; it comes back unchanged in `init`
 * @lane_rate: bits per second on each lane; 0 if unknown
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
  GstCamBayerOrder order;
  uint32_t view_width;
  uint32_t view_height;
  uint32_t n_exposures;
  uint32_t id;
  double lane_rate;
  double line_us;
  double readout_us;
  double min_frame_us;
  double max_frame_us;
  double min_exposure_us;
  double exposure_margin_us;
  double min_gain;
  double max_gain;

  /*< private >*/
  double _reserved[8];
} GstCamSensorMode;

typedef struct _GstCamSensor GstCamSensor;

/**
 * GstCamSensor:
 * @state: the module's own data for this sensor: `state_size` bytes, at first 0
 * @clock_hz: the sensor's input clock; 0 if the board does not say
 * @lanes: the data lanes that are wired; 0 if the board does not say
 * @transfer: one I2C transaction with the sensor: writes @n_write bytes and, if
 *   @n_read is not 0, reads after a repeated start. The host does the retries
 * @set_pin: drives one of the board's named pins. @active is logical: a
 *   "reset" is held, and a supply is on, at 1. A pin that the board does not
 *   have counts as wired to the right level, and is no error
 * @sleep_us: waits at least that long
 *
 * One sensor, and what the host lends its module. The functions that return a
 * value return 0 or a negative errno.
 */
struct _GstCamSensor
{
  void *state;
  uint32_t clock_hz;
  uint32_t lanes;

  int (*transfer) (GstCamSensor *sensor, const uint8_t *write, size_t n_write,
      uint8_t *read, size_t n_read);
  int (*set_pin) (GstCamSensor *sensor, const char *name, int active);
  void (*sleep_us) (GstCamSensor *sensor, uint32_t duration_us);

  /*< private >*/
  void *_reserved[8];
};

/**
 * GstCamSensorCallbacks:
 *
 * One bit for each callback of #GstCamSensorModule.
 */
typedef enum
{
  GST_CAM_SENSOR_HAS_POWER_ON = 1 << 0,
  GST_CAM_SENSOR_HAS_POWER_OFF = 1 << 1,
  GST_CAM_SENSOR_HAS_PROBE = 1 << 2,
  GST_CAM_SENSOR_HAS_GET_MODE = 1 << 3,
  GST_CAM_SENSOR_HAS_FIT_MODE = 1 << 4,
  GST_CAM_SENSOR_HAS_INIT = 1 << 5,
  GST_CAM_SENSOR_HAS_DEINIT = 1 << 6,
  GST_CAM_SENSOR_HAS_START = 1 << 7,
  GST_CAM_SENSOR_HAS_STOP = 1 << 8,
  GST_CAM_SENSOR_HAS_SET_FRAME_LENGTH = 1 << 9,
  GST_CAM_SENSOR_HAS_SET_EXPOSURE = 1 << 10,
  GST_CAM_SENSOR_HAS_SET_GAIN = 1 << 11,
  GST_CAM_SENSOR_HAS_SET_WHITE_BALANCE = 1 << 12,
  GST_CAM_SENSOR_HAS_SET_FLIP = 1 << 13,
  GST_CAM_SENSOR_HAS_SET_TEST_PATTERN = 1 << 14,
} GstCamSensorCallbacks;

/**
 * GstCamSensorModule:
 * @abi_version: %GST_CAM_SENSOR_ABI_VERSION
 * @callbacks: the #GstCamSensorCallbacks that the module has; the host calls no
 *   others. Only @get_mode is required
 * @state_size: of the `state` that the host allocates for each sensor
 * @address: the sensor's usual 7-bit I2C address
 * @chip_id: what @probe has to find
 * @power_on: runs the supplies and pins up. A board file's own sequence
 *   replaces this and @power_off
 * @power_off: is called on every way out, also after a failed @power_on
 * @probe: reads the chip's id
 * @get_mode: describes the mode number @index; -ENOENT past the last. It must
 *   not touch the sensor, and nor may @fit_mode and @set_flip
 * @fit_mode: completes a mode of which only the size and depth are given, and
 *   that @get_mode does not list; -ERANGE if the sensor cannot do it
 * @init: programs a mode that one of those two described, with the flips, and
 *   leaves the sensor in standby
 * @deinit: undoes @init
 * @start: starts sending frames; the receiver is running by then
 * @stop: returns to standby
 * @set_frame_length: sets the time from one frame to the next, and keeps the
 *   exposure as it is
 * @set_exposure: sets the mode's exposure times, the longest first
 * @set_gain: sets the total linear gain of each exposure
 * @set_white_balance: sets the sensor's own linear red and blue gains
 * @set_flip: notes the #GstCamFlip flags for the modes that follow; -ENOTSUP if
 *   the sensor cannot do them
 * @set_test_pattern: -ENOTSUP if the sensor has no such pattern
 *
 * A module is a shared object, `NAME.so`, that defines #gst_cam_sensor_module.
 * The host calls it from one thread at a time, in this order:
 *
 *     power_on probe { init set_* [start set_* stop] deinit } power_off
 *
 * Callbacks return 0 or a negative errno. The host keeps values within the
 * mode's limits; a callback replaces them with those that the sensor will use.
 */
typedef struct
{
  uint32_t abi_version;
  uint32_t callbacks;
  uint32_t state_size;
  uint32_t address;
  uint32_t chip_id;

  int (*power_on) (GstCamSensor *sensor);
  int (*power_off) (GstCamSensor *sensor);
  int (*probe) (GstCamSensor *sensor, uint32_t *chip_id);
  int (*get_mode) (
      GstCamSensor *sensor, uint32_t index, GstCamSensorMode *mode);
  int (*fit_mode) (GstCamSensor *sensor, GstCamSensorMode *mode);
  int (*init) (GstCamSensor *sensor, GstCamSensorMode *mode);
  int (*deinit) (GstCamSensor *sensor);
  int (*start) (GstCamSensor *sensor);
  int (*stop) (GstCamSensor *sensor);
  int (*set_frame_length) (GstCamSensor *sensor, double *frame_us);
  int (*set_exposure) (
      GstCamSensor *sensor, double *exposure_us, uint32_t count);
  int (*set_gain) (GstCamSensor *sensor, double *gain, uint32_t count);
  int (*set_white_balance) (GstCamSensor *sensor, double *red, double *blue);
  int (*set_flip) (GstCamSensor *sensor, uint32_t flips);
  int (*set_test_pattern) (GstCamSensor *sensor, GstCamTestPattern pattern);

  /*< private >*/
  void *_reserved[16];
} GstCamSensorModule;

/**
 * gst_cam_sensor_module: (skip)
 *
 * The one symbol that a module exports.
 */
GST_CAM_API extern const GstCamSensorModule gst_cam_sensor_module;

#ifdef __cplusplus
}
#endif
