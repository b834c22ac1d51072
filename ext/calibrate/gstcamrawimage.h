/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A Bayer frame, and the light in its parts. */

#pragma once

#include "ext/config/tuning/gstcamtuning.h"
#include "ext/io/gstcamformat.h"

typedef struct
{
  const GstCamFormat *format;
  guint width;
  guint height;
  guint16 *codes;
} GstCamRawImage;

/* What turns codes into linear light. */
typedef struct
{
  gdouble black;
  gdouble white;
  const GstCamTuningTable *decompand;
} GstCamRawLevels;

typedef struct
{
  /* Black is 0 and white is 1. */
  gdouble rgb[3];
  /* The share of samples at white, in the colour that has the most. */
  gdouble clipped;
} GstCamRawArea;

/* The sample in column @x of a @row of a raw frame. */
guint16 gst_cam_raw_image_read_code (
    const GstCamFormat *format, const guint8 *row, gsize x);

/* Copies a frame whose rows are @stride apart. NULL if a sample has more bits
 * than the format. */
GstCamRawImage *gst_cam_raw_image_new (
    const GstCamLayout *layout, const guint8 *data, gsize stride);

/* The file must hold exactly one frame, whose rows may be padded to four bytes
 * as in GStreamer. Errors name it. */
GstCamRawImage *gst_cam_raw_image_load (
    const gchar *path, const GstCamLayout *layout, GError **error);

void gst_cam_raw_image_free (GstCamRawImage *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamRawImage, gst_cam_raw_image_free)

/* @box is left, top, right and bottom. It is moved to whole Bayer cells inside
 * the frame, at least one. */
GstCamRawArea gst_cam_raw_image_measure (const GstCamRawImage *self,
    const GstCamRawLevels *levels, const gdouble box[4]);

/* Of a dark frame, in its codes. */
gboolean gst_cam_raw_image_find_black (
    const GstCamRawImage *self, gdouble *black, GError **error);
