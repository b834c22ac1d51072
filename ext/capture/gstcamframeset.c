/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/capture/gstcamframeset.h"

void
gst_cam_shot_clear (GstCamShot *shot)
{
  for (guint i = 0; i < GST_CAM_MAX_STREAMS; i++) {
    gst_clear_buffer (&shot->pictures[i].buffer);
    gst_clear_buffer (&shot->pictures[i].imported);
  }
}
