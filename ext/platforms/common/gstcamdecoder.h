/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An analogue TV decoder: a camera with one mode, which follows from the
 * standard and the layout, and with inputs that may lose their signal. */

#pragma once

#include "ext/platforms/gstcamcamera.h"

#define GST_CAM_TV_INPUTS 4

typedef enum
{
  GST_CAM_TV_COMPOSITE,
  GST_CAM_TV_YPBPR,
} GstCamTvInterface;

/* By geometry: every 525-line system counts as NTSC, every other as PAL. */
typedef enum
{
  GST_CAM_TV_UNKNOWN,
  GST_CAM_TV_NTSC,
  GST_CAM_TV_PAL,
} GstCamTvStandard;

/* Which input goes where. Decoders only ever see a valid one. */
struct _GstCamTvLayout
{
  GstCamTvInterface interface;
  guint across;
  guint down;
  /* From 1, by rows; 0 = off. */
  guint cells[GST_CAM_TV_INPUTS];
};

typedef enum
{
  /* The driver cannot say, or not now. */
  GST_CAM_TV_LOCK_UNKNOWN,
  GST_CAM_TV_UNLOCKED,
  GST_CAM_TV_LOCKED,
} GstCamTvLock;

typedef struct
{
  GstCamTvLock lock;
  GstCamTvStandard standard;
} GstCamTvSignal;

typedef enum
{
  GST_CAM_TV_BRIGHTNESS,
  GST_CAM_TV_CONTRAST,
  GST_CAM_TV_SATURATION,
  GST_CAM_TV_HUE,
  GST_CAM_TV_N_CONTROLS,
} GstCamTvControl;

typedef struct _GstCamDecoder GstCamDecoder;

typedef struct
{
  /* Fills in the inputs that are on. It works at any time after the open, and
   * does whatever the driver needs first, waiting included. */
  gboolean (*get_signal) (GstCamDecoder *decoder,
      GstCamTvSignal signals[GST_CAM_TV_INPUTS], GError **error);
  /* Called after configure. A value is from -1 to 1 with 0 for neutral, or NAN
   * if the user has never set it. */
  gboolean (*set_picture) (GstCamDecoder *decoder,
      const gdouble values[GST_CAM_TV_N_CONTROLS], GError **error);
} GstCamDecoderOps;

/* What a platform opens when the options have a TV layout. Its configure may
 * fail with GST_CAM_ERROR_NO_SIGNAL, but fills the configuration in first. */
struct _GstCamDecoder
{
  GstCamCamera camera;
  const GstCamDecoderOps *ops;
  GstCamTvLayout layout;
  /* 1 << GstCamTvControl for each control that works. */
  guint controls;
  /* get_signal takes several frame times. */
  gboolean slow_signal;
  /* Several inputs can be captured at once only as cells of one frame. */
  gboolean needs_mosaic;

  /* Set by the element before list_modes; NTSC at first. */
  GstCamTvStandard standard;
};

/* For platforms: a zeroed struct of @size bytes that begins with a decoder. */
gpointer gst_cam_decoder_new (gsize size, const GstCamCameraOps *camera_ops,
    const GstCamDecoderOps *ops, GstCamSys *sys, const gchar *label,
    const GstCamTvLayout *layout);

/* For platforms: the mode that the standard and the layout make. */
GstCamMode gst_cam_decoder_mode (
    const GstCamDecoder *self, const GstCamFormat *format);

/* For platforms: BT.601, and the standard's usual field order. */
void gst_cam_decoder_describe (
    const GstCamDecoder *self, GstCamNodeFormat *format);

/* Reads tvdsrc's `layout` and `channel-map`, either of which may be NULL, and
 * refuses all that no decoder could do safely. */
gboolean gst_cam_tv_layout_parse (GstCamTvLayout *layout,
    GstCamTvInterface interface, const gchar *shape, const gchar *map,
    GError **error);

/* The lowest input that is on. */
guint gst_cam_tv_layout_first_input (const GstCamTvLayout *layout);
