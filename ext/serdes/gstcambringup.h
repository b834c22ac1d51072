/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The steps from a cold deserializer to a module that answers. The caller holds
 * the lock of gstcamusers.h. */

#pragma once

#include "ext/serdes/gstcamchip.h"
#include "ext/serdes/gstcamusers.h"

typedef struct
{
  const GstCamBoardLink *wiring;
  GstCamChip deserializer;
  GstCamChip serializer;
  /* Its address is 0 if there is none for us to drive. */
  GstCamChip power_switch;

  /* Which of them have shown the right id, and so may be written to. */
  gboolean has_deserializer;
  gboolean has_switch;
  /* What is being done, for messages. */
  const gchar *step;
} GstCamBringup;

gboolean gst_cam_bringup_run (GstCamBringup *self, const GstCamUsers *others,
    guint sensor_address, guint32 clock_hz, GError **error);

/* Switches off and gates all links outside the mask @links. */
void gst_cam_bringup_keep_links (GstCamBringup *self, guint links);
