/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/selftest/bench.h"

#include <math.h>

#include "ext/platforms/common/gstcamv4l2settings.h"

#define USUAL_WIDTH 640
#define USUAL_HEIGHT 480
#define TIMEOUT_NS (3 * (gint64) GST_SECOND)
/* Until the delays are measured. No sensor that we know is slower. */
#define FIRST_DELAY 4
/* At 30 fps, three frames cancel the flicker of 50 Hz mains. */
#define N_AVERAGED 3
#define METER_TARGET 0.15
#define METER_ROUNDS 5
#define NEAR_CLIPPING 0.7

static gboolean
start (GstCamBench *bench, const GstCamMode *mode, GError **error)
{
  return bench_start ((Bench *) bench, mode, error);
}

static const GstCamFrame *
next (GstCamBench *bench, GError **error)
{
  return bench_next ((Bench *) bench, error);
}

void
bench_init (Bench *self, GstCamCamera *camera)
{
  *self = (Bench){
    .parent = { .camera = camera, .start = start, .next = next },
    .pace = 1,
    .delay = FIRST_DELAY,
    .corrections = json_object_new (),
  };
}

static void
stop (Bench *self)
{
  gst_cam_frame_set_clear (&self->set);
  g_clear_pointer (&self->capture, gst_cam_capture_stop);
  if (self->parent.config.sensor)
    gst_cam_sensor_host_power_off (self->parent.config.sensor, NULL);
}

/* Drivers keep their controls for the next program. */
static void
put_back (Bench *self)
{
  gst_cam_camera_set (self->parent.camera, GST_CAM_SETTING_TEST_PATTERN,
      GST_CAM_TEST_PATTERN_OFF, NULL);
  stop (self);
}

void
bench_clear (Bench *self)
{
  if (!self->parent.camera)
    return;
  put_back (self);
  gst_cam_camera_set (self->parent.camera, GST_CAM_SETTING_FLIP, 0, NULL);
  gst_cam_camera_close (self->parent.camera);
  g_clear_pointer (&self->parent.modes, g_array_unref);
  json_object_unref (self->corrections);
}

gboolean
bench_reset (Bench *self, GError **error)
{
  put_back (self);
  g_clear_pointer (&self->parent.modes, g_array_unref);
  self->parent.modes = gst_cam_camera_list_modes (self->parent.camera, error);
  return self->parent.modes != NULL;
}

static guint
fit (const GstCamRange *range, guint wanted)
{
  const guint size = CLAMP (wanted, range->min, range->max);

  return size - (size - range->min) % MAX (range->step, 1);
}

guint
bench_mode_width (const GstCamMode *mode)
{
  return fit (&mode->width, USUAL_WIDTH);
}

static guint64
mode_cost (const GstCamMode *mode)
{
  const GstCamFormat *format = mode->format;
  const guint64 kind = !mode->raw ? 2 : format->packed || format->bits == 8;

  return kind << 32 |
      (guint64) bench_mode_width (mode) * fit (&mode->height, USUAL_HEIGHT);
}

const GstCamMode *
bench_usual_mode (const Bench *self)
{
  const GstCamMode *modes = &g_array_index (self->parent.modes, GstCamMode, 0);
  const GstCamMode *best = modes;

  for (guint i = 1; i < self->parent.modes->len; i++) {
    if (mode_cost (&modes[i]) < mode_cost (best))
      best = &modes[i];
  }
  return best;
}

static GstCamRate
usual_rate (const GstCamMode *mode)
{
  if (gst_cam_rate_to_fps (mode->max_rate) < GST_CAM_DEFAULT_FPS)
    return mode->max_rate;
  if (gst_cam_rate_to_fps (mode->min_rate) > GST_CAM_DEFAULT_FPS)
    return mode->min_rate;
  return (GstCamRate){ GST_CAM_DEFAULT_FPS, 1 };
}

static gboolean
write_exposure (Bench *self, gdouble exposure_us, gdouble gain, GError **error)
{
  GstCamSensorHost *sensor = self->parent.config.sensor;

  self->exposure_us = exposure_us;
  self->gain = gain;
  return !sensor ||
      (gst_cam_sensor_host_set_exposure (sensor, &self->exposure_us, error) &&
          gst_cam_sensor_host_set_gain (sensor, &self->gain, error));
}

