/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/capture/gstcamframeset.h"

void
gst_cam_frame_set_clear (GstCamFrameSet *set)
{
  for (guint i = 0; i < GST_CAM_MAX_STREAMS; i++) {
    gst_clear_buffer (&set->pictures[i].buffer);
    gst_clear_buffer (&set->pictures[i].imported);
  }
}
