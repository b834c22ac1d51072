/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What smaller pictures, a second one, zoom and 4x4 patterns cost the software
 * ISP, against the full size at the same level. Fails if one is over its limit.
 */

#include <math.h>

#include "gst/isp/gstcamispcore.h"
#include "tests/bench/kernels/imx219.h"
#include "tests/bench/timing.h"

#define WIDTH 1920
#define HEIGHT 1080
#define STRIDE (WIDTH * 5 / 4)
/* As many as a camera has; a single one would stay in the cache. */
#define N_INPUTS 4
#define ROUNDS 25

#define HD(width, height) \
  { \
    width, height, GST_CAM_ISP_NV12, 0.2126, 0.0722, false \
  }

static const struct
{
  const gchar *name;
  gdouble limit;
  gdouble zoom;
  GstCamIspPicture pictures[2];
  GstCamCfa cfa;
} cases[] = {
  { "1920x1080", 1, 1, { HD (WIDTH, HEIGHT) }, { "" } },
  { "1280x720", 1, 1, { HD (1280, 720) }, { "" } },
  { "640x360", 0.35, 1, { HD (640, 360) }, { "" } },
  { "1920x1080 and 640x640 RGB", 1.25, 1,
      { HD (WIDTH, HEIGHT),
          { 640, 640, GST_CAM_ISP_RGB, 0.2126, 0.0722, true } },
      { "" } },
  { "960x540 with zoom=2", 0.35, 2, { HD (960, 540) }, { "" } },
  { "quad Bayer", INFINITY, 1, { HD (WIDTH, HEIGHT) }, { "RRGGRRGGGGBBGGBB" } },
  { "RGB-IR", INFINITY, 1, { HD (WIDTH, HEIGHT) }, { "RGBGGIGIBGRGGIGI" } },
};

static const gchar *const levels[] = { "high", "medium", "low" };

static guint8 raw[N_INPUTS][STRIDE * HEIGHT], out[2][WIDTH * HEIGHT * 3 / 2];

static GstCamIspCore *
new_core (guint c)
{
  GstCamIspFormat format = { WIDTH, HEIGHT, GST_CAM_BAYER_RGGB, 10, true,
    cases[c].pictures[1].width ? 2 : 1,
    { cases[c].pictures[0], cases[c].pictures[1] }, cases[c].cfa };

  return gst_cam_isp_core_new (&format);
}

/* The thread's CPU time for a frame, in ms. */
static gdouble
time_case (GstCamIspCore *core, guint c, GstCamIspQuality quality)
{
  static GstCamStats stats;
  const GstCamIspPicture *p = cases[c].pictures;
  GstCamIspFrame frame = { .raw_stride = STRIDE,
    .targets = {
        { { out[0], out[0] + p->width * p->height }, { p->width, p->width } },
        { { out[1] }, { 3 * p[1].width } } } };
  const gdouble start = now_us (CLOCK_THREAD_CPUTIME_ID);
  GstCamIspParams params;

  imx219_tune (&params);
  params.settings.quality = quality;
  params.settings.aim.zoom = cases[c].zoom;
  for (guint i = 0; i < N_INPUTS; i++) {
    frame.raw = raw[i];
    gst_cam_isp_core_process (core, &params, &frame, &stats);
  }
  return (now_us (CLOCK_THREAD_CPUTIME_ID) - start) / 1e3 / N_INPUTS;
}

static gboolean
report (GstCamIspQuality quality)
{
  GstCamIspCore *cores[G_N_ELEMENTS (cases)];
  gdouble least[G_N_ELEMENTS (cases)];
  gboolean good = TRUE;

  for (guint c = 0; c < G_N_ELEMENTS (cases); c++) {
    cores[c] = new_core (c);
    least[c] = INFINITY;
  }
  /* In turns, so that a change in the machine's load hits all alike. */
  for (guint round = 0; round < ROUNDS; round++) {
    for (guint c = 0; c < G_N_ELEMENTS (cases); c++)
      least[c] = fmin (least[c], time_case (cores[c], c, quality));
  }
  for (guint c = 0; c < G_N_ELEMENTS (cases); c++) {
    g_print ("  %-7s %-26s %5.2f ms %5.2f (limit %.2f)\n", levels[quality],
        cases[c].name, least[c], least[c] / least[0], cases[c].limit);
    good &= least[c] <= cases[c].limit * least[0];
    gst_cam_isp_core_free (cores[c]);
  }
  return good;
}

int
main (void)
{
  gboolean good = TRUE;

  for (guint i = 0; i < N_INPUTS; i++)
    imx219_draw (raw[i], STRIDE, HEIGHT);
  for (guint quality = 0; quality < G_N_ELEMENTS (levels); quality++)
    good &= report (quality);
  return good ? 0 : 1;
}
