/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How the elements tell the application that something is wrong. */

#pragma once

#include <gst/gst.h>

/* Sources answer an error flow with an error message of their own; this one
 * stops them in silence, so that ours stays the only one. */
#define GST_CAM_FLOW_REPORTED GST_FLOW_EOS

/* How long a filter holds back an error about its first frame: gst-launch-1.0
 * 1.22 never exits if one comes before its main loop has started. */
#define GST_CAM_EARLY_ERROR_DELAY_US 50000

/* Posts a GST_CAM_ERROR under the GStreamer code that fits it. */
#define gst_cam_report_error(element, error) \
  gst_cam_report_error_at ( \
      GST_ELEMENT (element), error, __FILE__, G_STRFUNC, __LINE__)

void gst_cam_report_error_at (GstElement *element, const GError *error,
    const gchar *file, const gchar *function, gint line);

/* The same for a filter's bad input, which may be its @first. */
void gst_cam_report_input_error (
    GstElement *element, const GError *error, gboolean first);

/* Posts a warning unless one with this @topic has been posted since the last
 * gst_cam_report_reset(). Call it without the object lock. */
void gst_cam_report_once (GstElement *element, const gchar *topic,
    const gchar *format, ...) G_GNUC_PRINTF (3, 4);

/* For a warning that is posted otherwise: TRUE the first time for @topic. */
gboolean gst_cam_report_is_new (GstElement *element, const gchar *topic);

/* Warns, once, that "PROPERTY has no effect: REASON." */
void gst_cam_report_ignored (
    GstElement *element, const gchar *property, const gchar *reason);

/* Takes the @failure to set @property, which may be NULL. GST_CAM_ERROR_CONFIG
 * becomes that warning; anything else becomes @error. */
gboolean gst_cam_report_refusal (GstElement *element, const gchar *property,
    GError *failure, GError **error);

/* Whether the element is past READY, where only a change can be refused, and
 * its warning has a bus. */
gboolean gst_cam_is_started (GstElement *element);

/* Warns that @value cannot be met. */
void gst_cam_report_rolled_back (GstElement *element, const gchar *property,
    const GValue *value, const gchar *why);

/* @property is being set, and may draw its warnings again; but not with each
 * step of a control source. */
void gst_cam_report_renew (GstElement *element, const gchar *property);

/* Whether there has been a warning about @property since then. */
gboolean gst_cam_report_has_warned (GstElement *element, const gchar *property);

void gst_cam_report_reset (GstElement *element);

/* A sync handler for the bus of an element that works inside @owner: its
 * errors, warnings and element messages come from @owner, and the rest is
 * dropped. */
GstBusSyncReply gst_cam_report_repost (
    GstBus *bus, GstMessage *message, gpointer owner);
