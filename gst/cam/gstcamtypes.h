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
 * @focus: local contrast, comparable between frames of one stream; 0 if not
 *   measured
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

  /*< private >*/
  double _reserved[8];
} GstCamLimits;
