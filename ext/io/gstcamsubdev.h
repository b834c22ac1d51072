/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pads of a V4L2 sub-device. */

#pragma once

#include <linux/v4l2-subdev.h>

#include "ext/io/gstcamfile.h"
#include "ext/io/gstcammode.h"

/* Appends a GstCamMode, with only `width`, `height` and `sensor_code` filled
 * in, for each bus code and size of @pad. A driver that lists no sizes gives
 * its present format. */
void gst_cam_subdev_list_sizes (GstCamFile *file, guint pad, GArray *modes);

/* Likewise, but such a driver is tried with the usual sizes. Vendors' drivers
 * may take a trial for an order. */
void gst_cam_subdev_probe_sizes (GstCamFile *file, guint pad, GArray *modes);

/* Whether @pad would take the size as it is; in doubt, yes. */
gboolean gst_cam_subdev_takes (
    GstCamFile *file, guint pad, guint32 code, guint width, guint height);

/* Whether the formats can only be set through a video node. */
gboolean gst_cam_subdev_is_read_only (GstCamFile *file);

/* Appends a copy of @mode for each rate that the sub-device lists for the
 * mode's sensor format, and returns how many. */
guint gst_cam_subdev_list_rates (
    GstCamFile *file, guint pad, const GstCamMode *mode, GArray *modes);

/* @format comes back as the driver adjusted it. */
gboolean gst_cam_subdev_set_format (GstCamFile *file, guint pad,
    struct v4l2_mbus_framefmt *format, GError **error);

/* Makes the pad's crop and compose rectangles, if it has them, the whole of
 * @frame. */
void gst_cam_subdev_select_all (
    GstCamFile *file, guint pad, const struct v4l2_mbus_framefmt *frame);

/* The area of the crop rectangle; 0 if the driver does not say. */
guint64 gst_cam_subdev_get_view (GstCamFile *file, guint pad);

/* 0/1 if the driver does not say. */
GstCamRate gst_cam_subdev_get_rate (GstCamFile *file, guint pad);

/* Returns the rate that the driver chose; 0/1 if it has no such setting. */
GstCamRate gst_cam_subdev_set_rate (
    GstCamFile *file, guint pad, GstCamRate rate);
