/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What Allwinner's ISP makes of its registers and a shot: pictures and
 * statistics. Needs no board lock, and takes none. */

#pragma once

#include "ext/sim/simpainter.h"

#define VIN_ISP_MESH 16

/* Ways in which the hardware may not be as its sources say. */
typedef enum
{
  /* The red and the blue gain have each other's place. */
  VIN_ISP_SWAPS_GAINS = 1 << 0,
  /* The colour matrix goes by columns. */
  VIN_ISP_TRANSPOSES = 1 << 1,
  /* Black is given in steps that are four times as large. */
  VIN_ISP_COARSE_BLACK = 1 << 2,
  /* The AWB cells hold B, G and R, in a quarter of the range. */
  VIN_ISP_REPACKS = 1 << 3,
  /* The AWB cells go by columns. */
  VIN_ISP_TURNS_CELLS = 1 << 4,
  /* On 52x, the counts follow the sums without a gap. */
  VIN_ISP_EARLY_COUNTS = 1 << 5,
} VinIspQuirks;

/* The arithmetic that the registers stand for. Compared as bytes. */
typedef struct
{
  gboolean is_60x;
  VinIspQuirks quirks;
  /* A word that the hardware needs is wrong, so it makes noise. */
  gboolean deranged;
  gboolean corrects_defects;
  /* For R, Gr, Gb and B, with full scale as 1: the gain before the offset, the
   * offset, and the gains before and after the clip. */
  gfloat early_gain[4], offset[4], balance[4], gain[4];
  gboolean has_mesh;
  /* Where the entries hold, in pixels, across and down. */
  gfloat mesh_places[2][VIN_ISP_MESH];
  gfloat mesh[VIN_ISP_MESH][VIN_ISP_MESH][3];
  gfloat matrix[3][3];
  /* To 10 bits. */
  guint16 gamma[3][1024];
  gfloat yuv[3][3], yuv_offsets[3];

  gboolean has_awb;
  guint awb_start[2], awb_cell[2], awb_shift;
  /* The frame that the ISP is given. */
  SimView input;
} VinIspCore;

/* @memory is the hardware's copy of a load image. */
void vin_isp_core_init (VinIspCore *self, const guint8 *memory, gboolean is_60x,
    VinIspQuirks quirks, const SimView *input);

/* @shot's window is a part of the input, and is scaled to @layout. */
void vin_isp_core_paint (const VinIspCore *self, SimPainter *painter,
    const SimShot *shot, const SimLayout *layout, guint8 *const memory[]);

/* Writes the AWB block of the statistics. */
void vin_isp_core_measure (const VinIspCore *self, SimPainter *painter,
    const SimShot *shot, guint8 *statistics);
