/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The elements that feed camtune. */

#pragma once

#include "ext/config/tuning/gstcamtuningsource.h"
#include "ext/platforms/gstcamisptap.h"

/* References to the elements upstream of @element, the source first. */
GPtrArray *gst_cam_tune_chain_new (GstElement *element);

const gchar *gst_cam_tune_chain_factory (GstElement *element);

gboolean gst_cam_tune_chain_is_camera (GstElement *element);

/* The element that steers: camctrl, or else camautosrc. Borrowed from @chain;
 * NULL if it has none. */
GstElement *gst_cam_tune_chain_controller (GPtrArray *chain);

/* NULL for an element without an ISP. */
const GstCamTuningSource *gst_cam_tune_chain_tuning (GstElement *element);

/* FALSE for that too, and before the first frame. */
gboolean gst_cam_tune_chain_report (
    GstElement *element, GstCamIspReport *report);

/* The element whose software ISP is at work, borrowed; else NULL. */
GstElement *gst_cam_tune_chain_developer (
    GPtrArray *chain, GstCamIspReport *report);

/* The part of the window of @developer's @report that @tuner's picture shows,
 * in fractions. It is less than all where another pad has another shape.
 */
GstCamIspRect gst_cam_tune_chain_shown_part (
    GstElement *developer, GstElement *tuner, const GstCamIspReport *report);

/* How the source has turned the picture since it was developed and measured. */
GstCamTapTurn gst_cam_tune_chain_turn (GstElement *source);

/* Whether an element paints a privacy mask, which raw frames do not have. */
gboolean gst_cam_tune_chain_has_mask (GPtrArray *chain);

/* Waits a few seconds at most for the next frame that @developer is given. */
GstSample *gst_cam_tune_chain_take_raw (GstElement *developer, GError **error);
