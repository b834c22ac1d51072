/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What `gst-cam selftest` can settle about a camera. A platform lists facts of
 * its own in its GstCamCameraOps, and they are measured after the common ones.
 */

#pragma once

#include "ext/platforms/gstcamcamera.h"

typedef struct _GstCamBench GstCamBench;

/* An open camera, on which no stream runs when a measurement begins. */
struct _GstCamBench
{
  GstCamCamera *camera;
  /* Its GstCamMode. */
  GArray *modes;
  /* Of the stream that runs. */
  GstCamCaptureConfig config;

  /* Starts a stream, after ending any other. */
  gboolean (*start) (GstCamBench *self, const GstCamMode *mode, GError **error);
  /* The frame is valid until the next call of either function. */
  const GstCamFrame *(*next) (GstCamBench *self, GError **error);
};

typedef enum
{
  GST_CAM_FACT_UNKNOWN,
  GST_CAM_FACT_AGREES,
  GST_CAM_FACT_DIFFERS,
} GstCamVerdict;

/* It starts out zeroed, and owns its strings. */
typedef struct
{
  GstCamVerdict verdict;
  /* A few words each; NULL if the verdict is UNKNOWN. */
  gchar *assumed;
  gchar *measured;
  /* Why it is unknown, what is left open or what the user should do; or NULL.
   */
  gchar *note;
} GstCamFinding;

struct _GstCamFact
{
  /* Such as "black-level". */
  const gchar *name;
  /* Fails only if the camera does, which ends the test. */
  gboolean (*measure) (
      GstCamBench *bench, GstCamFinding *finding, GError **error);
};
