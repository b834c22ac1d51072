/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks every vector kernel of the ISP against its C version, on random and
 * extreme input. With --bench, times both as well. */

#include <glib.h>
#include <math.h>
#include <string.h>

#include "gst/isp/gstcamispcurve.h"
#include "gst/isp/gstcamispplan.h"

#define MAX_CELLS 960
#define PITCH (MAX_CELLS + 2 * GST_CAM_ISP_BLOCK)
#define N_LINES 6
#define ROUNDS 400
#define EXIT_SKIPPED 77

/* All that a kernel may read or write. */
typedef struct
{
  _Alignas(64) uint16_t samples[N_LINES][2][PITCH];
  uint8_t raw[4 * MAX_CELLS + GST_CAM_ISP_RAW_SLACK];
  uint8_t out[2][8 * PITCH];
} Memory;

typedef struct
{
  const GstCamIspKernels *kernels;
  Memory *memory;
  GstCamIspLine lines[N_LINES];
  const GstCamIspPlan *plan;
  int cells;
  int variant;
} Call;

#define KERNEL(name, ...) \
  static void call_##name (const Call *c) \
  { \
    c->kernels->__VA_ARGS__; \
  }

KERNEL (
    unpack_8, unpack[GST_CAM_ISP_RAW_8](c->lines, c->memory->raw, c->cells, 8))
KERNEL (unpack_16,
    unpack[GST_CAM_ISP_RAW_16](
        c->lines, c->memory->raw, c->cells, 10 + 2 * c->variant))
KERNEL (unpack_10p,
    unpack[GST_CAM_ISP_RAW_10P](c->lines, c->memory->raw, c->cells, 10))
KERNEL (unpack_12p,
    unpack[GST_CAM_ISP_RAW_12P](c->lines, c->memory->raw, c->cells, 12))
KERNEL (level,
    level (c->lines[0].half[0], c->cells,
        &c->plan->levels[c->variant / 2][c->variant % 2]))
KERNEL (demosaic_fast,
    demosaic_fast (
        c->lines, c->lines + 3, c->cells, c->variant & 2, c->variant & 1))
KERNEL (matrix,
    matrix (
        c->lines, c->cells, c->variant ? &c->plan->matrix : &c->plan->balance))
KERNEL (curve, curve (c->lines, c->cells, &c->plan->curve))
KERNEL (luma, luma (c->memory->out[0], c->lines, c->cells, &c->plan->luma))
KERNEL (chroma_pairs,
    chroma_pairs (
        c->memory->out[0], c->lines, c->lines + 3, c->cells, c->plan->chroma))
KERNEL (chroma_planes,
    chroma_planes (c->memory->out[0], c->memory->out[1], c->lines, c->lines + 3,
        c->cells, c->plan->chroma))
KERNEL (pack24, pack24 (c->memory->out[0], c->lines, c->cells))
KERNEL (pack32, pack32 (c->memory->out[0], c->lines, c->cells))

typedef struct
{
  const char *name;
  void (*call) (const Call *c);
  /* The largest sample that the stage before can give. */
  int max;
} Kernel;

#define ENTRY(name, max) \
  { \
#name, call_##name, max \
  }
#define DISPLAY_MAX (GST_CAM_ISP_DISPLAY_WHITE + 63)

static const Kernel all_kernels[] = {
  ENTRY (unpack_8, UINT16_MAX),
  ENTRY (unpack_16, UINT16_MAX),
  ENTRY (unpack_10p, UINT16_MAX),
  ENTRY (unpack_12p, UINT16_MAX),
  ENTRY (level, UINT16_MAX),
  ENTRY (demosaic_fast, GST_CAM_ISP_MOSAIC_WHITE),
  ENTRY (matrix, INT16_MAX),
  ENTRY (curve, INT16_MAX),
  ENTRY (luma, DISPLAY_MAX),
  ENTRY (chroma_pairs, DISPLAY_MAX),
  ENTRY (chroma_planes, DISPLAY_MAX),
  ENTRY (pack24, DISPLAY_MAX),
  ENTRY (pack32, DISPLAY_MAX),
};

G_STATIC_ASSERT (
    G_N_ELEMENTS (all_kernels) == sizeof (GstCamIspKernels) / sizeof (GFunc));

/* Half of all values are one of the two limits. */
static double
pick (GRand *rand, double min, double max)
{
  const double share = g_rand_int (rand) * 0x1p-31 - 0.5;

  return min + (max - min) * CLAMP (share, 0, 1);
}

static void
randomise_plan (GstCamIspPlan *plan, GRand *rand, int round)
{
  static const double gammas[] = { 0, 1, 2.2, 0.5, 1.2 };
  const GstCamIspFormat format = {
    .bits = 16, .kr = 0.2126, .kb = 0.0722, .full_range = round % 2
  };
  const double reach = round % 3 ? 2 : 16;
  GstCamIspParams params = { .gamma = gammas[round * 5 / ROUNDS] };

  params.black_level = pick (rand, 0, 8000);
  params.white_level = pick (rand, params.black_level + 1, 65535);
  params.red_gain = pick (rand, 0, 4 * reach);
  params.blue_gain = pick (rand, 0, 4 * reach);
  params.digital_gain = pick (rand, 0, 4 * reach);
  for (int i = 0; i < 9; i++)
    params.matrix[i] = pick (rand, -reach, reach);
  params.brightness = pick (rand, -1, 1);
  params.contrast = pick (rand, 0, 2);
  params.saturation = pick (rand, 0, 2);
  params.hue = pick (rand, -1, 1);
  gst_cam_isp_plan_update (plan, &format, &params);
}

