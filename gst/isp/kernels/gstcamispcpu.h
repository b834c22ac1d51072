/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chooses among the forms of a family of kernels; see
 * kernels/vec/gstcamispvec.h. */

#pragma once

/* The values are those of GST_CAM_CPU_MASK. */
typedef enum
{
  GST_CAM_ISP_CPU_AVX2 = 1 << 0,
  GST_CAM_ISP_CPU_AVX512 = 1 << 1,
  GST_CAM_ISP_CPU_NEON = 1 << 2,
} GstCamIspCpu;

#define GST_CAM_ISP_DECLARE_KERNELS(Type, name) \
  extern const Type name##_c, name##_avx2, name##_avx512, name##_neon

/* A pointer to the fastest table of the family @name that @features allow. */
#if defined(HAVE_AVX)
#define GST_CAM_ISP_PICK(name, features) \
  (GST_CAM_ISP_CPU_AVX512 & (features)        ? &name##_avx512 \
          : GST_CAM_ISP_CPU_AVX2 & (features) ? &name##_avx2 \
                                              : &name##_c)
#elif defined(HAVE_NEON)
#define GST_CAM_ISP_PICK(name, features) \
  (GST_CAM_ISP_CPU_NEON & (features) ? &name##_neon : &name##_c)
#else
#define GST_CAM_ISP_PICK(name, features) ((void) (features), &name##_c)
#endif

/* The GstCamIspCpu features of this processor that GST_CAM_CPU_MASK leaves. */
unsigned gst_cam_isp_cpu_features (void);
