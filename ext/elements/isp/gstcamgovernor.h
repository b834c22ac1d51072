/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Measures the software ISP's work, and for isp-quality=auto picks the level
 * that fits. It belongs to the streaming thread, except for set_budget. */

#pragma once

#include <gst/gst.h>

#include "ext/io/gstcamsys.h"
#include "gst/isp/gstcamispparams.h"

#define GST_CAM_DEFAULT_CPU_BUDGET 0.5

/* A seam for tests. An element's data of this name is an array of atomic gint:
 * for each GstCamIspQuality, the microseconds of work that a frame takes on
 * top, on the camera's clock. */
#define GST_CAM_GOVERNOR_DELAYS "gst-cam-isp-delays"

typedef struct _GstCamGovernor GstCamGovernor;

/* One frame's work. */
typedef struct
{
  const GstCamIspFormat *format;
  /* At the negotiated rate, in seconds; 0 if there is none. */
  gdouble interval;
  /* Of all threads together. */
  gdouble cpu_time;
  gint n_threads;
  /* The frames of the sensor that it is made of, or 0. It has to be done within
   * one, since each needs a write to the sensor. */
  guint bracket;
} GstCamWork;

/* The element's own, which outlasts each negotiation and so each software ISP.
 * The first call makes it, and must not race with another. */
GstCamGovernor *gst_cam_governor_get (GstElement *owner);

void gst_cam_governor_set_budget (GstCamGovernor *self, gdouble share);

/* For a new stream, which starts at high and stays there unless it is @live.
 * Borrows @sys for its clock; NULL is the system's. */
void gst_cam_governor_start (
    GstCamGovernor *self, gboolean live, GstCamSys *sys);

/* Before a frame is developed. Returns the level to use for @asked. */
GstCamIspQuality gst_cam_governor_begin (
    GstCamGovernor *self, GstCamIspQuality asked);

void gst_cam_governor_end (GstCamGovernor *self, const GstCamWork *work);

/* Sets `isp-quality` and `isp-load`. */
void gst_cam_governor_report (GstCamGovernor *self, GstStructure *stats);
