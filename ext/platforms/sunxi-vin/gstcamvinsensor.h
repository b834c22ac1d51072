/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The private ioctls of a sensor's sub-device. */

#pragma once

#include "ext/io/gstcamfile.h"
#include "ext/sensor/gstcamsensorhost.h"

/* A sensor mode as the driver describes it, in the longer of its two forms.
 * Exposures are in 1/16 line, and gains in 1/16. */
typedef struct
{
  guint32 width, height, hoffset, voffset;
  guint32 hts, vts, pclk;
  guint32 fps, bin_factor;
  /* The least and the most of the long, the middle and the short one. */
  guint32 exposure[3][2];
  guint32 min_gain, max_gain, bus_code, wdr_mode;

  /* Not the driver's. */
  gboolean short_form;
} GstCamVinWindow;

/* The driver's numbers. */
typedef enum
{
  GST_CAM_VIN_WDR_OFF,
  GST_CAM_VIN_WDR_DOL,
  GST_CAM_VIN_WDR_COMPANDED,
  GST_CAM_VIN_WDR_SEHDR,
  GST_CAM_VIN_WDR_THREE_DOL,
} GstCamVinWdr;

/* The mode that the last S_FMT chose; FALSE if the driver does not say. */
gboolean gst_cam_vin_sensor_get_window (
    GstCamFile *file, GstCamVinWindow *window);

/* The nominal rate; 0 if unknown. */
guint gst_cam_vin_window_fps (const GstCamVinWindow *window);

/* The bus code under the present flips; 0 if the driver does not say. */
guint32 gst_cam_vin_sensor_get_code (GstCamFile *file);

/* Takes @desc. */
GstCamSensorHost *gst_cam_vin_sensor_new (
    const gchar *label, GstCamSensorDesc *desc, GstCamFile *file);

/* Instead of gst_cam_sensor_host_init(). One frame in @divisor reaches memory.
 */
gboolean gst_cam_vin_sensor_init (GstCamSensorHost *host,
    const GstCamVinWindow *window, guint divisor, GError **error);

/* After the init: the driver offers no usable way to set the gain. */
gboolean gst_cam_vin_sensor_gain_is_fixed (const GstCamSensorHost *host);
