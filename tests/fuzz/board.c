/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Board files: ours, the RDK's and the K510's. */

#include "ext/config/gstcamboardfile.h"
#include "tests/fuzz/fuzz.h"

gboolean
fuzz_read (const gchar *path, GError **error)
{
  GstCamJson *root = gst_cam_json_load (path, error);
  g_autoptr (GstCamBoard) board =
      root ? gst_cam_board_read (path, root, error) : NULL;

  return board != NULL;
}
