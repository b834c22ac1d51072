/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Joins what the user's properties and a board file say about one camera. */

#pragma once

#include "ext/platforms/gstcamcamera.h"

/* Read when no other board file is named. */
#define GST_CAM_DEFAULT_BOARD "/etc/gst-cam/board.json"

typedef struct
{
  GstCamBoard *board;
  /* One of the board's, with the properties filled in. */
  GstCamBoardCamera *camera;
  /* The device to look for; borrowed. */
  const gchar *name;
  guint index;
  /* For a camera behind a link whose node nobody has named: its place among the
   * virtual channels of all deserializers. Else -1. */
  gint slot;
} GstCamCameraSpec;

/* Without a file, the board is one that the properties alone describe. */
gboolean gst_cam_camera_spec_init (GstCamCameraSpec *setup, GstCamSys *sys,
    const gchar *name, guint index, const GstCamOptions *options,
    GError **error);
