/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sony IMX219. Registers and limits from Sony's data sheet and Linux. */

#include <errno.h>
#include <math.h>
#include <stdbool.h>

#include <gst/cam/gstcamsensor.h>

#define N_ELEMENTS(array) (sizeof (array) / sizeof ((array)[0]))
#define MHZ 1000000U

#define ARRAY_WIDTH 3280U
#define ARRAY_HEIGHT 2464U

#define DEFAULT_CLOCK_HZ (24 * MHZ)
#define MIN_CLOCK_HZ (6 * MHZ)
#define MAX_CLOCK_HZ (27 * MHZ)
#define START_UP_US 6200

/* Two pixels leave the array for every PIXEL_DIVIDER cycles of their PLL. The
 * two rates are those that Linux uses with 2 and with 4 lanes. */
#define PIXEL_DIVIDER 5
#define SLOW_PIXEL_PLL_HZ (456 * MHZ)
#define FAST_PIXEL_PLL_HZ (704 * MHZ)
#define LINK_PLL_2_LANES_HZ (912 * MHZ)
#define LINK_PLL_4_LANES_HZ (728 * MHZ)

/* The rest of a line's time is left to packet headers and low-power states.
 * Linux's full-size mode leaves as much. */
#define LINK_LOAD 0.96

#define MIN_LINE_LENGTH 3448U
#define MAX_LINE_LENGTH 0x7ff0U
#define LINE_LENGTH_STEP 8
#define MIN_FRAME_LINES 256U
#define MAX_FRAME_LINES 0xfffeU
#define MIN_BLANK_LINES 32
#define MIN_EXPOSURE_LINES 4
#define MARGIN_LINES 4
#define DEFAULT_FRAME_US (1e6 / 30)

#define UNITY_CODE 256
#define MAX_ANALOGUE_CODE 232
#define MAX_DIGITAL_CODE 0xfff

/* A gain that was stored as a float must still reach its own step. */
#define GAIN_TOLERANCE 1e-7

enum
{
  REG_CHIP_ID = 0x0000,
  REG_STREAMING = 0x0100,
  REG_LANE_MODE = 0x0114,
  REG_MANUAL_DPHY = 0x0128,
  REG_INPUT_CLOCK = 0x012a,
  REG_ANALOGUE_GAIN = 0x0157,
  REG_DIGITAL_GAIN = 0x0158,
  REG_EXPOSURE = 0x015a,
  REG_FRAME_LENGTH = 0x0160,
  REG_LINE_LENGTH = 0x0162,
  REG_X_START = 0x0164,
  REG_X_END = 0x0166,
  REG_Y_START = 0x0168,
  REG_Y_END = 0x016a,
  REG_WIDTH = 0x016c,
  REG_HEIGHT = 0x016e,
  REG_X_INCREMENT = 0x0170,
  REG_Y_INCREMENT = 0x0171,
  REG_ORIENTATION = 0x0172,
  REG_X_BINNING = 0x0174,
  REG_Y_BINNING = 0x0175,
  REG_DATA_FORMAT = 0x018c,
  REG_PIXEL_DIVIDER = 0x0301,
  REG_PIXEL_SYSTEM_DIVIDER = 0x0303,
  REG_PIXEL_PRE_DIVIDER = 0x0304,
  REG_LINK_PRE_DIVIDER = 0x0305,
  REG_PIXEL_MULTIPLIER = 0x0306,
  REG_LINK_WORD_DIVIDER = 0x0309,
  REG_LINK_SYSTEM_DIVIDER = 0x030b,
  REG_LINK_MULTIPLIER = 0x030c,
  REG_PATTERN = 0x0600,
  REG_PATTERN_RED = 0x0602,
  REG_PATTERN_GREEN_R = 0x0604,
  REG_PATTERN_BLUE = 0x0606,
  REG_PATTERN_GREEN_B = 0x0608,
  REG_PATTERN_WIDTH = 0x0624,
  REG_PATTERN_HEIGHT = 0x0626,
};

