/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the software ISP is given: the format, the settings and the frame. */

#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "gst/isp/gstcambayer.h"
#include "gst/isp/gstcamcfa.h"

typedef enum
{
  GST_CAM_ISP_NV12,
  GST_CAM_ISP_NV21,
  GST_CAM_ISP_I420,
  GST_CAM_ISP_YUY2,
  GST_CAM_ISP_UYVY,
  GST_CAM_ISP_GRAY,
  /* In little-endian words. */
  GST_CAM_ISP_GRAY16,
  /* From here on, all are RGB. */
  GST_CAM_ISP_RGB,
  GST_CAM_ISP_BGR,
  /* The fourth byte is 255. */
  GST_CAM_ISP_RGBA,
  GST_CAM_ISP_BGRA,
} GstCamIspOutput;

typedef enum
{
  GST_CAM_ISP_DEMOSAIC_FAST,
  GST_CAM_ISP_DEMOSAIC_GOOD,
  GST_CAM_ISP_DEMOSAIC_BEST,
} GstCamIspDemosaic;

/* Each spends less work than the one before. */
typedef enum
{
  GST_CAM_ISP_QUALITY_HIGH,
  GST_CAM_ISP_QUALITY_MEDIUM,
  GST_CAM_ISP_QUALITY_LOW,
  /* For the elements, which then choose among the others. */
  GST_CAM_ISP_QUALITY_AUTO,
} GstCamIspQuality;

#define GST_CAM_ISP_MAX_PICTURES 4
#define GST_CAM_ISP_MAX_POINTS 260
#define GST_CAM_ISP_MAX_GRID 33
#define GST_CAM_ISP_MAX_SHORTER 2
#define GST_CAM_ISP_MAX_RATIO 4096

/* A piecewise-linear function from 0..1 to 0..1; none if @count is 0. */
typedef struct
{
  int count;
  /* Rising. */
  float x[GST_CAM_ISP_MAX_POINTS];
  float y[GST_CAM_ISP_MAX_POINTS];
} GstCamIspPoints;

/* Gains that undo the lens's shading, from 0.25 to 8. The outer nodes lie on
 * the edges of the input frame. None if @columns is 0, else at least 2x2. */
typedef struct
{
  int columns;
  int rows;
  /* Red, green and blue, row by row. */
  float gains[3][GST_CAM_ISP_MAX_GRID * GST_CAM_ISP_MAX_GRID];
} GstCamIspGrid;

/* Each is across, then down. */
typedef struct
{
  double origin[2];
  double size[2];
} GstCamIspRect;

/* One result. It shows the middle of the input, as far as its shape allows. */
typedef struct
{
  /* Even, and at least 2. */
  int width;
  int height;
  GstCamIspOutput output;
  /* The weights of red and blue in luma. */
  double kr;
  double kb;
  /* Of YUV and grey; RGB always has the full range. */
  bool full_range;
} GstCamIspPicture;

/* With the meaning and the ranges of the properties. */
typedef struct
{
  double zoom;
  double pan;
  double tilt;
} GstCamIspAim;

/* What stays the same for a whole stream. */
typedef struct
{
  /* Even, and at least 2. */
  int width;
  int height;
  GstCamBayerOrder order;
  /* 8 to 16. Above 8, the low bits of little-endian words unless @packed. */
  int bits;
  /* MIPI CSI-2 packing, of 10, 12 or 14 bits. Rows hold whole groups. */
  bool packed;

  int n_pictures;
  GstCamIspPicture pictures[GST_CAM_ISP_MAX_PICTURES];
  /* If the input has this pattern, @order is what is made of it; monochrome is
   * its infrared. */
  GstCamCfa cfa;
} GstCamIspFormat;

/* The settings that are a property, a key of the tuning and a parameter of the
 * ISP alike. gstcamisptable.c has a row for each. */
