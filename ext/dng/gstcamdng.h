/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One raw frame as a Digital Negative. docs/reference/dng.md says which tags
 * are written and read. Errors are GST_CAM_ERROR_FORMAT unless memory is short.
 */

#pragma once

#include "ext/config/tuning/gstcamasshot.h"
#include "ext/io/gstcamformat.h"
#include "gst/isp/gstcamcfa.h"

#define GST_CAM_DNG_MAX_BYTES ((guint64) 1 << 30)
#define GST_CAM_DNG_NAME_SIZE 64

/* All but the pixels. Unknown is 0 or empty, and for a GstClockTime NONE. */
typedef struct
{
  /* One plane. What has been read has neither packing nor padding. */
  GstCamLayout layout;
  /* If it is set, the layout's order means nothing. */
  GstCamCfa cfa;
  GstCamAsShot as_shot;

  gchar make[GST_CAM_DNG_NAME_SIZE];
  gchar model[GST_CAM_DNG_NAME_SIZE];
  /* As in TIFF, from 1 to 8; on top of the flips of @as_shot. */
  guint orientation;
  /* Microseconds since 1970; only written. */
  gint64 date_us;

  /* These are as in GstCamFrameMeta. */
  gboolean has_sequence;
  guint64 sequence;
  GstClockTime capture_time;
  gdouble exposure_us;
  gdouble exposure_ratio;
  gdouble gain;
  gdouble black_level;

  /* These are as in GstCamIspHints. */
  gchar sensor[GST_CAM_DNG_NAME_SIZE];
  gdouble array[2];
  gdouble view[2];
  guint sensor_flips;

  GstClockTime pts;
  GstClockTime duration;
  gint fps_n;
  gint fps_d;
} GstCamDng;

void gst_cam_dng_init (GstCamDng *self);

void gst_cam_dng_clear (GstCamDng *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstCamDng, gst_cam_dng_clear)

/* What the frame is developed with, in its own codes. It needs a tuning. */
typedef struct
{
  gdouble black;
  gdouble white;
  gdouble gains[3];
  gdouble digital_gain;
  gdouble matrix[9];
} GstCamDngLook;

GstCamDngLook gst_cam_dng_get_look (const GstCamDng *self);

/* Whether @data begins as a TIFF file does. */
gboolean gst_cam_dng_has_magic (const guint8 *data, gsize size);

/* Cuts @text to a name of printable ASCII, without quotes and backslashes. */
void gst_cam_dng_set_name (
    gchar name[GST_CAM_DNG_NAME_SIZE], const gchar *text);