typedef enum
{
  BINNING_NONE = 0,
  BINNING_DIGITAL = 1,
  BINNING_ANALOGUE = 3,
} Binning;

typedef struct
{
  uint32_t address;
  uint32_t size;
  uint32_t value;
} Write;

/* All that follows from a size, a depth and the board's wiring. */
typedef struct
{
  uint32_t clock_hz;
  uint32_t lanes;
  uint32_t pre_divider;
  uint32_t pixel_multiplier;
  uint32_t link_multiplier;
  double pixel_rate;
  Binning binning;
  uint32_t min_frame_lines;
} Plan;

typedef struct
{
  uint32_t flips;
  Plan plan;
  uint32_t line_length;
  uint32_t frame_lines;
  uint32_t exposure_lines;
  double exposure_us; /* unrounded, so that changes of line do not add up */
} Imx219;

static const struct
{
  uint32_t width;
  uint32_t height;
  bool in_linux;
} sizes[] = {
  { 3280, 2464, true },
  { 1920, 1080, true },
  { 1080, 1920, false },
  { 1640, 1232, true },
  { 640, 480, true },
};

/* In the order in which they come up. */
static const char *const supplies[] = { "vana", "vdig", "vddl", "clock" };

/* clang-format off */
static const Write common_writes[] = {
  { REG_STREAMING, 1, 0 },
  /* Opens the maker's registers, */
  { 0x30eb, 1, 0x05 }, { 0x30eb, 1, 0x0c }, { 0x300a, 1, 0xff },
  { 0x300b, 1, 0xff }, { 0x30eb, 1, 0x05 }, { 0x30eb, 1, 0x09 },
  /* whose meaning is not published. */
  { 0x4540, 1, 0x00 }, { 0x455e, 1, 0x00 }, { 0x4713, 1, 0x30 },
  { 0x471e, 1, 0x4b }, { 0x4750, 1, 0x14 }, { 0x4767, 1, 0x0f },
  { 0x478b, 1, 0x10 }, { 0x478f, 1, 0x10 }, { 0x4793, 1, 0x10 },
  { 0x4797, 1, 0x0e }, { 0x479b, 1, 0x0e }, { 0x47b4, 1, 0x14 },
  { REG_PATTERN, 2, 0 },
  { REG_PATTERN_RED, 2, 1023 }, { REG_PATTERN_GREEN_R, 2, 1023 },
  { REG_PATTERN_BLUE, 2, 1023 }, { REG_PATTERN_GREEN_B, 2, 1023 },
};
/* clang-format on */

static int
write_register (
    GstCamSensor *sensor, uint32_t address, uint32_t size, uint32_t value)
{
  const uint8_t bytes[] = { (uint8_t) (address >> 8), (uint8_t) address,
    (uint8_t) (size == 2 ? value >> 8 : value), (uint8_t) value };

  return sensor->transfer (sensor, bytes, 2 + size, NULL, 0);
}

static int
write_all (GstCamSensor *sensor, const Write *writes, size_t count)
{
  int result = 0;

  for (size_t i = 0; i < count && result == 0; i++)
    result = write_register (
        sensor, writes[i].address, writes[i].size, writes[i].value);
  return result;
}

/* The whole number within the limits that is nearest to @value. */
static uint32_t
nearest (double value, uint32_t min, uint32_t max)
{
  return (uint32_t) round (fmin (fmax (value, min), max));
}

static double
line_time_us (const Plan *plan, uint32_t line_length)
{
  return line_length * 1e6 / plan->pixel_rate;
}

static bool
is_linux_mode (const Plan *plan, const GstCamSensorMode *mode)
{
  for (size_t i = 0; i < N_ELEMENTS (sizes); i++) {
    if (sizes[i].width == mode->width && sizes[i].height == mode->height)
      return sizes[i].in_linux && plan->lanes == 2;
  }
  return false;
}

static uint32_t
multiplier_up_to (const Plan *plan, uint32_t pll_hz)
{
  return (uint32_t) ((uint64_t) pll_hz * plan->pre_divider / plan->clock_hz);
}

