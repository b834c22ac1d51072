/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finding cameras on all platforms. */

#pragma once

#include "ext/platforms/gstcamplatform.h"

/* The platforms of this build; NULL past the end. */
const GstCamPlatform *gst_cam_platform_nth (guint index);

/* The driver of the node at @path if opening and closing that can harm other
 * streams; else NULL. */
const gchar *gst_cam_discover_fragile_driver (
    GstCamSys *sys, const gchar *path);

/* Every camera once (GstCamLocation), in the order that indices count. */
GPtrArray *gst_cam_discover_all (GstCamSys *sys);

/* The cameras and TV decoders that @name fits; fails if there is none. */
GPtrArray *gst_cam_discover_fitting (
    GstCamSys *sys, const gchar *name, GError **error);

/* Opens the camera number @index of those that @name fits: a video or media
 * node, a part of a sensor's or card's name, or "" for all. */
GstCamCamera *gst_cam_discover_open (GstCamSys *sys, const gchar *name,
    guint index, const GstCamOptions *options, GError **error);
