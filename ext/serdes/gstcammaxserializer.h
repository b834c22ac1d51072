/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What Maxim's GMSL2 serializers have in common. */

#pragma once

#include "ext/serdes/gstcamchip.h"

void gst_cam_max_serializer_init (GstCamChip *self);
void gst_cam_max_serializer_set_pipe (
    GstCamChip *self, guint pipe, const GstCamLinkStream *stream);
gboolean gst_cam_max_serializer_has_pipe (GstCamChip *self, guint pipe);
void gst_cam_max_serializer_set_trigger (GstCamChip *self, guint32 period_ns);
void gst_cam_max_serializer_map_addresses (
    GstCamChip *self, guint sensor_address);
void gst_cam_max_serializer_set_mfp (
    GstCamChip *self, guint pin, gboolean high);
gboolean gst_cam_max_serializer_set_clock (
    GstCamChip *self, guint pin, guint32 clock_hz);

/* All but the name, the id, init and the number of pipes. */
#define GST_CAM_MAX_SERIALIZER_OPS \
  .register_bytes = 2, .id_register = 0x000D, .id_mask = 0xFF, \
  .set_pipe = gst_cam_max_serializer_set_pipe, \
  .has_pipe = gst_cam_max_serializer_has_pipe, \
  .set_trigger = gst_cam_max_serializer_set_trigger, \
  .map_addresses = gst_cam_max_serializer_map_addresses, \
  .set_mfp = gst_cam_max_serializer_set_mfp, \
  .set_clock = gst_cam_max_serializer_set_clock
