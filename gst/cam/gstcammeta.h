/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/gst.h>
#include <gst/cam/gstcamguide.h>
#include <gst/cam/gstcamstats.h>

G_BEGIN_DECLS

/**
 * GstCamFrameMeta:
 * @meta: the parent #GstMeta
 * @sequence: the frame's number since the stream began; lost frames leave a gap
 * @capture_time: when the sensor began to send the frame, on the kernel's
 *   monotonic clock, or %GST_CLOCK_TIME_NONE
 * @exposure_us: the exposure that made this frame; 0 if unknown
 * @exposure_ratio: of each exposure to the next shorter one in an HDR mode,
 *   where @exposure_us is the longest; else 0
 * @gain: the sensor's total linear gain for this frame; 0 if unknown
 * @digital_gain: the gain that the ISP applied; 1 without an ISP
 * @red_gain: the white balance that was applied; 0 if no element upstream
 *   balances this stream
 * @blue_gain: likewise
 * @black_level: the pedestal in the pixels of a raw frame, as a fraction of
 *   full scale (64 at 10 bits is 64 / 1024.0); 0 if unknown
 * @limits: what a controller may ask for
 * @stats: (nullable): statistics of this frame, owned by the meta
 * @self_balanced: the source sees to the white balance, and needs no controller
 *   for it
 * @guide: (nullable): the tuning's settings for a controller, owned by the meta
 * @has_lens: the source has a lens that a controller may move
 * @lens_position: with a lens, its mean position while the middle row was
 *   exposed, from 0, far, to 1, near; below 0 until it has first been moved
 * @lens_travel: how far the lens moved in that time; 0 if it stood still
 *
 * How a frame was made. The meta has no tags, so converters and scalers keep
 * it.
 */
typedef struct
{
  GstMeta meta;

  guint64 sequence;
  GstClockTime capture_time;
  gdouble exposure_us;
  gdouble exposure_ratio;
  gdouble gain;
  gdouble digital_gain;
  gdouble red_gain;
  gdouble blue_gain;
  gdouble black_level;
  GstCamLimits limits;
  GstCamStats *stats;
  gboolean self_balanced;
  GstCamGuide *guide;
  gboolean has_lens;
  gdouble lens_position;
  gdouble lens_travel;
} GstCamFrameMeta;

#define GST_CAM_FRAME_META_API_TYPE (gst_cam_frame_meta_api_get_type ())
#define GST_CAM_FRAME_META_INFO (gst_cam_frame_meta_get_info ())

GST_CAM_API GType gst_cam_frame_meta_api_get_type (void);

GST_CAM_API const GstMetaInfo *gst_cam_frame_meta_get_info (void);

GST_CAM_API GstCamFrameMeta *gst_buffer_add_cam_frame_meta (GstBuffer *buffer);

GST_CAM_API GstCamFrameMeta *gst_buffer_get_cam_frame_meta (GstBuffer *buffer);

GST_CAM_API void gst_cam_frame_meta_copy_into (
    GstCamFrameMeta *dest, const GstCamFrameMeta *src);

GST_CAM_API gdouble gst_cam_frame_meta_get_lux (
    const GstCamFrameMeta *meta, gdouble luma);

G_END_DECLS
