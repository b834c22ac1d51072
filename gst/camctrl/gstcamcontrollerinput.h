/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the controller is given for each frame. */

#pragma once

#include "gst/cam/gstcamcontrol.h"
#include "gst/cam/gstcammeta.h"
#include "gst/camctrl/ae/gstcamflicker.h"
#include "gst/camctrl/af/gstcamaf.h"

typedef enum
{
  GST_CAM_NIGHT_OFF,
  GST_CAM_NIGHT_ON,
  GST_CAM_NIGHT_AUTO,
} GstCamNightMode;

/* The user's wishes. A limit of 0 is the source's own. */
typedef struct
{
  gboolean ae_enable;
  gdouble exposure_value;
  gdouble ae_speed;
  gdouble min_exposure_us;
  gdouble max_exposure_us;
  gdouble min_gain;
  gdouble max_gain;
  GstCamGuideMetering ae_metering;
  gdouble ae_region[4];
  GstCamGuideConstraint ae_constraint;
  gdouble exposure_ratio;
  GstCamNightMode night_mode;
  gdouble night_lux;
  gdouble day_lux;

  gboolean awb_enable;
  GstCamAwbMode awb_mode;
  gdouble color_temperature;

  GstCamFlickerMode flicker_mode;
  gchar *group;

  GstCamAfMode af_mode;
  /* All 0 if not set. */
  gdouble af_region[4];

  gboolean post_messages;
} GstCamControllerSettings;

typedef enum
{
  /* From the meta. */
  GST_CAM_STATS_FROM_SOURCE,
  GST_CAM_STATS_FROM_BAYER,
  /* From a finished picture, in which the ISP's gains are included. */
  GST_CAM_STATS_FROM_PICTURE,
} GstCamStatsOrigin;

typedef struct
{
  /* All unknown if the buffer has none. */
  const GstCamFrameMeta *meta;
  const GstCamStats *stats;
  GstCamStatsOrigin origin;
  /* What the application has offered to apply. */
  GstCamControlFields callbacks;
  /* 0 if the caps do not say. */
  gdouble duration_us;
  /* A damaged frame is reported on, but nothing is steered by it. */
  gboolean corrupted;
} GstCamControllerFrame;