/* The link runs at full speed, and the array as fast as the link can take its
 * lines. Linux's modes keep Linux's rate, which many cameras have proven. */
static void
plan_clocks (Plan *plan, const GstCamSensorMode *mode)
{
  double link_limit;

  plan->pre_divider = 1 + plan->clock_hz / (12 * MHZ);
  plan->link_multiplier = multiplier_up_to (
      plan, plan->lanes == 2 ? LINK_PLL_2_LANES_HZ : LINK_PLL_4_LANES_HZ);

  link_limit = LINK_LOAD * plan->lanes * plan->link_multiplier *
      MIN_LINE_LENGTH * PIXEL_DIVIDER / (2.0 * mode->width * mode->bits);
  plan->pixel_multiplier = nearest (floor (link_limit), 1,
      multiplier_up_to (plan,
          is_linux_mode (plan, mode) ? SLOW_PIXEL_PLL_HZ : FAST_PIXEL_PLL_HZ));
  plan->pixel_rate = 2.0 * plan->clock_hz * plan->pixel_multiplier /
      (plan->pre_divider * PIXEL_DIVIDER);
}

static Binning
choose_binning (const Plan *plan, const GstCamSensorMode *mode)
{
  if (mode->width > ARRAY_WIDTH / 2 || mode->height > ARRAY_HEIGHT / 2)
    return BINNING_NONE;

  /* The timing of analogue binning is not confirmed, so it is used only where
   * Linux 6.1 uses it, with the very same clocks. */
  if (mode->bits == 8 && is_linux_mode (plan, mode) &&
      plan->clock_hz == DEFAULT_CLOCK_HZ)
    return BINNING_ANALOGUE;
  return BINNING_DIGITAL;
}

static bool
fits (uint32_t size, uint32_t array_size)
{
  return size > 0 && size <= array_size && size % 2 == 0;
}

static int
make_plan (const GstCamSensor *sensor, const GstCamSensorMode *mode, Plan *plan)
{
  plan->clock_hz = sensor->clock_hz ? sensor->clock_hz : DEFAULT_CLOCK_HZ;
  plan->lanes = sensor->lanes ? sensor->lanes : 2;
  if (plan->clock_hz < MIN_CLOCK_HZ || plan->clock_hz > MAX_CLOCK_HZ ||
      (plan->lanes != 2 && plan->lanes != 4))
    return -EINVAL;
  if (!fits (mode->width, ARRAY_WIDTH) || !fits (mode->height, ARRAY_HEIGHT) ||
      (mode->bits != 8 && mode->bits != 10))
    return -ERANGE;

  plan_clocks (plan, mode);
  plan->binning = choose_binning (plan, mode);
  plan->min_frame_lines = nearest (
      mode->height + MIN_BLANK_LINES, MIN_FRAME_LINES, MAX_FRAME_LINES);
  return 0;
}

static double
analogue_gain (uint32_t code)
{
  return (double) UNITY_CODE / (UNITY_CODE - code);
}

static void
describe (const Plan *plan, uint32_t flips, GstCamSensorMode *mode)
{
  const uint32_t scale = plan->binning == BINNING_NONE ? 1 : 2;
  const double line_us = line_time_us (plan, MIN_LINE_LENGTH);

  /* Red starts at the top left, and each flip moves it by one pixel. */
  mode->order = (GstCamBayerOrder) flips;
  mode->view_width = mode->width * scale;
  mode->view_height = mode->height * scale;
  mode->n_exposures = 1;
  mode->lane_rate =
      (double) plan->clock_hz * plan->link_multiplier / plan->pre_divider;
  mode->line_us = line_us;
  mode->readout_us = mode->height * line_us;
  mode->min_frame_us = plan->min_frame_lines * line_us;
  mode->max_frame_us = MAX_FRAME_LINES * line_time_us (plan, MAX_LINE_LENGTH);
  mode->min_exposure_us = MIN_EXPOSURE_LINES * line_us;
  mode->exposure_margin_us = MARGIN_LINES * line_us;
  mode->min_gain = 1;
  mode->max_gain =
      analogue_gain (MAX_ANALOGUE_CODE) * MAX_DIGITAL_CODE / UNITY_CODE;
}

