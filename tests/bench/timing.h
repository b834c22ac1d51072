/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Clocks and medians for the benchmarks. */

#pragma once

#include <glib.h>
#include <stdlib.h>
#include <time.h>

static inline gdouble
now_us (clockid_t clock)
{
  struct timespec now;

  clock_gettime (clock, &now);
  return (gdouble) now.tv_sec * 1e6 + (gdouble) now.tv_nsec / 1e3;
}

static inline int
compare_doubles (const void *a, const void *b)
{
  const gdouble x = *(const gdouble *) a, y = *(const gdouble *) b;

  return (x > y) - (x < y);
}

/* Sorts @values. */
static inline gdouble
median (gdouble *values, gsize n)
{
  qsort (values, n, sizeof *values, compare_doubles);
  return values[n / 2];
}
