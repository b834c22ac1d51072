/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The log of all code under ext/. INFO tells the story of a start, with no line
 * for each frame; DEBUG adds each write and decision; LOG, each system call. */

#pragma once

#include <gst/gst.h>

typedef enum
{
  GST_CAM_LOG_IO,
  GST_CAM_LOG_DISCOVER,
  GST_CAM_LOG_GRAPH,
  GST_CAM_LOG_NEGOTIATE,
  GST_CAM_LOG_CAPTURE,
  GST_CAM_LOG_SENSOR,
  GST_CAM_LOG_ISP,
  GST_CAM_LOG_CONTROL,
  GST_CAM_N_LOG_TOPICS,
} GstCamLogTopic;

/* The first call registers all categories. */
GstDebugCategory *gst_cam_log_category (GstCamLogTopic topic);

/* The layers below the elements do not know whom they work for, so an element
 * says it for the calling thread. @object is not referenced; NULL ends it. */
void gst_cam_log_set_object (gpointer object);

gpointer gst_cam_log_get_object (void);

#define GST_CAM_LOG_AT(LEVEL, TOPIC, ...) \
  GST_CAT_LEVEL_LOG (gst_cam_log_category (GST_CAM_LOG_##TOPIC), \
      GST_LEVEL_##LEVEL, gst_cam_log_get_object (), __VA_ARGS__)

/* As in GST_CAM_INFO (SENSOR, "%s is on", label). */
#define GST_CAM_WARNING(...) GST_CAM_LOG_AT (WARNING, __VA_ARGS__)
#define GST_CAM_INFO(...) GST_CAM_LOG_AT (INFO, __VA_ARGS__)
#define GST_CAM_DEBUG(...) GST_CAM_LOG_AT (DEBUG, __VA_ARGS__)
#define GST_CAM_LOG(...) GST_CAM_LOG_AT (LOG, __VA_ARGS__)

/* GStreamer leaks its list of log functions at each change, so that logging
 * needs no lock. This makes such a @change, or the first list in gst_init(),
 * without LeakSanitizer's notice. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#define GST_CAM_LOG_REROUTE(change) \
  G_STMT_START \
  { \
    __lsan_disable (); \
    change; \
    __lsan_enable (); \
  } \
  G_STMT_END
#else
#define GST_CAM_LOG_REROUTE(change) change
#endif
