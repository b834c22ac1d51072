/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Power sequences, as sensor descriptions and board files spell them:
 *
 *   [{ "pin": "avdd", "active": true, "sleep-us": 200 }, { "sleep-us": 50 }] */

#pragma once

#include "ext/config/json/gstcamjson.h"

/* The longest single sleep, and the longest sum of them in one list. */
#define GST_CAM_MAX_SLEEP_US 5000000U

/* Drives the pin, then sleeps. */
typedef struct
{
  gchar *pin; /* NULL: only sleep */
  gboolean active;
  guint32 sleep_us;
} GstCamPowerStep;

/* An array of GstCamPowerStep that owns its strings; NULL if absent. */
GArray *gst_cam_sequence_read (GstCamJson *object, const gchar *key);

/* The "sleep-us" of one @step of a list. It is added to @total_us, which is
 * kept within the limit: nothing can interrupt a sequence. */
guint32 gst_cam_sequence_read_sleep (GstCamJson *step, guint32 *total_us);

/* The steps that undo @steps: each pin, the last first, goes to the opposite of
 * the level at which it was left. */
GArray *gst_cam_sequence_reverse (const GArray *steps);
