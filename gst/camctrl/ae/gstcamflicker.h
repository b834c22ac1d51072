/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the mains frequency from the bands that lamps leave on the frames of a
 * rolling shutter. */

#pragma once

#include "gst/cam/gstcamtypes.h"
#include "gst/camctrl/gstcamloop.h"

#define GST_CAM_FLICKER_N_MAINS 2

typedef enum
{
  GST_CAM_FLICKER_OFF,
  GST_CAM_FLICKER_50HZ,
  GST_CAM_FLICKER_60HZ,
  GST_CAM_FLICKER_AUTO,
} GstCamFlickerMode;

typedef struct
{
  /* When the first row was read, and how much later the last. */
  double start_us;
  double readout_us;
  double exposure_us;
  /* The shortest exposure time for which gain could make up. */
  double shortest_us;
} GstCamFlickerTiming;

/* The case for one mains frequency. */
typedef struct
{
  /* The lamp's depth and phase, over the last pairs of frames. */
  double lamp[2];
  double measured_us;
  uint32_t score;
} GstCamFlickerCase;

/* All zero is the initial state. Only the first two are for the caller. */
typedef struct
{
  /* 0 until one is found. It then stays until the other is: an exposure of
   * whole periods cannot tell whether the lamp is still on. */
  uint32_t mains_hz;
  /* If not 0, the detector would like to see frames with this exposure time. */
  double probe_us;

  GstCamFlickerCase cases[GST_CAM_FLICKER_N_MAINS];
  /* The previous frame; 0 in the zones that are of no use. */
  GstCamFlickerTiming timing;
  uint32_t columns, rows;
  float green[GST_CAM_STATS_MAX_ZONES];
  /* Frames since the exposure time changed. */
  uint32_t steady_frames;
  /* The exposure time from which the last probe set out, when that was, and
   * how long the next has to wait. */
  double probed_exposure_us;
  double probed_at_us;
  double pause_us;
  /* Bands have appeared that only a probe can tell from the scene. */
  bool suspicious;
} GstCamFlicker;

/* Takes one frame, with linear statistics. */
void gst_cam_flicker_process (GstCamFlicker *self, const GstCamStats *stats,
    const GstCamFlickerTiming *timing);

/* A lamp peaks twice in a cycle of the mains. 0 gives 0. */
static inline double
gst_cam_flicker_period_us (uint32_t mains_hz)
{
  return mains_hz ? 5e5 / mains_hz : 0;
}

/* Whether this exposure time leaves next to no bands. False for 0 Hz. */
bool gst_cam_flicker_is_avoided (uint32_t mains_hz, double exposure_us);
