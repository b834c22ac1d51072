/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* No chip has confirmed our images, so each ISP has to prove that it follows
 * them. It gets two trials in turn, which differ in black level, gains, matrix
 * and shading. If it does all as it is told, and the curve and the YUV matrix
 * too, then frames of the two show the same light once that is undone.
 *
 * No trial amplifies or takes all of black off, so this holds for a scene that
 * is black and for one that clips. */

#pragma once

#include "ext/platforms/sunxi-vin/isp/gstcamvinispmeter.h"

/* Starts as all zeros. */
typedef struct
{
  /* The trials that have been written. */
  guint n_trials;
  /* Of the present one: its black, as a share of full scale, and shading. */
  gdouble black;
  gdouble shading;
  /* The sensor's R, G and B in the last frame, and under the trial before. */
  gdouble light[3];
  gdouble before[3];
} GstCamVinIspProof;

/* Writes the next trial. It has the stages on that @state has. */
void gst_cam_vin_isp_proof_next (GstCamVinIspProof *self,
    GstCamVinIspImage *image, const GstCamIspState *state);

/* Whether @frame shows the present trial, as judged by the last frame of the
 * one before. */
gboolean gst_cam_vin_isp_proof_judge (GstCamVinIspProof *self,
    const GstCamVinIspImage *image, const GstCamFrame *frame);
