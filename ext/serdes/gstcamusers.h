/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Who uses which part of a deserializer. Each user shows its share as marks on
 * its own descriptor of the I2C bus, so a process that dies gives up all. */

#pragma once

#include "ext/config/board/gstcamboard.h"
#include "ext/io/gstcamfile.h"

/* All is 0 where unused. */
typedef struct
{
  /* Stands for the settings on which all users must agree. */
  guint32 settings;
  /* Masks. */
  guint links;
  guint pipes;
  guint serializer_aliases[GST_CAM_GMSL_LINKS];
  guint64 link_kbps[GST_CAM_GMSL_LINKS];
  guint32 sync_period_ns;
} GstCamUsers;

/* Only the holder of this lock may change a chip on the bus, or a mark. */
gboolean gst_cam_users_lock (GstCamFile *bus, GError **error);

void gst_cam_users_unlock (GstCamFile *bus);

/* All users but @bus itself. */
gboolean gst_cam_users_read (GstCamFile *bus, const GstCamBoardLink *wiring,
    GstCamUsers *others, GError **error);

guint32 gst_cam_users_settings (const GstCamBoardDeserializer *deserializer);

gboolean gst_cam_users_mark_link (GstCamFile *bus,
    const GstCamBoardLink *wiring, gboolean used, GError **error);

/* Takes the pipe of @wiring's virtual channel; zeros give it back. */
gboolean gst_cam_users_mark_stream (GstCamFile *bus,
    const GstCamBoardLink *wiring, guint32 kbps, guint32 sync_period_ns,
    GError **error);
