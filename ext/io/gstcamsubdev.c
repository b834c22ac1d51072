/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamsubdev.h"

#include <errno.h>

#include "ext/io/gstcamlog.h"

/* Some drivers never end an enumeration. */
#define MAX_ENTRIES 64

static void
add_size (GArray *modes, const struct v4l2_subdev_frame_size_enum *size)
{
  GstCamMode mode = { .sensor_code = size->code };

  /* The API gives no step; 2 keeps the Bayer order. */
  if (gst_cam_range_init (&mode.width, size->min_width, size->max_width, 2) &&
      gst_cam_range_init (&mode.height, size->min_height, size->max_height, 2))
    g_array_append_val (modes, mode);
}

void
gst_cam_subdev_list_sizes (GstCamFile *file, guint pad, GArray *modes)
{
  struct v4l2_subdev_format current = { V4L2_SUBDEV_FORMAT_ACTIVE, .pad = pad };
  guint before = modes->len;

  for (guint i = 0; i < MAX_ENTRIES; i++) {
    struct v4l2_subdev_mbus_code_enum code = {
      .pad = pad, .index = i, .which = V4L2_SUBDEV_FORMAT_ACTIVE
    };

    if (gst_cam_file_try (file, VIDIOC_SUBDEV_ENUM_MBUS_CODE, &code) != 0)
      break;

    for (guint j = 0; j < MAX_ENTRIES; j++) {
      struct v4l2_subdev_frame_size_enum size = { .index = j,
        .pad = pad,
        .code = code.code,
        .which = V4L2_SUBDEV_FORMAT_ACTIVE };

      if (gst_cam_file_try (file, VIDIOC_SUBDEV_ENUM_FRAME_SIZE, &size) != 0)
        break;
      add_size (modes, &size);
    }
  }

  /* A driver that lists nothing still has the format that it is set to. */
  if (modes->len == before &&
      gst_cam_file_try (file, VIDIOC_SUBDEV_G_FMT, &current) == 0) {
    struct v4l2_subdev_frame_size_enum size = {
      .code = current.format.code,
      .min_width = current.format.width,
      .max_width = current.format.width,
      .min_height = current.format.height,
      .max_height = current.format.height,
    };

    add_size (modes, &size);
  }
}

guint
gst_cam_subdev_list_rates (
    GstCamFile *file, guint pad, const GstCamMode *mode, GArray *modes)
{
  guint before = modes->len;

  for (guint i = 0; i < MAX_ENTRIES; i++) {
    GstCamMode copy = *mode;
    struct v4l2_subdev_frame_interval_enum entry = {
      .index = i,
      .pad = pad,
      .code = mode->sensor_code,
      .width = mode->sensor_width ? mode->sensor_width : mode->width.max,
      .height = mode->sensor_height ? mode->sensor_height : mode->height.max,
      .which = V4L2_SUBDEV_FORMAT_ACTIVE,
    };

    if (gst_cam_file_try (file, VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL, &entry) != 0)
      break;
    copy.min_rate = copy.max_rate = gst_cam_rate_from_interval (
        entry.interval.numerator, entry.interval.denominator);
    if (copy.max_rate.n)
      g_array_append_val (modes, copy);
  }
  return modes->len - before;
}

gboolean
gst_cam_subdev_set_format (GstCamFile *file, guint pad,
    struct v4l2_mbus_framefmt *format, GError **error)
{
  struct v4l2_subdev_format request = {
    .which = V4L2_SUBDEV_FORMAT_ACTIVE,
    .pad = pad,
    .format = *format,
  };
  int code = gst_cam_file_try (file, VIDIOC_SUBDEV_S_FMT, &request);

  /* A part without settings passes on what it gets. */
  if (code == ENOTTY)
    return TRUE;
  if (!gst_cam_file_check (file, "VIDIOC_SUBDEV_S_FMT", code, error))
    return FALSE;

  GST_CAM_DEBUG (GRAPH, "%s pad %u: asked for 0x%04x %ux%u, got 0x%04x %ux%u",
      file->path, pad, format->code, format->width, format->height,
      request.format.code, request.format.width, request.format.height);
  *format = request.format;
  return TRUE;
}

guint64
gst_cam_subdev_get_view (GstCamFile *file, guint pad)
{
  struct v4l2_subdev_selection crop = {
    .which = V4L2_SUBDEV_FORMAT_ACTIVE,
    .pad = pad,
    .target = V4L2_SEL_TGT_CROP,
  };

  if (gst_cam_file_try (file, VIDIOC_SUBDEV_G_SELECTION, &crop) != 0)
    return 0;
  return (guint64) crop.r.width * crop.r.height;
}

static GstCamRate
exchange_rate (
    GstCamFile *file, unsigned long request, guint pad, GstCamRate rate)
{
  struct v4l2_subdev_frame_interval arg = {
    .pad = pad,
    .interval = { rate.d, rate.n },
  };

  if (gst_cam_file_try (file, request, &arg) != 0)
    return (GstCamRate){ 0, 1 };
  return gst_cam_rate_from_interval (
      arg.interval.numerator, arg.interval.denominator);
}

GstCamRate
gst_cam_subdev_get_rate (GstCamFile *file, guint pad)
{
  return exchange_rate (
      file, VIDIOC_SUBDEV_G_FRAME_INTERVAL, pad, (GstCamRate){ 0 });
}

GstCamRate
gst_cam_subdev_set_rate (GstCamFile *file, guint pad, GstCamRate rate)
{
  return exchange_rate (file, VIDIOC_SUBDEV_S_FRAME_INTERVAL, pad, rate);
}
