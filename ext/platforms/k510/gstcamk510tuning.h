/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From the ISP's state to the keys of a K510's ISP. */

#pragma once

#include "ext/config/vendor/k510/gstcamk510settings.h"
#include "ext/platforms/gstcamcamera.h"

#define GST_CAM_K510_WDR_KEY "isp_general.wdr.wdr_mode"

/* The properties that have an effect, ending in NULL. */
extern const gchar *const gst_cam_k510_isp_properties[];

typedef struct
{
  /* The vendor's keys in the file and in `isp-params`. */
  GstCamK510Settings *base;
  /* What those keys mean, and the whole tuning, which may have more. */
  GstCamTuning *of_base;
  GstCamTuning *whole;
  /* Its pointers are not followed. */
  GstCamIspState state;
  /* The white balance is a controller's instead of the hardware's. */
  gboolean external_awb;
  gboolean mirror;
  /* From `wdr-mode`, or -1. */
  gint wdr_mode;
} GstCamK510Tuning;

/* As gst_cam_tuning_load(). A failure leaves @self as it was. */
GstCamTuning *gst_cam_k510_tuning_load (GstCamK510Tuning *self,
    const gchar *path, const GstStructure *params, GPtrArray *warnings,
    GError **error);

void gst_cam_k510_tuning_clear (GstCamK510Tuning *self);

/* All keys, for a sensor of @bits. */
GstCamK510Settings *gst_cam_k510_tuning_resolve (
    const GstCamK510Tuning *self, guint bits, GPtrArray *warnings);

/* The first of the two stages of red (0) or blue (1). */
gdouble gst_cam_k510_tuning_fixed_gain (
    const GstCamK510Settings *isp, guint colour);

/* The red and blue gains that @isp has in the manual mode. */
void gst_cam_k510_tuning_get_balance (
    const GstCamK510Settings *isp, gdouble gains[2]);
