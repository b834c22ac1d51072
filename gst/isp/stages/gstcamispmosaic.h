/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The stages that correct and clean the mosaic, and tone mapping. Each has a
 * file of its own. What they keep starts zeroed, changes only between frames,
 * and holds memory only while the stage is on; if memory is short, the stage
 * stays off. */

#pragma once

#include "gst/isp/stages/gstcamispgainmap.h"
#include "gst/isp/stages/gstcamispstage.h"

#define GST_CAM_ISP_TONE_COLUMNS 17
#define GST_CAM_ISP_TONE_ROWS 13

typedef struct
{
  /* Both by the input's code: for the meter, and the levelled sample of each
   * colour. NULL while off. */
  int32_t *linear;
  uint16_t *levelled;
  /* What they were made for. */
  GstCamIspPoints points;
  double black_level;
  double white_level;
  double gains[3];
  int ceiling;
} GstCamIspDecompand;

typedef struct
{
  /* What the rest was made for; it has no columns while off. */
  GstCamIspGrid grid;
  /* Each colour's least gain, if below 1. The level stage applies it, so that
   * @maps never pulls a clipped sample down. */
  float least[3];
  GstCamIspGainMap maps[3];
  float zone_gains[GST_CAM_ISP_ZONE_COLUMNS * GST_CAM_ISP_ZONE_ROWS][3];
} GstCamIspShading;

/* Of the defect, denoise or temporal stage. */
typedef struct
{
  bool on;
  GstCamIspNoise noise[3];
  /* The kernel's contrast or weight. */
  int amount;
} GstCamIspFilter;

typedef struct
{
  GstCamIspFilter filter;
  /* Two frames, because a band reads rows that its neighbour writes. */
  uint16_t *frames;
  size_t pitch;
  /* The one that is being written. */
  int newer;
  bool has_history;
} GstCamIspTemporal;

typedef struct
{
  /* Has no lines while off. */
  GstCamIspGainMap map;
  /* Smoothed over time. */
  float stops[GST_CAM_ISP_TONE_ROWS * GST_CAM_ISP_TONE_COLUMNS];
  /* Of the frame before, unless this one has been measured in advance. */
  GstCamStats stats;
} GstCamIspTone;

struct GstCamIspMosaic
{
  const GstCamIspMosaicKernels *kernels;
  /* From the input between its levels to the levelled mosaic. */
  double gains[3];
  GstCamIspDecompand decompand;
  GstCamIspShading shading;
  GstCamIspFilter defects;
  GstCamIspFilter denoise;
  GstCamIspTemporal temporal;
  GstCamIspTone tone;
};

extern const GstCamIspStage gst_cam_isp_stage_decompand,
    gst_cam_isp_stage_defects, gst_cam_isp_stage_temporal,
    gst_cam_isp_stage_denoise, gst_cam_isp_stage_shading,
    gst_cam_isp_stage_tone;

/* NULL if memory is short. */
GstCamIspMosaic *gst_cam_isp_mosaic_new (void);

void gst_cam_isp_mosaic_free (GstCamIspMosaic *self);

/* Once a frame, after the plan and the meter, which it amends. Prepares all
 * stages but tone mapping. */
void gst_cam_isp_mosaic_update (
    GstCamIspJob *job, const GstCamIspParams *params);

/* Whether the frame has to be measured before it is made. */
bool gst_cam_isp_tone_starts (
    const GstCamIspJob *job, const GstCamIspParams *params);

/* Takes the statistics for the next update. */
void gst_cam_isp_tone_measure (GstCamIspJob *job, const GstCamIspSums *sums);

void gst_cam_isp_tone_update (GstCamIspJob *job, const GstCamIspParams *params);

/* The parts of gst_cam_isp_mosaic_update(). */
void gst_cam_isp_shading_update (
    GstCamIspJob *job, const GstCamIspParams *params);
void gst_cam_isp_decompand_update (
    GstCamIspJob *job, const GstCamIspParams *params);
void gst_cam_isp_defects_update (
    GstCamIspJob *job, const GstCamIspParams *params);
void gst_cam_isp_denoise_update (
    GstCamIspJob *job, const GstCamIspParams *params);
void gst_cam_isp_temporal_update (
    GstCamIspJob *job, const GstCamIspParams *params);

/* Switches @self on, with thresholds of @sigmas standard deviations. */
void gst_cam_isp_filter_init (GstCamIspFilter *self, const GstCamIspJob *job,
    const GstCamIspParams *params, double sigmas);

/* For half @h of @row, from @cell on. A stage needs a reach of 2 for it. */
GstCamIspWindow gst_cam_isp_window (
    const GstCamIspJob *job, const GstCamIspRow *row, int h, int cell);

/* 0 is red, 1 green or monochrome, 2 blue. */
static inline int
gst_cam_isp_colour_at (const GstCamIspJob *job, int x, int y)
{
  const int order = (int) job->format.order;

  if (gst_cam_isp_job_is_mono (job))
    return 1;
  return ((x ^ order) & 1) + ((y ^ order >> 1) & 1);
}
