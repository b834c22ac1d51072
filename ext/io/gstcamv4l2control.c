/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamv4l2control.h"

#include <math.h>

#include "ext/io/gstcamlog.h"
#include "ext/io/gstcamundo.h"

/* Some drivers never end an enumeration. */
#define MAX_CONTROLS 1024
#define MAX_MENU_ITEMS 64

static gboolean
describe (const struct v4l2_queryctrl *query, GstCamV4l2Control *control)
{
  if ((query->flags & V4L2_CTRL_FLAG_DISABLED) ||
      query->type == V4L2_CTRL_TYPE_CTRL_CLASS ||
      query->minimum > query->maximum)
    return FALSE;

  if (control) {
    *control = (GstCamV4l2Control){
      .id = query->id,
      .min = query->minimum,
      .max = query->maximum,
      .step = MAX (query->step, 1),
      .initial = query->default_value,
      .writable = !(query->flags & V4L2_CTRL_FLAG_READ_ONLY),
      .inactive = (query->flags & V4L2_CTRL_FLAG_INACTIVE) != 0,
    };
  }
  return TRUE;
}

gboolean
gst_cam_v4l2_control_query (
    GstCamFile *file, guint32 id, GstCamV4l2Control *control)
{
  struct v4l2_queryctrl query = { .id = id };

  return gst_cam_file_try (file, VIDIOC_QUERYCTRL, &query) == 0 &&
      describe (&query, control);
}

/* "White Balance, Auto" and "white_balance_auto" both become the same. */
static gchar *
fold_name (const gchar *name)
{
  GString *folded = g_string_new (NULL);

  for (; *name; name++) {
    if (g_ascii_isalnum (*name))
      g_string_append_c (folded, g_ascii_tolower (*name));
  }
  return g_string_free (folded, FALSE);
}

gchar *
gst_cam_v4l2_control_next (
    GstCamV4l2ControlWalk *walk, GstCamV4l2Control *control)
{
  while (walk->count++ < MAX_CONTROLS) {
    struct v4l2_queryctrl query = { .id = walk->id | V4L2_CTRL_FLAG_NEXT_CTRL };

    if (gst_cam_file_try (walk->file, VIDIOC_QUERYCTRL, &query) != 0)
      break;
    walk->id = query.id;
    if (describe (&query, control))
      return gst_cam_dup_name (query.name);
  }
  return NULL;
}

gboolean
gst_cam_v4l2_control_find (
    GstCamFile *file, const gchar *name, GstCamV4l2Control *control)
{
  g_autofree gchar *wanted = fold_name (name);
  GstCamV4l2ControlWalk walk = { .file = file };

  while (TRUE) {
    g_autofree gchar *reported = gst_cam_v4l2_control_next (&walk, control);
    g_autofree gchar *folded = reported ? fold_name (reported) : NULL;

    if (!folded || g_str_equal (folded, wanted))
      return folded != NULL;
  }
}

gint32
gst_cam_v4l2_control_find_item (
    GstCamFile *file, const GstCamV4l2Control *control, const gchar *word)
{
  for (gint32 i = MAX (control->min, 0);
       i <= MIN (control->max, MAX_MENU_ITEMS); i++) {
    struct v4l2_querymenu item = { .id = control->id, .index = i };
    g_autofree gchar *reported = NULL;
    g_autofree gchar *folded = NULL;

    if (gst_cam_file_try (file, VIDIOC_QUERYMENU, &item) != 0)
      continue;
    reported = gst_cam_dup_name (item.name);
    folded = fold_name (reported);
    if (strstr (folded, word))
      return i;
  }
  return -1;
}

gint32
gst_cam_v4l2_control_fit (const GstCamV4l2Control *control, gdouble value)
{
  gdouble most =
      floor (((gdouble) control->max - control->min) / control->step);
  gdouble steps = round ((value - control->min) / control->step);

  return (gint32) (control->min + CLAMP (steps, 0, most) * control->step);
}

int
gst_cam_v4l2_control_get (GstCamFile *file, guint32 id, gint32 *value)
{
  struct v4l2_control control = { .id = id };
  int code = gst_cam_file_try (file, VIDIOC_G_CTRL, &control);

  if (code == 0)
    *value = control.value;
  return code;
}

int
gst_cam_v4l2_control_get64 (GstCamFile *file, guint32 id, gint64 *value)
{
  struct v4l2_ext_control control = { .id = id };
  struct v4l2_ext_controls list = { .count = 1, .controls = &control };
  int code = gst_cam_file_try (file, VIDIOC_G_EXT_CTRLS, &list);

  if (code == 0)
    *value = control.value64;
  return code;
}

int
gst_cam_v4l2_control_set (GstCamFile *file, guint32 id, gint32 value)
{
  struct v4l2_control control = { .id = id, .value = value };
  int code;

  gst_cam_undo_keep_control (file, id, TRUE);
  code = gst_cam_file_try (file, VIDIOC_S_CTRL, &control);
  GST_CAM_DEBUG (CONTROL, "%s: control 0x%08x = %d: %s", file->path, id, value,
      code ? g_strerror (code) : "ok");
  return code;
}
