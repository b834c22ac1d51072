/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A source's ISP, whether the software one or the camera makes the pictures. It
 * belongs to the streaming thread, except for take_control. */

#pragma once

#include "ext/elements/isp/gstcamispresolver.h"

typedef struct _GstCamSrcIsp GstCamSrcIsp;

/* @props is borrowed. */
GstCamSrcIsp *gst_cam_src_isp_new (GstCamIspProps *props);

void gst_cam_src_isp_free (GstCamSrcIsp *self);

/* Before the camera lists its modes; a bad tuning is an error then. Sets @flips
 * to the GstCamFlip that the camera does. */
gboolean gst_cam_src_isp_prepare (
    GstCamSrcIsp *self, GstCamCamera *camera, guint *flips, GError **error);

/* Before each stream, for which it borrows @camera and @config. */
void gst_cam_src_isp_start (GstCamSrcIsp *self, GstCamCamera *camera,
    const GstCamCaptureConfig *config, const GstCamIspHints *hints,
    gboolean software);

/* Before and in a stream; a bad value is a warning. */
gboolean gst_cam_src_isp_update (GstCamSrcIsp *self, GError **error);

/* For the frame of @meta. @remainder is the gain that the sensor has left of a
 * controller's request for that frame, or 0. Also warns of the properties that
 * have no effect. */
void gst_cam_src_isp_annotate (
    GstCamSrcIsp *self, gdouble remainder, GstCamFrameMeta *meta);

void gst_cam_src_isp_take_control (GstCamSrcIsp *self, GstCamControl control);

/* Warns, once each, of what is set and the camera's own ISP leaves out. */
void gst_cam_src_isp_report_unused (GstCamSrcIsp *self);
