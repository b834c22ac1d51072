/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sensor module that knows only a release's headers. It reads the middle
 * 640x480 pixels of the simulator's IMX219. */

#include <errno.h>
#include <gst/cam/gstcamsensor.h>

#define LINE_US (3448 / 182.4)

typedef struct
{
  int probed;
} State;

static int
put (GstCamSensor *sensor, unsigned address, unsigned size, unsigned value)
{
  const uint8_t bytes[] = { address >> 8, address, value >> 8 * (size - 1),
    value };

  return sensor->transfer (sensor, bytes, 2 + size, NULL, 0);
}

static int
put_lines (GstCamSensor *sensor, unsigned address, double *time_us)
{
  const unsigned lines = (unsigned) (*time_us / LINE_US + 0.001);

  *time_us = lines * LINE_US;
  return put (sensor, address, 2, lines);
}

static int
power_on (GstCamSensor *sensor)
{
  if (sensor->set_pin (sensor, "vana", 1) != 0 ||
      sensor->set_pin (sensor, "reset", 0) != 0)
    return -EIO;
  sensor->sleep_us (sensor, 6200);
  return 0;
}

static int
power_off (GstCamSensor *sensor)
{
  return sensor->set_pin (sensor, "vana", 0);
}

static int
probe (GstCamSensor *sensor, uint32_t *chip_id)
{
  const uint8_t address[2] = { 0 };
  uint8_t id[2] = { 0 };
  const int result = sensor->transfer (sensor, address, 2, id, 2);

  *chip_id = id[0] << 8 | id[1];
  ((State *) sensor->state)->probed = 1;
  return result;
}

static int
get_mode (GstCamSensor *sensor, uint32_t index, GstCamSensorMode *mode)
{
  if (index > 0 || sensor->lanes != 2 || sensor->clock_hz != 24000000)
    return -ENOENT;

  *mode = (GstCamSensorMode){
    .width = 640,
    .height = 480,
    .bits = 10,
    .order = GST_CAM_BAYER_RGGB,
    .view_width = 640,
    .view_height = 480,
    .id = 7,
    .lane_rate = 912e6,
    .line_us = LINE_US,
    .readout_us = 480 * LINE_US,
    .min_frame_us = 512 * LINE_US,
    .max_frame_us = 65534 * LINE_US,
    .min_exposure_us = 5 * LINE_US,
    .exposure_margin_us = 6 * LINE_US,
    .min_gain = 1,
    .max_gain = 8,
  };
  return 0;
}

static int
init (GstCamSensor *sensor, GstCamSensorMode *mode)
{
  /* clang-format off */
  static const unsigned writes[][3] = {
    { 0x114, 1, 1 }, { 0x12a, 2, 24 << 8 },                    /* wiring */
    { 0x304, 2, 0x303 }, { 0x306, 2, 57 }, { 0x30c, 2, 114 },  /* PLLs */
    { 0x164, 2, 1320 }, { 0x166, 2, 1959 }, { 0x16c, 2, 640 }, /* columns */
    { 0x168, 2, 992 }, { 0x16a, 2, 1471 }, { 0x16e, 2, 480 },  /* rows */
  };
  /* clang-format on */
  int result = mode->id == 7 && ((State *) sensor->state)->probed ? 0 : -EINVAL;

  for (size_t i = 0; i < sizeof writes / sizeof *writes && result == 0; i++)
    result = put (sensor, writes[i][0], writes[i][1], writes[i][2]);
  return result;
}

static int
start (GstCamSensor *sensor)
{
  return put (sensor, 0x100, 1, 1);
}

static int
stop (GstCamSensor *sensor)
{
  return put (sensor, 0x100, 1, 0);
}

static int
set_frame_length (GstCamSensor *sensor, double *frame_us)
{
  return put_lines (sensor, 0x160, frame_us);
}

static int
set_exposure (GstCamSensor *sensor, double *exposure_us, uint32_t count)
{
  return count == 1 ? put_lines (sensor, 0x15a, exposure_us) : -EINVAL;
}

static int
set_gain (GstCamSensor *sensor, double *gain, uint32_t count)
{
  const unsigned code = (unsigned) (256.001 - 256 / *gain);

  *gain = 256.0 / (256 - code);
  return count == 1 ? put (sensor, 0x157, 1, code) : -EINVAL;
}

const GstCamSensorModule gst_cam_sensor_module = {
  .abi_version = GST_CAM_SENSOR_ABI_VERSION,
  .callbacks = GST_CAM_SENSOR_HAS_POWER_ON | GST_CAM_SENSOR_HAS_POWER_OFF |
      GST_CAM_SENSOR_HAS_PROBE | GST_CAM_SENSOR_HAS_GET_MODE |
      GST_CAM_SENSOR_HAS_INIT | GST_CAM_SENSOR_HAS_START |
      GST_CAM_SENSOR_HAS_STOP | GST_CAM_SENSOR_HAS_SET_FRAME_LENGTH |
      GST_CAM_SENSOR_HAS_SET_EXPOSURE | GST_CAM_SENSOR_HAS_SET_GAIN,
  .state_size = sizeof (State),
  .address = 0x10,
  .chip_id = 0x0219,
  .power_on = power_on,
  .power_off = power_off,
  .probe = probe,
  .get_mode = get_mode,
  .init = init,
  .start = start,
  .stop = stop,
  .set_frame_length = set_frame_length,
  .set_exposure = set_exposure,
  .set_gain = set_gain,
};
