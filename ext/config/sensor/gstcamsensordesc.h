/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/config/sensor/gstcamgainmodel.h"
#include "ext/config/sensor/gstcamsensormap.h"
#include "gst/isp/gstcamcfa.h"

#define GST_CAM_SENSOR_MAX_DELAY 8
/* The most by which a line time can be corrected, either way. */
#define GST_CAM_SENSOR_MAX_FACTOR 8.0

/* How raw frames lie in memory, where their driver reports otherwise. */
typedef struct
{
  gint shift;          /* of samples in 16-bit words, upwards */
  guint row_alignment; /* bytes, a power of two; 0 if as reported */
  /* For each combination of GstCamFlip. */
  gboolean has_order[4];
  GstCamBayerOrder order[4];
} GstCamRawFacts;

/* What a driver does not tell about its sensor; docs/reference/sensor-files.md
 * has the file format. Constant once made. */
typedef struct
{
  gchar *name; /* "imx219" */
  gchar *path; /* NULL for an unknown sensor */
  GstCamGainModel analogue_gain;
  GstCamGainModel digital_gain;
  gboolean driver_takes_table_codes; /* those of the analogue gain */
  guint sunxi_max_gain;              /* where its table overstates; else 0 */
  gdouble black_level;               /* code / 2^bits; 0 if unknown */
  guint exposure_delay;              /* frames, as are the next two */
  guint gain_delay;
  guint frame_length_delay;
  guint exposure_margin; /* longest exposure = frame length - this, in lines */
  guint skip_frames;     /* unusable frames after the start */
  gdouble line_time_factor; /* the true one over the driver's */
  GstCamGainCurve gain_response;
  GstCamRawFacts raw;
  /* For each combination of GstCamFlip; the first may be the only one. */
  GstCamCfa cfa[4];
  GstCamSensorMap map;
  GPtrArray *warnings; /* strings; never NULL */
} GstCamSensorDesc;

/* @name is a sensor's name or a kernel entity's, and may come from a driver.
 * Fails with GST_CAM_ERROR_NOT_FOUND, naming the file to write, or with
 * GST_CAM_ERROR_CONFIG if the file is broken. */
GstCamSensorDesc *gst_cam_sensor_desc_find (const gchar *name, GError **error);
GstCamSensorDesc *gst_cam_sensor_desc_load (const gchar *path, GError **error);

/* The defaults, with no gain model. */
GstCamSensorDesc *gst_cam_sensor_desc_new_unknown (const gchar *name);
void gst_cam_sensor_desc_free (GstCamSensorDesc *desc);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamSensorDesc, gst_cam_sensor_desc_free)
