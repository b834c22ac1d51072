/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Makes an ISP's state for each frame from the controller, the properties, the
 * tuning and what is known of the sensor. It belongs to one streaming thread.
 */

#pragma once

#include "ext/elements/isp/gstcamispprops.h"

typedef struct _GstCamIspResolver GstCamIspResolver;

/* What the source knows of the sensor. 0 and NULL stand for unknown. */
typedef struct
{
  /* Names the shipped tuning; an interned string. */
  const gchar *sensor;
  /* As a fraction of full scale: 64 at 10 bits is 64 / 1024.0. */
  gdouble black_level;
  /* Width and height, in the array's pixels, of the array and of the centred
   * part that the frame shows. */
  gdouble array[2];
  gdouble view[2];
  /* The GstCamFlip that the camera has done. */
  guint flips;
  /* Of the frames as they arrive. */
  GstCamCfa cfa;
  /* That camera is another element's, and has done what was asked of that one.
   */
  gboolean from_upstream;
  /* Its clock stands still until the next frame is asked for. */
  gboolean waits;
} GstCamIspHints;

typedef struct
{
  GstCamIspHints hints;
  guint bits;
  /* Of the sensor's frame, and the part of it that the ISP is given. */
  gdouble size[2];
  GstCamIspRect crop;
} GstCamIspInput;

/* @props is borrowed. Without an @input, which may be NULL, the levels go
 * unchecked and there is no shading. */
GstCamIspResolver *gst_cam_isp_resolver_new (
    GstCamIspProps *props, const GstCamIspInput *input);

void gst_cam_isp_resolver_free (GstCamIspResolver *self);

/* Lasts until the next call. @tuning may be NULL. */
const GstCamIspState *gst_cam_isp_resolver_resolve (
    GstCamIspResolver *self, GstCamTuning *tuning);
