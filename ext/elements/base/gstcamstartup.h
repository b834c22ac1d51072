/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Holds a stream's first frames back until its controllers have settled. */

#pragma once

#include "gst/props/gstcamprop.h"

typedef enum
{
  GST_CAM_STARTUP_SETTLED,
  GST_CAM_STARTUP_IMMEDIATE,
} GstCamStartup;

extern const GEnumValue gst_cam_startups[];

#define GST_CAM_STARTUP_PROP(Type, member) \
  { \
    { "startup", "Start-up", \
      "When the first picture leaves, if there is a controller downstream" }, \
        GST_CAM_PROP_MEMBER (ENUM, Type, member), \
        GST_CAM_PROP_VALUES ( \
            "GstCamStartup", gst_cam_startups, GST_CAM_STARTUP_SETTLED) \
  }

/* All zero for a new stream. */
typedef struct
{
  gboolean is_over;
  guint n_frames;
  gint64 first_ns;
} GstCamHold;

/* Whether @element is to hold back its frame of that time. */
gboolean gst_cam_hold_takes (GstCamHold *self, GstElement *element,
    GstCamStartup startup, gint64 time_ns);

/* Tells what the controllers made of the frame. */
void gst_cam_hold_report (GstCamHold *self, gboolean searching);
