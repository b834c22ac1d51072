/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One camera's share of a GMSL link and of its deserializer. Any number of
 * these may exist at once, in any threads and processes; none disturbs another.
 * Each is used by one thread at a time. Errors name the link and the step. */

#pragma once

#include "ext/config/board/gstcamboard.h"
#include "ext/io/gstcamsys.h"
#include "ext/serdes/gstcambandwidth.h"

typedef struct _GstCamLink GstCamLink;

/* Whether a kernel driver is bound to the deserializer. Sends nothing. */
gboolean gst_cam_link_is_kernel_owned (
    GstCamSys *sys, const GstCamBoardLink *wiring);

/* Brings up the deserializer unless it is in use, then powers and locks the
 * link, maps the addresses, sets the serializer up and lets the module out of
 * reset. The module then answers at its alias. A link that another stream uses
 * is left as it is, unless it is broken. @wiring must outlive the result.
 * @clock_hz is for the clock pin. */
GstCamLink *gst_cam_link_open (GstCamSys *sys, const GstCamBoardLink *wiring,
    guint sensor_address, guint32 clock_hz, GError **error);

/* The last user of a link switches it off. */
void gst_cam_link_close (GstCamLink *self);

/* "GMSL link A" and where its deserializer is. */
const gchar *gst_cam_link_label (const GstCamLink *self);

/* Drives the reset pin, if there is one and no other stream uses the link. */
gboolean gst_cam_link_set_reset (
    GstCamLink *self, gboolean in_reset, GError **error);

/* Checks the link's and the port's bandwidth, takes pipes for @stream, and
 * starts the output and the frame sync. */
gboolean gst_cam_link_start (
    GstCamLink *self, const GstCamLinkStream *stream, GError **error);

/* Does nothing unless started. */
void gst_cam_link_stop (GstCamLink *self);

/* Fails if the link has lost its lock or the serializer its settings; the cure
 * is to close it and open it again. */
gboolean gst_cam_link_check (GstCamLink *self, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamLink, gst_cam_link_close)
