/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camisp's CPU time beside that of bayer2rgb ! videoconvert, its working
 * memory, and the frames that it allocates. Fails if one is over its limit. */

#include <gst/check/gstharness.h>
#include <malloc.h>
#include <stdlib.h>
#include <time.h>

#include "gst/isp/gstcamispcore.h"

#define WIDTH 1920
#define HEIGHT 1080
#define SIZE "width=1920,height=1080,framerate=30/1"
/* As many as a camera has; a single one would stay in the cache. */
#define N_INPUTS 4
#define ROUNDS 15
#define FRAMES_PER_ROUND 12

#define MAX_RATIO 0.45
#define MAX_MEMORY 2000000

#define CAMISP \
  "camisp n-threads=1 demosaic=fast black-level=64 red-gain=1.9 " \
  "blue-gain=1.6 color-matrix=\"<1.7,-0.5,-0.2,-0.3,1.6,-0.3,-0.1,-0.6,1.7>\""

typedef struct
{
  const gchar *name;
  const gchar *launch;
  const gchar *caps;
  gsize row_size;

  GstHarness *harness;
  GstBuffer *inputs[N_INPUTS];
  gdouble ms[ROUNDS];
  guint new_frames;
} Contender;

static gdouble
cpu_ms (void)
{
  struct timespec now;

  clock_gettime (CLOCK_PROCESS_CPUTIME_ID, &now);
  return (gdouble) now.tv_sec * 1e3 + (gdouble) now.tv_nsec / 1e6;
}

/* A ramp with noise. */
static GstBuffer *
make_input (gsize row_size, GRand *rand)
{
  guint8 *data = g_malloc (row_size * HEIGHT);

  for (gsize i = 0; i < row_size * HEIGHT; i++)
    data[i] =
        (guint8) (16 + i % row_size * 160 / row_size + g_rand_int (rand) % 32);
  return gst_buffer_new_wrapped (data, row_size * HEIGHT);
}

/* Returns the CPU time for one frame. */
static gdouble
run_round (Contender *c)
{
  const GQuark seen = g_quark_from_static_string ("seen");
  const gdouble start = cpu_ms ();

  for (guint i = 0; i < FRAMES_PER_ROUND; i++) {
    g_autoptr (GstBuffer) out = NULL;
    GstMiniObject *memory;

    if (gst_harness_push (c->harness,
            gst_buffer_ref (c->inputs[i % N_INPUTS])) != GST_FLOW_OK)
      g_error ("%s refused a frame", c->name);
    out = gst_harness_pull (c->harness);
    memory = GST_MINI_OBJECT (gst_buffer_peek_memory (out, 0));
    c->new_frames += !gst_mini_object_get_qdata (memory, seen);
    gst_mini_object_set_qdata (memory, seen, c, NULL);
  }
  return (cpu_ms () - start) / FRAMES_PER_ROUND;
}

static void
start (Contender *c)
{
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  c->harness = gst_harness_new_parse (c->launch);
  gst_harness_set_caps_str (
      c->harness, c->caps, "video/x-raw,format=NV12," SIZE);
  for (guint i = 0; i < N_INPUTS; i++)
    c->inputs[i] = make_input (c->row_size, rand);
  run_round (c);
  c->new_frames = 0;
}

static int
compare_doubles (const void *a, const void *b)
{
  const gdouble x = *(const gdouble *) a, y = *(const gdouble *) b;

  return (x > y) - (x < y);
}

/* Returns the median of the rounds. */
static gdouble
finish (Contender *c)
{
  gst_harness_teardown (c->harness);
  for (guint i = 0; i < N_INPUTS; i++)
    gst_buffer_unref (c->inputs[i]);
  qsort (c->ms, ROUNDS, sizeof c->ms[0], compare_doubles);
  return c->ms[ROUNDS / 2];
}

static gsize
heap_in_use (void)
{
  const struct mallinfo2 info = mallinfo2 ();

  return info.uordblks + info.hblkhd;
}

static gboolean
report_memory (int n_threads)
{
  const GstCamIspFormat format = { .width = WIDTH,
    .height = HEIGHT,
    .bits = 10,
    .packed = true,
    .output = GST_CAM_ISP_NV12,
    .kr = 0.2126,
    .kb = 0.0722 };
  g_autofree guint8 *raw = g_malloc0 (WIDTH * HEIGHT * 5 / 4);
  g_autofree guint8 *out = g_malloc (WIDTH * HEIGHT * 3 / 2);
  g_autofree GstCamStats *stats = g_new (GstCamStats, 1);
  const GstCamIspFrame frame = { raw, WIDTH * 5 / 4,
    { out, out + WIDTH * HEIGHT }, { WIDTH, WIDTH } };
  const gsize before = heap_in_use ();
  GstCamIspCore *core = gst_cam_isp_core_new (&format);
  GstCamIspParams params;
  gsize used;

  gst_cam_isp_params_init (&params, format.bits);
  params.n_threads = n_threads;
  gst_cam_isp_core_process (core, &params, &frame, stats);
  used = heap_in_use () - before;
  gst_cam_isp_core_free (core);

  g_print ("working memory, n-threads=%d: %" G_GSIZE_FORMAT " kB (limit %d)\n",
      n_threads, used / 1000, MAX_MEMORY / 1000);
  return used <= MAX_MEMORY;
}

int
main (int argc, char **argv)
{
  Contender all[] = {
    { .name = "bayer2rgb ! videoconvert",
        .launch = "bayer2rgb ! videoconvert n-threads=1",
        .caps = "video/x-bayer,format=bggr," SIZE,
        .row_size = WIDTH },
    { .name = "camisp",
        .launch = CAMISP,
        .caps = "video/x-bayer,format=bggr10p," SIZE,
        .row_size = WIDTH * 5 / 4 },
    { .name = "camisp gamma=2.2",
        .launch = CAMISP " gamma=2.2",
        .caps = "video/x-bayer,format=bggr10p," SIZE,
        .row_size = WIDTH * 5 / 4 },
  };
  gdouble ms[G_N_ELEMENTS (all)];
  gboolean good;

  gst_init (&argc, &argv);
  for (guint i = 0; i < G_N_ELEMENTS (all); i++)
    start (&all[i]);
  /* In turns, so that a change in the machine's load hits all alike. */
  for (guint round = 0; round < ROUNDS; round++) {
    for (guint i = 0; i < G_N_ELEMENTS (all); i++)
      all[i].ms[round] = run_round (&all[i]);
  }

  g_print ("1080p to NV12, one thread, CPU time per frame:\n");
  for (guint i = 0; i < G_N_ELEMENTS (all); i++) {
    ms[i] = finish (&all[i]);
    g_print ("  %-26s %6.2f ms  %.2f\n", all[i].name, ms[i], ms[i] / ms[0]);
  }
  g_print ("camisp's ratio: %.2f (limit %.2f)\n", ms[1] / ms[0], MAX_RATIO);
  g_print ("frames allocated in %d: %u (limit 0)\n", ROUNDS * FRAMES_PER_ROUND,
      all[1].new_frames);

  good = ms[1] / ms[0] <= MAX_RATIO && all[1].new_frames == 0;
  good &= report_memory (1);
  good &= report_memory (4);
  good &= report_memory (64);
  return good ? 0 : 1;
}
