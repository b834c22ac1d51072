/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The parts of Linux's interface that are newer than 3.10 and that we use. The
 * build puts this in front of every file if the kernel's headers are old.
 *
 * Vendors backport at will, so nothing here asks for a version. A constant is
 * defined whether or not the kernel has it. A structure that is new or has
 * grown into its reserved words replaces the kernel's, which is read under
 * another name. tests/old/uapi.py compares all of it with recent headers. */

#pragma once

/* Lets a constant be defined for the second time. */
#pragma GCC system_header

#define dma_buf_sync kernel_dma_buf_sync
#define gpiochip_info kernel_gpiochip_info
#define gpiohandle_data kernel_gpiohandle_data
#define gpiohandle_request kernel_gpiohandle_request
#define gpioline_info kernel_gpioline_info
#define media_entity_desc kernel_media_entity_desc
#define media_v2_link kernel_media_v2_link
#define media_v2_topology kernel_media_v2_topology
#define v4l2_ext_controls kernel_v4l2_ext_controls
#define v4l2_fmtdesc kernel_v4l2_fmtdesc
#define v4l2_format kernel_v4l2_format
#define v4l2_mbus_framefmt kernel_v4l2_mbus_framefmt
#define v4l2_pix_format kernel_v4l2_pix_format
#define v4l2_pix_format_mplane kernel_v4l2_pix_format_mplane
#define v4l2_plane_pix_format kernel_v4l2_plane_pix_format
#define v4l2_query_ext_ctrl kernel_v4l2_query_ext_ctrl
#define v4l2_requestbuffers kernel_v4l2_requestbuffers
#define v4l2_subdev_capability kernel_v4l2_subdev_capability
#define v4l2_subdev_format kernel_v4l2_subdev_format
#define v4l2_subdev_frame_interval_enum kernel_v4l2_subdev_frame_interval_enum
#define v4l2_subdev_frame_size_enum kernel_v4l2_subdev_frame_size_enum
#define v4l2_subdev_mbus_code_enum kernel_v4l2_subdev_mbus_code_enum

#include <linux/dma-buf.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/media-bus-format.h>
#include <linux/media.h>
#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>

#undef dma_buf_sync
#undef gpiochip_info
#undef gpiohandle_data
#undef gpiohandle_request
#undef gpioline_info
#undef media_entity_desc
#undef media_v2_link
#undef media_v2_topology
#undef v4l2_ext_controls
#undef v4l2_fmtdesc
#undef v4l2_format
#undef v4l2_mbus_framefmt
#undef v4l2_pix_format
#undef v4l2_pix_format_mplane
#undef v4l2_plane_pix_format
#undef v4l2_query_ext_ctrl
#undef v4l2_requestbuffers
#undef v4l2_subdev_capability
#undef v4l2_subdev_format
#undef v4l2_subdev_frame_interval_enum
#undef v4l2_subdev_frame_size_enum
#undef v4l2_subdev_mbus_code_enum

/* An old media.h brings it along. */
#undef KERNEL_VERSION

/* Pixel formats and bus codes */

