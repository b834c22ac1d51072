/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How camtune, in another plugin, asks an element with an ISP for what its
 * properties do not show. The element keeps one of these as object data. */

#pragma once

#include "config.h"

#include "ext/config/tuning/gstcamtuning.h"

/* With the version, because the two plugins must agree on the structures. */
#define GST_CAM_TUNING_SOURCE_KEY "gst-cam-tuning-source-" VERSION

typedef struct
{
  /* The stream's tuning with the properties laid over it; FALSE without one. */
  gboolean (*snapshot) (gpointer data, GstCamTuning *tuning);
  /* Whether the property was set, if only to its default. */
  gboolean (*is_given) (gpointer data, const gchar *property);
  /* Makes it as if never set. FALSE if it is no setting of the tuning. */
  gboolean (*take_back) (gpointer data, const gchar *property);
  /* Has the software ISP lay @measured, or nothing, over its tunings until the
   * stream ends; see gst_cam_tuning_lay_over(). */
  void (*calibrate) (gpointer data, GstCamTuning *measured);
  gpointer data;
} GstCamTuningSource;
