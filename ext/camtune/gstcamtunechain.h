/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The elements that feed camtune. */

#pragma once

#include <gst/gst.h>

/* References to the elements upstream of @element, the source first. */
GPtrArray *gst_cam_tune_chain_new (GstElement *element);

const gchar *gst_cam_tune_chain_factory (GstElement *element);

gboolean gst_cam_tune_chain_is_camera (GstElement *element);

/* Borrowed from @chain; NULL if it has none. */
GstElement *gst_cam_tune_chain_controller (GPtrArray *chain);