#define V4L2_PIX_FMT_ABGR32 v4l2_fourcc ('A', 'R', '2', '4')
#define V4L2_PIX_FMT_ARGB32 v4l2_fourcc ('B', 'A', '2', '4')
#define V4L2_PIX_FMT_XBGR32 v4l2_fourcc ('X', 'R', '2', '4')
#define V4L2_PIX_FMT_XRGB32 v4l2_fourcc ('B', 'X', '2', '4')
#define V4L2_PIX_FMT_NV16M v4l2_fourcc ('N', 'M', '1', '6')
#define V4L2_PIX_FMT_NV61M v4l2_fourcc ('N', 'M', '6', '1')
#define V4L2_PIX_FMT_YUV422M v4l2_fourcc ('Y', 'M', '1', '6')
#define V4L2_PIX_FMT_Y10P v4l2_fourcc ('Y', '1', '0', 'P')
#define V4L2_PIX_FMT_Y14 v4l2_fourcc ('Y', '1', '4', ' ')
#define V4L2_PIX_FMT_Z16 v4l2_fourcc ('Z', '1', '6', ' ')
#define V4L2_PIX_FMT_SBGGR10P v4l2_fourcc ('p', 'B', 'A', 'A')
#define V4L2_PIX_FMT_SGBRG10P v4l2_fourcc ('p', 'G', 'A', 'A')
#define V4L2_PIX_FMT_SGRBG10P v4l2_fourcc ('p', 'g', 'A', 'A')
#define V4L2_PIX_FMT_SRGGB10P v4l2_fourcc ('p', 'R', 'A', 'A')
#define V4L2_PIX_FMT_SBGGR12P v4l2_fourcc ('p', 'B', 'C', 'C')
#define V4L2_PIX_FMT_SGBRG12P v4l2_fourcc ('p', 'G', 'C', 'C')
#define V4L2_PIX_FMT_SGRBG12P v4l2_fourcc ('p', 'g', 'C', 'C')
#define V4L2_PIX_FMT_SRGGB12P v4l2_fourcc ('p', 'R', 'C', 'C')
#define V4L2_PIX_FMT_SBGGR14 v4l2_fourcc ('B', 'G', '1', '4')
#define V4L2_PIX_FMT_SGBRG14 v4l2_fourcc ('G', 'B', '1', '4')
#define V4L2_PIX_FMT_SGRBG14 v4l2_fourcc ('G', 'R', '1', '4')
#define V4L2_PIX_FMT_SRGGB14 v4l2_fourcc ('R', 'G', '1', '4')
#define V4L2_PIX_FMT_SBGGR14P v4l2_fourcc ('p', 'B', 'E', 'E')
#define V4L2_PIX_FMT_SGBRG14P v4l2_fourcc ('p', 'G', 'E', 'E')
#define V4L2_PIX_FMT_SGRBG14P v4l2_fourcc ('p', 'g', 'E', 'E')
#define V4L2_PIX_FMT_SRGGB14P v4l2_fourcc ('p', 'R', 'E', 'E')
#define V4L2_PIX_FMT_SBGGR16 v4l2_fourcc ('B', 'Y', 'R', '2')
#define V4L2_PIX_FMT_SGBRG16 v4l2_fourcc ('G', 'B', '1', '6')
#define V4L2_PIX_FMT_SGRBG16 v4l2_fourcc ('G', 'R', '1', '6')
#define V4L2_PIX_FMT_SRGGB16 v4l2_fourcc ('R', 'G', '1', '6')

#define MEDIA_BUS_FMT_FIXED 1
#define MEDIA_BUS_FMT_ARGB8888_1X32 0x100d
#define MEDIA_BUS_FMT_BGR888_1X24 0x1013
#define MEDIA_BUS_FMT_RGB565_1X16 0x1017
#define MEDIA_BUS_FMT_RGB565_2X8_LE 0x1008
#define MEDIA_BUS_FMT_RGB888_1X24 0x100a
#define MEDIA_BUS_FMT_Y8_1X8 0x2001
#define MEDIA_BUS_FMT_Y10_1X10 0x200a
#define MEDIA_BUS_FMT_Y12_1X12 0x2013
#define MEDIA_BUS_FMT_Y14_1X14 0x202d
#define MEDIA_BUS_FMT_UYVY8_1X16 0x200f
#define MEDIA_BUS_FMT_VYUY8_1X16 0x2010
#define MEDIA_BUS_FMT_YUYV8_1X16 0x2011
#define MEDIA_BUS_FMT_YVYU8_1X16 0x2012
#define MEDIA_BUS_FMT_UYVY8_2X8 0x2006
#define MEDIA_BUS_FMT_VYUY8_2X8 0x2007
#define MEDIA_BUS_FMT_YUYV8_2X8 0x2008
#define MEDIA_BUS_FMT_YVYU8_2X8 0x2009
#define MEDIA_BUS_FMT_SBGGR8_1X8 0x3001
#define MEDIA_BUS_FMT_SGBRG8_1X8 0x3013
#define MEDIA_BUS_FMT_SGRBG8_1X8 0x3002
#define MEDIA_BUS_FMT_SRGGB8_1X8 0x3014
#define MEDIA_BUS_FMT_SBGGR10_1X10 0x3007
#define MEDIA_BUS_FMT_SGBRG10_1X10 0x300e
#define MEDIA_BUS_FMT_SGRBG10_1X10 0x300a
#define MEDIA_BUS_FMT_SRGGB10_1X10 0x300f
#define MEDIA_BUS_FMT_SBGGR12_1X12 0x3008
#define MEDIA_BUS_FMT_SGBRG12_1X12 0x3010
#define MEDIA_BUS_FMT_SGRBG12_1X12 0x3011
#define MEDIA_BUS_FMT_SRGGB12_1X12 0x3012
#define MEDIA_BUS_FMT_SBGGR14_1X14 0x3019
#define MEDIA_BUS_FMT_SGBRG14_1X14 0x301a
#define MEDIA_BUS_FMT_SGRBG14_1X14 0x301b
#define MEDIA_BUS_FMT_SRGGB14_1X14 0x301c
#define MEDIA_BUS_FMT_SBGGR16_1X16 0x301d
#define MEDIA_BUS_FMT_SGBRG16_1X16 0x301e
#define MEDIA_BUS_FMT_SGRBG16_1X16 0x301f
#define MEDIA_BUS_FMT_SRGGB16_1X16 0x3020

