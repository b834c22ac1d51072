/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The registers that the kernel starts with; all others are 0. */

#pragma once

#include <glib.h>

/* @words equal words. A list ends with none. */
typedef struct
{
  guint16 offset;
  guint16 words;
  guint32 value;
} GstCamVinIspRun;

extern const GstCamVinIspRun gst_cam_vin_isp_defaults_52x[];
extern const GstCamVinIspRun gst_cam_vin_isp_defaults_60x[];

/* These three go over those of 60x. */
extern const GstCamVinIspRun gst_cam_vin_isp_defaults_v853[];
extern const GstCamVinIspRun gst_cam_vin_isp_defaults_a733[];
extern const GstCamVinIspRun gst_cam_vin_isp_defaults_v821[];
