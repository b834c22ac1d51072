/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A source's pads: `src`, and request pads that behave just like it. */

#pragma once

#include <gst/gst.h>

/* A pad that a subclass serves by itself. What follows leaves it alone, unless
 * it is named. */
#define GST_CAM_PAD_FLAG_APART GST_PAD_FLAG_LAST

/* Adds the template `src_%u`. Call it before `src` is added: links that name no
 * pad look at the first template only. */
void gst_cam_pads_allow_requests (GstElementClass *klass, GstCaps *caps);

/* The `request_new_pad` that this installs. */
GstPad *gst_cam_pads_request (GstElement *element, GstPadTemplate *templ,
    const gchar *name, const GstCaps *caps);

/* The pads that are linked, in the order of their names; `src` if none is. */
GPtrArray *gst_cam_pads_list_linked (GstElement *element);

/* Whether any pad has to negotiate; clears that on all. */
gboolean gst_cam_pads_check_reconfigure (GstElement *element);

/* The same question, which clears nothing. */
gboolean gst_cam_pads_need_reconfigure (GstElement *element);

/* Starts the pad's stream unless that has been done. */
void gst_cam_pad_start_stream (GstPad *pad, guint group_id);

void gst_cam_pad_set_caps (GstPad *pad, GstCaps *caps);

/* To all pads; takes @event. */
void gst_cam_pads_push_event (GstElement *element, GstEvent *event);

GThreadPool *gst_cam_pads_new_pushers (void);

/* Takes a buffer for each of @pads, and returns when all are through. They go
 * side by side, because the first sink to preroll waits for the others. */
GstFlowReturn gst_cam_pads_push (
    const GPtrArray *pads, GstBuffer **buffers, GThreadPool *pushers);
