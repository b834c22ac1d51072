/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The GTypes of the sources' enumerated properties. */

#pragma once

#include <glib-object.h>

/* The numbers are v4l2src's. */
typedef enum
{
  GST_CAM_IO_AUTO = 0,
  GST_CAM_IO_MMAP = 2,
  GST_CAM_IO_DMABUF = 4,
  GST_CAM_IO_DMABUF_IMPORT = 5,
} GstCamIoMode;

GType gst_cam_flash_mode_get_type (void);
GType gst_cam_io_mode_get_type (void);
GType gst_cam_isp_mode_get_type (void);
GType gst_cam_test_pattern_get_type (void);
GType gst_cam_wdr_mode_get_type (void);

/* Defines @prefix_get_type() from GEnumValue initialisers. */
#define GST_CAM_DEFINE_ENUM(Name, prefix, ...) \
  GType prefix##_get_type (void) \
  { \
    static const GEnumValue values[] = { __VA_ARGS__, { 0, NULL, NULL } }; \
    static gsize type; \
\
    if (g_once_init_enter (&type)) \
      g_once_init_leave (&type, g_enum_register_static (#Name, values)); \
    return type; \
  } \
  GType prefix##_get_type (void)