/* Colorimetry */

#define V4L2_COLORSPACE_DEFAULT 0
#define V4L2_COLORSPACE_BT2020 10
#define V4L2_COLORSPACE_RAW 11
#define V4L2_QUANTIZATION_DEFAULT 0
#define V4L2_QUANTIZATION_FULL_RANGE 1
#define V4L2_QUANTIZATION_LIM_RANGE 2
#define V4L2_XFER_FUNC_DEFAULT 0
#define V4L2_XFER_FUNC_709 1
#define V4L2_XFER_FUNC_SRGB 2
#define V4L2_XFER_FUNC_SMPTE240M 4
#define V4L2_XFER_FUNC_NONE 5
#define V4L2_YCBCR_ENC_DEFAULT 0
#define V4L2_YCBCR_ENC_601 1
#define V4L2_YCBCR_ENC_709 2
#define V4L2_YCBCR_ENC_XV709 4
#define V4L2_YCBCR_ENC_BT2020 6
#define V4L2_YCBCR_ENC_BT2020_CONST_LUM 7
#define V4L2_YCBCR_ENC_SMPTE240M 8
#define V4L2_PIX_FMT_PRIV_MAGIC 0xfeedcafe

#ifndef V4L2_MAP_XFER_FUNC_DEFAULT
#define V4L2_MAP_XFER_FUNC_DEFAULT(space) \
  ((space) == V4L2_COLORSPACE_RAW                ? V4L2_XFER_FUNC_NONE \
          : (space) == V4L2_COLORSPACE_SMPTE240M ? V4L2_XFER_FUNC_SMPTE240M \
          : (space) == V4L2_COLORSPACE_SRGB || (space) == V4L2_COLORSPACE_JPEG \
          ? V4L2_XFER_FUNC_SRGB \
          : V4L2_XFER_FUNC_709)
#define V4L2_MAP_YCBCR_ENC_DEFAULT(space) \
  ((space) == V4L2_COLORSPACE_REC709             ? V4L2_YCBCR_ENC_709 \
          : (space) == V4L2_COLORSPACE_BT2020    ? V4L2_YCBCR_ENC_BT2020 \
          : (space) == V4L2_COLORSPACE_SMPTE240M ? V4L2_YCBCR_ENC_SMPTE240M \
                                                 : V4L2_YCBCR_ENC_601)
#define V4L2_MAP_QUANTIZATION_DEFAULT(is_rgb, space, encoding) \
  ((is_rgb) || (space) == V4L2_COLORSPACE_JPEG ? V4L2_QUANTIZATION_FULL_RANGE \
                                               : V4L2_QUANTIZATION_LIM_RANGE)
#endif

/* Video nodes */

#define V4L2_BUF_CAP_SUPPORTS_MMAP 0x1
#define V4L2_BUF_CAP_SUPPORTS_USERPTR 0x2
#define V4L2_BUF_CAP_SUPPORTS_DMABUF 0x4
#define V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS 0x10
#define V4L2_BUF_FLAG_TSTAMP_SRC_MASK 0x70000
#define V4L2_BUF_FLAG_TSTAMP_SRC_SOE 0x10000
#define V4L2_CAP_EXT_PIX_FORMAT 0x200000
#define V4L2_CAP_META_CAPTURE 0x800000
#define V4L2_CAP_TOUCH 0x10000000
#define V4L2_CAP_IO_MC 0x20000000
#define V4L2_BUF_TYPE_META_CAPTURE 13
#define V4L2_EVENT_SOURCE_CHANGE 5
#define V4L2_SEL_TGT_NATIVE_SIZE 3

struct v4l2_pix_format
{
  __u32 width, height, pixelformat, field, bytesperline, sizeimage, colorspace;
  __u32 priv, flags, ycbcr_enc, quantization, xfer_func;
};

struct v4l2_plane_pix_format
{
  __u32 sizeimage, bytesperline;
  __u16 reserved[6];
};

