/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/board/gstcamboardfile.h"

#include "ext/config/board/gstcamboardkeys.h"
#include "ext/config/board/gstcamgmsl.h"
#include "ext/config/sensor/gstcamsequence.h"
#include "ext/config/vendor/k510/gstcamk510board.h"
#include "ext/config/vendor/rdk/gstcamrdkfile.h"

#define VERSION 1
#define MAX_CAMERAS 64

/* Behind a link, the bus is the deserializer's. */
static void
read_i2c (GstCamBoardCamera *camera, GstCamJson *i2c)
{
  if (!camera->link) {
    gst_cam_json_require (i2c, "bus");
    camera->i2c_bus = (gint) gst_cam_json_int (i2c, "bus", 0, G_MAXUINT16, -1);
  }
  camera->i2c_address = gst_cam_board_read_address (i2c, "address", 0);
}

static GArray *
read_sequence (GstCamBoardCamera *camera, GstCamJson *object, const gchar *key)
{
  GArray *steps = gst_cam_sequence_read (object, key);

  for (guint i = 0; steps && i < steps->len; i++) {
    const gchar *pin = g_array_index (steps, GstCamPowerStep, i).pin;

    if (pin && !gst_cam_board_camera_find_pin (camera, pin))
      gst_cam_json_fail (object, key, "\"%s\" is not among the \"pins\"", pin);
  }
  return steps;
}

static void
read_camera (GstCamBoard *board, GstCamJson *object)
{
  GstCamBoardCamera *camera = gst_cam_board_add_camera (board);
  GstCamJson *gmsl = gst_cam_json_object (object, "gmsl");

  if (gmsl) {
    gst_cam_gmsl_read_link (board, camera, gmsl);
    gst_cam_gmsl_check_last (board, gmsl);
  }
  camera->sensor = g_strdup (gst_cam_json_string (object, "sensor", NULL));
  camera->device = g_strdup (gst_cam_json_string (object, "device", NULL));
  read_i2c (camera, gst_cam_json_object (object, "i2c"));
  camera->clock_hz =
      gst_cam_json_uint (object, "clock-hz", 1000000, 200000000, 0);
  camera->lanes = gst_cam_json_uint (object, "lanes", 1, 8, 0);
  gst_cam_board_read_pins (camera->pins, gst_cam_json_object (object, "pins"));
  camera->power_on = read_sequence (camera, object, "power-on");
  camera->power_off = read_sequence (camera, object, "power-off");

  if (camera->i2c_bus >= 0 || camera->link)
    gst_cam_json_require (object, "sensor");
  if (camera->power_on || camera->power_off) {
    gst_cam_json_require (object, "power-on");
    gst_cam_json_require (object, "power-off");
  }
}

static void
read_own (GstCamBoard *self, GstCamJson *root)
{
  GstCamJson *cameras;

  gst_cam_json_version (root, VERSION);
  gst_cam_gmsl_read_deserializers (self, root);
  gst_cam_json_require (root, "cameras");
  cameras = gst_cam_json_array (root, "cameras", 1, MAX_CAMERAS);
  for (guint i = 0; i < gst_cam_json_length (cameras); i++)
    read_camera (
        self, gst_cam_json_object (gst_cam_json_at (cameras, i), NULL));
}

static const struct
{
  /* NULL takes any file. */
  gboolean (*knows) (GstCamJson *root);
  void (*read) (GstCamBoard *board, GstCamJson *root);
} formats[] = {
  { gst_cam_rdk_file_knows, gst_cam_rdk_file_read },
  { gst_cam_k510_is_video_config, gst_cam_k510_read_board },
  { gst_cam_k510_is_isp_file, gst_cam_k510_refuse_as_board },
  { NULL, read_own },
};

GstCamBoard *
gst_cam_board_read (const gchar *path, GstCamJson *root, GError **error)
{
  g_autoptr (GstCamJson) json = root;
  g_autoptr (GstCamBoard) board = gst_cam_board_new (path);
  guint format = 0;

  while (formats[format].knows && !formats[format].knows (json))
    format++;
  formats[format].read (board, json);
  if (board->cameras->len == 0)
    gst_cam_json_fail (json, NULL, "the file describes no camera");

  if (!gst_cam_json_finish (json, board->warnings, error))
    return NULL;
  return g_steal_pointer (&board);
}

GstCamBoard *
gst_cam_board_load (const gchar *path, GError **error)
{
  GstCamJson *root = gst_cam_json_load (path, error);

  return root ? gst_cam_board_read (path, root, error) : NULL;
}
