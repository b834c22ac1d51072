/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A camera's modes as caps and as text. */

#pragma once

#include "ext/config/tuning/gstcamisptable.h"
#include "ext/elements/negotiate/gstcamturn.h"
#include "ext/io/gstcammode.h"

typedef enum
{
  GST_CAM_ISP_AUTO,
  GST_CAM_ISP_HARDWARE,
  GST_CAM_ISP_SOFTWARE,
} GstCamIspMode;

/* What the user's properties say about the choice of a mode. */
typedef struct
{
  GstCamIspMode isp;
  /* The sensor mode to force, or 0. */
  guint mode_width;
  guint mode_height;
  /* The rate to aim for where the caps leave a choice. */
  gdouble fps;
  /* If not NULL, the only formats to offer, as a list in caps syntax; finished
   * pictures are converted to them. */
  const gchar *formats;
  /* They may be scaled down as well. */
  gboolean scales;
  /* If downstream holds to its caps, whatever the camera has is made to fit. */
  gboolean fits;
  /* What the software ISP cuts off, in all. */
  guint crop_width;
  guint crop_height;
  /* The ISP properties that the user has changed, ending in NULL. */
  const gchar *isp_changes[GST_CAM_ISP_N_SLOTS + 1];
  /* `zoom` is more than the hardware has been seen to have room for. */
  gboolean zooms_too_far;
  /* Overrides the driver's. */
  GstVideoFieldOrder field_order;
  /* What the element does to pictures as they leave its pads. */
  GstCamTurn turn;
} GstCamModeConstraints;

/* The ways from a mode to a pad, the preferred one first. */
typedef enum
{
  /* A finished picture, as the driver delivers it. */
  GST_CAM_PATH_HARDWARE,
  /* Raw data through the software ISP, and scaled down if need be. */
  GST_CAM_PATH_SOFTWARE,
  /* A finished picture in another format. */
  GST_CAM_PATH_CONVERTED,
  /* Raw data as it is. */
  GST_CAM_PATH_RAW,
  /* JPEG or H.264 as it is. */
  GST_CAM_PATH_CODED,
  GST_CAM_N_PATHS,
} GstCamPath;

/* Those of @modes (GstCamMode) that fit the forced sensor mode. */
GArray *gst_cam_mode_caps_filter (
    const GArray *modes, const GstCamModeConstraints *constraints);

/* Whether @mode's hardware ISP would leave out something that the user has set,
 * where the software ISP may be taken. */
gboolean gst_cam_mode_falls_short (
    const GstCamMode *mode, const GstCamModeConstraints *constraints);

/* How many frames of @mode make one buffer on @path. */
guint gst_cam_mode_caps_count_frames (const GstCamMode *mode, GstCamPath path);

/* All that @path can make of @mode; NULL if it cannot or may not be taken. */
GstStructure *gst_cam_mode_caps_structure (const GstCamMode *mode,
    GstCamPath path, const GstCamModeConstraints *constraints, gboolean scaled);

GstCaps *gst_cam_mode_caps_list (
    const GArray *modes, const GstCamModeConstraints *constraints);

/* Whether frames with these caps may be left out. */
gboolean gst_cam_mode_caps_can_thin (const GstStructure *s);

/* With the list. The lower rates that leaving out frames gives are only for a
 * filter that takes nothing else: whoever fixates a range gets its low end. */
void gst_cam_mode_caps_answer (const GArray *modes,
    const GstCamModeConstraints *constraints, GstQuery *query);

/* Such as "through the software ISP". */
const gchar *gst_cam_path_describe (GstCamPath path);

/* Its sizes and rates. */
gchar *gst_cam_mode_caps_describe_size (const GstCamMode *mode);

/* All that any camera could offer. */
GstCaps *gst_cam_mode_caps_template (void);

/* A few lines that list formats, sizes and rates. */
gchar *gst_cam_mode_caps_describe (const GArray *modes);
