/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/gstcamcameraspec.h"

#include <errno.h>

#include "ext/config/board/gstcamboard.h"
#include "ext/config/board/gstcamboardfile.h"
#include "ext/io/gstcami2c.h"

/* Leaves @board at NULL if there is no file to read. */
static gboolean
load_board (
    GstCamSys *sys, const gchar *path, GstCamBoard **board, GError **error)
{
  GstCamJson *root;

  if (path) {
    root = gst_cam_json_load (path, error);
  } else {
    g_autoptr (GBytes) bytes =
        gst_cam_sys_read_bytes (sys, path = GST_CAM_DEFAULT_BOARD);

    if (!bytes)
      return errno == ENOENT ||
          gst_cam_fail (error, GST_CAM_ERROR_CONFIG, "Cannot read %s: %s.",
              path, g_strerror (errno));
    root = gst_cam_json_parse (
        path, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), error);
  }

  *board = root ? gst_cam_board_read (path, root, error) : NULL;
  return *board != NULL;
}

/* The board's camera number @index of those that @name, if any, stands for. */
static GstCamBoardCamera *
pick_camera (GstCamBoard *board, const gchar *name, guint index)
{
  guint skip = index;

  for (guint i = 0; board && i < board->cameras->len; i++) {
    GstCamBoardCamera *camera = board->cameras->pdata[i];

    if ((!name[0] || g_strcmp0 (camera->device, name) == 0 ||
            g_strcmp0 (camera->sensor, name) == 0) &&
        (skip-- == 0 || (index && camera->alias == index)))
      return camera;
  }
  return NULL;
}

static gint
find_slot (GstCamBoard *board, const GstCamBoardLink *link)
{
  guint place = 0;

  g_ptr_array_find (board->deserializers, link->deserializer, &place);
  return (gint) (place * GST_CAM_GMSL_CHANNELS + link->channel);
}

static gboolean
apply_options (
    GstCamBoardCamera *camera, const GstCamOptions *options, GError **error)
{
  if (options->sensor) {
    g_free (camera->sensor);
    camera->sensor = g_strdup (options->sensor);
  }
  if (options->has_i2c_bus && !camera->link)
    camera->i2c_bus = (gint) options->i2c_bus;
  if (options->i2c_address)
    camera->i2c_address = options->i2c_address;

  if (options->i2c_address > GST_CAM_I2C_MAX_ADDRESS)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "i2c-address=0x%02x has more than 7 bits; if it is a write address, "
        "use 0x%02x.",
        options->i2c_address, options->i2c_address >> 1);
  if (options->i2c_address && camera->i2c_bus < 0 && !camera->link)
    return gst_cam_fail (
        error, GST_CAM_ERROR_CONFIG, "i2c-address needs i2c-bus as well.");
  if (camera->i2c_bus >= 0 && !camera->sensor)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "i2c-bus needs the sensor's name as well, such as sensor=imx219.");
  return TRUE;
}

gboolean
gst_cam_camera_spec_init (GstCamCameraSpec *setup, GstCamSys *sys,
    const gchar *name, guint index, const GstCamOptions *options,
    GError **error)
{
  g_autoptr (GstCamBoard) board = NULL;
  GstCamBoardCamera *camera;

  if (!load_board (sys, options->config, &board, error))
    return FALSE;
  *setup = (GstCamCameraSpec){ .name = name, .index = index, .slot = -1 };

  camera = pick_camera (board, name, index);
  if (camera) {
    setup->name = camera->device ? camera->device : name[0] == '/' ? name : "";
    if (camera->device)
      setup->index = 0;
    /* A vendor's file names a socket that only its own platform knows. */
    if (camera->link && (!camera->device || camera->platform))
      setup->slot = find_slot (board, camera->link);
  } else if (options->config) {
    /* The user has moved the file's camera to another device. */
    camera = pick_camera (board, "", index);
    setup->index = 0;
    if (!camera)
      return gst_cam_fail (error, GST_CAM_ERROR_NOT_FOUND,
          "There is no camera=%u in %s: it has %u, counted from 0.", index,
          board->path, board->cameras->len);
  } else {
    g_clear_pointer (&board, gst_cam_board_free);
    board = gst_cam_board_new (NULL);
    camera = gst_cam_board_add_camera (board);
  }

  if (!apply_options (camera, options, error))
    return FALSE;
  board->chosen = setup->camera = camera;
  setup->board = g_steal_pointer (&board);
  return TRUE;
}
