/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camisp's time beside that of bayer2rgb ! videoconvert and of memcpy, its
 * working memory, and the frames that it allocates. Fails if one is over its
 * limit. With names as arguments, runs just those contenders, for profiling. */

#include <gst/check/gstharness.h>
#include <malloc.h>
#include <string.h>

#include "gst/isp/gstcamispcore.h"
#include "gst/isp/kernels/gstcamispcpu.h"
#include "tests/bench/timing.h"

#define WIDTH 1920
#define HEIGHT 1080
/* As many as a camera has; a single one would stay in the cache. */
#define N_INPUTS 4
#define ROUNDS 15
#define FRAMES_PER_ROUND 12

#define MAX_MEMORY 2000000
#define MIN_SPEED_UP 1.7
#define MAX_SIZE_EFFECT 0.2

#define CAMISP "camisp black-level=64 red-gain=1.9 blue-gain=1.6 "
#define MATRIX "color-matrix=\"<1.7,-0.5,-0.2,-0.3,1.6,-0.3,-0.1,-0.6,1.7>\" "
#define FAST CAMISP MATRIX "demosaic=fast "
#define GOOD \
  CAMISP MATRIX "demosaic=good isp-config=\"" TUNING "\" lens-shading=1 " \
                "defect-correction=1 denoise=1 sharpness=1 "
#define LEVEL(level) CAMISP "isp-config=\"" IMX219 "\" isp-quality=" level " "

typedef struct
{
  const gchar *name;
  /* Ends with the element that takes n-threads. NULL for memcpy. */
  const gchar *launch;
  /* The most CPU time, as a share of the peer's; 0 if there is no limit. */
  gdouble limit;
  gboolean two_threads;
  gboolean large;

  gsize pixels;
  GstHarness *harness;
  GstBuffer *inputs[N_INPUTS];
  guint8 *copy;
  /* Of every frame. */
  gdouble cpu_ms[ROUNDS * FRAMES_PER_ROUND];
  gdouble wall_ms[ROUNDS * FRAMES_PER_ROUND];
  guint new_frames;
  gchar *checksum;
} Contender;

enum
{
  PEER,
  COPY,
  /* Each is followed by its runs on two threads and on large frames. */
  FAST_SET,
  GOOD_SET = FAST_SET + 3,
};

static Contender all[] = {
  [PEER] = { .name = "bayer2rgb", .launch = "bayer2rgb ! videoconvert" },
  [COPY] = { .name = "memcpy" },
  [FAST_SET] = { .name = "fast", .launch = FAST, .limit = 0.25 },
  { .name = "fast-2-threads", .launch = FAST, .two_threads = TRUE },
  { .name = "fast-4056x3040", .launch = FAST, .large = TRUE },
  [GOOD_SET] = { .name = "good", .launch = GOOD, .limit = 1 },
  { .name = "good-2-threads", .launch = GOOD, .two_threads = TRUE },
  { .name = "good-4056x3040", .launch = GOOD, .large = TRUE },
  { .name = "best", .launch = CAMISP "demosaic=best", .limit = 2 },
  { .name = "fast-gamma-2.2", .launch = FAST "gamma=2.2" },
  { .name = "every-stage", .launch = GOOD "temporal-denoise=1 tone-mapping=1" },
  { .name = "low", .launch = LEVEL ("low"), .limit = 0.17 },
  { .name = "medium", .launch = LEVEL ("medium"), .limit = 0.5 },
  { .name = "high", .launch = LEVEL ("high"), .limit = 1 },
};

/* A ramp with noise. */
static GstBuffer *
make_input (gsize row_size, gsize height, guint32 seed)
{
  guint8 *data = g_malloc (row_size * height);

  for (gsize i = 0; i < row_size * height; i++) {
    seed = seed * 1664525 + 1013904223;
    data[i] = (guint8) (16 + i % row_size * 160 / row_size + (seed >> 27));
  }
  return gst_buffer_new_wrapped (data, row_size * height);
}

static GstBuffer *
develop (Contender *c, guint frame)
{
  const GQuark seen = g_quark_from_static_string ("seen");
  GstMiniObject *memory;
  GstBuffer *out;

  if (gst_harness_push (c->harness,
          gst_buffer_ref (c->inputs[frame % N_INPUTS])) != GST_FLOW_OK)
    g_error ("%s refused a frame", c->name);
  out = gst_harness_pull (c->harness);
  memory = GST_MINI_OBJECT (gst_buffer_peek_memory (out, 0));
  c->new_frames += !gst_mini_object_get_qdata (memory, seen);
  gst_mini_object_set_qdata (memory, seen, c, NULL);
  return out;
}

