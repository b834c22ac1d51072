/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where a sensor's description says that raw frames are not as their driver
 * reports, the platform sees the driver's formats and all others the true ones.
 */

#pragma once

#include "ext/config/sensor/gstcamsensordesc.h"
#include "ext/io/gstcammode.h"

/* Zeroed, it corrects nothing. */
typedef struct
{
  /* The platform copies it from the sensor's description. */
  GstCamRawFacts raw;
  /* GstCamFlip, as the camera has taken them. */
  guint flips;
  /* The driver's formats of the raw modes that were listed last, or NULL. */
  GPtrArray *listed;
} GstCamCorrection;

void gst_cam_correction_clear (GstCamCorrection *self);

/* Gives the platform's GstCamMode their true formats. */
void gst_cam_correction_relabel (GstCamCorrection *self, GArray *modes);

/* Gives one of these the driver's format back. */
void gst_cam_correction_undo (const GstCamCorrection *self, GstCamMode *mode);

/* Corrects @mode again, and the @layout that the driver has made for it. */
void gst_cam_correction_apply (
    const GstCamCorrection *self, GstCamMode *mode, GstCamLayout *layout);
