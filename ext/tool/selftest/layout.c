/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where rows begin, and where samples lie in their words. */

#include <math.h>

#include "ext/platforms/common/gstcamv4l2settings.h"
#include "ext/tool/selftest/facts.h"

#define N_ALIGNMENTS 13
#define MAX_ROW_SIZES 4
#define N_ROW_PAIRS 24
/* A stride that is surely wrong is this many bytes off. */
#define WRONG_BY 60
/* A stride is right if rows differ this much less than with a wrong one. */
#define CLEARLY 0.6

static guint
row_size_of (const GstCamMode *mode)
{
  return gst_cam_format_row_size (mode->format, 0, bench_mode_width (mode));
}

/* How much pixels differ from those two rows below, if rows were @stride bytes
 * apart. Infinite if such a frame would not fit the buffer. */
static gdouble
misfit (const GstCamFrame *frame, guint stride)
{
  const GstCamLayout *layout = &frame->layout;
  const guint row = gst_cam_format_row_size (layout->format, 0, layout->width);
  /* The upper half, which every candidate fills. */
  const guint height = layout->height / 2;
  gdouble sum = 0;

  if (layout->planes[0].offset + (guint64) stride * (height + 2) + row >
      frame->memories[0].size)
    return INFINITY;
  for (guint i = 0; i < N_ROW_PAIRS; i++) {
    const guint8 *upper = gst_cam_frame_plane (frame, 0) +
        (gsize) stride * (i * height / N_ROW_PAIRS);

    for (guint x = 0; x < layout->width; x++)
      sum += fabs ((gdouble) bench_read_code (layout->format, upper, x) -
          bench_read_code (layout->format, upper + (gsize) 2 * stride, x));
  }
  return sum;
}

/* The one that the driver reports, or the row rounded up to a power of two; 0
 * if the frame does not tell. */
static guint
find_stride (const GstCamFrame *frame, guint row)
{
  guint best = frame->layout.planes[0].stride;
  gdouble least = misfit (frame, best), wrong;

  for (guint i = 0; i < N_ALIGNMENTS; i++) {
    const guint stride = GST_ROUND_UP_N (row, 1U << i);
    const gdouble cost = misfit (frame, stride);

    if (cost < least * (best == frame->layout.planes[0].stride ? CLEARLY : 1)) {
      least = cost;
      best = stride;
    }
  }
  wrong = MIN (misfit (frame, best + WRONG_BY),
      misfit (frame, MAX (best, WRONG_BY + 1) - WRONG_BY));
  return isfinite (wrong) && least < CLEARLY * wrong ? best : 0;
}

/* With the sensor's bars, or else with shorter and shorter exposures. */
static gboolean
measure_stride (
    Bench *bench, const GstCamMode *mode, guint *stride, GError **error)
{
  if (!bench_start (bench, mode, error))
    return FALSE;
  gst_cam_camera_set (bench->parent.camera, GST_CAM_SETTING_TEST_PATTERN,
      GST_CAM_TEST_PATTERN_BARS, NULL);

  *stride = 0;
  for (guint part = 1; part <= 256 && !*stride; part *= 16) {
    const GstCamFrame *frame =
        bench_expose (bench, bench->limits.max_exposure_us / part, 1, error);

    if (!frame)
      return FALSE;
    *stride = find_stride (frame, row_size_of (mode));
  }
  return TRUE;
}

/* The raw mode with the shortest rows above @size bytes that are no multiple of
 * 256, since those tell nothing; or NULL. */
static const GstCamMode *
next_telling_mode (const GArray *modes, guint size)
{
  const GstCamMode *found = NULL;

  for (guint i = 0; i < modes->len; i++) {
    const GstCamMode *mode = &g_array_index (modes, GstCamMode, i);

    if (mode->raw && row_size_of (mode) > size && row_size_of (mode) % 256 &&
        (!found || row_size_of (mode) < row_size_of (found)))
      found = mode;
  }
  return found;
}

