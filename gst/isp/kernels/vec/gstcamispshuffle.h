/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The operations that move bytes between lanes, for the kernels at both ends of
 * the pipeline and for look-ups. Bytes holds one byte for each lane of two
 * Vecs, in an order that depends on the instruction set.
 *
 *   bytes_narrow (a, b, shift)     signed >>, then held between 0 and 255
 *   bytes_widen (low, high, words) back to two Vecs
 *   bytes_table, bytes_look_up     a table of 16 bytes; indices are below 16
 *   bytes_look_up_or_0             the same, with 0 for larger indices
 *   interleave                     a[0], b[0], a[1], b[1] ...
 *   store_planes                   a and b apart
 *   store_pixels_24, _32           from three Bytes of even and odd pixels
 *   load_eights (p, offsets)       eight words from each of VEC_LANES / 8
 * places add_fours (a, b)               in each eight words, a's first four
 * plus its last four, and then the same of b gather_cells (raw, size, pattern,
 * halves) Four cells take @size bytes. @pattern lists the bytes of their four
 * even words, then of the odd ones. Reads up to GST_CAM_ISP_RAW_SLACK more. */

#pragma once

#include "gst/isp/kernels/vec/gstcamispvec.h"

typedef uint8_t Bytes __attribute__ ((vector_size (2 * VEC_LANES)));

#if defined(VEC_AVX2) || defined(VEC_AVX512)
#include "gst/isp/kernels/vec/gstcamispshufflex86.h"
#else
#include "gst/isp/kernels/vec/gstcamispshuffleneon.h"
#endif