/* One memcpy of a raw frame, and one of a picture. */
static void
copy_frames (Contender *c, guint frame)
{
  const gsize size = c->pixels * 3 / 2;

  gst_buffer_extract (c->inputs[frame % N_INPUTS], 0, c->copy, size);
  memcpy (c->copy + size, c->copy, size);
}

static void
run_round (Contender *c, guint round)
{
  for (guint i = 0; i < FRAMES_PER_ROUND; i++) {
    const gdouble start = now_us (CLOCK_PROCESS_CPUTIME_ID) / 1e3;
    const gdouble before = now_us (CLOCK_MONOTONIC) / 1e3;

    if (c->harness)
      gst_buffer_unref (develop (c, i));
    else
      copy_frames (c, i);
    c->wall_ms[round * FRAMES_PER_ROUND + i] =
        now_us (CLOCK_MONOTONIC) / 1e3 - before;
    c->cpu_ms[round * FRAMES_PER_ROUND + i] =
        now_us (CLOCK_PROCESS_CPUTIME_ID) / 1e3 - start;
  }
}

static void
start_pipeline (Contender *c, guint width, guint height)
{
  g_autofree gchar *launch =
      g_strdup_printf ("%s n-threads=%d", c->launch, c->two_threads ? 2 : 1);
  g_autofree gchar *size =
      g_strdup_printf (",width=%u,height=%u,framerate=30/1", width, height);
  g_autofree gchar *in = g_strconcat ("video/x-bayer,format=",
      c == &all[PEER] ? "bggr" : "bggr10p", size, NULL);
  g_autofree gchar *out = g_strconcat ("video/x-raw,format=NV12", size, NULL);
  g_autoptr (GstBuffer) picture = NULL;
  GstMapInfo map;

  c->harness = gst_harness_new_parse (launch);
  gst_harness_set_caps_str (c->harness, in, out);
  picture = develop (c, 0);
  gst_buffer_map (picture, &map, GST_MAP_READ);
  c->checksum =
      g_compute_checksum_for_data (G_CHECKSUM_MD5, map.data, map.size);
  gst_buffer_unmap (picture, &map);
}

static void
start (Contender *c)
{
  const guint width = c->large ? 4056 : WIDTH,
              height = c->large ? 3040 : HEIGHT;

  c->pixels = (gsize) width * height;
  for (guint i = 0; i < N_INPUTS; i++)
    c->inputs[i] =
        make_input (c == &all[PEER] ? width : width * 5 / 4, height, i);
  if (c->launch)
    start_pipeline (c, width, height);
  else
    c->copy = g_malloc0 (3 * c->pixels);
  run_round (c, 0);
  c->new_frames = 0;
}

static void
finish (Contender *c)
{
  g_clear_pointer (&c->harness, gst_harness_teardown);
  for (guint i = 0; i < N_INPUTS; i++)
    gst_clear_buffer (&c->inputs[i]);
  g_free (c->copy);
  g_free (c->checksum);
}

/* The least: other work on the machine only ever adds to it. */
static gdouble
cpu_ms (Contender *c)
{
  qsort (
      c->cpu_ms, G_N_ELEMENTS (c->cpu_ms), sizeof *c->cpu_ms, compare_doubles);
  return c->cpu_ms[0];
}

static gdouble
wall_ms (Contender *c)
{
  return median (c->wall_ms, G_N_ELEMENTS (c->wall_ms));
}

static gboolean
report_time (Contender *c)
{
  const gdouble ratio = cpu_ms (c) / cpu_ms (&all[PEER]);

  g_print ("  %-16s %6.2f ms %6.2f B %6.1f memcpy", c->name, cpu_ms (c), ratio,
      cpu_ms (c) / cpu_ms (&all[COPY]));
  if (c->limit > 0)
    g_print ("  (limit %.2f B)", c->limit);
  g_print ("\n");
  return c->limit == 0 || ratio <= c->limit;
}

