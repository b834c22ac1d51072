/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The names of Bayer formats, as in caps ("rggb10p") and in files ("rggb"). */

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
    { "12p", 12, .packed = true }, { 0 } };

  for (*order = 0; name && *order < GST_CAM_BAYER_MONO; ++*order) {
    for (const GstCamBayerDepth *depth = depths; depth->suffix; depth++) {
      if (strncmp (name, gst_cam_bayer_orders[*order], 4) == 0 &&
          strcmp (name + 4, depth->suffix) == 0)
        return depth;
    }
  }
  return NULL;
}
