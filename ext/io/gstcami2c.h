/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An I2C bus, through /dev/i2c-N. Addresses have 7 bits. */

#pragma once

#include "ext/io/gstcamfile.h"

#define GST_CAM_I2C_MIN_ADDRESS 0x03
#define GST_CAM_I2C_MAX_ADDRESS 0x77
#define GST_CAM_I2C_TRIES 3

GstCamFile *gst_cam_i2c_open (GstCamSys *sys, guint bus, GError **error);

/* Whether a kernel driver is bound to the device at @address. */
gboolean gst_cam_i2c_has_driver (GstCamFile *bus, guint address);

/* Writes, and then reads after a repeated start; either length may be 0. Tries
 * again after a failure. Returns 0 or the errno. */
int gst_cam_i2c_transfer (GstCamFile *bus, guint address, const guint8 *write,
    gsize n_write, guint8 *read, gsize n_read);

/* For diagnosis: how many of this program's transfers have worked, and how many
 * of those needed more than one try. */
guint gst_cam_i2c_count_answered (void);

guint gst_cam_i2c_count_retried (void);
