/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The instance and the class of GstCamBaseSrc, for its parts and its
 * subclasses. */

#pragma once

#include "ext/capture/gstcamcapture.h"
#include "ext/elements/base/gstcamenums.h"
#include "ext/elements/base/gstcamsrcstats.h"
#include "ext/elements/output/gstcamrenderer.h"

typedef struct
{
  GstCamIoMode io_mode;
  gboolean low_latency;
  guint timeout_ms;
  guint max_restarts;
} GstCamStreamSettings;

typedef struct
{
  GstElement parent;
  /* The streaming thread is this pad's. */
  GstPad *srcpad;
  GThreadPool *pushers;

  /* Set once by a subclass that has a software ISP. */
  GstCamIspProps *isp_props;
  /* Readable while the streaming thread has to return. */
  int wake_fd;

  /* The streaming thread's, or the state change's while that is stopped. Each
   * is NULL, or FALSE, unless those above it are not. */
  GstCamSys *sys;
  GstCamCamera *camera;
  gboolean configured;
  GstCamCapture *capture;

  /* Likewise. @config is the plan's, as the camera completed it. */
  gchar *camera_name;
  gchar *camera_identity;
  /* The pads that the plan serves, in its order. */
  GPtrArray *pads;
  GstCamStreamPlan plan;
  GstCamCaptureConfig config;
  GstCamRenderer *renderer;
  guint group_id;
  guint64 n_delivered;
  guint64 next_sequence;
  GstClockTime last_pts;
  gboolean discont;
  gint64 waiting_since_ns;
  /* What set off the restart that is under way. */
  GError *trouble;
  /* Whether that is a lost link. */
  gboolean awaits_link;
  guint n_restarts;
  guint n_healthy_frames;

  /* Under the object lock. Only the streaming thread replaces @outputs. */
  gchar *device;
  GstCamStreamSettings settings;
  gboolean wants_reopen;
  gboolean wants_relist;
  gint num_buffers;
  GQueue pending_events;
  gboolean ended;
  GArray *modes;
  /* The GstCamFlip that the camera itself applies. */
  guint camera_flips;
  GstCamPadPool *outputs[GST_CAM_MAX_STREAMS];
  GstClockTime min_latency;
  GstClockTime max_latency;
  GstCamSrcStats counters;
  /* The camera's own part of `stats`. */
  GstStructure *readings;
} GstCamBaseSrc;

/* All are called without the object lock. */
typedef struct
{
  GstElementClass parent_class;

  GstCamCamera *(*open) (
      GstCamBaseSrc *self, const gchar *name, GError **error);
  /* May be called from any thread. */
  void (*get_constraints) (
      GstCamBaseSrc *self, GstCamModeConstraints *constraints);
  /* Applies the settings that change the camera's modes. */
  gboolean (*shape_modes) (GstCamBaseSrc *self, GError **error);
  /* The camera is configured and about to stream, or has just begun to if that
   * resets its sensor. */
  gboolean (*starting) (GstCamBaseSrc *self, GError **error);
  /* Optional from here on. This is called before and after each wait, and may
   * bring @next_ns forward to be called again by then. */
  gboolean (*tick) (GstCamBaseSrc *self, gint64 *next_ns, GError **error);
  /* Replaces the plain wait for a frame set. After a TIMEOUT it is called
   * again. */
  GstCamWaitResult (*next) (
      GstCamBaseSrc *self, GstCamFrameSet *set, GError **error);
  /* Whether it takes an upstream event; from any thread. */
  gboolean (*event) (GstCamBaseSrc *self, GstEvent *event);
  /* Says how the frame was made. */
  void (*annotate) (GstCamBaseSrc *self, GstCamFrameMeta *meta);
} GstCamBaseSrcClass;

#define GST_CAM_BASE_SRC_GET_CLASS(self) \
  ((GstCamBaseSrcClass *) G_OBJECT_GET_CLASS (self))
