/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A lens's calibration, which then straightens a small picture. The length of
 * the second part picks the zoom. */

#include "ext/config/lens/gstcamcalibration.h"
#include "gst/warp/gstcamwarpcore.h"
#include "tests/fuzz/fuzz.h"

#define WIDTH 64
#define HEIGHT 48

static void
straighten (const GstCamLensModel *lens, gdouble zoom)
{
  static const GstCamWarpPlaneFormat format = { 1,
    { { .grid = { .size = { WIDTH, HEIGHT }, .pitch = { 1, 1 } },
        .n_channels = 1 } } };
  static guint8 in[WIDTH * HEIGHT], out[WIDTH * HEIGHT];
  GstCamWarpCore *core = gst_cam_warp_core_new (&format, 1, 1);
  GstCamLensView view;

  gst_cam_lens_view_init (&view, lens, zoom);
  if (core && gst_cam_warp_core_set_view (core, &view))
    gst_cam_warp_core_process (
        core, &(GstCamWarpPlane){ in, out, WIDTH, WIDTH });
  gst_cam_warp_core_free (core);
}

gboolean
fuzz_read (const FuzzPart *first, const FuzzPart *second, GError **error)
{
  GstCamCalibration calibration;
  GstCamLensModel lens;

  if (!gst_cam_calibration_load (&calibration, first->path, error) ||
      !gst_cam_calibration_fit (
          &calibration, first->path, WIDTH, HEIGHT, 1, &lens, error))
    return FALSE;
  straighten (&lens, 0.1 * (gdouble) (1 + (9 + second->size) % 160));
  return TRUE;
}
