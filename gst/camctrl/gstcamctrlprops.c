/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/camctrl/gstcamctrlprops.h"

#include "gst/camctrl/gstcamcontrollerinput.h"

#define FIELD(KIND, field) \
  GST_CAM_PROP_MEMBER (KIND, GstCamControllerSettings, field)
#define BOOLEAN(field, value) FIELD (BOOLEAN, field), .initial = (value)
#define DOUBLE(field, ...) \
  FIELD (DOUBLE, field), GST_CAM_PROP_RANGE (__VA_ARGS__)
#define ENUM(field, ...) \
  FIELD (ENUM, field), GST_CAM_PROP_VALUES (__VA_ARGS__), \
      .flags = GST_PARAM_CONTROLLABLE
/* x, y, width and height. Without a width there is none. */
#define REGION(field) \
  FIELD (NUMBERS, field), GST_CAM_PROP_RANGE (0, 1, 0), \
      .entry = { "fraction", "Fraction", "Of the frame's size" }

static const GEnumValue metering_modes[] = {
  { GST_CAM_GUIDE_METERING_DEFAULT,
      "ae-region if set, else the tuning's choice, else average", "default" },
  { GST_CAM_GUIDE_METERING_AVERAGE, "The whole frame alike", "average" },
  { GST_CAM_GUIDE_METERING_CENTER, "Mostly the centre", "center" },
  { GST_CAM_GUIDE_METERING_SPOT, "Only the centre", "spot" },
  { GST_CAM_GUIDE_METERING_REGION, "Only ae-region", "region" },
  { 0 },
};

static const GEnumValue constraint_modes[] = {
  { GST_CAM_GUIDE_CONSTRAINT_DEFAULT, "The tuning's choice, else normal",
      "default" },
  { GST_CAM_GUIDE_CONSTRAINT_NORMAL, "Expose for the mean", "normal" },
  { GST_CAM_GUIDE_CONSTRAINT_HIGHLIGHT, "Darken to keep the highlights",
      "highlight" },
  { GST_CAM_GUIDE_CONSTRAINT_BACKLIGHT, "Brighten to show the shadows",
      "backlight" },
  { 0 },
};

static const GEnumValue flicker_modes[] = {
  { GST_CAM_FLICKER_OFF, "Any exposure time", "off" },
  { GST_CAM_FLICKER_50HZ, "Multiples of 10 ms", "50hz" },
  { GST_CAM_FLICKER_60HZ, "Multiples of 8.33 ms", "60hz" },
  { GST_CAM_FLICKER_AUTO, "Find the frequency in the picture", "auto" },
  { 0 },
};

static const GEnumValue awb_modes[] = {
  { GST_CAM_AWB_MODE_AUTO, "Any light", "auto" },
  { GST_CAM_AWB_MODE_INCANDESCENT, "Household bulbs", "incandescent" },
  { GST_CAM_AWB_MODE_TUNGSTEN, "Halogen and studio lamps", "tungsten" },
  { GST_CAM_AWB_MODE_FLUORESCENT, "Cool white tubes", "fluorescent" },
  { GST_CAM_AWB_MODE_INDOOR, "Any indoor light", "indoor" },
  { GST_CAM_AWB_MODE_DAYLIGHT, "The sun", "daylight" },
  { GST_CAM_AWB_MODE_CLOUDY, "Overcast sky and shade", "cloudy" },
  { GST_CAM_AWB_MODE_GREY_WORLD,
      "Make the mean grey, for cameras without an IR filter", "grey-world" },
  { 0 },
};

static const GEnumValue night_modes[] = {
  { GST_CAM_NIGHT_OFF, "Colour, with the filter in and the lamp off", "off" },
  { GST_CAM_NIGHT_ON, "Monochrome, with the filter out and the lamp on", "on" },
  { GST_CAM_NIGHT_AUTO, "By night-lux and day-lux", "auto" },
  { 0 },
};

static const GEnumValue af_modes[] = {
  { GST_CAM_AF_MANUAL, "Leave the lens to the source's property", "manual" },
  { GST_CAM_AF_AUTO, "Focus once, and again on each af-trigger", "auto" },
  { GST_CAM_AF_CONTINUOUS, "Focus whenever the scene changes", "continuous" },
  { 0 },
};

