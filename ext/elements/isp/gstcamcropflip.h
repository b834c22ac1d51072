/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the software ISP cuts off and mirrors, and the properties for it. All
 * calls are thread-safe. */

#pragma once

#include <gst/video/video.h>

#define GST_CAM_CROP_N_PROPS 4

/* Even numbers of input pixels. */
typedef struct
{
  guint left;
  guint right;
  guint top;
  guint bottom;
} GstCamCrop;

/* Starts all 0. */
typedef struct
{
  /*< private >*/
  /* Atomic; in the order of GstCamCrop. */
  gint margins[GST_CAM_CROP_N_PROPS];
  gint flips;
} GstCamCropFlip;

void gst_cam_crop_flip_install (GObjectClass *klass, guint first_id);

/* @index counts from @first_id. A new value needs new caps. */
void gst_cam_crop_flip_set (
    GstCamCropFlip *self, guint index, const GValue *value);

void gst_cam_crop_flip_get (GstCamCropFlip *self, guint index, GValue *value);

GstCamCrop gst_cam_crop_flip_get_crop (GstCamCropFlip *self);

/* GstCamFlip */
void gst_cam_crop_flip_set_flips (GstCamCropFlip *self, guint flips);

guint gst_cam_crop_flip_get_flips (GstCamCropFlip *self);

/* GST_CAM_FLIP_IMPOSSIBLE for a turn by a quarter. */
guint gst_cam_flips_from_direction (GstVideoOrientationMethod direction);