static int
imx219_fit_mode (GstCamSensor *sensor, GstCamSensorMode *mode)
{
  const Imx219 *self = sensor->state;
  Plan plan;
  const int result = make_plan (sensor, mode, &plan);

  if (result == 0)
    describe (&plan, self->flips, mode);
  return result;
}

static int
imx219_get_mode (GstCamSensor *sensor, uint32_t index, GstCamSensorMode *mode)
{
  if (index >= 2 * N_ELEMENTS (sizes))
    return -ENOENT;

  *mode = (GstCamSensorMode){
    .width = sizes[index % N_ELEMENTS (sizes)].width,
    .height = sizes[index % N_ELEMENTS (sizes)].height,
    .bits = index < N_ELEMENTS (sizes) ? 10 : 8,
  };
  return imx219_fit_mode (sensor, mode);
}

static int
imx219_power_on (GstCamSensor *sensor)
{
  int result = sensor->set_pin (sensor, "reset", 1);

  for (size_t i = 0; i < N_ELEMENTS (supplies) && result == 0; i++)
    result = sensor->set_pin (sensor, supplies[i], 1);
  if (result == 0)
    result = sensor->set_pin (sensor, "reset", 0);
  if (result == 0)
    sensor->sleep_us (sensor, START_UP_US);
  return result;
}

/* One pin that fails must not leave the others on. */
static int
imx219_power_off (GstCamSensor *sensor)
{
  int result = sensor->set_pin (sensor, "reset", 1);

  for (size_t i = N_ELEMENTS (supplies); i > 0; i--) {
    const int next = sensor->set_pin (sensor, supplies[i - 1], 0);

    result = result ? result : next;
  }
  return result;
}

static int
imx219_probe (GstCamSensor *sensor, uint32_t *chip_id)
{
  const uint8_t address[] = { REG_CHIP_ID >> 8, REG_CHIP_ID & 0xff };
  uint8_t id[2] = { 0 };
  const int result =
      sensor->transfer (sensor, address, sizeof (address), id, sizeof (id));

  *chip_id = (uint32_t) id[0] << 8 | id[1];
  return result;
}

/* An exposure beyond the margin would stretch the frame. */
static uint32_t
fit_exposure (const Imx219 *self, double exposure_us)
{
  return nearest (exposure_us / line_time_us (&self->plan, self->line_length),
      MIN_EXPOSURE_LINES, self->frame_lines - MARGIN_LINES);
}

/* Writes a 16-bit register unless @present says that it has the value. */
static int
update (
    GstCamSensor *sensor, uint32_t address, uint32_t *present, uint32_t value)
{
  const int result =
      *present == value ? 0 : write_register (sensor, address, 2, value);

  if (result == 0)
    *present = value;
  return result;
}

static int
imx219_set_exposure (GstCamSensor *sensor, double *exposure_us, uint32_t count)
{
  Imx219 *self = sensor->state;

  if (count != 1)
    return -EINVAL;

  self->exposure_us = *exposure_us;
  self->exposure_lines = fit_exposure (self, *exposure_us);
  *exposure_us =
      self->exposure_lines * line_time_us (&self->plan, self->line_length);
  return write_register (sensor, REG_EXPOSURE, 2, self->exposure_lines);
}

/* Lines grow only once their number has run out. Line length, frame length and
 * exposure have the same delay, so they change on one frame. */
