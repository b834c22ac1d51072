/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A DNG file. What is made of it has to be written and read back. */

#include "ext/dng/gstcamdngread.h"
#include "ext/dng/gstcamdngwrite.h"
#include "tests/fuzz/fuzz.h"

gboolean
fuzz_read (
    const FuzzPart *first, G_GNUC_UNUSED const FuzzPart *second, GError **error)
{
  g_auto (GstCamDngCache) cache = { 0 };
  g_auto (GstCamDng) dng = { 0 }, back = { 0 };
  g_autoptr (GBytes) pixels = NULL, file = NULL, again = NULL;
  g_autoptr (GError) failure = NULL;
  guint64 extent;

  gst_cam_dng_init (&dng);
  gst_cam_dng_init (&back);
  pixels = gst_cam_dng_load (&dng, first->path, error);
  if (!pixels)
    return FALSE;

  file = gst_cam_dng_write (
      &dng, g_bytes_get_data (pixels, NULL), &cache, &failure);
  if (file)
    again = gst_cam_dng_read (&back, g_bytes_get_data (file, NULL),
        g_bytes_get_size (file), &cache, &extent, &failure);
  if (!again || !g_bytes_equal (pixels, again))
    g_error (
        "the frame does not read back: %s", failure ? failure->message : "");
  return TRUE;
}
