/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/sensors/simimx219.h"

#include <string.h>

#define CLOCK_HZ 24e6
#define MIN_LINE_LENGTH 3448
#define MAX_LINE_LENGTH 0x7ff0
#define MIN_FRAME_LENGTH 256
#define MAX_FRAME_LENGTH 0xfffe
#define MIN_BLANKING_LINES 32
#define MAX_GAIN_CODE 232
#define ANALOG_BINNING 3
#define FIRST_LOCKED 0x3000
#define LAST_LOCKED 0x5fff
#define UNLOCK_STEPS 6

enum
{
  MODEL_ID = 0x0000,
  FRM_CNT = 0x0018,
  MODE_SELECT = 0x0100,
  SOFTWARE_RESET = 0x0103,
  CSI_LANE_MODE = 0x0114,
  EXCK_FREQ = 0x012a,
  ANA_GAIN = 0x0157,
  DIG_GAIN = 0x0158,
  COARSE_INTEGRATION_TIME = 0x015a,
  FRM_LENGTH = 0x0160,
  LINE_LENGTH = 0x0162,
  X_ADD_STA = 0x0164,
  X_ADD_END = 0x0166,
  Y_ADD_STA = 0x0168,
  Y_ADD_END = 0x016a,
  X_OUTPUT_SIZE = 0x016c,
  Y_OUTPUT_SIZE = 0x016e,
  X_ODD_INC = 0x0170,
  ORIENTATION = 0x0172,
  BINNING_MODE_H = 0x0174,
  BINNING_MODE_V = 0x0175,
  CSI_DATA_FORMAT = 0x018c,
  VTPXCK_DIV = 0x0301,
  VTSYCK_DIV = 0x0303,
  PREPLLCK_VT_DIV = 0x0304,
  PREPLLCK_OP_DIV = 0x0305,
  PLL_VT_MPY = 0x0306,
  OPPXCK_DIV = 0x0309,
  OPSYCK_DIV = 0x030b,
  PLL_OP_MPY = 0x030c,
  TEST_PATTERN = 0x0600,
  TEST_RED = 0x0602,
  TEST_GREEN_R = 0x0604,
  TEST_BLUE = 0x0606,
  TEST_GREEN_B = 0x0608,
};

struct _SimImx219
{
  SimCamera *camera;
  guint lanes;
  /* The last writes to the locked range, as address << 8 | value. */
  guint32 knocks[UNLOCK_STEPS];
  gboolean unlocked;
  guint8 registers[0x10000];
};

/* Two bytes each. */
static const guint16 reset_values[][2] = {
  { MODEL_ID, 0x0219 },
  { FRM_CNT, 0xff00 },
  { CSI_LANE_MODE, 0x0300 },
  { EXCK_FREQ, 0x0c00 },
  { DIG_GAIN, 0x0100 },
  { COARSE_INTEGRATION_TIME, 0x03e8 },
  { FRM_LENGTH, 0x0aa8 },
  { LINE_LENGTH, 0x0d78 },
  { X_ADD_END, 3279 },
  { Y_ADD_END, 2463 },
  { X_OUTPUT_SIZE, 3280 },
  { Y_OUTPUT_SIZE, 2464 },
  { X_ODD_INC, 0x0101 },
  { CSI_DATA_FORMAT, 0x0a0a },
  { VTPXCK_DIV, 0x0500 },
  { VTSYCK_DIV, 0x0102 },
  { PREPLLCK_OP_DIV, 0x0200 },
  { PLL_VT_MPY, 0x0075 },
  { OPPXCK_DIV, 0x0a00 },
  { OPSYCK_DIV, 0x0100 },
  { PLL_OP_MPY, 0x0075 },
};

static guint
word (const SimImx219 *self, guint address)
{
  return (guint) self->registers[address] << 8 | self->registers[address + 1];
}

void
sim_imx219_reset (SimImx219 *self)
{
  sim_camera_stop (self->camera);
  self->unlocked = FALSE;
  memset (self->knocks, 0, sizeof (self->knocks));
  memset (self->registers, 0, sizeof (self->registers));
  for (guint i = 0; i < G_N_ELEMENTS (reset_values); i++) {
    self->registers[reset_values[i][0]] = (guint8) (reset_values[i][1] >> 8);
    self->registers[reset_values[i][0] + 1] = (guint8) reset_values[i][1];
  }
}

