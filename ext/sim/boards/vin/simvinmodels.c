/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sensors that can be fitted, and their drivers' tables of modes. */

#include "ext/sim/boards/vin/simvin.h"

#define MODE(w, h, rate, line, frame, clock) \
  .width = (w), .height = (h), .fps = (rate), .hts = (line), .vts = (frame), \
  .pclk = (clock)
#define TIMING(gain_delay) \
  { \
    vin_port_sample, 2, gain_delay, 2, VIN_MARGIN_LINES \
  }

/* These three agree with themselves. */
static const VinMode imx219_modes[] = {
  { MODE (3280, 2464, 21, 3448, 2519, 182400000), .span_x = 3280,
      .span_y = 2464 },
  { MODE (1920, 1080, 30, 3448, 1763, 182400000), .span_x = 1920,
      .span_y = 1080 },
  { MODE (1640, 1232, 30, 3448, 1763, 182400000), .span_x = 3280,
      .span_y = 2464 },
  { MODE (640, 480, 30, 3448, 1763, 182400000), .span_x = 1280, .span_y = 960 },
  { MODE (640, 480, 60, 3448, 882, 182400000), .span_x = 1280, .span_y = 960 },
  { 0 },
};

static const VinMode gc2053_modes[] = {
  { MODE (1920, 1080, 30, 2200, 1125, 74250000) },
  { MODE (1920, 1080, 15, 2200, 2250, 74250000) },
  { MODE (1920, 1080, 30, 2200, 1125, 74250000), .wdr = 1 },
  { 0 },
};

static const VinMode ov5640_modes[] = {
  { MODE (2592, 1944, 15, 2844, 1968, 83954880) },
  { MODE (1920, 1080, 30, 2500, 1120, 84000000) },
  { MODE (1280, 720, 30, 1892, 740, 42002400) },
  { MODE (640, 480, 30, 1896, 984, 55969920) },
  { 0 },
};

/* The rest have the figures of Allwinner's drivers, untrue as some are. */
static const VinMode imx219_a733_modes[] = {
  { MODE (3280, 2464, 30, 3444, 2700, 278000000), .max_exposure = 64528,
      .true_line_ns = 19950 },
  { MODE (1920, 1080, 30, 3444, 1766, 278000000), .span_x = 1920,
      .span_y = 1080, .binning = 2, .max_exposure = 41648,
      .true_line_ns = 18900 },
  { MODE (1280, 960, 30, 3560, 2607, 278000000), .binning = 2,
      .max_exposure = 41712 },
  { MODE (1280, 720, 30, 2560, 1303, 200000000), .binning = 2,
      .max_exposure = 20784, .true_line_ns = 18540 },
  { 0 },
};

/* A rate of 1 says only that it is fixed. */
static const VinMode imx219_t527_modes[] = {
  { MODE (3280, 2464, 1, 3444, 2500, 278000000), .max_exposure = 64528,
      .true_line_ns = 19950 },
  { MODE (1920, 1080, 1, 3560, 2607, 278000000), .span_x = 1920, .span_y = 1080,
      .binning = 2, .max_exposure = 41648 },
  { MODE (1280, 960, 1, 3560, 2607, 278000000), .binning = 2,
      .max_exposure = 41712 },
  { MODE (1280, 720, 1, 2560, 1303, 200000000), .binning = 2,
      .max_exposure = 20784, .true_line_ns = 18540 },
  { 0 },
};

static const VinMode gc2053_a733_modes[] = {
  { MODE (1920, 1080, 20, 3300, 1125, 74250000), .max_exposure = 18000 },
  { MODE (1928, 1088, 30, 2200, 1125, 74250000), .max_exposure = 18000 },
  { MODE (1928, 1088, 27, 2200, 1215, 74250000), .max_exposure = 18000 },
  { MODE (1928, 1086, 25, 2200, 1125, 74250000), .max_exposure = 17744 },
  { 0 },
};

