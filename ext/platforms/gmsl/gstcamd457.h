/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One stream of Intel's RealSense D457. Its streams have separate registers, so
 * their users need not know of each other. */

#pragma once

#include "ext/serdes/gstcamlink.h"
#include "gst/cam/gstcamsensor.h"

typedef struct _GstCamD457Stream GstCamD457Stream;

/* Owns nothing. */
typedef struct
{
  const GstCamD457Stream *stream;
  const gchar *label;
  GstCamSensor *bus;
  /* The first failure of the present run of accesses: 0 or a negative errno. */
  int result;
} GstCamD457;

/* @name is the board file's, or NULL. Sets the source channel in @sent. */
gboolean gst_cam_d457_choose (GstCamD457 *self, const gchar *label,
    const gchar *name, GstCamLinkStream *sent, GError **error);

/* What the stream's 16 bits a pixel mean. */
guint32 gst_cam_d457_fourcc (const GstCamD457 *self);

/* Waits for the firmware. The calls below need it. */
gboolean gst_cam_d457_probe (
    GstCamD457 *self, GstCamSensor *bus, GError **error);

gboolean gst_cam_d457_start (
    GstCamD457 *self, const GstCamLinkStream *sent, GError **error);

void gst_cam_d457_stop (GstCamD457 *self);

/* 0 leaves it to the camera. */
gboolean gst_cam_d457_set_exposure (
    GstCamD457 *self, gdouble exposure_us, GError **error);
