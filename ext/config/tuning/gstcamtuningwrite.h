/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes less of a tuning than gst_cam_tuning_to_text() and _save() do. */

#pragma once

#include "ext/config/tuning/gstcamtuning.h"

typedef enum
{
  GST_CAM_TUNING_WHOLE,
  /* Without the keys that have their defaults. */
  GST_CAM_TUNING_SHORT,
  /* The same, and those keys are left to the shipped tuning. */
  GST_CAM_TUNING_OVERLAY,
} GstCamTuningExtent;

gchar *gst_cam_tuning_write (
    const GstCamTuning *self, GstCamTuningExtent extent);

gboolean gst_cam_tuning_save_as (const GstCamTuning *self,
    GstCamTuningExtent extent, const gchar *path, GError **error);
