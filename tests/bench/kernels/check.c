/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks every vector kernel of the ISP against its C form, on random and
 * extreme input. With --bench, times them as well. */

#include "tests/bench/kernels/check.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define PITCH (MAX_CELLS + 2 * GST_CAM_ISP_BLOCK)
#define ROUNDS 240
#define EXIT_SKIPPED 77
#define N_ELEMENTS(array) (sizeof (array) / sizeof *(array))

/* All that a kernel may read or write. */
typedef struct
{
  _Alignas(64) uint16_t samples[2 * N_LINES][PITCH];
  uint8_t raw[4 * MAX_CELLS + GST_CAM_ISP_RAW_SLACK];
  uint8_t out[2][8 * PITCH];
} Memory;

#define LIST_FAMILY(name) name##_kernels,
static const Kernel *const families[] = { FAMILIES (LIST_FAMILY) };

static const struct
{
  const char *name;
  unsigned features;
} forms[] = {
  { "C", 0 },
  { "AVX2", GST_CAM_ISP_CPU_AVX2 },
  { "AVX-512", GST_CAM_ISP_CPU_AVX2 | GST_CAM_ISP_CPU_AVX512 },
  { "NEON", GST_CAM_ISP_CPU_NEON },
};

static uint32_t seed = 1;

/* Marsaglia's xorshift32. */
static uint32_t
draw (void)
{
  seed ^= seed << 13;
  seed ^= seed >> 17;
  seed ^= seed << 5;
  return seed;
}

double
pick (double min, double max)
{
  return min + (max - min) * fmin (fmax (draw () * 0x1p-31 - 0.5, 0), 1);
}

/* As pick(), without the floating point that emulators are slow at. */
static int
pick_sample (int min, int max)
{
  const int share = (int) (draw () >> 15) - 0x8000;

  if (share < 0 || share > 0xffff)
    return share < 0 ? min : max;
  return min + (int) ((uint32_t) share * (uint32_t) (max - min + 1) >> 16);
}

/* Every third round is nearly flat, which is where thresholds decide. */
static void
randomise_memory (Memory *memory, int max, int cells, int round)
{
  const int span = round % 3 == 2 ? max >> (1 + draw () % 10) : max;
  const int min = pick_sample (0, max - span);

  memset (memory, 0, sizeof *memory);
  for (int l = 0; l < 2 * N_LINES; l++) {
    for (int i = 0; i < cells + 2 * GST_CAM_ISP_BLOCK; i++)
      memory->samples[l][i] = (uint16_t) pick_sample (min, min + span);
  }
  for (int i = 0; i < 4 * cells + 2; i++)
    memory->raw[i] = (uint8_t) pick_sample (0, 255);
}

static Call
aim (Memory *memory, size_t form, int cells, int variant)
{
  Call call = { .features = forms[form].features,
    .raw = memory->raw,
    .out = { memory->out[0], memory->out[1] },
    .cells = cells,
    .variant = variant };

  for (int l = 0; l < 2 * N_LINES; l++)
    call.lines[l / 2].half[l % 2] = memory->samples[l] + GST_CAM_ISP_BLOCK;
  return call;
}

/* Only the rest of a line's last block may differ. */
static bool
agree (const Memory *expected, Memory *actual, int cells)
{
  const size_t rest =
      (size_t) (-cells & (GST_CAM_ISP_BLOCK - 1)) * sizeof (uint16_t);

  for (int l = 0; l < 2 * N_LINES; l++)
    memcpy (actual->samples[l] + GST_CAM_ISP_BLOCK + cells,
        expected->samples[l] + GST_CAM_ISP_BLOCK + cells, rest);
  return !memcmp (expected->samples, actual->samples, sizeof actual->samples) &&
      !memcmp (expected->out, actual->out, sizeof actual->out);
}

static bool
can_run (size_t form)
{
  return (forms[form].features & ~gst_cam_isp_cpu_features ()) == 0;
}

static bool
check_round (const Kernel *kernel, int round)
{
  static Memory input, expected, actual;
  const int cells = round % 80 ? round % 80 : MAX_CELLS;
  const int variant = (int) (draw () % 4);

  if (kernel->prepare)
    kernel->prepare (round);
  randomise_memory (&input, kernel->max, cells, round);
  for (size_t form = 0; form < N_ELEMENTS (forms); form++) {
    Memory *memory = form ? &actual : &expected;
    const Call call = aim (memory, form, cells, variant);

    if (!can_run (form))
      continue;
    *memory = input;
    kernel->call (&call);
    if (form && !agree (&expected, &actual, cells)) {
      fprintf (stderr, "%s: %s differs from C in round %d\n", kernel->name,
          forms[form].name, round);
      return false;
    }
  }
  return true;
}

static bool
check_kernel (const Kernel *kernel)
{
  for (int round = 0; round < ROUNDS; round++) {
    if (!check_round (kernel, round))
      return false;
  }
  return true;
}

static double
now_ns (void)
{
  struct timespec now;

  clock_gettime (CLOCK_THREAD_CPUTIME_ID, &now);
  return (double) now.tv_sec * 1e9 + (double) now.tv_nsec;
}

/* The best of several runs, in nanoseconds for a row of 1920 pixels. */
static double
time_form (const Kernel *kernel, size_t form)
{
  static Memory memory;
  const Call call = aim (&memory, form, MAX_CELLS, 1);
  const int calls = 200;
  double best = INFINITY;

  randomise_memory (&memory, kernel->max, MAX_CELLS, 1);
  for (int run = 0; run < 10; run++) {
    const double start = now_ns ();

    for (int i = 0; i < calls; i++)
      kernel->call (&call);
    best = fmin (best, (now_ns () - start) / calls);
  }
  return best;
}

static void
time_kernel (const Kernel *kernel)
{
  if (kernel->prepare)
    kernel->prepare (1);
  printf ("%-20s", kernel->name);
  for (size_t form = 0; form < N_ELEMENTS (forms); form++) {
    if (can_run (form))
      printf ("  %s %6.0f", forms[form].name, time_form (kernel, form));
  }
  printf ("  ns for %d cells\n", MAX_CELLS);
}

int
main (int argc, char **argv)
{
  const bool bench = argc > 1 && strcmp (argv[1], "--bench") == 0;
  const unsigned features = gst_cam_isp_cpu_features ();
  int checked = 0, failed = 0;

  if (!features && !bench)
    return EXIT_SKIPPED;

  for (size_t f = 0; f < N_ELEMENTS (families); f++) {
    for (const Kernel *k = families[f]; k->name; k++, checked++) {
      failed += !check_kernel (k);
      if (bench)
        time_kernel (k);
    }
  }
  printf ("%d of %d kernels equal C with CPU features 0x%x\n", checked - failed,
      checked, features);
  return failed > 0;
}
