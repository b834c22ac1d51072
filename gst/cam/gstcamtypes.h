/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The plain C types that algorithms and kernels share with the elements. */

#pragma once

#include <stdint.h>

#define GST_CAM_STATS_MAX_ZONES 768
#define GST_CAM_STATS_BINS 256

/**
 * GstCamBayerOrder:
 * @GST_CAM_BAYER_RGGB: red at the top left
 * @GST_CAM_BAYER_GRBG: red at the top right
 * @GST_CAM_BAYER_GBRG: red at the bottom left
 * @GST_CAM_BAYER_BGGR: red at the bottom right
 * @GST_CAM_BAYER_MONO: no colour filter
 *
 * The first 2x2 pixels of a frame. Bit 0 is the column of red, bit 1 its row.
 */
typedef enum
{
  GST_CAM_BAYER_RGGB,
  GST_CAM_BAYER_GRBG,
  GST_CAM_BAYER_GBRG,
  GST_CAM_BAYER_BGGR,
  GST_CAM_BAYER_MONO,
} GstCamBayerOrder;

/**
 * GstCamZone:
 * @red: mean of the red samples, clipped ones included
 * @green: mean of the green samples
 * @blue: mean of the blue samples
 * @clipped: share of the sampled 2x2 cells in which any colour is clipped
 * @focus: local contrast: the mean product of the steps in light along two
 *   neighbouring rows, on the scale of the means, squared. Noise adds nothing
 *   on average, and can make it negative. 0 if not measured, as without a lens
 *
 * One cell of the statistics grid. Means are linear, with 0 at the black level
 * and 1 at the white level, before white balance and digital gain.
 */
typedef struct
{
  float red;
  float green;
  float blue;
  float clipped;
  float focus;
} GstCamZone;

/**
 * GstCamStats:
 * @columns: zones across
 * @rows: zones down
 * @zones: @columns x @rows zones of equal size, row by row
 * @histogram: counts of (R + 2G + B) / 4 on the scale of the zones, in equal
 *   bins; all 0 if not measured
 * @unmetered: where the zones are of an infrared picture, the frame's mean
 *   visible light that they leave out, on their scale; else 0
 *
 * What a source measured on one frame. Monochrome sources give the same value
 * for all three colours.
 */
typedef struct
{
  uint32_t columns;
  uint32_t rows;
  GstCamZone zones[GST_CAM_STATS_MAX_ZONES];
  uint32_t histogram[GST_CAM_STATS_BINS];
  float unmetered;
} GstCamStats;

/**
 * GstCamLimits:
 * @min_exposure_us: the shortest exposure
 * @max_exposure_us: the longest exposure at the present frame rate; 0 if the
 *   source does not control the exposure
 * @exposure_step_us: the exposure is a whole number of these; 0 if unknown
 * @min_gain: the lowest sensor gain
 * @max_gain: the highest sensor gain; 0 if the source does not control it
 * @max_digital_gain: the highest ISP gain; 0 if there is no ISP to ask
 * @delay: frames from the one on which a request is based to the first that
 *   can show it
 * @n_exposures: how many make a frame; more than 1 in an HDR mode
 * @longest_exposure_us: what the exposure may reach at the cost of frame rate;
 * 0 if the rate is fixed
 * @exact_total: if not 0, the source makes up with digital gain for what the
 *   sensor rounds off a request's exposure and gain, on the same frame
 * @readout_us: from the first row of a frame to the last; 0 if unknown
 * @open_exposure_us: what the exposure may reach if the user asks for it, where
 *   the caps leave the rate open; else 0
 * @highlight: where the software ISP merges exposures, the level of the
 *   frame's highlights on the scale of the zones, which are the longest
 *   exposure's; it can be far above 1. Else 0
 * @shorter_exposure: if not 0, this raw frame is one of @n_exposures that are
 *   yet to be merged, and not the longest, which is the one to steer by
 *
 * What a controller may ask of the source.
 */
typedef struct
{
  double min_exposure_us;
  double max_exposure_us;
  double exposure_step_us;
  double min_gain;
  double max_gain;
  double max_digital_gain;
  uint32_t delay;
  uint32_t n_exposures;
  double longest_exposure_us;
  uint32_t exact_total;
  double readout_us;
  double open_exposure_us;
  double highlight;
  uint32_t shorter_exposure;

  /*< private >*/
  uint32_t _padding;
  double _reserved[5];
} GstCamLimits;

#define GST_CAM_GUIDE_MAX_POINTS 32
#define GST_CAM_GUIDE_MAX_PRIORS 260
#define GST_CAM_GUIDE_MAX_MODES 12

/**
 * GstCamGuideMetering:
 * @GST_CAM_GUIDE_METERING_DEFAULT: left to the controller
 * @GST_CAM_GUIDE_METERING_AVERAGE: the whole frame alike
 * @GST_CAM_GUIDE_METERING_CENTER: mostly the centre
 * @GST_CAM_GUIDE_METERING_SPOT: only the centre
 * @GST_CAM_GUIDE_METERING_REGION: the guide's window
 */