static gboolean
report_scaling (Contender *one)
{
  Contender *two = one + 1, *large = one + 2;
  const gdouble speed_up = wall_ms (one) / wall_ms (two);
  const gboolean same = g_str_equal (one->checksum, two->checksum);
  const gdouble per_pixel = cpu_ms (large) / (gdouble) large->pixels /
      (cpu_ms (one) / (gdouble) one->pixels);
  const guint new_frames =
      one->new_frames + two->new_frames + large->new_frames;

  g_print ("%s:\n", one->name);
  g_print ("  two threads: %.2f times the frame rate (at least %.1f) on %.2f "
           "cores, %s bytes\n",
      speed_up, MIN_SPEED_UP, cpu_ms (two) / wall_ms (two),
      same ? "identical" : "DIFFERENT");
  g_print ("  4056x3040: %.2f times the time per pixel (limit %.1f)\n",
      per_pixel, 1 + MAX_SIZE_EFFECT);
  g_print ("  frames allocated after warm-up: %u (limit 0)\n", new_frames);
  return (speed_up >= MIN_SPEED_UP || g_get_num_processors () < 2) && same &&
      per_pixel <= 1 + MAX_SIZE_EFFECT && new_frames == 0;
}

/* Not the heap's size: that has room for the stages that are off. */
static gsize
resident_memory (void)
{
  g_autofree gchar *text = NULL;
  const gchar *line;

  malloc_trim (0);
  if (!g_file_get_contents ("/proc/self/smaps_rollup", &text, NULL, NULL) ||
      !(line = strstr (text, "Anonymous:")))
    g_error ("the kernel does not tell the memory in use");
  return 1024 * g_ascii_strtoull (strchr (line, ':') + 1, NULL, 10);
}

static gboolean
report_memory (int n_threads)
{
  const GstCamIspFormat format = { .width = WIDTH,
    .height = HEIGHT,
    .bits = 10,
    .packed = true,
    .n_pictures = 1,
    .pictures = {
        { WIDTH, HEIGHT, GST_CAM_ISP_NV12, 0.2126, 0.0722, false } } };
  g_autofree guint8 *raw = g_malloc (WIDTH * HEIGHT * 5 / 4);
  g_autofree guint8 *out = g_malloc (WIDTH * HEIGHT * 3 / 2);
  g_autofree GstCamStats *stats = g_new (GstCamStats, 1);
  const GstCamIspFrame frame = { raw, WIDTH * 5 / 4,
    { { { out, out + WIDTH * HEIGHT }, { WIDTH, WIDTH } } } };
  GstCamIspCore *core;
  GstCamIspParams params;
  gsize before, used;

  memset (raw, 1, WIDTH * HEIGHT * 5 / 4);
  memset (out, 1, WIDTH * HEIGHT * 3 / 2);
  before = resident_memory ();
  core = gst_cam_isp_core_new (&format);
  gst_cam_isp_params_init (&params, format.bits);
  params.settings.demosaic = GST_CAM_ISP_DEMOSAIC_GOOD;
  params.noise_shot = 2e-4;
  params.settings.defect_correction = params.settings.denoise =
      params.settings.sharpness = 1;
  params.settings.n_threads = n_threads;
  gst_cam_isp_core_process (core, &params, &frame, stats);
  used = resident_memory () - before;
  gst_cam_isp_core_free (core);

  g_print ("working memory, n-threads=%d: %" G_GSIZE_FORMAT " kB (limit %d)\n",
      n_threads, used / 1000, MAX_MEMORY / 1000);
  return used <= MAX_MEMORY;
}

static gboolean
report (void)
{
  gboolean good = TRUE;

  g_print ("CPU time per frame, to NV12, with CPU features 0x%x:\n",
      gst_cam_isp_cpu_features ());
  for (guint i = 0; i < G_N_ELEMENTS (all); i++)
    good &= report_time (&all[i]);
  good &= report_scaling (&all[FAST_SET]);
  good &= report_scaling (&all[GOOD_SET]);
  return good;
}

int
main (int argc, char **argv)
{
  gboolean good = TRUE;

  gst_init (&argc, &argv);
  if (argc == 1) {
    good &= report_memory (1);
    good &= report_memory (4);
    good &= report_memory (64);
  }
  for (guint i = 0; i < G_N_ELEMENTS (all); i++) {
    if (argc == 1 || g_strv_contains ((const gchar **) argv + 1, all[i].name))
      start (&all[i]);
  }
  /* In turns, so that a change in the machine's load hits all alike. */
  for (guint round = 0; round < ROUNDS; round++) {
    for (guint i = 0; i < G_N_ELEMENTS (all); i++) {
      if (all[i].pixels)
        run_round (&all[i], round);
    }
  }

  if (argc == 1)
    good &= report ();
  for (guint i = 0; i < G_N_ELEMENTS (all); i++) {
    if (argc > 1 && all[i].pixels)
      g_print ("%s: %.2f ms of CPU time, %.2f elapsed\n", all[i].name,
          cpu_ms (&all[i]), wall_ms (&all[i]));
    finish (&all[i]);
  }
  return good ? 0 : 1;
}
