/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* tvdsrc's own properties. */

#pragma once

#include "ext/platforms/common/gstcamdecoder.h"
#include "gst/props/gstcamprop.h"

typedef enum
{
  GST_TVD_NO_SIGNAL_BLACK,
  GST_TVD_NO_SIGNAL_WAIT,
  GST_TVD_NO_SIGNAL_ERROR,
} GstTvdNoSignal;

typedef struct
{
  GstCamTvInterface interface;
  /* UNKNOWN to detect it. */
  GstCamTvStandard standard;
  gchar *layout;
  gchar *channel_map;
  gchar *mirror;
  GstVideoFieldOrder field_order;
  GstTvdNoSignal no_signal;
  gdouble picture[GST_CAM_TV_N_CONTROLS];

  /* The read-only ones. */
  gboolean signal;
  GstCamTvStandard detected;
} GstTvdProps;

#define GST_TVD_N_PROPS 13

/* It begins with a row for each GstCamTvControl. */
extern const GstCamProp gst_tvd_props[GST_TVD_N_PROPS];

/* Reads `mirror`, which may be NULL, into a bit for each input. */
gboolean gst_tvd_parse_inputs (const gchar *list, guint *inputs);

/* "ntsc", "pal" or "unknown" */
const gchar *gst_tvd_standard_name (GstCamTvStandard standard);