typedef enum
{
  GST_CAM_GUIDE_METERING_DEFAULT,
  GST_CAM_GUIDE_METERING_AVERAGE,
  GST_CAM_GUIDE_METERING_CENTER,
  GST_CAM_GUIDE_METERING_SPOT,
  GST_CAM_GUIDE_METERING_REGION,
} GstCamGuideMetering;

/**
 * GstCamGuideConstraint:
 * @GST_CAM_GUIDE_CONSTRAINT_DEFAULT: left to the controller
 * @GST_CAM_GUIDE_CONSTRAINT_NORMAL: expose for the mean
 * @GST_CAM_GUIDE_CONSTRAINT_HIGHLIGHT: keep the highlights
 * @GST_CAM_GUIDE_CONSTRAINT_BACKLIGHT: lift the shadows
 */
typedef enum
{
  GST_CAM_GUIDE_CONSTRAINT_DEFAULT,
  GST_CAM_GUIDE_CONSTRAINT_NORMAL,
  GST_CAM_GUIDE_CONSTRAINT_HIGHLIGHT,
  GST_CAM_GUIDE_CONSTRAINT_BACKLIGHT,
} GstCamGuideConstraint;

/**
 * GstCamAwbMode:
 * @GST_CAM_AWB_MODE_AUTO: any light
 * @GST_CAM_AWB_MODE_INCANDESCENT: household bulbs
 * @GST_CAM_AWB_MODE_TUNGSTEN: halogen and studio lamps
 * @GST_CAM_AWB_MODE_FLUORESCENT: cool white tubes
 * @GST_CAM_AWB_MODE_INDOOR: any indoor light
 * @GST_CAM_AWB_MODE_DAYLIGHT: the sun
 * @GST_CAM_AWB_MODE_CLOUDY: overcast sky and shade
 * @GST_CAM_AWB_MODE_GREY_WORLD: whatever makes the mean of the frame grey
 */
typedef enum
{
  GST_CAM_AWB_MODE_AUTO,
  GST_CAM_AWB_MODE_INCANDESCENT,
  GST_CAM_AWB_MODE_TUNGSTEN,
  GST_CAM_AWB_MODE_FLUORESCENT,
  GST_CAM_AWB_MODE_INDOOR,
  GST_CAM_AWB_MODE_DAYLIGHT,
  GST_CAM_AWB_MODE_CLOUDY,
  GST_CAM_AWB_MODE_GREY_WORLD,
} GstCamAwbMode;

/**
 * GstCamGuideAe:
 * @n_targets: rows in @targets
 * @n_steps: rows in @steps
 * @targets: lux and mean linear luma, by rising lux
 * @steps: microseconds and gain; as light fades, time and then gain rise to
 *   each row in turn
 * @tolerance: the dead band, as a fraction of the target
 * @exposure_us: the least and the most
 * @gain: the least and the most
 * @window: x, y, width and height, in fractions of the frame
 * @metering: how to weigh the zones
 * @constraint: what to favour
 *
 * A tuning's settings for automatic exposure. 0 leaves one to the controller.
 */
typedef struct
{
  uint32_t n_targets;
  uint32_t n_steps;
  double targets[GST_CAM_GUIDE_MAX_POINTS][2];
  double steps[GST_CAM_GUIDE_MAX_POINTS][2];
  double tolerance;
  double exposure_us[2];
  double gain[2];
  double window[4];
  GstCamGuideMetering metering;
  GstCamGuideConstraint constraint;

  /*< private >*/
  double _reserved[16];
} GstCamGuideAe;

/**
 * GstCamGuideAwb:
 * @n_illuminants: rows in @illuminants
 * @n_priors: rows in @priors
 * @illuminants: kelvin, then a grey's raw red and blue over its green, by
 *   rising kelvin
 * @priors: lux, kelvin and that light's log-likelihood, by rising lux and then
 *   kelvin
 * @off_curve: how far a grey may lie from the illuminants, on the green and on
 *   the purple side
 * @modes: the least and the most kelvin of each #GstCamAwbMode
 * @red_range: the least and the most red gain
 * @blue_range: the least and the most blue gain
 * @window: x, y, width and height, in fractions of the frame
 * @grey_world: if not 0, `auto` means grey world, as for a camera without an
 *   IR filter
 *
 * A tuning's settings for white balance. 0 leaves one to the controller.
 */
typedef struct
{
  uint32_t n_illuminants;
  uint32_t n_priors;
  double illuminants[GST_CAM_GUIDE_MAX_POINTS][3];
  double priors[GST_CAM_GUIDE_MAX_PRIORS][3];
  double off_curve[2];
  double modes[GST_CAM_GUIDE_MAX_MODES][2];
  double red_range[2];
  double blue_range[2];
  double window[4];
  uint32_t grey_world;

  /*< private >*/
  uint32_t _padding;
  double _reserved[15];
} GstCamGuideAwb;

/**
 * GstCamGuide:
 * @ae: for exposure
 * @awb: for white balance
 * @lux_scale: lux x microseconds x gain that give a luma of 1; 0 if unknown
 *
 * The part of a camera's tuning that guides a controller.
 */
typedef struct
{
  GstCamGuideAe ae;
  GstCamGuideAwb awb;
  double lux_scale;

  /*< private >*/
  double _reserved[32];
} GstCamGuide;
