/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Bayer order under each flip. An order is the place of red in a cell, and
 * the place of blue is 3 less that. */

#include <math.h>

#include "ext/platforms/common/gstcamv4l2settings.h"
#include "ext/tool/selftest/facts.h"
#include "gst/isp/gstcambayer.h"

#define UNKNOWN (-1)
/* Cells that are summed against noise. */
#define RUN 16
/* Red and blue must differ by this factor to be told apart. */
#define LEAST_TINT 1.1

/* From white over yellow, cyan, green, magenta, red and blue to black, or back,
 * green changes once, red three times and blue seven times. */
static gint
read_bars (const Grid *grid)
{
  const gfloat (*row)[4] = &grid->cells[GRID_ROWS / 4 * GRID_COLUMNS];
  guint changes[4] = { 0 };

  for (guint p = 0; p < 4; p++) {
    for (guint x = 1; x < GRID_COLUMNS; x++)
      changes[p] += (row[x][p] > 0.4F) != (row[x - 1][p] > 0.4F);
  }
  for (gint red = 0; red < 4; red++) {
    if (changes[red] == 3 && changes[3 - red] == 7 && changes[red ^ 1] == 1 &&
        changes[red ^ 2] == 1)
      return red;
  }
  return UNKNOWN;
}

/* The two greens are the diagonal whose ends agree. Returns the upper end of
 * the other one, and in @tint its signal over that of the lower end. */
static gint
read_scene (const Grid *grid, gdouble black, gdouble *tint)
{
  const guint n_runs = GRID_CELLS / RUN;
  gdouble totals[4] = { 0 };
  guint votes[2] = { 0 };
  gint upper;

  for (guint first = 0; first < GRID_CELLS; first += RUN) {
    gdouble sums[4] = { 0 };

    for (guint p = 0; p < 4; p++) {
      for (guint i = first; i < first + RUN; i++)
        sums[p] += grid->cells[i][p] - black;
      totals[p] += sums[p];
    }
    votes[fabs (sums[1] - sums[2]) > fabs (sums[0] - sums[3])]++;
  }
  upper = votes[1] > votes[0];
  *tint = totals[upper] / totals[3 - upper];
  return votes[upper] > n_runs * 3 / 4 && *tint > 0 ? upper : UNKNOWN;
}

/* A scene does not tell red from blue. Unflipped, the assumption decides if it
 * can, and sets @red_over_blue; flipped frames have to show the same. */
static gint
judge_scene (
    const Grid *grid, gdouble black, gint assumed, gdouble *red_over_blue)
{
  gdouble tint;
  const gint upper = read_scene (grid, black, &tint);

  if (upper == UNKNOWN)
    return UNKNOWN;
  if (assumed == upper || assumed == 3 - upper) {
    *red_over_blue = assumed == upper ? tint : 1 / tint;
    return assumed;
  }
  if (assumed != UNKNOWN) {
    /* Indoors, where boards are tested, red is the stronger. */
    *red_over_blue = MAX (tint, 1 / tint);
  } else if (*red_over_blue == 0 ||
      fabs (log (*red_over_blue)) < log (LEAST_TINT)) {
    return UNKNOWN;
  }
  return (tint > 1) == (*red_over_blue > 1) ? upper : 3 - upper;
}

typedef struct
{
  GstCamBayerOrder assumed;
  gint measured;
  /* Over all flips so far. */
  gboolean from_scene;
  gdouble red_over_blue;
} Look;

static gboolean
look (Bench *bench, guint flips, Look *result, GError **error)
{
  GstCamCamera *camera = bench->parent.camera;
  g_autofree Grid *grid = g_new (Grid, 1);

  if (!bench_reset (bench, error) ||
      !bench_start (bench, bench_usual_mode (bench), error))
    return FALSE;
  result->assumed = bench->parent.config.streams[0].mode.format->order;
  result->measured = UNKNOWN;

  if (gst_cam_camera_set (camera, GST_CAM_SETTING_TEST_PATTERN,
          GST_CAM_TEST_PATTERN_BARS, NULL)) {
    const GstCamFrame *frame = bench_settle (bench, error);

    if (!frame)
      return FALSE;
    grid_sample (grid, frame);
    result->measured = read_bars (grid);
    gst_cam_camera_set (
        camera, GST_CAM_SETTING_TEST_PATTERN, GST_CAM_TEST_PATTERN_OFF, NULL);
  }
  if (result->measured != UNKNOWN)
    return TRUE;

  if (!bench_meter (bench, 8, grid, error))
    return FALSE;
  result->from_scene = TRUE;
  result->measured = judge_scene (grid, bench->black_level,
      flips ? UNKNOWN : (gint) (result->assumed % 4), &result->red_over_blue);
  return TRUE;
}

gboolean
measure_order (Bench *bench, GstCamFinding *finding, GError **error)
{
  GstCamCamera *camera = bench->parent.camera;
  g_autoptr (GString) assumed = g_string_new (NULL);
  g_autoptr (GString) measured = g_string_new (NULL);
  gboolean agrees = TRUE, any = FALSE;
  Look result = { 0 };

  if (bench_usual_mode (bench)->format->order == GST_CAM_BAYER_MONO)
    return finding_leave_open (finding, "the sensor has no colours");

  for (guint flips = 0; flips < 4; flips++) {
    const gchar *name = gst_cam_flip_names[flips];

    if (!bench_reset (bench, error))
      return FALSE;
    if (!gst_cam_camera_set (camera, GST_CAM_SETTING_FLIP, flips, NULL) &&
        flips)
      continue;
    if (!look (bench, flips, &result, error))
      return FALSE;

    g_string_append_printf (
        assumed, ", %s %s", name, gst_cam_bayer_orders[result.assumed]);
    g_string_append_printf (measured, ", %s %s", name,
        result.measured == UNKNOWN ? "?"
                                   : gst_cam_bayer_orders[result.measured]);
    any |= result.measured != UNKNOWN;
    if (result.measured == UNKNOWN || result.measured == (gint) result.assumed)
      continue;
    agrees = FALSE;
    json_object_set_string_member (
        bench_section (bench_section (bench->corrections, "raw"), "order"),
        name, gst_cam_bayer_orders[result.measured]);
  }
  if (!bench_reset (bench, error))
    return FALSE;
  gst_cam_camera_set (camera, GST_CAM_SETTING_FLIP, 0, NULL);

  if (!any)
    return finding_leave_open (finding,
        "there are no colour bars; point the camera at something colourful");
  if (result.from_scene)
    finding->note = g_strdup (strchr (measured->str, '?')
            ? "without colour bars, flips take a warmer light, and red and "
              "blue may be swapped"
            : "without colour bars, red and blue may be swapped; look at a "
              "picture");
  return finding_settle (finding, agrees, g_strdup (assumed->str + 2),
      g_strdup (measured->str + 2));
}
