/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From the ISP properties to the keys of a K510's ISP. */

#pragma once

#include "ext/config/vendor/k510/gstcamk510settings.h"
#include "ext/platforms/gstcamcamera.h"

#define GST_CAM_K510_WDR_KEY "isp_general.wdr.wdr_mode"

/* The properties that have an effect, ending in NULL. */
extern const gchar *const gst_cam_k510_isp_properties[];

typedef struct
{
  /* The file, overlaid by `isp-params`. */
  GstCamK510Settings *base;
  /* The same, for a controller. */
  GstCamTuning *figures;
  /* Without its `config` and `params`. */
  GstCamIspRequest request;
  /* The white balance is a controller's instead of the hardware's. */
  gboolean external_awb;
  gboolean mirror;
  /* From `wdr-mode`, or -1. */
  gint wdr_mode;
} GstCamK510Tuning;

/* @file, which may be NULL, serves if @request names none. A failure leaves
 * @self as it was. */
gboolean gst_cam_k510_tuning_update (GstCamK510Tuning *self,
    const GstCamIspRequest *request, const gchar *file, GPtrArray *warnings,
    GError **error);

/* All keys, for a sensor of @bits. */
GstCamK510Settings *gst_cam_k510_tuning_resolve (
    const GstCamK510Tuning *self, guint bits, GPtrArray *warnings);

/* The red and blue gains that @isp has in the manual mode. */
void gst_cam_k510_tuning_get_balance (
    const GstCamK510Settings *isp, gdouble gains[2]);
