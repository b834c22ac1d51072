/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The names of Bayer formats, as in caps ("rggb10p") and in files ("rggb"), and
 * MIPI CSI-2 packing. */

#pragma once

#include <stdbool.h>
#include <string.h>

#include "gst/cam/gstcamtypes.h"

/* In the order of GstCamBayerOrder. */
static const char *const gst_cam_bayer_orders[] = { "rggb", "grbg", "gbrg",
  "bggr", "mono", NULL };

typedef struct
{
  const char *suffix;
  unsigned bits;
  bool packed;
  bool big_endian;
} GstCamBayerDepth;

/* Reads the format of video/x-bayer; NULL if @name is none. */
static inline const GstCamBayerDepth *
gst_cam_bayer_parse (const char *name, GstCamBayerOrder *order)
{
  static const GstCamBayerDepth depths[] = { { "", .bits = 8 },
    { "10le", .bits = 10 }, { "12le", .bits = 12 }, { "14le", .bits = 14 },
    { "16le", .bits = 16 }, { "10be", 10, .big_endian = true },
    { "12be", 12, .big_endian = true }, { "14be", 14, .big_endian = true },
    { "16be", 16, .big_endian = true }, { "10p", 10, .packed = true },
    { "12p", 12, .packed = true }, { "14p", 14, .packed = true }, { 0 } };

  for (*order = 0; name && *order <= GST_CAM_BAYER_MONO; ++*order) {
    for (const GstCamBayerDepth *depth = depths; depth->suffix; depth++) {
      if (strncmp (name, gst_cam_bayer_orders[*order], 4) == 0 &&
          strcmp (name + 4, depth->suffix) == 0)
        return depth;
    }
  }
  return NULL;
}

/* The pixels of a packed group: their high bytes, then all their low bits. */
static inline unsigned
gst_cam_bayer_group (unsigned bits)
{
  return bits == 12 ? 2 : 4;
}

/* A row holds whole groups. */
static inline uint64_t
gst_cam_bayer_packed_size (unsigned bits, uint64_t width)
{
  const unsigned n = gst_cam_bayer_group (bits);

  return (width + n - 1) / n * (n * bits / 8);
}

static inline uint16_t
gst_cam_bayer_read_packed (unsigned bits, const uint8_t *row, size_t x)
{
  const unsigned n = gst_cam_bayer_group (bits), low = bits - 8;
  const unsigned place = (unsigned) (x & (n - 1)), first = place * low;
  const uint8_t *group = row + (x - place) * bits / 8;
  const unsigned around =
      group[n + first / 8] | (unsigned) group[n + (first + low - 1) / 8] << 8;

  return (uint16_t) ((unsigned) group[place] << low |
      (around >> first % 8 & ((1u << low) - 1)));
}
