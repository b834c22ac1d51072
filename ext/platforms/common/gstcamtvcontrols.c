/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/common/gstcamtvcontrols.h"

#include <math.h>

gint32
gst_cam_picture_scale (const GstCamV4l2Control *control, gdouble value)
{
  gdouble neutral = control->initial;
  gdouble end = value < 0 ? control->min : control->max;

  return gst_cam_v4l2_control_fit (control,
      isnan (value) ? neutral : neutral + fabs (value) * (end - neutral));
}

gboolean
gst_cam_picture_set (GstCamFile *file,
    const GstCamV4l2Control controls[GST_CAM_TV_N_CONTROLS],
    const gint32 *avoided, const gdouble values[GST_CAM_TV_N_CONTROLS],
    GError **error)
{
  for (guint i = 0; i < GST_CAM_TV_N_CONTROLS; i++) {
    gint32 code;

    if (!controls[i].writable || isnan (values[i]))
      continue;

    code = gst_cam_picture_scale (&controls[i], values[i]);
    code += avoided && code == avoided[i];
    if (!gst_cam_file_check (file, "VIDIOC_S_CTRL",
            gst_cam_v4l2_control_set (file, controls[i].id, code), error))
      return FALSE;
  }
  return TRUE;
}
