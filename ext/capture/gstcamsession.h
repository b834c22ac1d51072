/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The life of a source's camera, from opening to restarts. It knows nothing of
 * pads: it gives each frame of the sensor, and its owner decides who gets it.
 * It belongs to one thread at a time, except where a call says otherwise. */

#pragma once

#include "ext/capture/gstcamcapture.h"

typedef struct _GstCamSession GstCamSession;

typedef struct
{
  gboolean low_latency;
  guint timeout_ms;
  guint max_restarts;
} GstCamSessionSettings;

typedef struct
{
  GstCamCamera *(*open) (
      gpointer owner, GstCamSys *sys, const gchar *name, GError **error);
  /* Applies the settings that change the camera's modes. */
  gboolean (*shape_modes) (
      gpointer owner, GstCamCamera *camera, GError **error);
  /* The camera is configured and about to stream, or has just begun to if that
   * resets its sensor. */
  gboolean (*starting) (gpointer owner, GstCamCamera *camera, GError **error);
  /* Optional. Comes before and after each wait, and may bring @next_ns forward
   * to be called again by then. */
  gboolean (*tick) (
      gpointer owner, GstCamCamera *camera, gint64 *next_ns, GError **error);

  GstCamSessionSettings (*get_settings) (gpointer owner);
  void (*choose_buffers) (gpointer owner, GstCamCaptureOptions *options);
  /* The driver is about to lose the buffers that it has lent out. */
  void (*recall_buffers) (gpointer owner);
  /* Takes the camera's warnings and readings. */
  void (*collect_news) (gpointer owner, GstCamCamera *camera);
  void (*restarting) (gpointer owner, const gchar *why);
} GstCamSessionFuncs;

/* Both arguments are borrowed. */
GstCamSession *gst_cam_session_new (
    const GstCamSessionFuncs *funcs, gpointer owner);

void gst_cam_session_free (GstCamSession *self);

/* Opens the camera, after closing any other, and lists its modes. */
gboolean gst_cam_session_open (
    GstCamSession *self, const gchar *device, GError **error);

void gst_cam_session_close (GstCamSession *self);

/* These two end the stream. The first opens the same camera anew. */
gboolean gst_cam_session_reopen (GstCamSession *self, GError **error);

gboolean gst_cam_session_relist (GstCamSession *self, GError **error);

/* A reference to the GstCamMode, or NULL if none are listed. Thread-safe. */
GArray *gst_cam_session_get_modes (GstCamSession *self);

/* NULL while it is closed, which a restart that was cut short leaves it. */
GstCamCamera *gst_cam_session_get_camera (GstCamSession *self);

/* What was asked for, as the camera completed it. */
const GstCamCaptureConfig *gst_cam_session_get_config (GstCamSession *self);

/* NULL while no stream runs. */
GstCamTimeline *gst_cam_session_get_timeline (GstCamSession *self);

/* Lets the platform of the camera that was opened add to @error's text. */
void gst_cam_session_amend_error (GstCamSession *self, GError *error);

gint64 gst_cam_session_now_ns (GstCamSession *self);

gboolean gst_cam_session_is_configured (GstCamSession *self);

/* Whether a restart is under way, which has to bring the same stream back. */
gboolean gst_cam_session_is_recovering (GstCamSession *self);

/* Whether the driver captures into buffers of downstream's. */
gboolean gst_cam_session_imports (GstCamSession *self);

/* A stream that runs must have been started for the same. A decoder that waits
 * for a signal succeeds, and stays unconfigured. */
gboolean gst_cam_session_configure (
    GstCamSession *self, const GstCamCaptureConfig *wanted, GError **error);

/* Calls the driver's buffers back, ends the stream and powers the sensor down.
 * The next wait starts it again. */
void gst_cam_session_suspend (GstCamSession *self);

/* Ends the stream and any restart; frames count from 0 again if @rewind. */
gboolean gst_cam_session_stop (
    GstCamSession *self, gboolean rewind, GError **error);

/* Makes every wait return WOKEN, until it is called with FALSE. Thread-safe. */
void gst_cam_session_set_flushing (GstCamSession *self, gboolean flushing);

/* The time to a stall counts from here. */
void gst_cam_session_begin_wait (GstCamSession *self);

/* Waits for frames until @until_ns; starts and restarts the stream as needed.
 */
GstCamWaitResult gst_cam_session_next (
    GstCamSession *self, gint64 until_ns, GstCamFrameSet *set, GError **error);

/* A set without pictures, in place of a frame that did not come. */
GstCamFrameSet gst_cam_session_stand_in (GstCamSession *self, gint64 start_ns);

/* Returns TIMEOUT or WOKEN. */
GstCamWaitResult gst_cam_session_pause (GstCamSession *self, gint64 until_ns);

/* Drops @set and restarts the stream because of *@error, which stays set if
 * that fails. TIMEOUT means that the stream runs again. */
GstCamWaitResult gst_cam_session_recover (
    GstCamSession *self, GstCamFrameSet *set, GError **error);