/* A mode without clocks runs at 15 fps here. */
#define UNTIMED(w, h) \
  { \
    .width = (w), .height = (h), .true_line_ns = 1e9 / 15 / ((h) + 1) \
  }

static const VinMode ov5640_t527_modes[] = {
  UNTIMED (2592, 1936),
  UNTIMED (2048, 1536),
  UNTIMED (1920, 1080),
  UNTIMED (1600, 1200),
  UNTIMED (1280, 960),
  { MODE (1280, 720, 1, 1750, 800, 42000000), .min_exposure = 1,
      .max_exposure = 12800 },
  UNTIMED (1024, 768),
  UNTIMED (800, 600),
  { MODE (640, 480, 1, 640, 480, 9216000), .min_exposure = 1,
      .max_exposure = 7680 },
  { 0 },
};

/* The clocks of these two are invented. The IMX214's give 20 fps, as its
 * driver's do, in the two modes that are too large for 30. */
static const VinMode imx214_modes[] = {
  { MODE (4208, 3120, 30, 5000, 3200, 320000000) },
  { MODE (3840, 2160, 30, 5000, 3200, 320000000) },
  { MODE (1920, 1080, 30, 5000, 1600, 240000000) },
  { 0 },
};

static const VinMode imx415_modes[] = {
  { MODE (1920, 1080, 30, 2200, 1125, 74250000) },
  { 0 },
};

static const VinModel models[] = {
  { .key = "imx219",
      .name = "imx219",
      .modes = imx219_modes,
      .bayer = TRUE,
      .lengthens_frame = TRUE,
      .has_lens_and_flash = TRUE,
      .max_gain = 10 * VIN_UNITY,
      .timing = TIMING (1) },
  { .key = "gc2053",
      .name = "gc2053_mipi",
      .modes = gc2053_modes,
      .bayer = TRUE,
      .sets_fps = TRUE,
      .max_gain = 64 * VIN_UNITY,
      .timing = TIMING (2) },
  { .key = "ov5640",
      .name = "ov5640",
      .modes = ov5640_modes,
      .has_lens_and_flash = TRUE,
      .max_gain = 16 * VIN_UNITY,
      .timing = TIMING (2) },
  { .key = "imx219-a733",
      .name = "imx219",
      .modes = imx219_a733_modes,
      .bayer = TRUE,
      .lengthens_frame = TRUE,
      .max_gain = 10 * VIN_UNITY,
      .timing = TIMING (1) },
  { .key = "imx219-t527",
      .name = "imx219",
      .modes = imx219_t527_modes,
      .bayer = TRUE,
      .lengthens_frame = TRUE,
      .max_gain = 10 * VIN_UNITY,
      .timing = TIMING (1) },
  { .key = "gc2053-a733",
      .name = "gc2053_mipi",
      .modes = gc2053_a733_modes,
      .bayer = TRUE,
      .max_gain = 110 * VIN_UNITY,
      .timing = TIMING (2) },
  { .key = "ov5640-t527",
      .name = "ov5640",
      .modes = ov5640_t527_modes,
      .max_gain = 10 * VIN_UNITY,
      .timing = TIMING (2) },
  { .key = "imx214",
      .name = "imx214",
      .modes = imx214_modes,
      .bayer = TRUE,
      .max_gain = 16 * VIN_UNITY,
      .timing = TIMING (2) },
  { .key = "imx415",
      .name = "imx415_mipi",
      .modes = imx415_modes,
      .bayer = TRUE,
      .max_gain = 5631,
      .named_max_gain = 5631 * VIN_UNITY,
      .timing = TIMING (2) },
};

const VinModel *
vin_model_find (const gchar *key)
{
  for (guint i = 0; i < G_N_ELEMENTS (models); i++) {
    if (g_str_equal (models[i].key, key))
      return &models[i];
  }
  return NULL;
}

gdouble
vin_mode_line_ns (const VinMode *mode)
{
  return mode->true_line_ns > 0 ? mode->true_line_ns
                                : 1e9 * mode->hts / mode->pclk;
}
