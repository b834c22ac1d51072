/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The software ISP: one raw frame in, pictures and its statistics out.
 * docs/dev/isp.md describes the stages and their arithmetic. */

#pragma once

#include "gst/isp/gstcamisplayout.h"

typedef struct GstCamIspCore GstCamIspCore;

/* NULL if memory is short. */
GstCamIspCore *gst_cam_isp_core_new (const GstCamIspFormat *format);

void gst_cam_isp_core_free (GstCamIspCore *self);

/* @stats may be NULL. They are of the window, and are taken even if no picture
 * is made. Allocates only when the number of threads changes, a stage is
 * switched on or the window grows. */
void gst_cam_isp_core_process (GstCamIspCore *self,
    const GstCamIspParams *params, const GstCamIspFrame *frame,
    GstCamStats *stats);

/* Of the last frame. */
const GstCamIspLayout *gst_cam_isp_core_get_layout (const GstCamIspCore *self);

/* The level of the last frame's highlights, with its own white as 1, as its
 * shorter exposures show them; 0 if it had none. */
double gst_cam_isp_core_get_highlight (const GstCamIspCore *self);

/* The seconds that the last pictures took of all @n_threads together. */
double gst_cam_isp_core_get_cpu_time (
    const GstCamIspCore *self, int *n_threads);
