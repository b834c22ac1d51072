/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/k510/gstcamk510check.h"

#include "ext/config/vendor/k510/gstcamk510video.h"

gboolean
gst_cam_k510_check (const GstCamBoardCamera *camera,
    G_GNUC_UNUSED GstCamLinkStream *stream, GPtrArray *warnings, GError **error)
{
  const GstCamK510BoardCamera *k510 = camera->vendor;
  g_autoptr (GstCamK510Settings) isp = gst_cam_k510_settings_load_isp (
      k510->video->sensors[k510->pipeline].isp_file, warnings, error);

  return isp != NULL;
}