typedef struct
{
  double red_gain;
  double blue_gain;
  double digital_gain;
  /* 0 is the tuning's curve, or else sRGB. */
  double gamma;
  /* With the meaning and the ranges that videobalance gives them. */
  double brightness;
  double contrast;
  double saturation;
  double hue;
  /* How much of a pattern's infrared comes off its colours, from 0 to 2. */
  double ir_subtraction;
  /* Strengths from 0, which is off and free, over 1, normal, to 4. */
  double defect_correction;
  double lens_shading;
  double denoise;
  double temporal_denoise;
  double sharpness;
  double tone_mapping;
  GstCamIspDemosaic demosaic;
  /* The most that may be used, the caller's included. */
  int n_threads;
  /* From here on they are properties only, and no keys. */
  GstCamIspAim aim;
  GstCamIspQuality quality;
} GstCamIspSettings;

/* A shorter exposure of the frame's scene, in the same format. */
typedef struct
{
  const uint8_t *raw;
  ptrdiff_t stride;
  /* The frame's exposure over this one's, up to GST_CAM_ISP_MAX_RATIO. */
  double ratio;
} GstCamIspExposure;

/* What may change from frame to frame. */
typedef struct
{
  GstCamIspSettings settings;
  /* The stages that a lower quality leaves as they are set. */
  struct
  {
    bool demosaic;
    bool defect_correction;
    bool denoise;
    bool temporal_denoise;
    bool sharpness;
  } kept;
  /* In the input's codes; 0 <= black < white <= full scale. */
  double black_level;
  double white_level;
  /* By rows; each entry within +-16. */
  double matrix[9];
  /* These three may be NULL, and are compared by content. @curve is from linear
   * light to display values. @decompand is from the input, between its levels,
   * to linear light. @shading has its strength applied. */
  const GstCamIspPoints *curve;
  const GstCamIspPoints *decompand;
  const GstCamIspGrid *shading;
  /* At the sensor's present gain, a sample x between black, 0, and white, 1,
   * has the variance @noise_shot * x + @noise_floor. */
  double noise_shot;
  double noise_floor;
  /* To be merged with the frame, by rising ratio; not with @decompand. The
   * statistics stay the frame's own. */
  int n_shorter;
  GstCamIspExposure shorter[GST_CAM_ISP_MAX_SHORTER];
  /* The statistics include each zone's focus. */
  bool measure_focus;
  /* The frame does not follow the last one. */
  bool discont;
  /* Of the picture; the statistics are mirrored with it. */
  bool flip_horizontal;
  bool flip_vertical;
} GstCamIspParams;

/* A picture that has no first plane is not made. */
typedef struct
{
  uint8_t *planes[3];
  ptrdiff_t strides[3];
} GstCamIspTarget;

typedef struct
{
  const uint8_t *raw;
  ptrdiff_t raw_stride;
  GstCamIspTarget targets[GST_CAM_ISP_MAX_PICTURES];
} GstCamIspFrame;

/* Packed rows are made of groups of this many pixels, others of cells. */
static inline int
gst_cam_isp_group_pixels (const GstCamIspFormat *format)
{
  return format->packed ? (int) gst_cam_bayer_group ((unsigned) format->bits)
                        : 2;
}

/* The bytes of the first @pixels of an input row. */
static inline size_t
gst_cam_isp_row_size (const GstCamIspFormat *format, int pixels)
{
  if (format->packed)
    return (size_t) gst_cam_bayer_packed_size (
        (unsigned) format->bits, (uint64_t) pixels);
  return (size_t) pixels * (format->bits > 8 ? 2 : 1);
}

/* Parameters that change nothing but the sRGB curve, on one thread. */
static inline void
gst_cam_isp_params_init (GstCamIspParams *params, int bits)
{
  *params = (GstCamIspParams){
    .settings = { .red_gain = 1,
        .blue_gain = 1,
        .digital_gain = 1,
        .contrast = 1,
        .saturation = 1,
        .ir_subtraction = 1,
        .n_threads = 1,
        .aim.zoom = 1 },
    .white_level = (1 << bits) - 1,
    .matrix = { 1, 0, 0, 0, 1, 0, 0, 0, 1 },
  };
}
