/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/elements/base/gstcambasesrc.h"

#define GST_TYPE_TVD_SRC (gst_tvd_src_get_type ())
G_DECLARE_FINAL_TYPE (GstTvdSrc, gst_tvd_src, GST, TVD_SRC, GstCamBaseSrc)
