/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads and writes described registers through a GstCamSensor. */

#pragma once

#include "ext/config/sensor/gstcamregisters.h"
#include "gst/cam/gstcamsensor.h"

/* One run of accesses. The first failure sticks, and nothing is sent after it,
 * so a caller goes straight through and looks at the result once. */
typedef struct
{
  GstCamSensor *sensor;
  const GstCamRegisterBus *bus;
  gint page;  /* that is known to be selected, or GST_CAM_NO_PAGE */
  int result; /* 0 or a negative errno */
} GstCamRegisterIo;

GstCamRegisterIo gst_cam_register_io_begin (
    GstCamSensor *sensor, const GstCamRegisterBus *bus);

guint32 gst_cam_register_io_get (
    GstCamRegisterIo *io, const GstCamField *field);

/* Bits of @code for which @field has no place are left out. */
void gst_cam_register_io_set (
    GstCamRegisterIo *io, const GstCamField *field, guint32 code);

/* @table may be NULL. @bits is the depth of the mode. */
void gst_cam_register_io_play (
    GstCamRegisterIo *io, const GArray *table, guint bits);