static int
imx219_set_frame_length (GstCamSensor *sensor, double *frame_us)
{
  Imx219 *self = sensor->state;
  const double pixels = *frame_us * self->plan.pixel_rate / 1e6;
  const double steps =
      ceil (pixels / (MAX_FRAME_LINES + 0.5) / LINE_LENGTH_STEP);
  const uint32_t line_length =
      nearest (steps * LINE_LENGTH_STEP, MIN_LINE_LENGTH, MAX_LINE_LENGTH);
  const double line_us = line_time_us (&self->plan, line_length);
  int result;

  self->frame_lines = nearest (
      *frame_us / line_us, self->plan.min_frame_lines, MAX_FRAME_LINES);
  *frame_us = self->frame_lines * line_us;
  self->exposure_us =
      fmin (self->exposure_us, *frame_us - MARGIN_LINES * line_us);

  result = update (sensor, REG_LINE_LENGTH, &self->line_length, line_length);
  if (result == 0)
    result = write_register (sensor, REG_FRAME_LENGTH, 2, self->frame_lines);
  if (result == 0)
    result = update (sensor, REG_EXPOSURE, &self->exposure_lines,
        fit_exposure (self, self->exposure_us));
  return result;
}

static int
imx219_set_gain (GstCamSensor *sensor, double *gain, uint32_t count)
{
  uint32_t analogue, digital;
  int result;

  if (count != 1)
    return -EINVAL;

  analogue = nearest (
      floor (UNITY_CODE - UNITY_CODE / fmax (*gain * (1 + GAIN_TOLERANCE), 1)),
      0, MAX_ANALOGUE_CODE);
  digital = nearest (ceil (*gain / analogue_gain (analogue) * UNITY_CODE - 0.5),
      UNITY_CODE, MAX_DIGITAL_CODE);

  /* Past the next analogue step, the gain would fall when it reaches that. */
  if (analogue < MAX_ANALOGUE_CODE &&
      analogue_gain (analogue) * digital / UNITY_CODE >
          analogue_gain (analogue + 1)) {
    analogue++;
    digital = UNITY_CODE;
  }
  *gain = analogue_gain (analogue) * digital / UNITY_CODE;

  result = write_register (sensor, REG_ANALOGUE_GAIN, 1, analogue);
  return result ? result
                : write_register (sensor, REG_DIGITAL_GAIN, 2, digital);
}

static int
write_mode (GstCamSensor *sensor, const GstCamSensorMode *mode)
{
  const Imx219 *self = sensor->state;
  const Plan *plan = &self->plan;
  /* An even start keeps the Bayer order. */
  const uint32_t x = (ARRAY_WIDTH - mode->view_width) / 4 * 2;
  const uint32_t y = (ARRAY_HEIGHT - mode->view_height) / 4 * 2;
  const Write writes[] = {
    { REG_LANE_MODE, 1, plan->lanes - 1 },
    { REG_MANUAL_DPHY, 1, 0 },
    { REG_INPUT_CLOCK, 2, (uint32_t) round (plan->clock_hz * 256.0 / MHZ) },
    { REG_PIXEL_DIVIDER, 1, PIXEL_DIVIDER },
    { REG_PIXEL_SYSTEM_DIVIDER, 1, 1 },
    { REG_PIXEL_PRE_DIVIDER, 1, plan->pre_divider },
    { REG_LINK_PRE_DIVIDER, 1, plan->pre_divider },
    { REG_PIXEL_MULTIPLIER, 2, plan->pixel_multiplier },
    { REG_LINK_WORD_DIVIDER, 1, mode->bits },
    { REG_LINK_SYSTEM_DIVIDER, 1, 1 },
    { REG_LINK_MULTIPLIER, 2, plan->link_multiplier },
    { REG_X_START, 2, x },
    { REG_X_END, 2, x + mode->view_width - 1 },
    { REG_Y_START, 2, y },
    { REG_Y_END, 2, y + mode->view_height - 1 },
    { REG_WIDTH, 2, mode->width },
    { REG_HEIGHT, 2, mode->height },
    { REG_X_INCREMENT, 1, 1 },
    { REG_Y_INCREMENT, 1, 1 },
    { REG_ORIENTATION, 1, self->flips },
    { REG_X_BINNING, 1, plan->binning },
    { REG_Y_BINNING, 1, plan->binning },
    { REG_DATA_FORMAT, 2, mode->bits << 8 | mode->bits },
    { REG_PATTERN_WIDTH, 2, mode->width },
    { REG_PATTERN_HEIGHT, 2, mode->height },
  };

  return write_all (sensor, writes, N_ELEMENTS (writes));
}