static guint
binning (guint8 mode)
{
  static const guint factors[] = { 1, 2, 4, 2 };

  return factors[mode & 3];
}

/* FALSE if the output does not lie within the crop, or that within the array.
 * Skipping is not modelled. */
static gboolean
sample_window (const SimImx219 *self, SimShot *shot)
{
  const guint8 *registers = self->registers;
  guint left = word (self, X_ADD_STA), right = word (self, X_ADD_END);
  guint top = word (self, Y_ADD_STA), bottom = word (self, Y_ADD_END);
  SimView *view = &shot->view;

  view->width = word (self, X_OUTPUT_SIZE);
  view->height = word (self, Y_OUTPUT_SIZE);
  view->left = left;
  view->top = top;
  view->span_x = view->width * binning (registers[BINNING_MODE_H]);
  view->span_y = view->height * binning (registers[BINNING_MODE_V]);
  view->hflip = (registers[ORIENTATION] & 1) != 0;
  view->vflip = (registers[ORIENTATION] & 2) != 0;
  shot->red_position = ((view->hflip ? right : left) & 1) |
      ((view->vflip ? bottom : top) & 1) << 1;

  return view->width && view->height && word (self, X_ODD_INC) == 0x0101 &&
      right < SIM_SCENE_WIDTH && bottom < SIM_SCENE_HEIGHT &&
      left + view->span_x <= right + 1 && top + view->span_y <= bottom + 1;
}

static gdouble
pll_hz (const SimImx219 *self, guint divider, guint multiplier)
{
  return CLOCK_HZ / MAX (self->registers[divider], 1) * word (self, multiplier);
}

/* The data sheet's lowest output, about 432 MHz, is unconfirmed, and vendors'
 * tables go below it. */
static gboolean
pll_locks (const SimImx219 *self, guint divider, guint multiplier)
{
  gdouble input_hz = CLOCK_HZ / MAX (self->registers[divider], 1);
  gdouble output_hz = pll_hz (self, divider, multiplier);

  return input_hz >= 6e6 && input_hz <= 12e6 && output_hz > 0 &&
      output_hz <= 916e6;
}

static gboolean
clocks_are_legal (const SimImx219 *self)
{
  const guint8 *registers = self->registers;

  return word (self, EXCK_FREQ) == (guint) (CLOCK_HZ / 1e6 * 256) &&
      pll_locks (self, PREPLLCK_VT_DIV, PLL_VT_MPY) &&
      pll_locks (self, PREPLLCK_OP_DIV, PLL_OP_MPY) && registers[VTPXCK_DIV] &&
      registers[VTSYCK_DIV] && registers[OPSYCK_DIV];
}

static gboolean
lengths_are_legal (const SimImx219 *self, guint height)
{
  guint line = word (self, LINE_LENGTH), frame = word (self, FRM_LENGTH);

  /* The frame length is then said to count pairs of rows. */
  if (self->registers[BINNING_MODE_V] == ANALOG_BINNING)
    height /= 2;
  return line >= MIN_LINE_LENGTH && line <= MAX_LINE_LENGTH &&
      frame >= MAX (height + MIN_BLANKING_LINES, MIN_FRAME_LENGTH) &&
      frame <= MAX_FRAME_LENGTH;
}

/* FALSE if the link cannot carry the lines that the array makes. */
static gboolean
sample_timing (const SimImx219 *self, SimShot *shot)
{
  const guint8 *registers = self->registers;
  guint bits = registers[CSI_DATA_FORMAT];
  guint lanes = registers[CSI_LANE_MODE] + 1U;
  gdouble pixel_hz = 2 * pll_hz (self, PREPLLCK_VT_DIV, PLL_VT_MPY) /
      MAX (registers[VTSYCK_DIV] * registers[VTPXCK_DIV], 1);
  gdouble lane_hz = pll_hz (self, PREPLLCK_OP_DIV, PLL_OP_MPY) /
      MAX (registers[OPSYCK_DIV], 1);

  shot->line_ns = 1e9 * MAX (word (self, LINE_LENGTH), MIN_LINE_LENGTH) /
      CLAMP (pixel_hz, 1e6, 1e9);
  shot->frame_lines =
      MAX (word (self, FRM_LENGTH), shot->view.height + MIN_BLANKING_LINES);
  shot->bits = bits;

  return lanes == self->lanes && registers[OPPXCK_DIV] == bits &&
      registers[CSI_DATA_FORMAT + 1] == bits && clocks_are_legal (self) &&
      lengths_are_legal (self, shot->view.height) && pixel_hz <= 282e6 &&
      lane_hz <= (lanes == 2 ? 916e6 : 755e6) &&
      shot->view.width * bits <= lanes * lane_hz * shot->line_ns / 1e9;
}

