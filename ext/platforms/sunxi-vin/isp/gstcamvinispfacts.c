/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/isp/gstcamvinispfacts.h"

#include <math.h>
#include <string.h>

#include "ext/platforms/sunxi-vin/gstcamvincamera.h"
#include "ext/platforms/sunxi-vin/isp/gstcamvinispmeter.h"

/* Frames: for a load to show, and for the proof and the cells to hold. */
#define SETTLING 6
#define PATIENCE 40
/* Of the light, in a colour of a block of zones. */
#define TOLERANCE 0.1
#define BLOCKS 4
/* Leaves room for the stages to amplify a scene that clips. */
#define DIM 0.25

/* Each but the first changes one stage of that one. Zeros change nothing. */
static const struct
{
  const gchar *name;
  gdouble gamma, black, digital_gain, red_gain, blue_gain;
  /* What shading adds to the gain at the sides, and at the top and bottom. */
  gdouble across, down;
  gdouble matrix[9];
} stages[] = {
  { .name = "plain" },
  { "gamma", .gamma = 1.5 },
  { "digital gain", .digital_gain = 0.75 },
  { "black level", .black = -0.125 },
  { "white balance", .red_gain = 3, .blue_gain = 1.5 },
  { "matrix", .matrix = { 0.75, 1, -0.25, 0, 0.5, 0.25, 0.75, 0, 0.5 } },
  { "shading", .across = 2, .down = 0.5 },
};

typedef struct
{
  guint columns, rows;
  gfloat zones[GST_CAM_STATS_MAX_ZONES][3];
} Light;

static GstCamVinIsp *
get_isp (GstCamBench *bench)
{
  return ((GstCamVinCamera *) bench->camera)->isp;
}

static gdouble
or_else (gdouble value, gdouble otherwise)
{
  return value != 0 ? value : otherwise;
}

/* The state borrows @grid. */
static GstCamIspState
make_state (GstCamBench *bench, guint index, GstCamIspGrid *grid)
{
  const gdouble full_scale = exp2 (bench->config.isp_bits) - 1;
  GstCamIspState state = {
    .settings = { .gamma = or_else (stages[index].gamma, 2.2),
        .digital_gain = or_else (stages[index].digital_gain, DIM),
        .red_gain = or_else (stages[index].red_gain, 1),
        .blue_gain = or_else (stages[index].blue_gain, 1),
        .contrast = 1,
        .saturation = 1 },
    .black.level = stages[index].black * full_scale,
    .white.level = full_scale,
    .matrix = { 1, 0, 0, 0, 1, 0, 0, 0, 1 },
  };

  if (stages[index].matrix[0] != 0)
    memcpy (state.matrix, stages[index].matrix, sizeof state.matrix);
  if (grid && stages[index].across != 0) {
    state.shading = grid;
    grid->columns = grid->rows = 3;
    for (guint i = 0; i < 3 * 9; i++)
      grid->gains[i / 9][i % 9] =
          (gfloat) (1 + (i % 3 != 1 ? stages[index].across : 0) +
              (i % 9 / 3 != 1 ? stages[index].down : 0));
  }
  return state;
}

/* From the middle to zone @index of @count, as a share of half the frame. */
static gdouble
find_reach (
    const GstCamVinIspImage *image, guint axis, guint index, guint count)
{
  return fabs ((2.0 * index + 1) / count - 1) * image->window[axis] /
      image->format.size[axis];
}

/* What the sensor has given, if the ISP does as it is told. */
static gboolean
measure_stage (GstCamBench *bench, guint index, Light *light, GError **error)
{
  g_autofree GstCamIspGrid *grid = g_new (GstCamIspGrid, 1);
  g_autofree GstCamStats *stats = g_new (GstCamStats, 1);
  const GstCamIspState state = make_state (bench, index, grid);
  const GstCamVinIspImage *image =
      gst_cam_vin_isp_try (get_isp (bench), &state);
  GstCamVinIspSample sample = { .image = image, .look = &image->look };
  const gdouble black = stages[index].black;

  for (guint i = 0; i < SETTLING; i++) {
    sample.frame = bench->next (bench, error);
    if (!sample.frame)
      return FALSE;
  }
  gst_cam_vin_isp_meter_read_pixels (&sample, stats);

  light->columns = stats->columns;
  light->rows = stats->rows;
  for (guint i = 0; i < stats->columns * stats->rows; i++) {
    const guint x = i % stats->columns, y = i / stats->columns;
    const GstCamZone *zone = &stats->zones[i];
    const gdouble means[] = { zone->red, zone->green, zone->blue };
    const gdouble shading = 1 +
        stages[index].across * find_reach (image, 0, x, stats->columns) +
        stages[index].down * find_reach (image, 1, y, stats->rows);

    for (guint c = 0; c < 3; c++)
      light->zones[i][c] = (gfloat) (black + means[c] / shading * (1 - black));
  }
  return TRUE;
}

/* For stage @index, in the worst colour, as a share of its light. A stage may
 * clip before the digital gain dims it, so light beyond its reach does not
 * count. */
