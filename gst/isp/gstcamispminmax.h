/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* For the ISP's .c files only, hence the short names. */

#pragma once

#include <stdint.h>

static inline int
min (int a, int b)
{
  return a < b ? a : b;
}

static inline int
max (int a, int b)
{
  return a > b ? a : b;
}

static inline int
clamp (int value, int low, int high)
{
  return min (max (value, low), high);
}

/* Compilers vectorise a loop well only if every value is 16 bits wide. */
static inline int16_t
min_16 (int16_t a, int16_t b)
{
  return (int16_t) (a < b ? a : b);
}

static inline int16_t
max_16 (int16_t a, int16_t b)
{
  return (int16_t) (a > b ? a : b);
}

/* Before a loop with more lines than GCC would test for overlap. Clang's
 * counterpart warns wherever it cannot vectorise. */
#ifdef __clang__
#define NO_OVERLAP
#else
#define NO_OVERLAP _Pragma ("GCC ivdep")
#endif

static inline int
mean (int a, int b)
{
  return (a + b + 1) >> 1;
}
