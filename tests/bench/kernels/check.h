/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kernel checker. It is plain C, so that it can be built for any processor.
 * A family of kernels has a file here, like basic.c, and a line each in
 * FAMILIES and in meson.build. */

#pragma once

#include "gst/isp/gstcamispplan.h"

#define FAMILIES(X) \
  X (basic) \
  X (rgb) \
  X (mosaic) \
  X (cfa) \
  X (cell) \
  X (scale) \
  X (warp) \
  X (merge) \
  /* Each is an array NAME_kernels that ends with an empty entry. */

#define MAX_CELLS 960
#define N_LINES 24

/* Both forms of a kernel get the same, and must leave the same. */
typedef struct
{
  /* For GST_CAM_ISP_PICK. */
  unsigned features;
  /* Random samples, with GST_CAM_ISP_BLOCK more to each side of each half. */
  GstCamIspLine lines[N_LINES];
  /* Random bytes, four for each cell. */
  const uint8_t *raw;
  /* Room for eight bytes for each cell. */
  uint8_t *out[2];
  int cells;
  /* Random, from 0 to 3; 1 when the kernel is timed. */
  int variant;
} Call;

typedef struct
{
  const char *name;
  void (*call) (const Call *c);
  /* The largest sample that the stage before can give. */
  int max;
  /* Optional: draws the parameters for the next calls. @round is 1 when the
   * kernel is timed. */
  void (*prepare) (int round);
} Kernel;

#define DECLARE_FAMILY(name) extern const Kernel name##_kernels[];
FAMILIES (DECLARE_FAMILY)

/* A seeded random number. Half of all values are one of the two limits. */
double pick (double min, double max);

/* Draws both, from random settings. */
void draw_plan (int round);
extern GstCamIspPlan plan;
extern GstCamIspCoding coding;
