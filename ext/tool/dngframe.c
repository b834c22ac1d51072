/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/dngframe.h"

#include "config.h"

#include "ext/io/gstcamfail.h"

#if HAVE_DNG
#include "ext/dng/gstcamdngread.h"
#endif

gboolean
tool_is_dng (const gchar *path)
{
  const gchar *suffix = strrchr (path, '.');

  return suffix && g_ascii_strcasecmp (suffix, ".dng") == 0;
}

#if HAVE_DNG
GstCamRawImage *
tool_load_dng (const gchar *path, GstCamRawLevels *levels, GError **error)
{
  g_auto (GstCamDng) dng = { 0 };
  g_autoptr (GBytes) pixels = NULL;
  GstCamDngLook look;

  gst_cam_dng_init (&dng);
  pixels = gst_cam_dng_load (&dng, path, error);
  if (!pixels)
    return NULL;
  if (!dng.layout.format->bayer_name || gst_cam_cfa_is_set (&dng.cfa)) {
    gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%s has no Bayer pattern, and cannot be calibrated.", path);
    return NULL;
  }

  look = gst_cam_dng_get_look (&dng);
  if (levels)
    *levels = (GstCamRawLevels){ .black = look.black, .white = look.white };
  return gst_cam_raw_image_new (&dng.layout, g_bytes_get_data (pixels, NULL),
      dng.layout.planes[0].stride);
}
#else
GstCamRawImage *
tool_load_dng (
    const gchar *path, G_GNUC_UNUSED GstCamRawLevels *levels, GError **error)
{
  gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
      "%s: this build reads no DNG files; they need -Ddng=enabled.", path);
  return NULL;
}
#endif