static int
imx219_init (GstCamSensor *sensor, GstCamSensorMode *mode)
{
  Imx219 *self = sensor->state;
  double frame_us = DEFAULT_FRAME_US, gain = 1;
  int result;

  *self = (Imx219){ .flips = self->flips, .exposure_us = frame_us };
  result = make_plan (sensor, mode, &self->plan);
  if (result != 0)
    return result;
  describe (&self->plan, self->flips, mode);

  result = write_all (sensor, common_writes, N_ELEMENTS (common_writes));
  if (result == 0)
    result = write_mode (sensor, mode);
  if (result == 0)
    result = imx219_set_frame_length (sensor, &frame_us);
  if (result == 0)
    result = imx219_set_gain (sensor, &gain, 1);
  return result;
}

static int
imx219_start (GstCamSensor *sensor)
{
  return write_register (sensor, REG_STREAMING, 1, 1);
}

static int
imx219_stop (GstCamSensor *sensor)
{
  return write_register (sensor, REG_STREAMING, 1, 0);
}

static int
imx219_set_flip (GstCamSensor *sensor, uint32_t flips)
{
  Imx219 *self = sensor->state;

  if (flips > (GST_CAM_FLIP_HORIZONTAL | GST_CAM_FLIP_VERTICAL))
    return -ENOTSUP;
  self->flips = flips;
  return 0;
}

static int
imx219_set_test_pattern (GstCamSensor *sensor, GstCamTestPattern pattern)
{
  static const uint8_t codes[] = {
    [GST_CAM_TEST_PATTERN_OFF] = 0,
    [GST_CAM_TEST_PATTERN_SOLID] = 1,
    [GST_CAM_TEST_PATTERN_BARS] = 2,
    [GST_CAM_TEST_PATTERN_FADE] = 3,
    [GST_CAM_TEST_PATTERN_NOISE] = 4,
  };

  if ((size_t) pattern >= N_ELEMENTS (codes))
    return -ENOTSUP;
  return write_register (sensor, REG_PATTERN, 2, codes[pattern]);
}

const GstCamSensorModule gst_cam_sensor_module = {
  .abi_version = GST_CAM_SENSOR_ABI_VERSION,
  .callbacks = GST_CAM_SENSOR_HAS_POWER_ON | GST_CAM_SENSOR_HAS_POWER_OFF |
      GST_CAM_SENSOR_HAS_PROBE | GST_CAM_SENSOR_HAS_GET_MODE |
      GST_CAM_SENSOR_HAS_FIT_MODE | GST_CAM_SENSOR_HAS_INIT |
      GST_CAM_SENSOR_HAS_START | GST_CAM_SENSOR_HAS_STOP |
      GST_CAM_SENSOR_HAS_SET_FRAME_LENGTH | GST_CAM_SENSOR_HAS_SET_EXPOSURE |
      GST_CAM_SENSOR_HAS_SET_GAIN | GST_CAM_SENSOR_HAS_SET_FLIP |
      GST_CAM_SENSOR_HAS_SET_TEST_PATTERN,
  .state_size = sizeof (Imx219),
  .address = 0x10,
  .chip_id = 0x0219,
  .power_on = imx219_power_on,
  .power_off = imx219_power_off,
  .probe = imx219_probe,
  .get_mode = imx219_get_mode,
  .fit_mode = imx219_fit_mode,
  .init = imx219_init,
  .start = imx219_start,
  .stop = imx219_stop,
  .set_frame_length = imx219_set_frame_length,
  .set_exposure = imx219_set_exposure,
  .set_gain = imx219_set_gain,
  .set_flip = imx219_set_flip,
  .set_test_pattern = imx219_set_test_pattern,
};
