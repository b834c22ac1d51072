/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The MAX20087, which switches the supply on four coaxial cables. */

#include "ext/serdes/gstcamchip.h"

#define REG_CONFIG 0x01
#define REG_ID 0x02
#define SETTLE_MS 100

static guint8
outputs_of (const GstCamChip *self, guint links)
{
  guint8 outputs = 0;

  for (guint i = 0; i < GST_CAM_GMSL_LINKS; i++) {
    if (links & (1U << i))
      outputs |= 1U << self->wiring->deserializer->switch_outputs[i];
  }
  return outputs;
}

static void
max20087_keep_links (GstCamChip *self, guint links)
{
  gst_cam_chip_update (self, REG_CONFIG, outputs_of (self, ~links), 0);
}

static void
max20087_power_cycle (GstCamChip *self)
{
  guint8 output = outputs_of (self, 1U << self->wiring->index);

  gst_cam_chip_update (self, REG_CONFIG, output, 0);
  gst_cam_chip_sleep_ms (self, SETTLE_MS);
  gst_cam_chip_update (self, REG_CONFIG, output, output);
  gst_cam_chip_sleep_ms (self, SETTLE_MS);
}

const GstCamChipOps gst_cam_max20087_ops = {
  .name = "MAX20087",
  .register_bytes = 1,
  .id_register = REG_ID,
  .id_mask = 0xF0,
  .id = 0x20,
  .keep_links = max20087_keep_links,
  .power_cycle = max20087_power_cycle,
};
