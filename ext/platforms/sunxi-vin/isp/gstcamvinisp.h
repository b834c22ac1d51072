/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs Allwinner's ISP for one camera: loads its images, has it prove itself,
 * and tells how each frame was made. */

#pragma once

#include "ext/io/gstcamgraph.h"
#include "ext/platforms/gstcamcamera.h"
#include "ext/platforms/sunxi-vin/isp/gstcamvinispimage.h"

typedef struct _GstCamVinIsp GstCamVinIsp;

/* The properties that it honours, ending in NULL. */
extern const gchar *const gst_cam_vin_isp_properties[];

/* Opens nothing yet. It borrows @camera, for its warnings and readings.
 * @compatible is the device tree's, or NULL. */
GstCamVinIsp *gst_cam_vin_isp_new (
    GstCamCamera *camera, GstCamGraph *graph, const gchar *compatible);

void gst_cam_vin_isp_free (GstCamVinIsp *self);

/* Whether sunxi_isp.@number is one that we can program. Call it after S_INPUT
 * with a Bayer sensor. */
gboolean gst_cam_vin_isp_probe (GstCamVinIsp *self, gint number);

/* Whether it has failed its proof. It has then set the camera's `wants_relist`.
 */
gboolean gst_cam_vin_isp_has_failed (const GstCamVinIsp *self);

/* Whether it makes a stream, and has yet to prove itself. */
gboolean gst_cam_vin_isp_is_on_trial (const GstCamVinIsp *self);

/* The first stream shows this part of the frame, from the next state on. */
void gst_cam_vin_isp_set_view (GstCamVinIsp *self, GstCamIspRect view);

/* The scaler draws these into the first stream's frames. */
void gst_cam_vin_isp_look_past (
    GstCamVinIsp *self, const GstCamOutline *outlines, guint count);

/* For a stream that it is to make, after a successful probe of each ISP in
 * @format. Completes @format and @config. */
void gst_cam_vin_isp_configure (GstCamVinIsp *self, GstCamVinIspFormat *format,
    GstCamCaptureConfig *config);

/* In place of gst_cam_vin_isp_set(), in a stream that it makes: loads @state
 * without asking for a proof. The image lasts until the stream ends. */
const GstCamVinIspImage *gst_cam_vin_isp_try (
    GstCamVinIsp *self, const GstCamIspState *state);

/* The rest are GstCamCameraOps, and do nothing in other streams. */
void gst_cam_vin_isp_started (GstCamVinIsp *self);

void gst_cam_vin_isp_stopped (GstCamVinIsp *self);

gboolean gst_cam_vin_isp_set (
    GstCamVinIsp *self, const GstCamIspState *state, GError **error);

void gst_cam_vin_isp_inspect (
    GstCamVinIsp *self, guint64 sequence, const GstCamFrame *frame);

void gst_cam_vin_isp_annotate (GstCamVinIsp *self, GstCamFrameMeta *meta);
