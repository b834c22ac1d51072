/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The texts with which a camera is found and opened, on a simulated board.
 *
 * The first part has one of them on each line, in the order of Line. The second
 * is what the kernel says in each file, entity name and card name that the line
 * LINE_VICTIM is a part of. */

#include <linux/media.h>
#include <string.h>

#include "ext/platforms/common/gstcamdecoder.h"
#include "ext/platforms/common/gstcamv4l2settings.h"
#include "ext/platforms/gstcamdiscover.h"
#include "ext/platforms/sunxi-vin/gstcamvinsysfs.h"
#include "tests/fuzz/fuzz.h"

typedef enum
{
  LINE_BOARD,
  LINE_VICTIM,
  LINE_DEVICE,
  /* Both vendor-params and extra-controls. */
  LINE_PARAMS,
  /* Both sensor-mode and layout. */
  LINE_SIZE,
  LINE_CHANNEL_MAP,
  N_LINES,
} Line;

static const gchar *const boards[] = { "generic", "vin", "k510", "rdk-x5",
  "rdk-s100", "rdk-s100,variant=no-scene", "tvd", "tvd,variant=b1",
  "tvd,variant=c1", NULL };

static struct
{
  GstCamSys honest;
  const gchar *victim;
  const FuzzPart *lie;
  /* The open file that lies, or -1, and how much of it has been read. */
  int fd;
  gsize offset;
} kernel;

static gboolean
is_victim (const gchar *name)
{
  return *kernel.victim && strstr (name, kernel.victim);
}

static int
lying_open (GstCamSys *sys, const char *path, int flags)
{
  const int fd = kernel.honest.open (sys, path, flags);

  kernel.fd = is_victim (path) ? fd : -1;
  kernel.offset = 0;
  return fd;
}

static gssize
lying_read (GstCamSys *sys, int fd, void *data, gsize size)
{
  if (fd != kernel.fd)
    return kernel.honest.read (sys, fd, data, size);
  size = MIN (size, kernel.lie->size - kernel.offset);
  memcpy (data, kernel.lie->text + kernel.offset, size);
  kernel.offset += size;
  return (gssize) size;
}

static void
replace_name (gpointer field, gsize size)
{
  if (is_victim (field))
    memcpy (field, kernel.lie->text, MIN (size, kernel.lie->size + 1));
}

static int
lying_ioctl (GstCamSys *sys, int fd, unsigned long request, void *arg)
{
  const int result = kernel.honest.ioctl (sys, fd, request, arg);
  struct media_entity_desc *entity = arg;
  struct v4l2_capability *node = arg;

  if (result == 0 && request == MEDIA_IOC_ENUM_ENTITIES)
    replace_name (entity->name, sizeof entity->name);
  else if (result == 0 && request == VIDIOC_QUERYCAP)
    replace_name (node->card, sizeof node->card);
  return result;
}

static GstCamSys *
open_board (const gchar *board, const gchar *victim, const FuzzPart *lie)
{
  g_autofree gchar *device = g_strdup_printf ("sim:%s,realtime=0", board);
  const gchar *name;
  GstCamSys *sys;

  g_setenv ("GST_CAM_MODULE_DIR", BUILD_DIR "/ext/sim", TRUE);
  sys = gst_cam_sys_for_device (device, &name, NULL);
  if (!sys)
    g_error ("cannot open %s", device);
  kernel.honest = *sys;
  kernel.victim = victim;
  kernel.lie = lie;
  sys->open = lying_open;
  sys->read = lying_read;
  sys->ioctl = lying_ioctl;
  return sys;
}

static void
read_vin_attributes (GstCamSys *sys)
{
  guint settle_time;

  gst_cam_vin_get_settle_time (sys, 0, &settle_time, NULL);
  g_free (gst_cam_vin_read_compatible (sys));
}

static void
apply_params (GstCamCamera *camera, const gchar *text)
{
  g_autoptr (GstStructure) params = fuzz_structure (text);

  if (params && camera->ops->set_vendor_params)
    camera->ops->set_vendor_params (camera, params, NULL);
  if (params && gst_structure_n_fields (params) > 0)
    gst_cam_settings_set_by_name (
        camera, gst_structure_nth_field_name (params, 0), 1, NULL);
}

gboolean
fuzz_read (const FuzzPart *first, const FuzzPart *second, GError **error)
{
  g_auto (GStrv) lines = g_strsplit (first->text, "\n", N_LINES);
  g_autoptr (GstCamSys) sys = NULL;
  GstCamOptions options = { 0 };
  GstCamTvLayout layout;
  GstCamCamera *camera;
  guint width, height;

  if (g_strv_length (lines) < N_LINES)
    return TRUE;
  gst_cam_parse_size (lines[LINE_SIZE], GST_CAM_MAX_SIZE, &width, &height);
  if (!gst_cam_tv_layout_parse (&layout, GST_CAM_TV_COMPOSITE, lines[LINE_SIZE],
          lines[LINE_CHANNEL_MAP], error))
    return FALSE;
  if (!g_strv_contains (boards, lines[LINE_BOARD]))
    return TRUE;

  sys = open_board (lines[LINE_BOARD], lines[LINE_VICTIM], second);
  if (g_str_equal (lines[LINE_BOARD], "vin"))
    read_vin_attributes (sys);
  if (g_str_has_prefix (lines[LINE_BOARD], "tvd"))
    options.tv = &layout;
  camera = gst_cam_discover_open (sys, lines[LINE_DEVICE], 0, &options, error);
  if (!camera)
    return FALSE;
  apply_params (camera, lines[LINE_PARAMS]);
  gst_cam_camera_close (camera);
  return TRUE;
}
