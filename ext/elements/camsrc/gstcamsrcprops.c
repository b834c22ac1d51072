/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camsrc/gstcamsrcprops.h"

#include "ext/elements/isp/gstcamgovernor.h"
#include "ext/platforms/gstcamcameraspec.h"

#define MEMBER(KIND, member) GST_CAM_PROP_MEMBER (KIND, GstCamSrcProps, member)
#define AT_START .effect = GST_CAM_EFFECT_NEXT_START
#define ON_TRIAL .effect = GST_CAM_EFFECT_APPLY
#define RELISTS .effect = GST_CAM_EFFECT_RELIST

static const GEnumValue isp_modes[] = {
  { GST_CAM_ISP_AUTO, "The platform's choice", "auto" },
  { GST_CAM_ISP_HARDWARE, "Pictures as the driver delivers them", "hardware" },
  { GST_CAM_ISP_SOFTWARE, "Raw frames through the software ISP", "software" },
  { 0 },
};

static const GEnumValue test_patterns[] = {
  { GST_CAM_TEST_PATTERN_OFF, "The picture", "off" },
  { GST_CAM_TEST_PATTERN_BARS, "Colour bars", "bars" },
  { GST_CAM_TEST_PATTERN_SOLID, "One colour", "solid" },
  { GST_CAM_TEST_PATTERN_FADE, "Colour bars that fade to grey", "fade" },
  { GST_CAM_TEST_PATTERN_NOISE, "Pseudo-random data", "noise" },
  { 0 },
};

static const GEnumValue wdr_modes[] = {
  { GST_CAM_WDR_OFF, "One exposure", "off" },
  { GST_CAM_WDR_TWO_FRAME, "Two exposures", "two-frame" },
  { GST_CAM_WDR_THREE_FRAME, "Three exposures", "three-frame" },
  { GST_CAM_WDR_FOUR_FRAME, "Four exposures", "four-frame" },
  { GST_CAM_WDR_COMPANDED, "Exposures merged by the sensor", "companded" },
  { 0 },
};

static const GEnumValue flash_modes[] = {
  { GST_CAM_FLASH_OFF, "Off", "off" },
  { GST_CAM_FLASH_FLASH, "Fires for stills", "flash" },
  { GST_CAM_FLASH_TORCH, "Always on", "torch" },
  { 0 },
};

const GstCamProp gst_cam_src_props[GST_CAM_SRC_N_PROPS] = {
  { { "config", "Board file",
        "The file that describes the board's cameras; "
        "empty: " GST_CAM_DEFAULT_BOARD " if there is one" },
      MEMBER (STRING, config), AT_START },
  { { "camera", "Camera",
        "Which of the board file's cameras, or of those that fit `device`, "
        "from 0" },
      MEMBER (UINT, camera), GST_CAM_PROP_RANGE (0, G_MAXINT, 0), AT_START },
  { { "sensor", "Sensor", "The sensor's name, where it cannot be detected" },
      MEMBER (STRING, sensor), AT_START },
  { { "sensor-mode", "Sensor mode",
        "WIDTHxHEIGHT of the sensor mode to use; empty: the widest view that "
        "meets the caps" },
      MEMBER (STRING, sensor_mode), RELISTS },
  { { "i2c-bus", "I2C bus",
        "Drive the sensor from user space on this bus (-1 = as the board file "
        "says, else through its kernel driver)" },
      MEMBER (INT, i2c_bus), GST_CAM_PROP_RANGE (-1, G_MAXUINT16, -1),
      AT_START },
  { { "i2c-address", "I2C address",
        "The sensor's 7-bit address (0 = from the board file, else its usual "
        "one)" },
      MEMBER (UINT, i2c_address), GST_CAM_PROP_RANGE (0, 0xff, 0), AT_START },
  { { "isp", "ISP", "What makes pictures of raw frames" }, MEMBER (ENUM, isp),
      GST_CAM_PROP_VALUES ("GstCamIspMode", isp_modes, GST_CAM_ISP_AUTO),
      RELISTS },
  { { "cpu-budget", "CPU budget",
        "The share of all cores that the software ISP may use with "
        "isp-quality=auto" },
      MEMBER (DOUBLE, cpu_budget),
      GST_CAM_PROP_RANGE (0.01, 1, GST_CAM_DEFAULT_CPU_BUDGET) },
  GST_CAM_STARTUP_PROP (GstCamSrcProps, startup),
  { { "use-libv4l2", "Use libv4l2",
        "Let libv4l2 convert formats even if the camera has a usable one" },
      MEMBER (BOOLEAN, use_libv4l2), AT_START },
  { { "exposure-time", "Exposure time",
        "In microseconds, read back as applied (0 = leave it)" },
      MEMBER (DOUBLE, exposure_us), GST_CAM_PROP_RANGE (0, 1e9, 0) },
  { { "gain", "Gain",
        "The sensor's total linear gain, read back as applied (1 = none, 0 = "
        "leave it)" },
      MEMBER (DOUBLE, gain), GST_CAM_PROP_RANGE (0, 1e6, 0) },
  { { "test-pattern", "Test pattern",
        "A pattern that the sensor sends in place of the picture" },
      MEMBER (ENUM, test_pattern),
      GST_CAM_PROP_VALUES (
          "GstCamTestPattern", test_patterns, GST_CAM_TEST_PATTERN_OFF),
      ON_TRIAL },
  { { "wdr-mode", "WDR mode",
        "How many exposures make a frame of wide dynamic range" },
      MEMBER (ENUM, wdr_mode),
      GST_CAM_PROP_VALUES ("GstCamWdrMode", wdr_modes, GST_CAM_WDR_OFF),
      RELISTS },
  { { "lens-position", "Lens position",
        "The focus, from 0 (far) to 1 (near); below 0 = leave it" },
      MEMBER (DOUBLE, lens_position), GST_CAM_PROP_RANGE (-1, 1, -1) },
  { { "flash-mode", "Flash mode", "What the flash light does" },
      MEMBER (ENUM, flash_mode),
      GST_CAM_PROP_VALUES ("GstCamFlashMode", flash_modes, GST_CAM_FLASH_OFF),
      ON_TRIAL },
  { { "extra-controls", "Extra controls",
        "V4L2 controls by name, such as \"c,brightness=140\"" },
      MEMBER (STRUCTURE, extra_controls), ON_TRIAL },
  { { "vendor-params", "Vendor parameters",
        "One platform's own settings, such as \"p,settle-time=32\"; a "
        "change restarts the stream" },
      MEMBER (STRUCTURE, vendor_params), RELISTS },
};
