/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/isp/gstcamvinisptables.h"

#include <string.h>

#define BIT(n) (1U << (n))

/* clang-format off */
static const GstCamVinIspRun modes_60x[] = {
  /* Take black off before widening to 12 bits, and put it back after. */
  { 0x198, 1, 0x000c0003 },
  /* The AWB cells are not shifted down, as the vendor has it with this tap. */
  { 0x6e8, 1, 0x0fff0000 },
  { 0 },
};

static const GstCamVinIspLayout isp_60x = {
  .generation = GST_CAM_VIN_ISP_60X,
  .load_size = 0x7700,
  .defaults = gst_cam_vin_isp_defaults_60x,
  .modes = modes_60x,

  .update = 0x020,
  .update_gamma = BIT (9),
  .update_mesh = BIT (16),

  .enable = 0x134,
  /* Black level, white balance, digital gain, matrix, gamma: 0x000241c0. */
  .enable_picture = BIT (6) | BIT (7) | BIT (8) | BIT (14) | BIT (17),
  /* AE, AWB, histogram 0: 0x15000000. */
  .enable_statistics = BIT (24) | BIT (26) | BIT (28),
  .enable_mesh = BIT (10),
  .enable_defects = BIT (1),
  .enable_chroma_denoise = BIT (15),

  /*                    offset  bits  first half */
  .black            = { { 0x190,  13,  0 },
                        { 0x398,  13,  0 } },
  .white_balance    =   { 0x3a0,  12,  0 },
  .digital_gain     = { { 0x3b0,  16,  0 } },
  .matrix           =   { 0x4d0,  12,  0 },
  .yuv_matrix       =   { 0x570,  11,  0 },
  .yuv_offsets      =   { 0x580,  11,  1 },
  .hot_ratio        =   { 0x280,   8,  0 },
  .chroma_threshold =   { 0x4f0,  12,  0 },
  .ae_start         =   { 0x650,  16,  0 },
  .ae_size          =   { 0x654,  16,  0 },
  .awb_start        =   { 0x6e0,  16,  0 },
  .awb_size         =   { 0x6e4,  16,  0 },
  .histogram_size   =   { 0x714,  16,  0 },
  .ae_area = 0x65c,
  .black_bits = 0,
  /* The vendor's tunings have 32 to 96. */
  .normal_chroma_threshold = 64,

  .gamma_table = 0x5000,
  .mesh_table = 0x3000,
  .mesh_cells = { 0x820, 0x820 },
  .mesh_steps = { 0x850, 0x850 },

  .ae_grid = { 24, 18 },
  .awb_grid = { 32, 24 },
  .statistics_size = 0x6a00,
  /* The addition is for a V821 with local contrast in the kernel. */
  .request_size = 0x9d00 + 14400,
  .awb_cells = 0x4080,
};

static const GstCamVinIspRun modes_52x[] = {
  /* The default, and bit 3: digital gain comes after the black level, as the
   * vendor has it for linear sensors. */
  { 0x1b0, 1, 0x000000a0 | BIT (3) },
  { 0 },
};

static const GstCamVinIspLayout isp_52x = {
  .generation = GST_CAM_VIN_ISP_52X,
  .load_size = 0x13240,
  .defaults = gst_cam_vin_isp_defaults_52x,
  .modes = modes_52x,

  .update = 0x020,
  .update_gamma = BIT (3),
  .update_mesh = BIT (10),

  .enable = 0x1a0,
  /* White balance, gamma, matrix, digital gain, sensor offset, source:
   * 0x80181280. */
  .enable_picture =
      BIT (7) | BIT (9) | BIT (12) | BIT (19) | BIT (20) | BIT (31),
  /* AE, AWB, histogram: 0x00020041. */
  .enable_statistics = BIT (0) | BIT (6) | BIT (17),
  .enable_mesh = BIT (22),
  .enable_defects = BIT (3),
  .enable_chroma_denoise = BIT (23),

  /*                    offset  bits  first half */
  .black            = { { 0x340,  13,  0 } },
  .white_balance    =   { 0x370,  12,  0 },
  .digital_gain     = { { 0x360,  16,  0 },
                        /* The vendor repeats it for the front end. */
                        { 0x0f4,  16,  0 },
                        { 0x10c,  16,  0 } },
  .matrix           =   { 0x440,  12,  0 },
  .yuv_matrix       =   { 0x520,  11,  0 },
  .yuv_offsets      =   { 0x534,  11,  0 },
  .chroma_threshold =   { 0x470,  12,  0 },
  .ae_size          =   { 0x600,  12,  0 },
  .ae_start         =   { 0x604,  12,  0 },
  .awb_size         =   { 0x698,   9,  0 },
  .awb_start        =   { 0x69c,  11,  0 },
  .histogram_size   =   { 0x6c0,  12,  0 },
  .black_bits = 12,
  /* The default. */
  .normal_chroma_threshold = 16,

  .gamma_table = 0x7f40,
  .mesh_table = 0x6c00,
  .mesh_cells = { 0xad8, 0xae8 },
  .mesh_steps = { 0xaf8, 0xb08 },

  .ae_grid = { 24, 16 },
  .awb_grid = { 32, 32 },
  .statistics_size = 0xea40,
  .request_size = 0xea40,
  .awb_cells = 0x8840,
};

static const GstCamVinIspChip chips[] = {
  { "sun8iw19",  "ISP521", &isp_52x, NULL, 0, { 0xd040, 0xd040 } },
  { "sun50iw10", "ISP522", &isp_52x, NULL, 0, { 0xd040, 0xb840 } },
  { "sun8iw21",  "ISP600", &isp_60x, gst_cam_vin_isp_defaults_v853, 0x20, { 0 } },
  { "sun55iw3",  "ISP601", &isp_60x, NULL,                          0x20, { 0 } },
  { "sun60iw2",  "ISP602", &isp_60x, gst_cam_vin_isp_defaults_a733, 0x30, { 0 } },
  { "sun300iw1", "ISP603", &isp_60x, gst_cam_vin_isp_defaults_v821, 0x30, { 0 } },
};
/* clang-format on */

const GstCamVinIspChip *
gst_cam_vin_isp_find_chip (const gchar *compatible)
{
  for (guint i = 0; compatible && i < G_N_ELEMENTS (chips); i++) {
    if (strstr (compatible, chips[i].die))
      return &chips[i];
  }
  return NULL;
}
