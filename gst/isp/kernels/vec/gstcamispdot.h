/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A GstCamIspDot in registers, and the loop that stores its results. */

#pragma once

#include "gst/isp/kernels/gstcamispkernels.h"
#include "gst/isp/kernels/vec/gstcamispshuffle.h"

typedef struct
{
  Vec weights[3];
  Vec offset;
} Dot;

static inline Dot
dot_from (const GstCamIspDot *dot)
{
  return (Dot){ { vec_splat (dot->weights[0]), vec_splat (dot->weights[1]),
                    vec_splat (dot->weights[2]) },
    vec_splat (dot->offset) };
}

static inline Vec
dot_product (const Dot *dot, const Vec *rgb)
{
  return vec_mul_round (rgb[0], dot->weights[0]) +
      vec_mul_round (rgb[1], dot->weights[1]) +
      vec_mul_round (rgb[2], dot->weights[2]) + dot->offset;
}

/* Runs @store, which writes @size bytes for each cell from i on to the pointer
 * named to. The cells that do not fill a vector go through a buffer. */
#define STORE_ROW(out, cells, size, store) \
  do { \
    uint8_t rest[(size) *VEC_LANES], *to = (out); \
    int i = 0; \
\
    for (; i + VEC_LANES <= (cells); i += VEC_LANES, to += sizeof rest) \
      store; \
    if (i < (cells)) { \
      to = rest; \
      store; \
      memcpy ((out) + (size) *i, rest, (size_t) ((cells) -i) * (size)); \
    } \
  } while (0)

/* The same for the @codes of two planes, with a byte for each cell. */
#define STORE_PLANES(first, second, cells, codes) \
  do { \
    uint8_t rest[2][VEC_LANES]; \
    int i = 0; \
\
    for (; i + VEC_LANES <= (cells); i += VEC_LANES) \
      store_planes ((first) + i, (second) + i, codes); \
    if (i < (cells)) { \
      store_planes (rest[0], rest[1], codes); \
      memcpy ((first) + i, rest[0], (size_t) ((cells) -i)); \
      memcpy ((second) + i, rest[1], (size_t) ((cells) -i)); \
    } \
  } while (0)

/* Stores the two bytes that @codes has for each cell from i on, and computes
 * @ways vectors at a time. */
#define STORE_PAIRS(out, cells, ways, codes) \
  do { \
    int done = 0; \
\
    for (; done + (ways) *VEC_LANES <= (cells); done += (ways) *VEC_LANES) { \
      Bytes made[ways]; \
\
      for (int w = 0, i = done; w < (ways); w++, i += VEC_LANES) \
        made[w] = (Bytes) interleave (codes); \
      for (int w = 0; w < (ways); w++) \
        memcpy ((out) + 2 * (done + w * VEC_LANES), &made[w], sizeof *made); \
    } \
    for (int i = done; i < (cells); i += VEC_LANES) { \
      const Bytes rest = (Bytes) interleave (codes); \
\
      memcpy ((out) + 2 * i, &rest, \
          2 * (size_t) ((cells) -i < VEC_LANES ? (cells) -i : VEC_LANES)); \
    } \
  } while (0)
