/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernels split and join, for the two files of kernels only. The compiler
 * vectorises these loops well, for whichever instruction set it is given. */

#pragma once

#include <stdint.h>

#include "gst/isp/gstcamispminmax.h"

static inline void
split_bytes (uint8_t *const *lines, const uint8_t *pairs, int n)
{
  uint8_t *even = lines[0], *odd = lines[1];

  NO_OVERLAP
  for (int i = 0; i < n; i++, pairs += 2) {
    even[i] = pairs[0];
    odd[i] = pairs[1];
  }
}

static inline void
join_bytes (uint8_t *pairs, uint8_t *const *lines, int n)
{
  const uint8_t *even = lines[0], *odd = lines[1];

  NO_OVERLAP
  for (int i = 0; i < n; i++, pairs += 2) {
    pairs[0] = even[i];
    pairs[1] = odd[i];
  }
}
