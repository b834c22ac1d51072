/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The order of the stages, and when each is on. */

#pragma once

#include "gst/isp/gstcamispchain.h"

/* Each ends with NULL. */
typedef struct
{
  const GstCamIspStage *window[GST_CAM_ISP_MAX_STAGES];
  /* Those after the shrinker, if there is one. */
  const GstCamIspStage *shrunk[GST_CAM_ISP_MAX_STAGES];
} GstCamIspStageLists;

/* Lists those that are on, or with @all every one, as if for the window. A
 * stage that is off costs nothing. */
void gst_cam_isp_stages_list (
    GstCamIspStageLists *lists, const GstCamIspJob *job, bool all);
