/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A source's pads: `src`, and request pads that behave just like it. */

#pragma once

#include <gst/gst.h>

/* A pad that a subclass serves by itself. What follows leaves it alone, unless
 * it is named. */
#define GST_CAM_PAD_FLAG_APART GST_PAD_FLAG_LAST

gboolean gst_cam_pad_is_apart (GstPad *pad);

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

/* Whether it leads to a sink that holds up state changes until it has data. */
gboolean gst_cam_pad_awaits_preroll (GstPad *pad);

/* NULL unless a buffer has gone out with them. */
GstCaps *gst_cam_pad_get_used_caps (GstPad *pad);

/* Those, if they go into a muxer and downstream has not changed its mind. A
 * muxer offers any caps, and fails for good on new ones once its file is begun.
 */
GstCaps *gst_cam_pad_get_held_caps (GstPad *pad);

/* The held caps, else what downstream takes. */
GstCaps *gst_cam_pad_query_wanted_caps (GstPad *pad);

/* Whether multifilesrc feeds this sink pad. */
gboolean gst_cam_pad_has_file_per_buffer (GstPad *pad);

void gst_cam_pad_set_caps (GstPad *pad, GstCaps *caps);

/* Wakes the streaming thread from the request pads, as it has to be before
 * `src`, whose lock it holds, can be deactivated. */
void gst_cam_pads_deactivate_requested (GstElement *element);
