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

static void
add_format (GArray *modes, const struct v4l2_mbus_framefmt *format)
{
  for (guint i = 0; i < modes->len; i++) {
    const GstCamMode *mode = &g_array_index (modes, GstCamMode, i);

    if (mode->sensor_code == format->code && mode->width.max == format->width &&
        mode->height.max == format->height)
      return;
  }
  add_size (modes,
      &(struct v4l2_subdev_frame_size_enum){ .code = format->code,
          .min_width = format->width,
          .max_width = format->width,
          .min_height = format->height,
          .max_height = format->height });
}

static gboolean
try_format (GstCamFile *file, guint pad, struct v4l2_mbus_framefmt *format)
{
  struct v4l2_subdev_format request = { V4L2_SUBDEV_FORMAT_TRY, pad,
    .format = *format };

  request.format.field = V4L2_FIELD_NONE;
  if (gst_cam_file_try (file, VIDIOC_SUBDEV_S_FMT, &request) != 0)
    return FALSE;
  *format = request.format;
  return TRUE;
}

static void
try_usual_sizes (GstCamFile *file, guint pad, guint32 code, GArray *modes)
{
  static const guint32 sizes[][2] = { { GST_CAM_MAX_SIZE, GST_CAM_MAX_SIZE },
    { 1920, 1080 }, { 1600, 1200 }, { 1280, 1024 }, { 1280, 720 },
    { 1024, 768 }, { 800, 600 }, { 640, 480 }, { 352, 288 }, { 320, 240 },
    { 176, 144 } };

  for (guint i = 0; i < G_N_ELEMENTS (sizes); i++) {
    struct v4l2_mbus_framefmt format = { sizes[i][0], sizes[i][1],
      .code = code };

    /* A driver that takes any size at all has not looked at it. */
    if (!try_format (file, pad, &format) || format.width >= GST_CAM_MAX_SIZE)
      return;
    add_format (modes, &format);
  }
}

static void
find_sizes (GstCamFile *file, guint pad, gboolean may_try, GArray *modes)
{
  struct v4l2_subdev_format current = { V4L2_SUBDEV_FORMAT_ACTIVE, .pad = pad };
  guint before = modes->len;

  for (guint i = 0; i < MAX_ENTRIES; i++) {
    struct v4l2_subdev_mbus_code_enum code = {
      .pad = pad, .index = i, .which = V4L2_SUBDEV_FORMAT_ACTIVE
    };
    guint n_listed = 0;

    if (gst_cam_file_try (file, VIDIOC_SUBDEV_ENUM_MBUS_CODE, &code) != 0)
      break;

    for (; n_listed < MAX_ENTRIES; n_listed++) {
      struct v4l2_subdev_frame_size_enum size = { .index = n_listed,
        .pad = pad,
        .code = code.code,
        .which = V4L2_SUBDEV_FORMAT_ACTIVE };

      if (gst_cam_file_try (file, VIDIOC_SUBDEV_ENUM_FRAME_SIZE, &size) != 0)
        break;
      add_size (modes, &size);
    }
    if (n_listed == 0 && may_try)
      try_usual_sizes (file, pad, code.code, modes);
  }

  if (modes->len == before &&
      gst_cam_file_try (file, VIDIOC_SUBDEV_G_FMT, &current) == 0)
    add_format (modes, &current.format);
}

void
gst_cam_subdev_list_sizes (GstCamFile *file, guint pad, GArray *modes)
{
  find_sizes (file, pad, FALSE, modes);
}

void
gst_cam_subdev_probe_sizes (GstCamFile *file, guint pad, GArray *modes)
{
  find_sizes (file, pad, TRUE, modes);
}

gboolean
gst_cam_subdev_takes (
    GstCamFile *file, guint pad, guint32 code, guint width, guint height)
{
  struct v4l2_mbus_framefmt format = { width, height, .code = code };

  try_format (file, pad, &format);
  return format.width == width && format.height == height;
}

gboolean
gst_cam_subdev_is_read_only (GstCamFile *file)
{
  struct v4l2_subdev_capability cap = { 0 };

  return gst_cam_file_try (file, VIDIOC_SUBDEV_QUERYCAP, &cap) == 0 &&
      (cap.capabilities & V4L2_SUBDEV_CAP_RO_SUBDEV);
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

void
gst_cam_subdev_select_all (
    GstCamFile *file, guint pad, const struct v4l2_mbus_framefmt *frame)
{
  static const guint32 targets[] = { V4L2_SEL_TGT_CROP, V4L2_SEL_TGT_COMPOSE };
  const struct v4l2_rect whole = { 0, 0, frame->width, frame->height };

  for (guint i = 0; i < G_N_ELEMENTS (targets); i++) {
    struct v4l2_subdev_selection selection = { V4L2_SUBDEV_FORMAT_ACTIVE, pad,
      .target = targets[i] };

    if (gst_cam_file_try (file, VIDIOC_SUBDEV_G_SELECTION, &selection) != 0 ||
        memcmp (&selection.r, &whole, sizeof (whole)) == 0)
      continue;
    selection.r = whole;
    if (gst_cam_file_try (file, VIDIOC_SUBDEV_S_SELECTION, &selection) == 0)
      GST_CAM_DEBUG (GRAPH, "%s pad %u: the %s is now %ux%u", file->path, pad,
          i ? "compose" : "crop", selection.r.width, selection.r.height);
  }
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