struct v4l2_pix_format_mplane
{
  __u32 width, height, pixelformat, field, colorspace;
  struct v4l2_plane_pix_format plane_fmt[VIDEO_MAX_PLANES];
  __u8 num_planes, flags, ycbcr_enc, quantization, xfer_func, reserved[7];
};

struct v4l2_format
{
  __u32 type;
  union
  {
    struct v4l2_pix_format pix;
    struct v4l2_pix_format_mplane pix_mp;
    struct v4l2_window win;
    __u8 raw_data[200];
  } fmt;
};

struct v4l2_fmtdesc
{
  __u32 index, type, flags;
  __u8 description[32];
  __u32 pixelformat, mbus_code, reserved[3];
};

struct v4l2_requestbuffers
{
  __u32 count, type, memory, capabilities;
  __u8 flags, reserved[3];
};

/* Controls */

#define V4L2_CID_CAMERA_SENSOR_ROTATION 0x9a0923
#define V4L2_CID_DIGITAL_GAIN 0x9f0905
#define V4L2_CID_TEST_PATTERN_RED 0x9e0904
#define V4L2_CID_TEST_PATTERN_GREENR 0x9e0905
#define V4L2_CID_TEST_PATTERN_BLUE 0x9e0906
#define V4L2_CID_TEST_PATTERN_GREENB 0x9e0907
#define V4L2_CTRL_FLAG_HAS_PAYLOAD 0x100
#define V4L2_CTRL_FLAG_EXECUTE_ON_WRITE 0x200
#define V4L2_CTRL_FLAG_MODIFY_LAYOUT 0x400
#define V4L2_CTRL_FLAG_NEXT_COMPOUND 0x40000000
#define V4L2_CTRL_WHICH_CUR_VAL 0
#define V4L2_CTRL_WHICH_DEF_VAL 0xf000000
#define V4L2_CTRL_ID2WHICH(id) V4L2_CTRL_ID2CLASS (id)
#define VIDIOC_QUERY_EXT_CTRL _IOWR ('V', 103, struct v4l2_query_ext_ctrl)

struct v4l2_ext_controls
{
  union
  {
    __u32 ctrl_class, which;
  };
  __u32 count, error_idx;
  __s32 request_fd;
  __u32 reserved[1];
  struct v4l2_ext_control *controls;
};

struct v4l2_query_ext_ctrl
{
  __u32 id, type;
  char name[32];
  __s64 minimum, maximum;
  __u64 step;
  __s64 default_value;
  __u32 flags, elem_size, elems, nr_of_dims, dims[4], reserved[32];
};

/* Sub-devices */

#define V4L2_SUBDEV_CAP_RO_SUBDEV 0x1
#define VIDIOC_SUBDEV_QUERYCAP _IOR ('V', 0, struct v4l2_subdev_capability)
#define VIDIOC_SUBDEV_G_STD VIDIOC_G_STD
#define VIDIOC_SUBDEV_S_STD VIDIOC_S_STD
#define VIDIOC_SUBDEV_QUERYSTD VIDIOC_QUERYSTD
#define VIDIOC_SUBDEV_G_DV_TIMINGS VIDIOC_G_DV_TIMINGS
#define VIDIOC_SUBDEV_S_DV_TIMINGS VIDIOC_S_DV_TIMINGS
#define VIDIOC_SUBDEV_QUERY_DV_TIMINGS VIDIOC_QUERY_DV_TIMINGS
#define VIDIOC_SUBDEV_DV_TIMINGS_CAP VIDIOC_DV_TIMINGS_CAP

struct v4l2_subdev_capability
{
  __u32 version, capabilities, reserved[14];
};

struct v4l2_mbus_framefmt
{
  __u32 width, height, code, field, colorspace;
  __u16 ycbcr_enc, quantization, xfer_func, flags, reserved[10];
};

struct v4l2_subdev_format
{
  __u32 which, pad;
  struct v4l2_mbus_framefmt format;
  __u32 reserved[8];
};

struct v4l2_subdev_mbus_code_enum
{
  __u32 pad, index, code, which, flags, reserved[7];
};

struct v4l2_subdev_frame_size_enum
{
  __u32 index, pad, code, min_width, max_width, min_height, max_height;
  __u32 which, reserved[8];
};

struct v4l2_subdev_frame_interval_enum
{
  __u32 index, pad, code, width, height;
  struct v4l2_fract interval;
  __u32 which, reserved[8];
};

/* Media graphs */

