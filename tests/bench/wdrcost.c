/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What wide dynamic range costs the software ISP for each frame of the sensor,
 * against the same level without it. Fails if that is over the limit. */

#include <math.h>

#include "gst/isp/gstcamispcore.h"
#include "tests/bench/kernels/imx219.h"
#include "tests/bench/timing.h"

#define WIDTH 1920
#define HEIGHT 1080
#define STRIDE (WIDTH * 5 / 4)
/* A single one would stay in the cache. Whole brackets of either length. */
#define N_INPUTS 6
#define LENGTHS (1 + GST_CAM_ISP_MAX_SHORTER)
#define ROUNDS 25
#define LIMIT 1.3

static const gchar *const levels[] = { "high", "medium", "low" };

static guint8 raw[N_INPUTS][STRIDE * HEIGHT], out[WIDTH * HEIGHT * 3 / 2];
static guint8 kept[GST_CAM_ISP_MAX_SHORTER][STRIDE * HEIGHT];

/* The thread's CPU time for an input frame, in ms. Shorter exposures are copied
 * until the longest comes, as in the elements. */
static gdouble
time_case (GstCamIspCore *core, gint n_shorter, GstCamIspQuality quality)
{
  static GstCamStats stats;
  GstCamIspFrame frame = { .raw_stride = STRIDE,
    .targets = { { { out, out + WIDTH * HEIGHT }, { WIDTH, WIDTH } } } };
  const gdouble start = now_us (CLOCK_THREAD_CPUTIME_ID);
  GstCamIspParams params;

  imx219_tune (&params);
  params.settings.quality = quality;
  params.n_shorter = n_shorter;
  for (gint i = 0; i < N_INPUTS;) {
    for (gint e = 0; e < n_shorter; e++) {
      memcpy (kept[e], raw[i++], sizeof kept[e]);
      params.shorter[e] =
          (GstCamIspExposure){ kept[e], STRIDE, pow (16, e + 1) };
    }
    frame.raw = raw[i++];
    gst_cam_isp_core_process (core, &params, &frame, &stats);
  }
  return (now_us (CLOCK_THREAD_CPUTIME_ID) - start) / 1e3 / N_INPUTS;
}

static gboolean
report (GstCamIspCore *const *cores, GstCamIspQuality quality)
{
  gdouble least[LENGTHS] = { INFINITY, INFINITY, INFINITY };

  /* In turns, so that a change in the machine's load hits all alike. */
  for (guint round = 0; round < ROUNDS; round++) {
    for (gint n = 0; n < LENGTHS; n++)
      least[n] = fmin (least[n], time_case (cores[n], n, quality));
  }
  g_print ("  %-7s %5.2f ms; two-frame %.2f, three-frame %.2f (limit %.1f)\n",
      levels[quality], least[0], least[1] / least[0], least[2] / least[0],
      LIMIT);
  return fmax (least[1], least[2]) <= LIMIT * least[0];
}

int
main (void)
{
  const GstCamIspFormat format = { .width = WIDTH,
    .height = HEIGHT,
    .bits = 10,
    .packed = true,
    .n_pictures = 1,
    .pictures = {
        { WIDTH, HEIGHT, GST_CAM_ISP_NV12, 0.2126, 0.0722, false } } };
  GstCamIspCore *cores[LENGTHS];
  gboolean good = TRUE;

  for (guint i = 0; i < N_INPUTS; i++)
    imx219_draw (raw[i], STRIDE, HEIGHT);
  for (guint n = 0; n < LENGTHS; n++)
    cores[n] = gst_cam_isp_core_new (&format);
  for (guint quality = 0; quality < G_N_ELEMENTS (levels); quality++)
    good &= report (cores, quality);
  for (guint n = 0; n < LENGTHS; n++)
    gst_cam_isp_core_free (cores[n]);
  return good ? 0 : 1;
}
