/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/gstcamboardfile.h"

#include "ext/config/gstcamrdkfile.h"
#include "ext/config/k510/gstcamk510video.h"

static const struct
{
  /* NULL takes any file. */
  gboolean (*knows) (GstCamJson *root);
  void (*read) (GstCamBoard *board, GstCamJson *root);
} formats[] = {
  { gst_cam_rdk_file_knows, gst_cam_rdk_file_read },
  { gst_cam_k510_is_video_config, gst_cam_k510_read_board },
  { gst_cam_k510_is_isp_file, gst_cam_k510_refuse_as_board },
  { NULL, gst_cam_board_read_own },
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
