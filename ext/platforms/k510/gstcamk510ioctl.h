/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The K510's private ioctls. */

#pragma once

#include "ext/config/vendor/k510/gstcamk510payload.h"
#include "ext/io/gstcamfile.h"

/* Physically contiguous memory that an ISP writes to when it has no buffer. */
typedef struct
{
  GstCamFile *file;
  guint32 address;
} GstCamK510Scratch;

/* Does nothing if @self has its block already. */
gboolean gst_cam_k510_scratch_alloc (GstCamK510Scratch *self, GstCamSys *sys,
    GstCamK510Pipeline pipeline, GError **error);

void gst_cam_k510_scratch_clear (GstCamK510Scratch *self);

/* On R2K the same requests would write. */
GstCamK510Abi gst_cam_k510_detect_abi (GstCamFile *f2k);

gboolean gst_cam_k510_send (GstCamFile *file, GstCamK510Payload payload,
    GstCamK510Pipeline pipeline, const GByteArray *bytes, GError **error);

/* Resets the block that takes @payload: CSI2 or VI. */
gboolean gst_cam_k510_reset (
    GstCamFile *file, GstCamK510Payload payload, GError **error);

/* The mean luma of the newest frame, from 0 to 255; -1 on failure. */
gint gst_cam_k510_read_luma (GstCamFile *isp, GstCamK510Pipeline pipeline);

/* Red and blue against green, in the second of the two stages. */
gboolean gst_cam_k510_read_balance (
    GstCamFile *awb, GstCamK510Pipeline pipeline, gdouble gains[2]);

/* Returns 0 or the errno. */
int gst_cam_k510_set_hdr (GstCamFile *sensor, guint32 wdr_mode);