gboolean
measure_rows (Bench *bench, GstCamFinding *finding, GError **error)
{
  g_autoptr (GString) assumed = g_string_new ("strides");
  g_autoptr (GString) measured = g_string_new ("strides");
  const GstCamMode *mode = next_telling_mode (bench->parent.modes, 0);
  /* A bit for each alignment that explains all strides. */
  guint alignments = (1U << N_ALIGNMENTS) - 1, alignment;

  mode = mode ? mode : bench_usual_mode (bench);
  for (guint n = 0; mode && n < MAX_ROW_SIZES; n++) {
    const guint row = row_size_of (mode);
    guint stride;

    if (!measure_stride (bench, mode, &stride, error))
      return FALSE;
    if (!stride)
      return finding_leave_open (finding,
          "no stride fits; point the camera at a lit scene with upright edges");
    g_string_append_printf (assumed, " %u",
        bench->parent.config.streams[0].format.layout.planes[0].stride);
    g_string_append_printf (measured, " %u", stride);
    for (guint i = 0; i < N_ALIGNMENTS; i++) {
      if (GST_ROUND_UP_N (row, 1U << i) != stride)
        alignments &= ~(1U << i);
    }
    mode = next_telling_mode (bench->parent.modes, row);
  }

  finding_settle (finding, g_string_equal (assumed, measured),
      g_strdup (assumed->str), g_strdup (measured->str));
  if (finding->verdict == GST_CAM_FACT_AGREES)
    return TRUE;
  if (!alignments)
    return finding_leave_open (finding, "no one alignment explains them");
  alignment = 1U << g_bit_nth_lsf (alignments, -1);
  bench->parent.camera->correction.raw.row_alignment = alignment;
  json_object_set_int_member (
      bench_section (bench->corrections, "raw"), "row-alignment", alignment);
  return TRUE;
}

typedef struct
{
  guint highest;
  guint n_highest;
  /* The bits that any sample has set. */
  guint used;
} Codes;

static gboolean
scan_codes (Bench *bench, gdouble exposure_us, gdouble gain, Codes *codes,
    GError **error)
{
  const GstCamFrame *frame = bench_expose (bench, exposure_us, gain, error);
  g_autofree Grid *grid = g_new (Grid, 1);

  if (!frame)
    return FALSE;
  grid_sample (grid, frame);
  for (guint i = 0; i < GRID_CELLS; i++) {
    for (guint p = 0; p < 4; p++) {
      const guint code =
          (guint) ldexpf (grid->cells[i][p], (gint) frame->layout.format->bits);

      if (code > codes->highest)
        *codes = (Codes){ code, 0, codes->used };
      codes->n_highest += code == codes->highest;
      codes->used |= code;
    }
  }
  return TRUE;
}

/* The code at which the sensor clips shows the top bit. Failing that, low bits
 * that are never set show how far samples are moved up. */
gboolean
measure_alignment (Bench *bench, GstCamFinding *finding, GError **error)
{
  const GstCamFormat *format = bench->parent.config.streams[0].mode.format;
  const gint bits = (gint) format->bits;
  gint *shift = &bench->parent.camera->correction.raw.shift;
  Codes dark = { 0 }, bright = { 0 };
  gboolean clips;
  gint depth;

  if (format->packed || bits == 8)
    return finding_leave_open (finding, "no format has bits to spare");
  if (!scan_codes (bench, 0, 1, &dark, error) ||
      !scan_codes (
          bench, bench->limits.max_exposure_us, G_MAXFLOAT, &bright, error))
    return FALSE;

  depth = GST_ROUND_UP_2 ((gint) g_bit_storage (bright.highest));
  clips =
      bright.n_highest > GRID_CELLS / 25 && bright.highest > 4 * dark.highest;
  if (!clips && depth != bits + g_bit_nth_lsf (dark.used | bright.used, -1))
    return finding_leave_open (finding, TOO_DARK);

  finding_settle (finding, depth == bits,
      g_strdup_printf ("the low %d bits of 16", bits),
      g_strdup_printf ("the low %d bits of 16", depth));
  if (depth == bits)
    return TRUE;
  if (depth == 8 ||
      !gst_cam_format_find_raw (format->order, (guint) depth, FALSE))
    return finding_leave_open (
        finding, "there is no such format to correct it with");
  *shift += depth - bits;
  json_object_set_int_member (
      bench_section (bench->corrections, "raw"), "shift", *shift);
  return TRUE;
}
