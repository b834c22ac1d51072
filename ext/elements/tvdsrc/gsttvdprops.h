/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* tvdsrc's own properties. The caller does the locking. */

#pragma once

#include "ext/elements/isp/gstcamcolorbalance.h"
#include "ext/platforms/common/gstcamdecoder.h"

typedef enum
{
  GST_TVD_NO_SIGNAL_BLACK,
  GST_TVD_NO_SIGNAL_WAIT,
  GST_TVD_NO_SIGNAL_ERROR,
} GstTvdNoSignal;

/* What has to be done about the properties that were set. */
typedef enum
{
  GST_TVD_CHANGED_WIRING = 1 << 0,
  GST_TVD_CHANGED_FORMAT = 1 << 1,
  GST_TVD_CHANGED_PICTURE = 1 << 2,
} GstTvdChanges;

typedef enum
{
  GST_TVD_PROP_INTERFACE = 1,
  GST_TVD_PROP_STANDARD,
  GST_TVD_PROP_LAYOUT,
  GST_TVD_PROP_CHANNEL_MAP,
  GST_TVD_PROP_FIELD_ORDER,
  GST_TVD_PROP_NO_SIGNAL,
  GST_TVD_PROP_SIGNAL,
  GST_TVD_PROP_DETECTED_STANDARD,
  /* One for each GstCamTvControl follows. */
  GST_TVD_PROP_FIRST_PICTURE,
} GstTvdProperty;

typedef struct
{
  GstCamTvInterface interface;
  /* UNKNOWN to detect it. */
  GstCamTvStandard standard;
  gchar *layout;
  gchar *channel_map;
  GstVideoFieldOrder field_order;
  GstTvdNoSignal no_signal;
  /* As GstCamDecoderOps.set_picture takes them. */
  gdouble picture[GST_CAM_TV_N_CONTROLS];
  GstTvdChanges changes;

  /* The read-only ones. */
  gboolean signal;
  GstCamTvStandard detected;
} GstTvdProps;

void gst_tvd_props_install (GObjectClass *klass);

void gst_tvd_props_init (GstTvdProps *self);

void gst_tvd_props_clear (GstTvdProps *self);

void gst_tvd_props_set (
    GstTvdProps *self, guint id, const GValue *value, GParamSpec *pspec);

void gst_tvd_props_get (
    const GstTvdProps *self, guint id, GValue *value, GParamSpec *pspec);

/* "ntsc", "pal" or "unknown" */
const gchar *gst_tvd_standard_name (GstCamTvStandard standard);
