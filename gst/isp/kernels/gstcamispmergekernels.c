/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Light needs 28 bits, which a Vec does not have. So this one source is also
 * compiled for each instruction set, and its loops are written for the compiler
 * to vectorise: over one block, on arrays that nothing can alias. */

#include "gst/isp/kernels/gstcamispmergekernels.h"

#include "gst/isp/gstcamispminmax.h"

#if defined(VEC_AVX2) || defined(VEC_AVX512) || defined(VEC_NEON)
#include "gst/isp/kernels/vec/gstcamispvec.h"
#else
#define VEC_NAME(name) name##_c
#endif

#define INLINE static inline __attribute__ ((always_inline))
#define BLOCK GST_CAM_ISP_BLOCK
#define STOP GST_CAM_ISP_STOP
#define STOP_SHIFT GST_CAM_ISP_STOP_SHIFT
/* From the limit of faint sums to the noise of a smoothed one. */
#define NOISE_SHIFT 5
#define BLEND_SHIFT GST_CAM_ISP_BLEND_SHIFT

/* The four samples of each cell. */
typedef struct
{
  int32_t at[4][BLOCK];
} Light;

/* What log2 (1 + f) has more than f, to within 0.01. */
INLINE int32_t
bulge (int32_t f)
{
  return f * (STOP - f) * 11 >> (STOP_SHIFT + 5);
}

/* A float's exponent and mantissa are its logarithm, but for the bulge. */
INLINE int32_t
to_stops (int32_t light)
{
  const union
  {
    float value;
    int32_t bits;
  } number = { (float) light };
  const int32_t stops = (number.bits >> (23 - STOP_SHIFT)) - 127 * STOP;

  return stops + bulge (stops & (STOP - 1));
}

INLINE int32_t
peak (const Light *light, int i)
{
  return max (max (light->at[0][i], light->at[1][i]),
      max (light->at[2][i], light->at[3][i]));
}

INLINE int32_t
sum (const Light *light, int i)
{
  return light->at[0][i] + light->at[1][i] + light->at[2][i] + light->at[3][i];
}

/* Green's, on whichever diagonal it lies, unless another colour stands out. The
 * peak alone would rise with the noise. */
INLINE int32_t
brightness (const Light *light, int i)
{
  return max (max (light->at[0][i] + light->at[3][i],
                  light->at[1][i] + light->at[2][i]) >>
          1,
      peak (light, i) * 3 >> 2);
}

INLINE void
load (Light *light, const GstCamIspLine *lines, int first, int32_t black)
{
  for (int p = 0; p < 4; p++) {
    const uint16_t *half = lines[p / 2].half[p % 2] + first;

    for (int i = 0; i < BLOCK; i++)
      light->at[p][i] = half[i] - black;
  }
}

/* Averages each faint sum with the faint ones near it. Two more lie beyond each
 * end. What is left below its own noise would show as black specks. */
INLINE void
smooth (int32_t *out, const int32_t *sums, int32_t faint)
{
  for (int i = 0; i < BLOCK; i++) {
    int32_t total = 2 * sums[i];

    for (int d = 1; d <= 2; d++) {
      const int32_t left = sums[i - d], right = sums[i + d];

      total += (3 - d) *
          ((left < faint ? left : sums[i]) + (right < faint ? right : sums[i]));
    }
    out[i] = max (total >> 3, faint >> NOISE_SHIFT);
  }
}

