/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamispkernels.h"

#include <stdlib.h>

unsigned
gst_cam_isp_cpu_features (void)
{
  const char *mask = getenv ("GST_CAM_CPU_MASK");
  unsigned features = 0;

#ifdef HAVE_AVX2
  if (__builtin_cpu_supports ("avx2"))
    features |= GST_CAM_ISP_CPU_AVX2;
#endif
  if (mask && *mask)
    features &= (unsigned) strtoul (mask, NULL, 0);
  return features;
}

void
gst_cam_isp_kernels_init (GstCamIspKernels *kernels, unsigned features)
{
  *kernels = gst_cam_isp_kernels_c;
#ifdef HAVE_AVX2
  if (features & GST_CAM_ISP_CPU_AVX2)
    gst_cam_isp_kernels_init_avx2 (kernels);
#else
  (void) features;
#endif
}
