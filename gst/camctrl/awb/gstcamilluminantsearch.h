/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the light under which a frame's colours are most likely. */

#pragma once

#include "gst/camctrl/awb/gstcamilluminant.h"

typedef struct
{
  const GstCamGuideAwb *guide;
  GstCamAwbMode mode;
  /* 0 if unknown. */
  double lux;
  /* The last result, which wins a close call; may be NULL. */
  const GstCamChroma *previous;
} GstCamIlluminantQuery;

/* @zones are in the sensor's own colours, and none is clipped or dark. Returns
 * the colour of a grey. */
GstCamChroma gst_cam_illuminant_search (const GstCamIlluminantQuery *query,
    const GstCamZone *zones, uint32_t n_zones);
