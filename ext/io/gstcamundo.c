/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamundo.h"

#include <linux/media.h>
#include <linux/v4l2-subdev.h>

#include "ext/io/gstcamlog.h"

/* A flip changes the format, that the blanking, and that the exposure's range.
 */
#define MAX_ROUNDS 4

/* As large and as aligned as the argument of any call that is kept. */
typedef union
{
  struct v4l2_format format;
  guint8 bytes[sizeof (struct v4l2_format)];
} Argument;

typedef struct
{
  /* Without @get the value is written unseen. */
  unsigned long get, set;
  Argument key, value;
} Setting;

void
gst_cam_undo_begin (GstCamFile *file)
{
  file->closing = gst_cam_undo_run;
  if (!file->undo)
    file->undo = g_array_new (FALSE, FALSE, sizeof (Setting));
}

static void
insert (GstCamFile *file, unsigned long get, unsigned long set, const void *key,
    gboolean first)
{
  Setting setting = { .get = get, .set = set, .key.bytes = { 0 } };

  g_return_if_fail (_IOC_SIZE (set) <= sizeof (Argument));
  if (!file->undo)
    return;

  memcpy (setting.key.bytes, key, _IOC_SIZE (set));
  for (guint i = 0; get && i < file->undo->len; i++) {
    const Setting *kept = &g_array_index (file->undo, Setting, i);

    if (kept->set == set && memcmp (kept->key.bytes, key, _IOC_SIZE (set)) == 0)
      return;
  }

  setting.value = setting.key;
  if (!get ||
      gst_cam_file_call (file, "a read to keep", get, &setting.value) == 0)
    g_array_insert_val (file->undo, first ? 0 : file->undo->len, setting);
}

void
gst_cam_undo_keep (
    GstCamFile *file, unsigned long get, unsigned long set, const void *key)
{
  insert (file, get, set, key, FALSE);
}

void
gst_cam_undo_push (GstCamFile *file, unsigned long set, const void *value)
{
  insert (file, 0, set, value, TRUE);
}

void
gst_cam_undo_keep_control (GstCamFile *file, guint32 id, gboolean first)
{
  insert (file, VIDIOC_G_CTRL, VIDIOC_S_CTRL,
      &(struct v4l2_control){ .id = id }, first);
}

void
gst_cam_undo_keep_node (GstCamFile *file, guint32 buffer_type)
{
  /* The type is the first member of a format, and of a rate too. */
  Argument zero = { .bytes = { 0 } }, typed = zero;

  typed.format.type = buffer_type;
  gst_cam_undo_begin (file);
  gst_cam_undo_keep (file, VIDIOC_G_INPUT, VIDIOC_S_INPUT, &zero);
  gst_cam_undo_keep (file, VIDIOC_G_STD, VIDIOC_S_STD, &zero);
  gst_cam_undo_keep (file, VIDIOC_G_FMT, VIDIOC_S_FMT, &typed);
  gst_cam_undo_keep (file, VIDIOC_G_PARM, VIDIOC_S_PARM, &typed);
}

void
gst_cam_undo_keep_pad (GstCamFile *file, guint pad)
{
  static const guint32 targets[] = { V4L2_SEL_TGT_CROP, V4L2_SEL_TGT_COMPOSE };

  gst_cam_undo_keep (file, VIDIOC_SUBDEV_G_FMT, VIDIOC_SUBDEV_S_FMT,
      &(struct v4l2_subdev_format){ V4L2_SUBDEV_FORMAT_ACTIVE, .pad = pad });
  for (guint i = 0; i < G_N_ELEMENTS (targets); i++)
    gst_cam_undo_keep (file, VIDIOC_SUBDEV_G_SELECTION,
        VIDIOC_SUBDEV_S_SELECTION,
        &(struct v4l2_subdev_selection){
            V4L2_SUBDEV_FORMAT_ACTIVE, pad, .target = targets[i] });
}

/* Whether something was written. */
static gboolean
put_back (GstCamFile *file, const Setting *setting)
{
  Argument now = setting->key;

  if (setting->get &&
      (gst_cam_file_call (file, "a read to compare", setting->get, &now) != 0 ||
          memcmp (now.bytes, setting->value.bytes, _IOC_SIZE (setting->set)) ==
              0))
    return FALSE;

  now = setting->value;
  return gst_cam_file_call (file, "a write to restore", setting->set, &now) ==
      0;
}

void
gst_cam_undo_run (GstCamFile *file)
{
  guint n_written = 0;

  for (guint round = 0; file->undo && round < MAX_ROUNDS; round++) {
    const guint before = n_written;

    for (guint i = 0; i < file->undo->len; i++) {
      const Setting *setting = &g_array_index (file->undo, Setting, i);

      if (setting->get || round == 0)
        n_written += put_back (file, setting);
    }
    if (n_written == before)
      break;
  }

  if (n_written)
    GST_CAM_DEBUG (
        GRAPH, "%s: put back as it was, with %u writes", file->path, n_written);
  gst_cam_undo_forget (file);
}

void
gst_cam_undo_forget (GstCamFile *file)
{
  g_clear_pointer (&file->undo, g_array_unref);
}
