/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The MAX9295A serializer, which has the pipes X, Y, Z and U. */

#include "ext/serdes/gstcammaxserializer.h"

#define REG_CONTROL 0x0010
#define REG_REGULATOR 0x0012
#define REG_INDEPENDENT_CHANNELS 0x0315

static void
max9295a_init (GstCamChip *self)
{
  gst_cam_chip_update (self, REG_CONTROL, 0x04, 0x04);
  gst_cam_chip_update (self, REG_REGULATOR, 0x10, 0x10);
  gst_cam_max_serializer_init (self);
  gst_cam_chip_update (self, REG_INDEPENDENT_CHANNELS, 0x80, 0x80);
}

const GstCamChipOps gst_cam_max9295a_ops = {
  GST_CAM_MAX_SERIALIZER_OPS,
  .name = "MAX9295A",
  .id = 0x91,
  .init = max9295a_init,
  .n_pipes = 4,
};