static void
randomise_memory (Memory *memory, GRand *rand, int max, int cells)
{
  const int used = MIN (cells + 2 * GST_CAM_ISP_BLOCK, PITCH);

  memset (memory, 0, sizeof *memory);
  for (int l = 0; l < 2 * N_LINES; l++) {
    for (int i = 0; i < used; i++)
      memory->samples[l / 2][l % 2][i] = (uint16_t) pick (rand, 0, max);
  }
  for (int i = 0; i < 4 * cells + 2; i++)
    memory->raw[i] = (uint8_t) pick (rand, 0, 255);
}

static void
aim (Call *call, const GstCamIspKernels *kernels, Memory *memory)
{
  call->kernels = kernels;
  call->memory = memory;
  for (int l = 0; l < 2 * N_LINES; l++)
    call->lines[l / 2].half[l % 2] =
        memory->samples[l / 2][l % 2] + GST_CAM_ISP_BLOCK;
}

/* Only the rest of a line's last block may differ. */
static gboolean
agree (Memory *a, Memory *b, int cells)
{
  const size_t rest =
      (size_t) (-cells & (GST_CAM_ISP_BLOCK - 1)) * sizeof (uint16_t);

  for (int l = 0; l < 2 * N_LINES; l++)
    memcpy (a->samples[l / 2][l % 2] + GST_CAM_ISP_BLOCK + cells,
        b->samples[l / 2][l % 2] + GST_CAM_ISP_BLOCK + cells, rest);
  return memcmp (a->samples, b->samples, sizeof a->samples) == 0 &&
      memcmp (a->out, b->out, sizeof a->out) == 0;
}

static gboolean
check_kernels (const GstCamIspKernels *kernels)
{
  static Memory expected, actual;
  static GstCamIspPlan plan;
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  gst_cam_isp_plan_init (&plan);
  for (int round = 0; round < ROUNDS; round++) {
    Call call = { .plan = &plan, .cells = round % 80 ? round % 80 : MAX_CELLS };

    randomise_plan (&plan, rand, round);
    for (const Kernel *k = all_kernels;
         k < all_kernels + G_N_ELEMENTS (all_kernels); k++) {
      call.variant = g_rand_int_range (rand, 0, 4);
      randomise_memory (&expected, rand, k->max, call.cells);
      actual = expected;
      aim (&call, &gst_cam_isp_kernels_c, &expected);
      k->call (&call);
      aim (&call, kernels, &actual);
      k->call (&call);
      if (!agree (&expected, &actual, call.cells)) {
        g_printerr ("%s differs from C in round %d\n", k->name, round);
        return FALSE;
      }
    }
  }
  return TRUE;
}

/* Every input, on the curves that must have the fast form. */
static gboolean
check_curve (const GstCamIspKernels *kernels, double gamma)
{
  static GstCamIspCurve curve;
  static uint16_t samples[32768];
  const GstCamIspLine line = { { samples, samples + 16384 } };
  gboolean good;

  gst_cam_isp_curve_init_gamma (&curve, gamma);
  for (int i = 0; i < 32768; i++)
    samples[i] = (uint16_t) i;
  kernels->curve (&line, 16384, &curve);

  good = curve.segmented;
  for (int i = 0; i < 32768; i++)
    good &= samples[i] == curve.table[i >> GST_CAM_ISP_CURVE_SHIFT];
  if (!good)
    g_printerr ("gamma=%g has no exact straight pieces\n", gamma);
  return good;
}

/* The best of several runs, in nanoseconds for a row of 1920 pixels. */
static double
time_kernel (const Kernel *kernel, const GstCamIspKernels *kernels)
{
  static Memory memory;
  static GstCamIspPlan plan;
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);
  Call call = { .plan = &plan, .cells = MAX_CELLS, .variant = 1 };
  double best = INFINITY;

  gst_cam_isp_plan_init (&plan);
  randomise_plan (&plan, rand, 1);
  randomise_memory (&memory, rand, kernel->max, MAX_CELLS);
  aim (&call, kernels, &memory);
  for (int run = 0; run < 10; run++) {
    const gint64 start = g_get_monotonic_time ();

    for (int i = 0; i < 1000; i++)
      kernel->call (&call);
    best = MIN (best, (double) (g_get_monotonic_time () - start));
  }
  return best;
}

int
main (int argc, char **argv)
{
  const unsigned features = gst_cam_isp_cpu_features ();
  const gboolean bench = argc > 1 && strcmp (argv[1], "--bench") == 0;
  GstCamIspKernels kernels;

  gst_cam_isp_kernels_init (&kernels, features);
  if (!check_curve (&kernels, 0) || !check_curve (&kernels, 1) ||
      !check_kernels (&kernels))
    return 1;

  if (bench)
    g_print ("%-14s %9s %9s  (ns a call, %d cells, CPU features 0x%x)\n",
        "kernel", "C", "chosen", MAX_CELLS, features);
  for (size_t i = 0; bench && i < G_N_ELEMENTS (all_kernels); i++)
    g_print ("%-14s %9.0f %9.0f\n", all_kernels[i].name,
        time_kernel (&all_kernels[i], &gst_cam_isp_kernels_c),
        time_kernel (&all_kernels[i], &kernels));
  return features || bench ? 0 : EXIT_SKIPPED;
}