static gdouble
compare (const Light *plain, const Light *light, guint index)
{
  const gdouble gains[] = { stages[index].red_gain, 1,
    stages[index].blue_gain };
  gdouble worst = 0;

  for (guint c = 0; c < 3; c++) {
    const gdouble most = (1 + stages[index].black) / or_else (gains[c], 1);
    gdouble errors[BLOCKS * BLOCKS] = { 0 }, error = 0, sum = 1e-3;

    for (guint i = 0; i < plain->columns * plain->rows; i++) {
      const guint x = i % plain->columns * BLOCKS / plain->columns;
      const guint y = i / plain->columns * BLOCKS / plain->rows;
      const gdouble expected = fmin (plain->zones[i][c], most);

      errors[y * BLOCKS + x] += fmin (light->zones[i][c], most) - expected;
      sum += fabs (expected);
    }
    for (guint i = 0; i < BLOCKS * BLOCKS; i++)
      error += fabs (errors[i]);
    worst = fmax (worst, error / sum);
  }
  return worst;
}

/* Starts no stream, and says so in @finding, if the ISP is not ours. */
static gboolean
start (GstCamBench *bench, GstCamFinding *finding, GError **error)
{
  const GstCamMode *best = NULL;

  for (guint i = 0; i < bench->modes->len; i++) {
    const GstCamMode *mode = &g_array_index (bench->modes, GstCamMode, i);

    if (mode->isp_properties &&
        mode->format->video_format == GST_VIDEO_FORMAT_NV12 &&
        (!best || mode->sensor_width < best->sensor_width))
      best = mode;
  }
  if (!best)
    finding->note = g_strdup ("this camera has no ISP that follows us");
  return !best || bench->start (bench, best, error);
}

/* Takes @measured. */
static gboolean
settle (GstCamFinding *finding, gboolean agrees, const gchar *assumed,
    gchar *measured, const gchar *consequence)
{
  finding->verdict = agrees ? GST_CAM_FACT_AGREES : GST_CAM_FACT_DIFFERS;
  finding->assumed = g_strdup (assumed);
  finding->measured = measured;
  finding->note = agrees ? NULL : g_strdup (consequence);
  return TRUE;
}

static gboolean
measure_stages (GstCamBench *bench, GstCamFinding *finding, GError **error)
{
  g_autoptr (GString) text = g_string_new ("errors:");
  gboolean agrees = TRUE;
  Light plain, light;

  if (!start (bench, finding, error))
    return FALSE;
  if (finding->note)
    return TRUE;

  for (guint i = 0; i < G_N_ELEMENTS (stages); i++) {
    gdouble off;

    if (!measure_stage (bench, i, i ? &light : &plain, error))
      return FALSE;
    if (i == 0)
      continue;
    off = compare (&plain, &light, i);
    agrees &= off < TOLERANCE;
    g_string_append_printf (
        text, "%s %s %.0f %%", i > 1 ? "," : "", stages[i].name, 100 * off);
  }
  return settle (finding, agrees, "each below 10 %", g_strdup (text->str),
      "if the scene and its light were still, use isp=software");
}

/* As camsrc does, until reading @name is @wanted, or is there if that is NULL.
 */
static gboolean
run_until (GstCamBench *bench, const gchar *name, const gchar *wanted,
    gboolean *reached, GError **error)
{
  g_autoptr (GstCamTuning) tuning = gst_cam_tuning_new ();
  GstStructure *readings = gst_cam_camera_next_readings (bench->camera);
  GstCamIspState state = make_state (bench, 0, NULL);

  state.tuning = tuning;
  state.settings.digital_gain = 1;
  gst_structure_remove_field (readings, name);
  if (!gst_cam_vin_isp_set (get_isp (bench), &state, error))
    return FALSE;

  *reached = FALSE;
  for (guint i = 0; i < PATIENCE && !*reached; i++) {
    if (!bench->next (bench, error))
      return FALSE;
    *reached = gst_structure_has_field (readings, name) &&
        g_strcmp0 (gst_structure_get_string (readings, name), wanted) == 0;
  }
  return TRUE;
}

static gboolean
measure_delay (GstCamBench *bench, GstCamFinding *finding, GError **error)
{
  gboolean proven;
  guint delay = 0;

  if (!start (bench, finding, error))
    return FALSE;
  if (finding->note)
    return TRUE;
  if (!run_until (bench, "isp-delay", NULL, &proven, error))
    return FALSE;
  gst_structure_get_uint (bench->camera->readings, "isp-delay", &delay);
  return settle (finding, proven, "it follows within 3 frames",
      proven ? g_strdup_printf ("frames from a load to its picture: %u", delay)
             : g_strdup ("it does not follow its settings"),
      "camsrc falls back to the software ISP");
}

static gboolean
measure_cells (GstCamBench *bench, GstCamFinding *finding, GError **error)
{
  gboolean agree;

  if (!start (bench, finding, error))
    return FALSE;
  if (finding->note)
    return TRUE;
  if (!run_until (bench, "isp-statistics", "hardware", &agree, error))
    return FALSE;
  return settle (finding, agree, "they agree with the picture",
      g_strdup (agree ? "they agree with the picture"
                      : "they do not come, or do not agree with the picture"),
      "unless all of the scene was white, camsrc reads the pixels instead");
}

/* An ISP that fails its proof has no modes, so the stages come before that. */
const GstCamFact gst_cam_vin_isp_facts[] = {
  { "isp-stages", measure_stages },
  { "isp-proof", measure_delay },
  { "isp-statistics", measure_cells },
  { 0 },
};