gboolean
bench_start (Bench *self, const GstCamMode *mode, GError **error)
{
  GstCamCaptureConfig *config = &self->parent.config;
  GstCamCaptureConfig wanted = {
    .n_streams = 1,
    .streams = { { .mode = *mode,
        .output = (guint) MAX (g_bit_nth_lsf (mode->outputs, -1), 0),
        .width = bench_mode_width (mode),
        .height = fit (&mode->height, USUAL_HEIGHT) } },
    .rate = usual_rate (mode),
  };

  stop (self);
  if (!gst_cam_camera_configure (self->parent.camera, &wanted, error))
    return FALSE;
  *config = wanted;
  self->limits = (GstCamLimits){ 0 };
  if (config->sensor) {
    self->desc = config->sensor->desc;
    gst_cam_sensor_host_get_limits (config->sensor, &self->limits);
  }
  if (!config->sensor_resets &&
      !write_exposure (self, self->limits.max_exposure_us / 4, 1, error))
    return FALSE;

  self->capture = gst_cam_capture_start (
      self->parent.camera, config, &(GstCamCaptureOptions){ 0 }, error);
  if (!self->capture)
    return FALSE;
  gst_cam_capture_timeline (self->capture)->period_ns = bench_period_ns (self);
  return !config->sensor_resets ||
      write_exposure (self, self->limits.max_exposure_us / 4, 1, error);
}

gint64
bench_period_ns (const Bench *self)
{
  return (gint64) (self->pace *
      (gdouble) gst_cam_capture_config_period_ns (&self->parent.config));
}

const GstCamFrame *
bench_next (Bench *self, GError **error)
{
  GstCamCamera *camera = self->parent.camera;
  const gint64 deadline = camera->sys->now_ns (camera->sys) + TIMEOUT_NS;
  GError *failure = NULL;

  do {
    gst_cam_frame_set_clear (&self->set);
    if (gst_cam_capture_wait (self->capture, -1, deadline, G_MAXINT64,
            &self->set, &failure) == GST_CAM_WAIT_FRAMES &&
        !self->set.corrupt)
      return &self->set.pictures[0].frame;
  } while (!failure && camera->sys->now_ns (camera->sys) < deadline);

  if (failure)
    g_propagate_error (error, failure);
  else
    gst_cam_fail (error, GST_CAM_ERROR_TIMEOUT,
        "%s: no sound frame has come for 3 s.", camera->label);
  return NULL;
}

const GstCamFrame *
bench_settle (Bench *self, GError **error)
{
  GstCamSys *sys = self->parent.camera->sys;
  const gint64 from_ns =
      sys->now_ns (sys) + (gint64) self->delay * bench_period_ns (self);
  const GstCamFrame *frame;

  do
    frame = bench_next (self, error);
  while (frame && self->set.start_ns < from_ns);
  return frame;
}

const GstCamFrame *
bench_expose (Bench *self, gdouble exposure_us, gdouble gain, GError **error)
{
  return write_exposure (self, exposure_us, gain, error)
      ? bench_settle (self, error)
      : NULL;
}

gboolean
bench_measure (
    Bench *self, gdouble exposure_us, gdouble gain, Grid *grid, GError **error)
{
  g_autofree Grid *one = g_new (Grid, 1);

  *grid = (Grid){ 0 };
  for (guint n = 0; n < N_AVERAGED; n++) {
    const GstCamFrame *frame = n
        ? bench_next (self, error)
        : bench_expose (self, exposure_us, gain, error);

    if (!frame)
      return FALSE;
    grid_sample (one, frame);
    for (guint i = 0; i < GRID_CELLS; i++) {
      for (guint p = 0; p < 4; p++)
        grid->cells[i][p] += one->cells[i][p] / N_AVERAGED;
    }
  }
  return TRUE;
}

