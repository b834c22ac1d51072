/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The software ISP: one raw frame in, one picture and its statistics out.
 * docs/dev/isp.md describes the stages and their arithmetic. */

#pragma once

#include "gst/isp/gstcamispparams.h"

typedef struct GstCamIspCore GstCamIspCore;

/* NULL if memory is short. */
GstCamIspCore *gst_cam_isp_core_new (const GstCamIspFormat *format);

void gst_cam_isp_core_free (GstCamIspCore *self);

/* @stats may be NULL. Allocates only when the number of threads changes or a
 * stage is switched on. */
void gst_cam_isp_core_process (GstCamIspCore *self,
    const GstCamIspParams *params, const GstCamIspFrame *frame,
    GstCamStats *stats);
