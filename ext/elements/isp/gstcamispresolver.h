/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Makes the software ISP's parameters for each frame from the properties, the
 * tuning and what is known of the sensor. It belongs to one streaming thread.
 */

#pragma once

#include "ext/elements/isp/gstcamispprops.h"
#include "gst/isp/gstcamispcore.h"

typedef struct _GstCamIspResolver GstCamIspResolver;

/* What the source knows of the sensor. 0 and NULL stand for unknown. */
typedef struct
{
  /* Names the shipped tuning. */
  const gchar *sensor;
  /* As fractions of full scale: 64 at 10 bits is 64 / 1024.0. */
  gdouble black_level;
  gdouble white_level;
  /* Width and height, in the array's pixels, of the array and of the centred
   * part that the frame shows. */
  gdouble array[2];
  gdouble view[2];
  /* Whether the sensor reads from the right, and from the bottom. */
  gboolean mirrored[2];
} GstCamSoftIspHints;

/* Reads the tuning. @props is borrowed; @hints may be NULL. */
GstCamIspResolver *gst_cam_isp_resolver_new (GstCamIspProps *props,
    const GstCamIspFormat *format, const GstCamSoftIspHints *hints,
    GError **error);

void gst_cam_isp_resolver_free (GstCamIspResolver *self);

/* The part of the sensor's frame that the ISP is given: x, y, width and height
 * in fractions of it. At first, all of it. */
void gst_cam_isp_resolver_set_crop (
    GstCamIspResolver *self, const gdouble crop[4]);

/* Fills in all of @params, whose pointers last until the next call. @gain is
 * the sensor's, or 0. */
void gst_cam_isp_resolver_choose (
    GstCamIspResolver *self, gdouble gain, GstCamIspParams *params);

/* The tuning behind the last choice. */
GstCamTuning *gst_cam_isp_resolver_get_tuning (GstCamIspResolver *self);