const GstCamProp gst_cam_ctrl_props[] = {
  /* Exposure */
  { { "ae-enable", "Automatic exposure",
        "Steer exposure and gain; false holds them and gives the source's "
        "properties back" },
      BOOLEAN (ae_enable, TRUE) },
  { { "exposure-value", "Exposure value", "Exposure compensation in stops" },
      DOUBLE (exposure_value, -8, 8, 0) },
  { { "ae-speed", "AE speed",
        "0 follows the light slowly, 0.5 jumps on large changes only, 1 always "
        "jumps" },
      DOUBLE (ae_speed, 0, 1, 0.5) },
  { { "min-exposure-time", "Minimum exposure time",
        "Shortest exposure in microseconds (0 = the sensor's)" },
      DOUBLE (min_exposure_us, 0, 1e9, 0) },
  { { "max-exposure-time", "Maximum exposure time",
        "Longest exposure in microseconds (0 = what the frame rate allows)" },
      DOUBLE (max_exposure_us, 0, 1e9, 0) },
  { { "min-gain", "Minimum gain",
        "Lowest linear gain of the sensor (0 = the source's)" },
      DOUBLE (min_gain, 0, 1e6, 0) },
  { { "max-gain", "Maximum gain",
        "Highest linear gain, sensor and ISP together (0 = the source's)" },
      DOUBLE (max_gain, 0, 1e6, 0) },
  { { "ae-metering-mode", "AE metering mode",
        "Which parts of the frame count" },
      ENUM (ae_metering, "GstCamMeteringMode", metering_modes,
          GST_CAM_GUIDE_METERING_DEFAULT) },
  { { "ae-region", "AE region",
        "What to meter: <x, y, width, height> in fractions of the frame" },
      REGION (ae_region) },
  { { "ae-constraint-mode", "AE constraint mode",
        "What to favour in a scene of high contrast" },
      ENUM (ae_constraint, "GstCamConstraintMode", constraint_modes,
          GST_CAM_GUIDE_CONSTRAINT_DEFAULT) },
  { { "exposure-ratio", "Exposure ratio",
        "Of each exposure to the next shorter one, with wdr-mode; the most "
        "that AE uses" },
      DOUBLE (exposure_ratio, 1, 256, 16) },
  { { "night-mode", "Night mode",
        "A monochrome picture, and the board file's ir-cut and ir-lamp pins" },
      ENUM (night_mode, "GstCamNightMode", night_modes, GST_CAM_NIGHT_OFF) },
  { { "night-lux", "Night lux",
        "Post \"camctrl-day-night\" messages, with night below this light "
        "level (0 = none, or 5 with night-mode=auto)" },
      DOUBLE (night_lux, 0, 1e6, 0) },
  { { "day-lux", "Day lux",
        "The light level that ends the night (0 = 4 times night-lux)" },
      DOUBLE (day_lux, 0, 1e6, 0) },
  { { "ae-flicker-mode", "AE flicker mode",
        "The mains frequency of the lamps whose bands the exposure time "
        "avoids" },
      ENUM (flicker_mode, "GstCamFlickerMode", flicker_modes,
          GST_CAM_FLICKER_OFF) },

  /* White balance */
  { { "awb-enable", "Automatic white balance",
        "Steer the red and blue gains; false holds them and gives the source's "
        "properties back" },
      BOOLEAN (awb_enable, TRUE) },
  { { "awb-mode", "White balance mode", "The kind of light to look for" },
      ENUM (awb_mode, "GstCamAwbMode", awb_modes, GST_CAM_AWB_MODE_AUTO) },
  { { "color-temperature", "Colour temperature",
        "Balance for this light, in kelvin from 1500 (0 = as awb-mode finds "
        "it)" },
      DOUBLE (color_temperature, 0, 20000, 0) },

  /* Focus */
  { { "af-mode", "Autofocus mode",
        "When to search for the sharpest lens position" },
      ENUM (af_mode, "GstCamAfMode", af_modes, GST_CAM_AF_MANUAL) },
  { { "af-region", "Autofocus region",
        "What to focus on: <x, y, width, height> in fractions of the frame "
        "(empty = the middle)" },
      REGION (af_region) },

  /* The element */
  { { "group", "Group",
        "Elements of one process with the same group share exposure and white "
        "balance" },
      FIELD (STRING, group) },
  { { "post-messages", "Post messages",
        "Post a \"camctrl\" element message for each frame" },
      BOOLEAN (post_messages, FALSE) },
};

const guint gst_cam_ctrl_n_props = G_N_ELEMENTS (gst_cam_ctrl_props);
