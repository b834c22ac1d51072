/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A board file (ours, the RDK's or the K510's), then the file that it names: an
 * RDK MIPI file or a K510 ISP file. */

#include "ext/config/board/gstcamboardfile.h"
#include "ext/config/vendor/k510/gstcamk510payload.h"
#include "tests/fuzz/fuzz.h"

static gboolean
build_payloads (const GstCamK510BoardCamera *camera, GError **error)
{
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GstCamK510Settings) isp = gst_cam_k510_settings_load_isp (
      camera->video->sensors[camera->pipeline].isp_file, warnings, error);

  if (!isp ||
      !gst_cam_k510_video_check (camera->video, camera->pipeline, error))
    return FALSE;
  g_free (
      gst_cam_k510_video_check_rate (camera->video, isp, camera->pipeline, 25));
  for (guint abi = 0; abi <= GST_CAM_K510_ABI_1_7; abi++) {
    for (guint payload = 0; payload < GST_CAM_K510_PAYLOAD_ALL; payload++)
      g_byte_array_unref (gst_cam_k510_payload_build (
          payload, camera->video, isp, camera->pipeline, abi, 0x10000000));
  }
  return TRUE;
}

gboolean
fuzz_read (
    const FuzzPart *first, G_GNUC_UNUSED const FuzzPart *second, GError **error)
{
  GstCamJson *root = gst_cam_json_load (first->path, error);
  g_autoptr (GstCamBoard) board =
      root ? gst_cam_board_read (first->path, root, error) : NULL;

  for (guint i = 0; board && i < board->cameras->len; i++) {
    const GstCamBoardCamera *camera = board->cameras->pdata[i];

    if (g_strcmp0 (camera->platform, "k510") == 0 &&
        !build_payloads (camera->vendor, error))
      return FALSE;
  }
  return board != NULL;
}
