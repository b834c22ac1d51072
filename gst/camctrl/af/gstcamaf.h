/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Autofocus by contrast: a coarse sweep of the lens, then a fine one around the
 * peak. The lens moves on with every frame, and each frame says where it was,
 * so a sweep waits for the lens only once. */

#pragma once

#include "gst/cam/gstcamtypes.h"
#include "gst/camctrl/gstcamloop.h"

#define GST_CAM_AF_MAX_SAMPLES 32

typedef enum
{
  GST_CAM_AF_MANUAL,
  GST_CAM_AF_AUTO,
  GST_CAM_AF_CONTINUOUS,
} GstCamAfMode;

typedef struct
{
  /* Does not change with the exposure. */
  double sharpness;
  /* Its standard deviation. */
  double noise;
  double clipped;
} GstCamAfReading;

typedef struct
{
  GstCamAfReading reading;
  /* As in the frame meta. */
  double position;
  double travel;
  /* AE is still at work. */
  bool exposing;
} GstCamAfFrame;

typedef enum
{
  GST_CAM_AF_START,
  GST_CAM_AF_COARSE,
  GST_CAM_AF_FINE,
  GST_CAM_AF_LAND,
  GST_CAM_AF_HOLD,
} GstCamAfPhase;

typedef struct
{
  double position;
  GstCamAfReading reading;
} GstCamAfSample;

typedef struct
{
  double first;
  double step;
  uint32_t n_stops;
  uint32_t next_stop;
  uint32_t n_rounds;
  uint32_t n_samples;
  GstCamAfSample samples[GST_CAM_AF_MAX_SAMPLES];
} GstCamAfSweep;

/* All zero is the initial state, which starts a search. */
typedef struct
{
  GstCamLoopState state;
  double request;

  /*< private >*/
  GstCamAfPhase phase;
  GstCamAfSweep sweep;
  /* Frames spent waiting for the lens, for AE, or for the scene to rest. */
  uint32_t waited;
  uint32_t n_fine_sweeps;
  bool retried;
  bool found;
  /* Where the lens goes back to if there is nothing to focus on. */
  double home;
  /* What the lens is expected to give, or gave, where it came to rest. */
  GstCamAfReading reference;
  GstCamAfReading previous;
} GstCamAf;

/* @region is x, y, width and height, as parts of the frame. */
GstCamAfReading gst_cam_af_read (
    const GstCamStats *stats, const double region[4]);

/* Returns whether there is a new `request`. With @continuous, a change of the
 * scene starts a new search. */
bool gst_cam_af_process (
    GstCamAf *self, const GstCamAfFrame *frame, bool continuous);
