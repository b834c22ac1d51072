/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/kernel/arm64/state.h"

#include <fcntl.h>
#include <glob.h>
#include <gst/check/check.h>
#include <linux/media.h>
#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "tests/support/files.h"

#define MAX_PADS 16
#define MAX_LINKS 64

static void
read_controls (GString *text, const gchar *name, int fd, StateParts parts)
{
  struct v4l2_query_ext_ctrl query = { .id = V4L2_CTRL_FLAG_NEXT_CTRL };

  for (; ioctl (fd, VIDIOC_QUERY_EXT_CTRL, &query) == 0;
       query.id |= V4L2_CTRL_FLAG_NEXT_CTRL) {
    struct v4l2_ext_control control = { .id = query.id };
    struct v4l2_ext_controls list = { .count = 1, .controls = &control };
    const StateParts part =
        query.flags & V4L2_CTRL_FLAG_READ_ONLY ? STATE_GRAPH : STATE_CONTROLS;

    /* This driver starts with values that are not its mode's, and that no
     * program can bring back. */
    if ((query.id == V4L2_CID_LINK_FREQ || query.id == V4L2_CID_PIXEL_RATE) &&
        g_str_has_prefix (name, "ov5640"))
      continue;
    /* A volatile value is the chip's own doing. */
    if (parts & part && !(query.flags & V4L2_CTRL_FLAG_VOLATILE) &&
        ioctl (fd, VIDIOC_G_EXT_CTRLS, &list) == 0)
      g_string_append_printf (text, "%s: %s = %lld\n", name, query.name,
          query.type == V4L2_CTRL_TYPE_INTEGER64 ? control.value64
                                                 : control.value);
  }
}

static void
read_pad (GString *text, const gchar *name, int fd, guint pad)
{
  static const guint32 targets[] = { V4L2_SEL_TGT_CROP, V4L2_SEL_TGT_COMPOSE };
  struct v4l2_subdev_format format = { .which = V4L2_SUBDEV_FORMAT_ACTIVE,
    .pad = pad };
  struct v4l2_subdev_frame_interval interval = { .pad = pad };

  /* sun6i-csi starts with no format, which cannot be set again. */
  if (ioctl (fd, VIDIOC_SUBDEV_G_FMT, &format) != 0 || !format.format.width)
    return;
  g_string_append_printf (text, "%s: pad %u = 0x%04x %ux%u field %u\n", name,
      pad, format.format.code, format.format.width, format.format.height,
      format.format.field);
  if (ioctl (fd, VIDIOC_SUBDEV_G_FRAME_INTERVAL, &interval) == 0)
    g_string_append_printf (text, "%s: interval %u = %u/%u\n", name, pad,
        interval.interval.numerator, interval.interval.denominator);
  for (guint i = 0; i < G_N_ELEMENTS (targets); i++) {
    struct v4l2_subdev_selection s = {
      .which = V4L2_SUBDEV_FORMAT_ACTIVE, .pad = pad, .target = targets[i]
    };

    if (ioctl (fd, VIDIOC_SUBDEV_G_SELECTION, &s) == 0)
      g_string_append_printf (text, "%s: %s %u = %d,%d %ux%u\n", name,
          i ? "compose" : "crop", pad, s.r.left, s.r.top, s.r.width,
          s.r.height);
  }
}

static void
read_node_format (GString *text, const gchar *name, int fd)
{
  static const guint32 types[] = { V4L2_BUF_TYPE_VIDEO_CAPTURE,
    V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE };
  struct v4l2_format meta = { .type = V4L2_BUF_TYPE_META_CAPTURE };

  for (guint i = 0; i < G_N_ELEMENTS (types); i++) {
    struct v4l2_format format = { .type = types[i] };

    /* Both kinds of format begin alike. */
    if (ioctl (fd, VIDIOC_G_FMT, &format) == 0)
      g_string_append_printf (text,
          "%s: format = %" GST_FOURCC_FORMAT " %ux%u\n", name,
          GST_FOURCC_ARGS (format.fmt.pix.pixelformat), format.fmt.pix.width,
          format.fmt.pix.height);
  }
  if (ioctl (fd, VIDIOC_G_FMT, &meta) == 0)
    g_string_append_printf (
        text, "%s: metadata = %u bytes\n", name, meta.fmt.meta.buffersize);
}

static void
read_links (GString *text, int fd)
{
  struct media_entity_desc entity = { .id = MEDIA_ENT_ID_FLAG_NEXT };

  for (; ioctl (fd, MEDIA_IOC_ENUM_ENTITIES, &entity) == 0;
       entity.id |= MEDIA_ENT_ID_FLAG_NEXT) {
    struct media_link_desc links[MAX_LINKS];
    struct media_links_enum list = { .entity = entity.id, .links = links };

    fail_unless (entity.links <= MAX_LINKS &&
        ioctl (fd, MEDIA_IOC_ENUM_LINKS, &list) == 0);
    for (guint i = 0; i < entity.links; i++)
      g_string_append_printf (text, "%s: link from %u to %u:%u = %u\n",
          entity.name, links[i].source.index, links[i].sink.entity,
          links[i].sink.index, links[i].flags);
  }
}

static void
read_device (GString *text, const gchar *path, StateParts parts)
{
  const int fd = open (path, O_RDWR | O_CLOEXEC);
  g_autofree gchar *label = g_strdup_printf (
      "/sys/class/video4linux/%s/name", path + strlen ("/dev/"));
  g_autofree gchar *name = NULL;

  fail_unless (fd >= 0, "cannot open %s", path);
  if (g_str_has_prefix (path, "/dev/media")) {
    if (parts & STATE_GRAPH)
      read_links (text, fd);
  } else {
    name = g_strchomp (test_read_file (label));
    read_controls (text, name, fd, parts);
    for (guint pad = 0; parts & STATE_GRAPH && pad < MAX_PADS; pad++)
      read_pad (text, name, fd, pad);
    if (parts & STATE_GRAPH)
      read_node_format (text, name, fd);
  }
  close (fd);
}

gchar *
state_read (StateParts parts)
{
  GString *text = g_string_new (NULL);
  glob_t found;

  fail_unless (
      glob ("/dev/{media,v4l-subdev,video}*", GLOB_BRACE, NULL, &found) == 0);
  for (gsize i = 0; i < found.gl_pathc; i++)
    read_device (text, found.gl_pathv[i], parts);
  globfree (&found);
  return g_string_free (text, FALSE);
}

static void
list_missing (
    GString *list, const gchar *label, const gchar *from, const gchar *in)
{
  g_auto (GStrv) lines = g_strsplit (from, "\n", -1);
  g_auto (GStrv) others = g_strsplit (in, "\n", -1);

  for (gchar **line = lines; *line; line++) {
    if (!g_strv_contains ((const gchar *const *) others, *line))
      g_string_append_printf (list, "\n  %s %s", label, *line);
  }
}

void
state_assert_same (const gchar *before, StateParts parts)
{
  g_autofree gchar *after = state_read (parts);
  g_autoptr (GString) changes = g_string_new (NULL);

  list_missing (changes, "was", before, after);
  list_missing (changes, "now", after, before);
  fail_unless (g_str_equal (before, after), "the state has changed:%.1500s",
      changes->str);
}

gboolean
state_has (const gchar *text)
{
  g_autofree gchar *state = state_read (STATE_ALL);

  return strstr (state, text) != NULL;
}