gboolean
bench_meter (Bench *self, gdouble most_gain, Grid *grid, GError **error)
{
  gdouble total = self->exposure_us * self->gain;

  for (guint round = 0; round < METER_ROUNDS; round++) {
    const gdouble exposure_us = MIN (total, self->limits.max_exposure_us);
    const gdouble gain = exposure_us > 0 ? total / exposure_us : 1;
    gdouble wrong_by;

    if (!bench_measure (self, exposure_us, MIN (gain, most_gain), grid, error))
      return FALSE;
    wrong_by = MAX (grid_mean (grid) - self->black_level, 0.005) / METER_TARGET;
    if (wrong_by < 1.5 && (wrong_by > 0.5 || gain > most_gain))
      break;
    /* A clipped frame hides by how much. */
    total /= wrong_by > 4 ? 16 : wrong_by;
  }
  return TRUE;
}

guint
bench_read_code (const GstCamFormat *format, const guint8 *row, guint x)
{
  const guint low_bits = format->bits - 8, group = low_bits == 2 ? 4 : 2;

  if (format->bits == 8)
    return row[x];
  if (!format->packed)
    return GST_READ_UINT16_LE (row + (gsize) 2 * x);
  row += (gsize) (x / group) * (group + 1);
  return (guint) row[x % group] << low_bits |
      (row[group] >> (x % group * low_bits) & ((1U << low_bits) - 1));
}

static gfloat
read_level (const GstCamFormat *format, const guint8 *row, guint x)
{
  const GstVideoFormatInfo *info;

  if (format->bits)
    return ldexpf (
        (gfloat) bench_read_code (format, row, x), -(gint) format->bits);
  info = gst_video_format_get_info (format->video_format);
  row += (gsize) x * (gsize) info->pixel_stride[0] + info->poffset[0];
  return powf ((gfloat) MAX (*row - 16, 0) / 219, 2.2F);
}

void
grid_sample (Grid *self, const GstCamFrame *frame)
{
  const GstCamLayout *layout = &frame->layout;

  for (guint i = 0; i < GRID_CELLS; i++) {
    const guint x =
        (2 * (i % GRID_COLUMNS) + 1) * (layout->width / 2) / (2 * GRID_COLUMNS);
    const guint y =
        (2 * (i / GRID_COLUMNS) + 1) * (layout->height / 2) / (2 * GRID_ROWS);

    for (guint p = 0; p < 4; p++)
      self->cells[i][p] = read_level (layout->format,
          gst_cam_frame_plane (frame, 0) +
              (gsize) MIN (2 * y + p / 2, layout->height - 1) *
                  layout->planes[0].stride,
          MIN (2 * x + p % 2, layout->width - 1));
  }
}

gdouble
grid_mean (const Grid *self)
{
  gdouble sum = 0;

  for (guint i = 0; i < GRID_CELLS; i++) {
    for (guint p = 0; p < 4; p++)
      sum += self->cells[i][p];
  }
  return sum / (4.0 * GRID_CELLS);
}

gboolean
grid_compare (const Grid *dim, const Grid *bright, gdouble means[2])
{
  guint count = 0;

  means[0] = means[1] = 0;
  for (guint i = 0; i < GRID_CELLS; i++) {
    for (guint p = 0; p < 4; p++) {
      if (bright->cells[i][p] < NEAR_CLIPPING) {
        means[0] += dim->cells[i][p];
        means[1] += bright->cells[i][p];
        count++;
      }
    }
  }
  means[0] /= MAX (count, 1);
  means[1] /= MAX (count, 1);
  return count >= 2 * GRID_CELLS;
}

JsonObject *
bench_section (JsonObject *parent, const gchar *key)
{
  JsonNode *node = json_object_get_member (parent, key);

  if (!node || !JSON_NODE_HOLDS_OBJECT (node))
    json_object_set_object_member (parent, key, json_object_new ());
  return json_object_get_object_member (parent, key);
}

gboolean
finding_leave_open (GstCamFinding *self, const gchar *why)
{
  self->note = g_strdup (why);
  return TRUE;
}

gboolean
finding_settle (
    GstCamFinding *self, gboolean agrees, gchar *assumed, gchar *measured)
{
  self->verdict = agrees ? GST_CAM_FACT_AGREES : GST_CAM_FACT_DIFFERS;
  self->assumed = assumed;
  self->measured = measured;
  return TRUE;
}
