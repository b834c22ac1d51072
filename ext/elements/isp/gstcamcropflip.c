/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcamcropflip.h"

#include "ext/platforms/gstcamcamera.h"

void
gst_cam_crop_flip_install (GObjectClass *klass, guint first_id)
{
  static const gchar *const names[GST_CAM_CROP_N_PROPS][2] = {
    { "crop-left", "Crop left" },
    { "crop-right", "Crop right" },
    { "crop-top", "Crop top" },
    { "crop-bottom", "Crop bottom" },
  };

  for (guint i = 0; i < GST_CAM_CROP_N_PROPS; i++)
    g_object_class_install_property (klass, first_id + i,
        g_param_spec_uint (names[i][0], names[i][1],
            "Pixels of the raw frame that the software ISP leaves out, rounded "
            "up to an even number",
            0, GST_CAM_MAX_SIZE, 0,
            G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
                GST_PARAM_MUTABLE_PLAYING));
}

void
gst_cam_crop_flip_set (GstCamCropFlip *self, guint index, const GValue *value)
{
  g_atomic_int_set (
      &self->margins[index], GST_ROUND_UP_2 (g_value_get_uint (value)));
}

void
gst_cam_crop_flip_get (GstCamCropFlip *self, guint index, GValue *value)
{
  g_value_set_uint (value, g_atomic_int_get (&self->margins[index]));
}

GstCamCrop
gst_cam_crop_flip_get_crop (GstCamCropFlip *self)
{
  return (GstCamCrop){ g_atomic_int_get (&self->margins[0]),
    g_atomic_int_get (&self->margins[1]), g_atomic_int_get (&self->margins[2]),
    g_atomic_int_get (&self->margins[3]) };
}

void
gst_cam_crop_flip_set_flips (GstCamCropFlip *self, guint flips)
{
  g_atomic_int_set (&self->flips, flips);
}

guint
gst_cam_crop_flip_get_flips (GstCamCropFlip *self)
{
  return g_atomic_int_get (&self->flips);
}

guint
gst_cam_flips_from_direction (GstVideoOrientationMethod direction)
{
  switch (direction) {
    case GST_VIDEO_ORIENTATION_IDENTITY:
      return 0;
    case GST_VIDEO_ORIENTATION_HORIZ:
      return GST_CAM_FLIP_HORIZONTAL;
    case GST_VIDEO_ORIENTATION_VERT:
      return GST_CAM_FLIP_VERTICAL;
    case GST_VIDEO_ORIENTATION_180:
      return GST_CAM_FLIP_HORIZONTAL | GST_CAM_FLIP_VERTICAL;
    default:
      return GST_CAM_FLIP_IMPOSSIBLE;
  }
}
