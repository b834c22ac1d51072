/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One way in which a camera can deliver frames. */

#pragma once

#include "ext/io/gstcamformat.h"
#include "gst/cam/gstcamsensor.h"

typedef struct
{
  guint min;
  guint max;
  guint step;
} GstCamRange;

/* Frames per second; 0/1 if the device does not say. */
typedef struct
{
  gint n;
  gint d;
} GstCamRate;

typedef struct
{
  const GstCamFormat *format;
  GstCamRange width;
  GstCamRange height;
  GstCamRate min_rate;
  GstCamRate max_rate;
  /* The shape of a pixel; 0 for a square one. */
  guint pixel_width;
  guint pixel_height;
  /* Unprocessed sensor data, for the software ISP. */
  gboolean raw;
  /* If not 0, so many frames, from the shortest exposure to the longest, are
   * one picture for that ISP. The rates are still those of the frames. */
  guint bracket;
  /* Offered with isp=hardware only. */
  gboolean on_request;
  /* Not in the driver's own buffers, and so never DMABUF. */
  gboolean emulated;
  /* It has let us down, and is taken only if no other mode will do. */
  gboolean last_resort;
  /* If not NULL, a hardware ISP stands in for the software one: it honours
   * these properties and the caps' colorimetry. Static, and ends in NULL. */
  const gchar *const *isp_properties;
  /* For a camera with several outputs: a bit for each that can deliver this.
   * Modes that agree in the three sensor fields can stream together. */
  guint outputs;
  /* How much of the sensor's array is seen, in its pixels; 0 if unknown. */
  guint64 view;
  /* The sensor's own output, where it differs or has to be set. */
  guint32 sensor_code;
  guint sensor_width;
  guint sensor_height;
} GstCamMode;

/* A sensor's mode, stored unchanged in @format. */
GstCamMode gst_cam_mode_from_sensor (
    const GstCamSensorMode *sent, const GstCamFormat *format);

/* Makes a driver's range safe to use; FALSE if nothing is left of it. */
gboolean gst_cam_range_init (
    GstCamRange *range, guint32 min, guint32 max, guint32 step);

gboolean gst_cam_range_holds (const GstCamRange *range, guint value);

/* From a V4L2 frame interval, which may be nonsense. */
GstCamRate gst_cam_rate_from_interval (guint32 numerator, guint32 denominator);

/* A readable fraction for a rate that follows from a sensor's clocks. */
GstCamRate gst_cam_rate_from_fps (gdouble fps);

gdouble gst_cam_rate_to_fps (GstCamRate rate);

/* @rate x @n / @d, if that can be written; else @rate. */
GstCamRate gst_cam_rate_scale (GstCamRate rate, guint n, guint d);

/* Reads "AxB" with both from 1 to @max; else sets nothing. */
gboolean gst_cam_parse_size (const gchar *text, guint max, guint *a, guint *b);