INLINE void
join (Light *light, Light *other, GstCamIspJoin how, const int32_t *grey,
    const int16_t *wary)
{
  int32_t shares[BLOCK], padded[BLOCK + 4], *sums = padded + 2, smoothed[BLOCK];
  int32_t any_faint = 0;

  for (int p = 0; p < 4; p++) {
    for (int i = 0; i < BLOCK; i++)
      other->at[p][i] = other->at[p][i] * how.scale >> how.shift;
  }
  for (int i = 0; i < BLOCK; i++) {
    const int32_t before = sum (light, i), step = sum (other, i) - before;
    const int32_t moved = (step < 0 ? -step : step) - (before >> 2) -
        (wary[i] ? how.tolerances[1] : how.tolerances[0]);
    const int32_t share = max (moved >> how.motion_shift,
        (peak (light, i) - how.knee) >> how.knee_shift);

    shares[i] = clamp (share, 0, 1 << BLEND_SHIFT);
    sums[i] = clamp (before + step, -how.faint, how.faint);
    any_faint |= sums[i] < how.faint ? shares[i] : 0;
  }

  if (any_faint) {
    sums[-2] = sums[-1] = sums[BLOCK] = sums[BLOCK + 1] = how.faint;
    smooth (smoothed, sums, how.faint);
    for (int p = 0; p < 4; p++) {
      for (int i = 0; i < BLOCK; i++) {
        const int32_t own = other->at[p][i];
        const int32_t plain = (smoothed[i] >> 4) * grey[p] >> 4;

        other->at[p][i] = sums[i] < how.faint ? plain : own;
      }
    }
  }
  for (int p = 0; p < 4; p++) {
    for (int i = 0; i < BLOCK; i++)
      light->at[p][i] +=
          ((other->at[p][i] - light->at[p][i]) >> BLEND_SHIFT) * shares[i];
  }
}

INLINE void
gather (Light *light, int32_t *levels, const GstCamIspLine *lines, int first,
    const GstCamIspMergePlan *plan, const int16_t *wary)
{
  load (light, lines, first, plan->black);
  for (int e = 0; e < plan->n_shorter; e++) {
    Light other;

    load (&other, lines + 2 + 2 * e, first, plan->black);
    join (light, &other, plan->joins[e], plan->grey, wary);
  }
  for (int i = 0; i < BLOCK; i++)
    levels[i] = max (
        to_stops (max (brightness (light, i), 1)) - plan->white, plan->darkest);
}

static void
measure (int16_t *out, const GstCamIspLine *lines, int cells,
    const GstCamIspMergePlan *plan, const int16_t *wary)
{
  for (int first = 0; first < cells; first += BLOCK) {
    int32_t levels[BLOCK];
    Light light;

    gather (&light, levels, lines, first, plan, wary + first);
    for (int i = 0; i < BLOCK; i++)
      out[first + i] = (int16_t) levels[i];
  }
}

INLINE int32_t
between (const int16_t *const *rows, int i, int down)
{
  return rows[0][i] + ((rows[1][i] - rows[0][i]) * down >> 8);
}

static void
merge (const GstCamIspLine *lines, int cells, const GstCamIspMergePlan *given,
    const GstCamIspMergeRow *map)
{
  const GstCamIspMergePlan plan = *given;
  const GstCamIspMergeRow row = *map;

  for (int first = 0; first < cells; first += BLOCK) {
    int32_t levels[BLOCK], shifts[BLOCK], factors[BLOCK];
    Light light;

    gather (&light, levels, lines, first, &plan, row.wary + first);
    for (int i = 0; i < BLOCK; i++) {
      const int32_t slope = between (row.slopes, first + i, row.down);
      int32_t gain = min (plan.most,
          between (row.offsets, first + i, row.down) +
              (slope * levels[i] >> STOP_SHIFT));

      gain -= max (levels[i] + gain - plan.shoulder, 0) * plan.squeeze >>
          STOP_SHIFT;
      gain = max (gain, plan.least);
      shifts[i] = max (-(gain >> STOP_SHIFT), 0);
      factors[i] = (STOP + (gain & (STOP - 1)) - bulge (gain & (STOP - 1)))
          << max (gain >> STOP_SHIFT, 0);
    }
    for (int p = 0; p < 4; p++) {
      uint16_t *half = lines[p / 2].half[p % 2] + first;

      for (int i = 0; i < BLOCK; i++) {
        const int32_t scaled =
            clamp (light.at[p][i] >> shifts[i], -UINT16_MAX, UINT16_MAX) *
            factors[i];

        half[i] = (uint16_t) min (
            max ((scaled >> STOP_SHIFT) + plan.black, 0), UINT16_MAX);
      }
    }
  }
}

const GstCamIspMergeKernels VEC_NAME (gst_cam_isp_merger) = {
  .measure = measure,
  .merge = merge,
};
