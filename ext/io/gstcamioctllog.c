/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamioctllog.h"

#include <linux/media.h>
#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>
#include <string.h>

#include "ext/io/gstcamlog.h"

#define MAX_FIELDS 5

typedef enum
{
  AS_NUMBER,
  AS_HEX,
  AS_FOURCC,
} Style;

/* A member of 32 bits. */
typedef struct
{
  const gchar *name;
  guint16 offset;
  Style style;
} Field;

/* clang-format off */
#define CALL(request) { request, #request }
#define FIELD(name, type, member, STYLE) \
  { name, G_STRUCT_OFFSET (struct type, member), AS_##STYLE }
#define NUMBER(type, member) FIELD (#member, type, member, NUMBER)
#define HEX(type, member) FIELD (#member, type, member, HEX)

static const struct
{
  struct { unsigned long number; const gchar *name; } requests[3];
  Field fields[MAX_FIELDS];
} calls[] = {
  { { CALL (VIDIOC_QUERYCAP) },
    { HEX (v4l2_capability, capabilities), HEX (v4l2_capability, version) } },
  { { CALL (VIDIOC_ENUM_FMT) },
    { NUMBER (v4l2_fmtdesc, index),
      FIELD ("format", v4l2_fmtdesc, pixelformat, FOURCC) } },
  { { CALL (VIDIOC_ENUM_FRAMESIZES) },
    { NUMBER (v4l2_frmsizeenum, index),
      FIELD ("format", v4l2_frmsizeenum, pixel_format, FOURCC),
      NUMBER (v4l2_frmsizeenum, type) } },
  { { CALL (VIDIOC_ENUM_FRAMEINTERVALS) },
    { NUMBER (v4l2_frmivalenum, index), NUMBER (v4l2_frmivalenum, width),
      NUMBER (v4l2_frmivalenum, height),
      FIELD ("numerator", v4l2_frmivalenum, discrete.numerator, NUMBER),
      FIELD ("denominator", v4l2_frmivalenum, discrete.denominator, NUMBER) } },
  /* These are at the same place in the multi-planar API. */
  { { CALL (VIDIOC_G_FMT), CALL (VIDIOC_S_FMT), CALL (VIDIOC_TRY_FMT) },
    { NUMBER (v4l2_format, type),
      FIELD ("format", v4l2_format, fmt.pix.pixelformat, FOURCC),
      FIELD ("width", v4l2_format, fmt.pix.width, NUMBER),
      FIELD ("height", v4l2_format, fmt.pix.height, NUMBER) } },
  { { CALL (VIDIOC_G_PARM), CALL (VIDIOC_S_PARM) },
    { FIELD ("numerator", v4l2_streamparm,
          parm.capture.timeperframe.numerator, NUMBER),
      FIELD ("denominator", v4l2_streamparm,
          parm.capture.timeperframe.denominator, NUMBER) } },
  { { CALL (VIDIOC_G_INPUT), CALL (VIDIOC_S_INPUT) }, { { .name = "input" } } },
  { { CALL (VIDIOC_STREAMON), CALL (VIDIOC_STREAMOFF) },
    { { .name = "type" } } },
  { { CALL (VIDIOC_REQBUFS) },
    { NUMBER (v4l2_requestbuffers, count),
      NUMBER (v4l2_requestbuffers, memory) } },
  { { CALL (VIDIOC_QUERYBUF), CALL (VIDIOC_QBUF), CALL (VIDIOC_DQBUF) },
    { NUMBER (v4l2_buffer, index), NUMBER (v4l2_buffer, sequence),
      HEX (v4l2_buffer, flags) } },
  { { CALL (VIDIOC_EXPBUF) },
    { NUMBER (v4l2_exportbuffer, index), NUMBER (v4l2_exportbuffer, plane) } },
  { { CALL (VIDIOC_QUERYCTRL) },
    { HEX (v4l2_queryctrl, id), NUMBER (v4l2_queryctrl, minimum),
      NUMBER (v4l2_queryctrl, maximum), HEX (v4l2_queryctrl, flags) } },
  { { CALL (VIDIOC_G_CTRL), CALL (VIDIOC_S_CTRL) },
    { HEX (v4l2_control, id), NUMBER (v4l2_control, value) } },
  { { CALL (VIDIOC_SUBDEV_ENUM_MBUS_CODE) },
    { NUMBER (v4l2_subdev_mbus_code_enum, index),
      HEX (v4l2_subdev_mbus_code_enum, code) } },
  { { CALL (VIDIOC_SUBDEV_ENUM_FRAME_SIZE) },
    { NUMBER (v4l2_subdev_frame_size_enum, index),
      HEX (v4l2_subdev_frame_size_enum, code),
      NUMBER (v4l2_subdev_frame_size_enum, max_width),
      NUMBER (v4l2_subdev_frame_size_enum, max_height) } },
  { { CALL (VIDIOC_SUBDEV_G_FMT), CALL (VIDIOC_SUBDEV_S_FMT) },
    { NUMBER (v4l2_subdev_format, pad),
      FIELD ("code", v4l2_subdev_format, format.code, HEX),
      FIELD ("width", v4l2_subdev_format, format.width, NUMBER),
      FIELD ("height", v4l2_subdev_format, format.height, NUMBER) } },
  { { CALL (VIDIOC_SUBDEV_G_SELECTION), CALL (VIDIOC_SUBDEV_S_SELECTION) },
    { NUMBER (v4l2_subdev_selection, pad),
      NUMBER (v4l2_subdev_selection, target),
      FIELD ("width", v4l2_subdev_selection, r.width, NUMBER),
      FIELD ("height", v4l2_subdev_selection, r.height, NUMBER) } },
  { { CALL (VIDIOC_SUBDEV_G_FRAME_INTERVAL),
      CALL (VIDIOC_SUBDEV_S_FRAME_INTERVAL) },
    { NUMBER (v4l2_subdev_frame_interval, interval.numerator),
      NUMBER (v4l2_subdev_frame_interval, interval.denominator) } },
  { { CALL (MEDIA_IOC_ENUM_ENTITIES) },
    { NUMBER (media_entity_desc, id), HEX (media_entity_desc, type) } },
  { { CALL (MEDIA_IOC_ENUM_LINKS) }, { NUMBER (media_links_enum, entity) } },
  { { CALL (MEDIA_IOC_SETUP_LINK) },
    { NUMBER (media_link_desc, source.entity),
      NUMBER (media_link_desc, sink.entity), HEX (media_link_desc, flags) } },
};
/* clang-format on */

/* Also sets @name if the table has @request. */
static const Field *
find_fields (unsigned long request, const gchar **name)
{
  for (guint i = 0; request && i < G_N_ELEMENTS (calls); i++) {
    for (guint j = 0; j < G_N_ELEMENTS (calls[i].requests); j++) {
      if (calls[i].requests[j].number == request) {
        *name = calls[i].requests[j].name;
        return calls[i].fields;
      }
    }
  }
  return NULL;
}

static void
append_field (GString *text, const Field *field, const guint8 *arg)
{
  guint32 value;

  memcpy (&value, arg + field->offset, sizeof (value));
  g_string_append_printf (text, " %s=", field->name);
  if (field->style == AS_FOURCC)
    g_string_append_printf (
        text, "%" GST_FOURCC_FORMAT, GST_FOURCC_ARGS (value));
  else if (field->style == AS_HEX)
    g_string_append_printf (text, "0x%x", value);
  else
    g_string_append_printf (text, "%d", (gint32) value);
}

void
gst_cam_ioctl_log (const gchar *path, const gchar *name, unsigned long request,
    const void *arg, int code)
{
  g_autoptr (GString) text = NULL;
  const Field *fields;

  if (gst_debug_category_get_threshold (gst_cam_log_category (GST_CAM_LOG_IO)) <
      GST_LEVEL_LOG)
    return;

  text = g_string_new (NULL);
  fields = arg ? find_fields (request, &name) : NULL;
  g_string_printf (text, "%s: %s", path, name);
  for (guint i = 0; fields && i < MAX_FIELDS && fields[i].name; i++)
    append_field (text, &fields[i], arg);
  /* A vendor's name can stand for several numbers. */
  if (!fields)
    g_string_append_printf (text, " (0x%08lx)", request);
  g_string_append_printf (text, ": %s", code ? g_strerror (code) : "ok");
  GST_CAM_LOG (IO, "%s", text->str);
}