static void
sample (gpointer data, SimShot *shot)
{
  static const guint colors[] = { TEST_RED, TEST_GREEN_R, TEST_GREEN_B,
    TEST_BLUE };
  const SimImx219 *self = data;
  gboolean window_valid = sample_window (self, shot);
  guint pattern = word (self, TEST_PATTERN);

  shot->silent = !sample_timing (self, shot) || !window_valid;
  shot->imx219_colors = TRUE;
  shot->black_level = 64 / 1024.0;
  shot->exposure_lines = MAX (word (self, COARSE_INTEGRATION_TIME), 1);
  shot->analog_gain =
      256.0 / (256 - MIN (self->registers[ANA_GAIN], MAX_GAIN_CODE));
  shot->digital_gain = MAX (word (self, DIG_GAIN) & 0xfff, 0x100) / 256.0;
  shot->pattern =
      pattern <= SIM_PATTERN_RANDOM ? (SimPattern) pattern : SIM_PATTERN_NONE;
  for (guint i = 0; i < G_N_ELEMENTS (colors); i++)
    shot->solid[i] = (word (self, colors[i]) & 1023) / 1023.0;
}

SimImx219 *
sim_imx219_new (SimBoard *board, guint lanes)
{
  static const SimSensorOps ops = {
    .sample = sample,
    .exposure_delay = 2,
    .gain_delay = 1,
    .frame_length_delay = 2,
    .exposure_margin = 4,
  };
  SimImx219 *self = sim_board_alloc (board, sizeof (SimImx219));

  self->camera = sim_camera_new (board, &ops, self);
  self->lanes = lanes;
  sim_imx219_reset (self);
  return self;
}

SimCamera *
sim_imx219_camera (SimImx219 *self)
{
  return self->camera;
}

void
sim_imx219_set_power (SimImx219 *self, gboolean on)
{
  if (!on)
    sim_imx219_reset (self);
  self->camera->powered = on;
}

static void
knock (SimImx219 *self, guint16 address, guint8 value)
{
  static const guint32 sequences[][UNLOCK_STEPS] = {
    { 0x30eb05, 0x30eb0c, 0x300aff, 0x300bff, 0x30eb05, 0x30eb09 },
    { 0x30eb0c, 0x30eb05, 0x300aff, 0x300bff, 0x30eb05, 0x30eb09 },
  };

  memmove (self->knocks, self->knocks + 1,
      (UNLOCK_STEPS - 1) * sizeof (*self->knocks));
  self->knocks[UNLOCK_STEPS - 1] = (guint32) address << 8 | value;
  for (guint i = 0; i < G_N_ELEMENTS (sequences); i++)
    self->unlocked |=
        memcmp (self->knocks, sequences[i], sizeof (self->knocks)) == 0;
}

static void
store (SimImx219 *self, guint16 address, guint8 value)
{
  if (address < MODE_SELECT ||
      (address == CSI_LANE_MODE && self->camera->handle))
    return;

  if (address >= FIRST_LOCKED && address <= LAST_LOCKED && !self->unlocked)
    knock (self, address, value);
  else
    self->registers[address] = value;
}

void
sim_imx219_write (
    SimImx219 *self, guint16 address, const guint8 *data, gsize size)
{
  if (!self->camera->powered)
    return;

  /* Going to standby ends the stream that is being counted. */
  if (address != MODE_SELECT)
    self->camera->writes++;
  for (gsize i = 0; i < size; i++)
    store (self, address++, data[i]);

  if (self->registers[SOFTWARE_RESET] & 1)
    sim_imx219_reset (self);
  if (self->registers[MODE_SELECT] & 1)
    sim_camera_start (self->camera);
  else
    sim_camera_stop (self->camera);
}

void
sim_imx219_read (SimImx219 *self, guint16 address, guint8 *data, gsize size)
{
  if (!self->camera->powered)
    return;

  self->registers[FRM_CNT] =
      self->camera->handle ? (guint8) self->camera->n_frames : 0xff;
  for (gsize i = 0; i < size; i++)
    data[i] = self->registers[address++];
}
