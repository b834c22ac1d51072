/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One of the K510's two ISPs: programming it, and what it says of a frame. */

#pragma once

#include "ext/platforms/k510/gstcamk510hub.h"
#include "ext/platforms/k510/gstcamk510meter.h"
#include "ext/platforms/k510/gstcamk510tuning.h"

/* How many frames may lie between `inspect` and `annotate`. */
#define GST_CAM_K510_N_RECORDS 4

/* What is known of one frame. */
typedef struct
{
  gboolean valid;
  guint64 sequence;
  /* Red and blue; 0 if unknown. */
  gdouble balance[2];
  gdouble digital_gain;
  GstCamZone zone;
} GstCamK510Record;

typedef struct
{
  const GstCamK510Port *port;
  GstCamFile *file;
  /* May be NULL. */
  GstCamFile *awb_file;
  GstCamK510Scratch scratch;
  GstCamK510Tuning tuning;

  /* What the hardware has been given; NULL at first. */
  GstCamK510Video *video;
  GstCamK510Settings *keys;
  gint64 period_ns;
  gboolean has_gamma;
  /* Red and blue, for frames that end before and after @balance_ns. */
  gdouble balance[2][2];
  gint64 balance_ns;

  /* Of the last frame. */
  gint64 frame_ns;
  GstCamK510Meter meter;
  /* By sequence number, in a circle. */
  GstCamK510Record records[GST_CAM_K510_N_RECORDS];
  /* Frames for which the keys have asked in vain for automatic exposure. */
  guint unsteered;
} GstCamK510Isp;

/* Before a stream of @fps. */
gboolean gst_cam_k510_isp_program (GstCamK510Isp *self,
    const GstCamK510Video *video, const GstCamK510Settings *keys, gdouble fps,
    GError **error);

/* Once it is programmed. Sets @restart instead if @keys can only come with a
 * reset. */
gboolean gst_cam_k510_isp_retune (GstCamK510Isp *self,
    const GstCamK510Settings *keys, gboolean streaming, gboolean *restart,
    GError **error);

void gst_cam_k510_isp_inspect (
    GstCamK510Isp *self, guint64 sequence, const GstCamFrame *frame);

/* For each frame: warns once if the keys ask for an exposure control that
 * nobody provides. */
void gst_cam_k510_isp_check_exposure (GstCamK510Isp *self, GPtrArray *warnings);

void gst_cam_k510_isp_annotate (GstCamK510Isp *self, GstCamFrameMeta *meta);

/* Only after the stream: it frees memory that the hardware writes to. */
void gst_cam_k510_isp_clear (GstCamK510Isp *self);
