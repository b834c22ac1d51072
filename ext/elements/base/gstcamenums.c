/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/base/gstcamenums.h"

#include "ext/elements/negotiate/gstcammodecaps.h"
#include "ext/platforms/gstcamcamera.h"

GST_CAM_DEFINE_ENUM (GstCamFlashMode, gst_cam_flash_mode,
    { GST_CAM_FLASH_OFF, "Off", "off" },
    { GST_CAM_FLASH_FLASH, "Fires when it is triggered", "flash" },
    { GST_CAM_FLASH_TORCH, "Always on", "torch" });

GST_CAM_DEFINE_ENUM (GstCamIoMode, gst_cam_io_mode,
    { GST_CAM_IO_AUTO, "Choose automatically", "auto" },
    { GST_CAM_IO_MMAP, "Map the driver's buffers", "mmap" },
    { GST_CAM_IO_DMABUF, "Export the driver's buffers as DMABUF", "dmabuf" },
    { GST_CAM_IO_DMABUF_IMPORT, "Capture into downstream's DMABUFs",
        "dmabuf-import" });

GST_CAM_DEFINE_ENUM (GstCamIspMode, gst_cam_isp_mode,
    { GST_CAM_ISP_AUTO, "The platform's choice", "auto" },
    { GST_CAM_ISP_HARDWARE, "Pictures as the driver delivers them",
        "hardware" },
    { GST_CAM_ISP_SOFTWARE, "Raw frames through the software ISP",
        "software" });

GST_CAM_DEFINE_ENUM (GstCamTestPattern, gst_cam_test_pattern,
    { GST_CAM_TEST_PATTERN_OFF, "The picture", "off" },
    { GST_CAM_TEST_PATTERN_BARS, "Colour bars", "bars" },
    { GST_CAM_TEST_PATTERN_SOLID, "One colour", "solid" },
    { GST_CAM_TEST_PATTERN_FADE, "Colour bars that fade to grey", "fade" },
    { GST_CAM_TEST_PATTERN_NOISE, "Pseudo-random data", "noise" });

GST_CAM_DEFINE_ENUM (GstCamWdrMode, gst_cam_wdr_mode,
    { GST_CAM_WDR_OFF, "One exposure", "off" },
    { GST_CAM_WDR_TWO_FRAME, "Two exposures", "two-frame" },
    { GST_CAM_WDR_THREE_FRAME, "Three exposures", "three-frame" },
    { GST_CAM_WDR_FOUR_FRAME, "Four exposures", "four-frame" },
    { GST_CAM_WDR_COMPANDED, "Exposures merged by the sensor", "companded" });
