/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What AE is to aim at and may use. The user's settings come first, then the
 * tuning's figures, and the source's limits bound both. */

#pragma once

#include "gst/camctrl/ae/gstcamae.h"
#include "gst/camctrl/gstcamcontrollerinput.h"

void gst_cam_ae_config_fill (GstCamAeConfig *config,
    const GstCamControllerSettings *settings,
    const GstCamControllerFrame *frame);

void gst_cam_ae_config_metering (const GstCamControllerSettings *settings,
    const GstCamFrameMeta *meta, GstCamMetering *metering);

/* The luma to aim at; @lux is 0 if unknown. */
gdouble gst_cam_ae_config_target (const GstCamControllerSettings *settings,
    const GstCamFrameMeta *meta, gdouble lux);

/* The ratio of an HDR mode whose longest exposure is @exposure_us; else 0. */
gdouble gst_cam_ae_config_ratio (const GstCamControllerSettings *settings,
    const GstCamLimits *limits, gdouble exposure_us);