#define MEDIA_ENT_F_UNKNOWN 0
#define MEDIA_ENT_F_OLD_BASE 0x10000
#define MEDIA_ENT_F_IO_V4L 0x10001
#define MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN 0x20000
#define MEDIA_ENT_F_CAM_SENSOR 0x20001
#define MEDIA_ENT_F_FLASH 0x20002
#define MEDIA_ENT_F_LENS 0x20003
#define MEDIA_ENT_F_ATV_DECODER 0x20004
#define MEDIA_ENT_F_TUNER 0x20005
#define MEDIA_ENT_F_PROC_VIDEO_SCALER 0x4005
#define MEDIA_ENT_F_PROC_VIDEO_STATISTICS 0x4006
#define MEDIA_ENT_F_PROC_VIDEO_ISP 0x4009
#define MEDIA_ENT_F_VID_MUX 0x5001
#define MEDIA_ENT_F_VID_IF_BRIDGE 0x5002
#define MEDIA_LNK_FL_ANCILLARY_LINK 0x20000000
#define MEDIA_PAD_FL_MUST_CONNECT 4
#define MEDIA_LNK_FL_LINK_TYPE (0xf << 28)
#define MEDIA_IOC_G_TOPOLOGY _IOWR ('|', 4, struct media_v2_topology)

struct media_entity_desc
{
  __u32 id;
  char name[32];
  __u32 type, revision, flags, group_id;
  __u16 pads, links;
  __u32 reserved[4];
  union
  {
    struct
    {
      __u32 major, minor;
    } dev;
    __u8 raw[184];
  };
};

struct media_v2_link
{
  __u32 id, source_id, sink_id, flags, reserved[6];
};

struct media_v2_topology
{
  __u64 topology_version;
  __u32 num_entities, reserved1;
  __u64 ptr_entities;
  __u32 num_interfaces, reserved2;
  __u64 ptr_interfaces;
  __u32 num_pads, reserved3;
  __u64 ptr_pads;
  __u32 num_links, reserved4;
  __u64 ptr_links;
};

/* GPIO chips. The second version is used only where the headers have it. */

#define GPIOHANDLES_MAX 64
#define GPIOHANDLE_REQUEST_INPUT 0x1
#define GPIOHANDLE_REQUEST_OUTPUT 0x2
#define GPIOHANDLE_REQUEST_ACTIVE_LOW 0x4
#define GPIOLINE_FLAG_KERNEL 0x1
#define GPIOLINE_FLAG_IS_OUT 0x2
#define GPIOLINE_FLAG_ACTIVE_LOW 0x4
#define GPIO_GET_CHIPINFO_IOCTL _IOR (0xb4, 1, struct gpiochip_info)
#define GPIO_GET_LINEINFO_IOCTL _IOWR (0xb4, 2, struct gpioline_info)
#define GPIO_GET_LINEHANDLE_IOCTL _IOWR (0xb4, 3, struct gpiohandle_request)
#define GPIOHANDLE_GET_LINE_VALUES_IOCTL _IOWR (0xb4, 8, struct gpiohandle_data)
#define GPIOHANDLE_SET_LINE_VALUES_IOCTL _IOWR (0xb4, 9, struct gpiohandle_data)

struct gpiochip_info
{
  char name[32], label[32];
  __u32 lines;
};

struct gpioline_info
{
  __u32 line_offset, flags;
  char name[32], consumer[32];
};

struct gpiohandle_request
{
  __u32 lineoffsets[GPIOHANDLES_MAX], flags;
  __u8 default_values[GPIOHANDLES_MAX];
  char consumer_label[32];
  __u32 lines;
  int fd;
};

struct gpiohandle_data
{
  __u8 values[GPIOHANDLES_MAX];
};

/* Others */

#define DMA_BUF_SYNC_READ 0x1
#define DMA_BUF_SYNC_WRITE 0x2
#define DMA_BUF_SYNC_RW 0x3
#define DMA_BUF_SYNC_START 0x0
#define DMA_BUF_SYNC_END 0x4
#define I2C_RDWR_IOCTL_MAX_MSGS 42
#define DMA_BUF_IOCTL_SYNC _IOW ('b', 0, struct dma_buf_sync)

struct dma_buf_sync
{
  __u64 flags;
};

/* A C library is as old as its kernel. */

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#define F_OFD_GETLK 36
#define F_OFD_SETLK 37

#ifndef MFD_CLOEXEC
#define MFD_CLOEXEC 1
#ifdef SYS_memfd_create
#define memfd_create(name, flags) \
  ((int) syscall (SYS_memfd_create, name, flags))
#else
#define memfd_create(name, flags) (errno = ENOSYS, -1)
#endif
#endif
