/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Follows the signal on a decoder's inputs. No driver reports a loss by itself,
 * some take 200 ms to answer, and some cannot answer at all, so the watch also
 * goes by whether frames come and what is in them. */

#pragma once

#include "ext/io/gstcamqueue.h"
#include "ext/platforms/common/gstcamdecoder.h"

/* A wait this long without a frame is a sign. */
#define GST_CAM_TV_SILENCE_NS (110 * (gint64) GST_MSECOND)

typedef struct
{
  /* A bit for each input that is on, and for each of them with a signal. */
  guint enabled;
  guint locked;
  /* Those of them whose picture has reached the frames. */
  guint live;
  GstCamTvStandard standards[GST_CAM_TV_INPUTS];
  gboolean flowing;
  /* Frames have resumed, and only a stopped driver can say in which standard.
   */
  gboolean needs_stop;

  /*< private >*/
  guint unknown;
  guint blank;
  gint64 asked_ns;
  gint64 silent_ns;
  gboolean interrupted;
} GstCamSignalWatch;

/* Every input counts as locked until something says otherwise. */
void gst_cam_signal_watch_init (
    GstCamSignalWatch *self, const GstCamTvLayout *layout);

/* Asks the driver now. */
gboolean gst_cam_signal_watch_ask (
    GstCamSignalWatch *self, GstCamDecoder *decoder, GError **error);

/* After a wait of @waited_ns that brought @frame, or NULL. */
gboolean gst_cam_signal_watch_update (GstCamSignalWatch *self,
    GstCamDecoder *decoder, const GstCamFrame *frame, gint64 waited_ns,
    GError **error);

/* That of the first input with a signal. */
GstCamTvStandard gst_cam_signal_watch_standard (const GstCamSignalWatch *self);

/* Where cell number @cell, from 1, lies in a frame. */
GstVideoRectangle gst_cam_tv_cell_area (
    const GstCamTvLayout *layout, const GstCamLayout *frame, guint cell);
