/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The MAX96717 serializer and its 3 Gbit/s version, which have pipe Z only. */

#include "ext/serdes/gstcammaxserializer.h"

#define REG_TUNNEL 0x0383

static void
max96717_init (GstCamChip *self)
{
  gst_cam_max_serializer_init (self);
  /* The MAX96712 knows pixel mode only. */
  gst_cam_chip_update (self, REG_TUNNEL, 0x80, 0);
}

const GstCamChipOps gst_cam_max96717_ops = {
  GST_CAM_MAX_SERIALIZER_OPS,
  .name = "MAX96717",
  .id = 0xBF,
  .init = max96717_init,
  .n_pipes = 1,
};

const GstCamChipOps gst_cam_max96717f_ops = {
  GST_CAM_MAX_SERIALIZER_OPS,
  .name = "MAX96717F",
  .id = 0xC8,
  .init = max96717_init,
  .n_pipes = 1,
};
