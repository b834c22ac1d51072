/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/kernels/gstcamispcpu.h"

#include <stdlib.h>
#include <sys/auxv.h>

static unsigned
detect (void)
{
#if defined(HAVE_AVX)
  if (!__builtin_cpu_supports ("avx2"))
    return 0;
  /* The processors that lack VBMI are those that slow their clock for it. */
  if (__builtin_cpu_supports ("avx512bw") &&
      __builtin_cpu_supports ("avx512vbmi"))
    return GST_CAM_ISP_CPU_AVX2 | GST_CAM_ISP_CPU_AVX512;
  return GST_CAM_ISP_CPU_AVX2;
#elif defined(HAVE_NEON) && defined(__aarch64__)
  return GST_CAM_ISP_CPU_NEON;
#elif defined(HAVE_NEON)
  return getauxval (AT_HWCAP) & HWCAP_ARM_NEON ? GST_CAM_ISP_CPU_NEON : 0;
#else
  return 0;
#endif
}

unsigned
gst_cam_isp_cpu_features (void)
{
  const char *mask = getenv ("GST_CAM_CPU_MASK");

  if (mask && *mask)
    return detect () & (unsigned) strtoul (mask, NULL, 0);
  return detect ();
}
