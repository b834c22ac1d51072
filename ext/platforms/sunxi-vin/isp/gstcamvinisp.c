/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/isp/gstcamvinisp.h"

#include <errno.h>
#include <linux/ioctl.h>
#include <math.h>

#include "ext/io/gstcamioctllog.h"
#include "ext/io/gstcamlog.h"
#include "ext/platforms/common/gstcamv4l2settings.h"
#include "ext/platforms/sunxi-vin/gstcamvingraph.h"
#include "ext/platforms/sunxi-vin/isp/gstcamvinispproof.h"

typedef struct
{
  void *data;
  guint32 size;
} Load;

typedef struct
{
  guint32 size, counter;
} StatisticsConfig;

typedef struct
{
  void *data;
  guint32 size, frame, counter;
} StatisticsRequest;

#define VIDIOC_VIN_ISP_LOAD_REG _IOWR ('V', 192 + 70, Load)
#define VIDIOC_VIN_ISP_H3A_CFG _IOWR ('V', 192 + 31, StatisticsConfig)
#define VIDIOC_VIN_ISP_STAT_REQ _IOWR ('V', 192 + 32, StatisticsRequest)
#define VIDIOC_VIN_ISP_STAT_EN _IOWR ('V', 192 + 33, guint32)

/* Frames from the one in which an image is loaded to the first that shows it:
 * until it has been measured, and the most that is waited for. */
#define USUAL_DELAY 2
#define MAX_DELAY 3
/* A load follows a frame's start closely, and must not pass for an earlier one.
 */
#define DELAY_MARGIN 0.1
/* The light may change between two trials, but hardly each time. */
#define MAX_TRIALS 4
#define N_LOOKS 16
/* More than the driver has buffers for. */
#define MAX_REQUESTS 8
/* Frames after which cells that have never agreed are no longer fetched. */
#define PATIENCE 60
#define MAX_DIGITAL_GAIN 16.0

const gchar *const gst_cam_vin_isp_properties[] = { "isp-config", "isp-params",
  "black-level", "white-level", "red-gain", "blue-gain", "digital-gain",
  "color-matrix", "gamma", "brightness", "contrast", "saturation", "hue",
  "defect-correction", "lens-shading", "denoise", "zoom", "pan", "tilt", NULL };

typedef enum
{
  UNTRIED,
  PROVEN,
  FAILED,
} Standing;

struct _GstCamVinIsp
{
  GstCamCamera *camera;
  /* NULL unless the device tree names a chip that we know. */
  const GstCamVinIspChip *chip;
  struct
  {
    gchar *path, *statistics_path;
    /* Open once it has passed the probe. */
    GstCamFile *file, *statistics;
  } units[GST_CAM_VIN_N_ISPS];
  Standing standing;
  guint delay;

  /* The rest is the stream's; there is none without an image. */
  GstCamVinIspImage *image;
  gboolean is_streaming, may_fall_back, has_lens;
  /* Its tuning is NULL until the first has come. */
  GstCamIspState state;
  const gchar *sensor;
  GstCamTuning *checked_tuning;
  GstCamVinIspProof proof;
  /* What has been loaded and when, in a ring. */
  struct
  {
    gint64 time_ns;
    GstCamVinIspLook look;
  } looks[N_LOOKS];
  guint64 n_looks;
  /* Of the last frame. */
  guint64 sequence;
  gint64 time_ns;
  gdouble period_ns;
  GstCamVinIspLook look;
  GstCamStats *stats;

  /* Borrowed; NULL while no cells are fetched. */
  GstCamFile *statistics;
  guint8 *cells;
  GstCamVinIspMeter meter;
  guint n_measured;
  guint n_outlines;
  GstCamOutline outlines[GST_CAM_MAX_OUTLINES];
};

static gchar *
find_path (GstCamGraph *graph, const gchar *prefix, guint number)
{
  g_autofree gchar *name = g_strdup_printf ("%s%u", prefix, number);
  const GstCamEntity *entity = gst_cam_graph_find (graph, name);

  return entity ? g_strdup (entity->path) : NULL;
}

GstCamVinIsp *
gst_cam_vin_isp_new (
    GstCamCamera *camera, GstCamGraph *graph, const gchar *compatible)
{
  GstCamVinIsp *self = g_new0 (GstCamVinIsp, 1);

  self->camera = camera;
  self->chip = gst_cam_vin_isp_find_chip (compatible);
  self->delay = USUAL_DELAY;
  for (guint n = 0; n < GST_CAM_VIN_N_ISPS; n++) {
    self->units[n].path = find_path (graph, GST_CAM_VIN_ISP, n);
    self->units[n].statistics_path =
        find_path (graph, GST_CAM_VIN_STATISTICS, n);
  }
  GST_CAM_INFO (ISP, "by the device tree, the chip has %s",
      self->chip ? self->chip->name : "no ISP that we can program");
  return self;
}

void
gst_cam_vin_isp_free (GstCamVinIsp *self)
{
  gst_cam_vin_isp_stopped (self);
  for (guint n = 0; n < GST_CAM_VIN_N_ISPS; n++) {
    g_clear_pointer (&self->units[n].file, gst_cam_file_unref);
    g_clear_pointer (&self->units[n].statistics, gst_cam_file_unref);
    g_free (self->units[n].path);
    g_free (self->units[n].statistics_path);
  }
  g_free (self);
}

/* The size of the statistics tells the generation, and touches no register. A
 * load would: any that fits is taken. */
gboolean
gst_cam_vin_isp_probe (GstCamVinIsp *self, gint number)
{
  g_autoptr (GstCamFile) statistics = NULL;
  g_autoptr (GError) error = NULL;
  StatisticsConfig config = { 0 };

  if (!self->chip || number < 0 || number >= GST_CAM_VIN_N_ISPS ||
      !self->units[number].path || !self->units[number].statistics_path)
    return FALSE;
  if (self->units[number].file)
    return TRUE;

  statistics = gst_cam_file_open (
      self->camera->sys, self->units[number].statistics_path, &error);
  if (statistics &&
      gst_cam_file_ioctl (
          statistics, VIDIOC_VIN_ISP_H3A_CFG, &config, &error) &&
      config.size == self->chip->layout->statistics_size)
    self->units[number].file =
        gst_cam_file_open (self->camera->sys, self->units[number].path, &error);
  if (!self->units[number].file) {
    GST_CAM_INFO (ISP,
        "leaving ISP %d alone: its statistics have 0x%x bytes. %s", number,
        config.size, error ? error->message : "");
    return FALSE;
  }
  self->units[number].statistics = g_steal_pointer (&statistics);
  return TRUE;
}

gboolean
gst_cam_vin_isp_has_failed (const GstCamVinIsp *self)
{
  return self->standing == FAILED;
}

gboolean
gst_cam_vin_isp_is_on_trial (const GstCamVinIsp *self)
{
  return self->image && self->standing == UNTRIED;
}

void
gst_cam_vin_isp_set_view (GstCamVinIsp *self, GstCamIspRect view)
{
  for (guint axis = 0; self->image && axis < 2; axis++) {
    GstCamVinIspFormat *format = &self->image->format;

    format->view[axis] = (guint) view.size[axis];
    format->shift[axis] =
        (gint) (view.origin[axis] + (view.size[axis] - format->size[axis]) / 2);
  }
}

void
gst_cam_vin_isp_look_past (
    GstCamVinIsp *self, const GstCamOutline *outlines, guint count)
{
  self->n_outlines = MIN (count, GST_CAM_MAX_OUTLINES);
  for (guint i = 0; i < self->n_outlines; i++)
    self->outlines[i] = outlines[i];
}

/* All outputs get the matrix and the range that the first asks for. */
static void
choose_colorimetry (GstCamVinIspFormat *format, GstCamCaptureConfig *config)
{
  GstVideoColorimetry wanted = config->streams[0].colorimetry;

  if (wanted.range == GST_VIDEO_COLOR_RANGE_UNKNOWN ||
      !gst_video_color_matrix_get_Kr_Kb (
          wanted.matrix, &format->kr, &format->kb)) {
    wanted = config->streams[0].format.colorimetry;
    gst_video_color_matrix_get_Kr_Kb (
        GST_VIDEO_COLOR_MATRIX_BT601, &format->kr, &format->kb);
  }
  format->full_range = wanted.range == GST_VIDEO_COLOR_RANGE_0_255;
  format->is_grey =
      config->streams[0].mode.format->video_format == GST_VIDEO_FORMAT_GRAY8;
  for (guint i = 0; i < config->n_streams; i++)
    config->streams[i].format.colorimetry = wanted;
}

void
gst_cam_vin_isp_configure (
    GstCamVinIsp *self, GstCamVinIspFormat *format, GstCamCaptureConfig *config)
{
  gst_cam_vin_isp_stopped (self);
  choose_colorimetry (format, config);
  self->image = gst_cam_vin_isp_image_new (self->chip, format);
  self->may_fall_back = config->may_fall_back;
  self->sensor = config->sensor->desc->name;
  self->period_ns = 1e9 / MAX (gst_cam_rate_to_fps (config->rate), 1);
  config->isp_properties = gst_cam_vin_isp_properties;
  config->isp_bits = format->bits;
}

static void
enable_statistics (GstCamVinIsp *self, GstCamFile *file)
{
  StatisticsConfig config = { 0 };
  guint32 on = file != NULL;

  /* The number of buffers goes by the rate, which is known only now. */
  if (file) {
    if (gst_cam_file_try (file, VIDIOC_VIN_ISP_H3A_CFG, &config) == 0 &&
        gst_cam_file_try (file, VIDIOC_VIN_ISP_STAT_EN, &on) == 0)
      self->statistics = file;
  } else if (self->statistics) {
    gst_cam_file_try (self->statistics, VIDIOC_VIN_ISP_STAT_EN, &on);
    self->statistics = NULL;
  }
}

/* Newer drivers drop what is loaded before STREAMON. */
void
gst_cam_vin_isp_started (GstCamVinIsp *self)
{
  if (!self->image)
    return;
  self->is_streaming = TRUE;
  self->has_lens = gst_cam_camera_has_lens (self->camera);
  self->cells = g_malloc0 (self->chip->layout->request_size);
  enable_statistics (self,
      self->units[g_bit_nth_lsf (self->image->format.isps, -1)].statistics);
}

static gboolean
load (GstCamVinIsp *self, GstCamVinIspImage *image, GError **error)
{
  const guint32 size = image->has_new_tables ? self->chip->layout->load_size
                                             : GST_CAM_VIN_ISP_REGISTERS;

  for (guint n = 0; n < GST_CAM_VIN_N_ISPS; n++) {
    GstCamFile *file = self->units[n].file;
    Load request = { image->words, size };
    int result, code;

    if (!(image->format.isps >> n & 1))
      continue;
    /* The driver returns the bytes that it could not copy as a success. */
    result = file->sys->ioctl (
        file->sys, file->fd, VIDIOC_VIN_ISP_LOAD_REG, &request);
    code = result < 0 ? errno : result > 0 ? EFAULT : 0;
    gst_cam_ioctl_log (file->path, "VIDIOC_VIN_ISP_LOAD_REG",
        VIDIOC_VIN_ISP_LOAD_REG, &request, code);
    if (!gst_cam_file_check (file, "VIDIOC_VIN_ISP_LOAD_REG", code, error))
      return FALSE;
  }
  image->has_new_tables = FALSE;
  return TRUE;
}

static void
tell_origin (GstCamVinIsp *self, const gchar *origin)
{
  gst_structure_set (gst_cam_camera_next_readings (self->camera),
      "isp-statistics", G_TYPE_STRING, origin, NULL);
}

/* The last image would stay, for whoever streams next. */
void
gst_cam_vin_isp_stopped (GstCamVinIsp *self)
{
  if (self->is_streaming) {
    g_autoptr (GstCamVinIspImage) defaults =
        gst_cam_vin_isp_image_new (self->chip, &self->image->format);

    enable_statistics (self, NULL);
    load (self, defaults, NULL);
  }
  if (self->n_measured)
    tell_origin (self, "none");
  g_clear_pointer (&self->image, gst_cam_vin_isp_image_free);
  g_clear_pointer (&self->cells, g_free);
  g_clear_pointer (&self->stats, gst_cam_stats_unref);
  g_clear_pointer (&self->checked_tuning, gst_cam_tuning_unref);
  self->is_streaming = FALSE;
  self->state.tuning = NULL;
  self->proof = (GstCamVinIspProof){ 0 };
  self->meter = (GstCamVinIspMeter){ 0 };
  self->n_looks = self->n_measured = self->n_outlines = 0;
  self->time_ns = 0;
}

/* Loads an image that has just been written. */
static gboolean
load_look (GstCamVinIsp *self, GError **error)
{
  GstCamSys *sys = self->camera->sys;
  const gboolean loaded = load (self, self->image, error);

  self->looks[self->n_looks % N_LOOKS].time_ns = sys->now_ns (sys);
  self->looks[self->n_looks++ % N_LOOKS].look = self->image->look;
  return loaded;
}

/* A load that fails shows as a trial that fails. */
static void
load_trial (GstCamVinIsp *self)
{
  gst_cam_vin_isp_proof_next (&self->proof, self->image, &self->state);
  self->n_looks = 0;
  load_look (self, NULL);
}

static gboolean
load_state (GstCamVinIsp *self, GError **error)
{
  gst_cam_vin_isp_image_write (self->image, &self->state);
  return load_look (self, error);
}

const GstCamVinIspImage *
gst_cam_vin_isp_try (GstCamVinIsp *self, const GstCamIspState *state)
{
  gst_cam_vin_isp_image_write (self->image, state);
  load (self, self->image, NULL);
  return self->image;
}

/* What only the shipped tuning asks for is no news to the user. */
static void
check_tuning (GstCamVinIsp *self, GstCamTuning *tuning)
{
  static const gchar reason[] =
      "Allwinner's ISP has no such stage; isp=software has";
  g_autoptr (GstCamTuning) neutral = gst_cam_tuning_new ();
  g_autoptr (GstCamTuning) shipped =
      gst_cam_tuning_load (self->sensor, NULL, NULL, NULL, NULL);
  g_autoptr (GString) names = g_string_new (NULL);

  g_clear_pointer (&self->checked_tuning, gst_cam_tuning_unref);
  self->checked_tuning = gst_cam_tuning_ref (tuning);
  for (const GstCamIspProp *row = gst_cam_isp_table; row->prop.text.name;
       row++) {
    if (gst_cam_isp_prop_is_setting (row) &&
        !g_strv_contains (gst_cam_vin_isp_properties, row->prop.text.name) &&
        gst_cam_isp_prop_differs (row, &tuning->settings, &neutral->settings) &&
        (!shipped ||
            gst_cam_isp_prop_differs (
                row, &tuning->settings, &shipped->settings)))
      g_string_append_printf (names, ", %s", row->prop.text.name);
  }
  if (tuning->decompand.rows)
    g_string_append (names, ", decompand");
  if (names->len) {
    g_string_prepend (g_string_erase (names, 0, 1), "The tuning's");
    gst_cam_camera_ignore (self->camera, names->str, reason);
  }
}

gboolean
gst_cam_vin_isp_set (
    GstCamVinIsp *self, const GstCamIspState *state, GError **error)
{
  if (!self->is_streaming || self->standing == FAILED)
    return TRUE;

  self->state = *state;
  if (state->tuning != self->checked_tuning)
    check_tuning (self, state->tuning);
  if (GST_CAM_ISP_IS_GIVEN (state, settings.lens_shading) &&
      state->settings.lens_shading > 0 && !state->shading)
    gst_cam_camera_ignore (
        self->camera, "lens-shading", "the tuning has no shading table");

  if (self->standing == PROVEN)
    return load_state (self, error);
  if (self->proof.n_trials == 0)
    load_trial (self);
  return TRUE;
}

/* The driver stamps a frame as the next begins. */
static void
time_frame (GstCamVinIsp *self, guint64 sequence, const GstCamFrame *frame)
{
  const gint64 now = self->camera->sys->now_ns (self->camera->sys);
  const gint64 age = now - frame->timestamp_ns;
  const gboolean credible = frame->timestamp_ns > 0 && age >= 0 &&
      (gdouble) age < GST_CAM_MAX_BUFFERS * self->period_ns;
  const gint64 time_ns = credible ? frame->timestamp_ns : now;

  /* Some drivers name a rate that the sensor does not have. */
  if (credible && self->time_ns && time_ns > self->time_ns &&
      sequence > self->sequence)
    self->period_ns = (gdouble) (time_ns - self->time_ns) /
        (gdouble) (sequence - self->sequence);
  self->sequence = sequence;
  self->time_ns = time_ns;
}

/* The frames from the one in which look number @index was loaded to the last.
 */
static gint
age_of (const GstCamVinIsp *self, guint64 index)
{
  const gdouble frames =
      (gdouble) (self->time_ns - self->looks[index % N_LOOKS].time_ns) /
      self->period_ns;

  return (gint) floor (CLAMP (frames - DELAY_MARGIN, -1, G_MAXINT16));
}

/* That of the last frame; NULL if it is older than our first load. */
static const GstCamVinIspLook *
find_look (const GstCamVinIsp *self)
{
  for (guint64 i = self->n_looks; i-- > 0;) {
    if (age_of (self, i) >= (gint) self->delay || i + N_LOOKS == self->n_looks)
      return &self->looks[i % N_LOOKS].look;
  }
  return NULL;
}

/* Takes all that wait, so that the newest is left in `cells`. */
static gboolean
fetch_cells (GstCamVinIsp *self, guint32 *number)
{
  guint count = 0;

  while (self->statistics && count < MAX_REQUESTS) {
    /* On the V821 a counter switches parts of the copy off. */
    StatisticsRequest request = { self->cells, self->chip->layout->request_size,
      .counter = 0 };

    if (gst_cam_file_try (self->statistics, VIDIOC_VIN_ISP_STAT_REQ, &request))
      break;
    *number = request.frame;
    count++;
  }
  return count > 0;
}

static void
measure (
    GstCamVinIsp *self, const GstCamVinIspLook *look, const GstCamFrame *frame)
{
  const GstCamVinIspMeter before = self->meter;
  GstCamVinIspSample sample = { self->image, look, frame,
    .outlines = self->outlines, .n_outlines = self->n_outlines };
  guint32 number = 0;

  if (fetch_cells (self, &number))
    sample.cells = self->cells;
  sample.offset = number - (guint32) self->sequence;
  g_clear_pointer (&self->stats, gst_cam_stats_unref);
  self->stats = gst_cam_stats_new ();
  self->look = *look;
  gst_cam_vin_isp_meter_read (&self->meter, &sample, self->stats);
  if (self->has_lens)
    gst_cam_vin_isp_meter_add_focus (&sample, self->stats);

  if (self->meter.is_confirmed && !before.is_confirmed)
    GST_CAM_INFO (ISP, "the ISP's statistics agree with the picture");
  if (self->n_measured++ == PATIENCE && !self->meter.is_confirmed) {
    GST_CAM_INFO (ISP, "the ISP's statistics %s; the pixels stand in for them",
        sample.cells ? "do not agree with the picture" : "do not come");
    enable_statistics (self, NULL);
  }
  if (self->n_measured == 1 || self->meter.used_cells != before.used_cells)
    tell_origin (self, self->meter.used_cells ? "hardware" : "pixels");
}

static void
give_up (GstCamVinIsp *self)
{
  self->standing = FAILED;
  self->camera->wants_relist = TRUE;
  g_ptr_array_add (self->camera->warnings,
      g_strdup_printf ("Allwinner's %s does not follow the settings that it is "
                       "given, so %s.\n`gst-cam selftest` leaves a report for "
                       "us. vendor-params=\"p,isp-library=true\" hands the ISP "
                       "to the vendor's library.",
          self->chip->name,
          self->may_fall_back
              ? "the software ISP takes over wherever it can serve the caps"
              : "it runs without black level, colour matrix and gamma"));
}

static void
judge (GstCamVinIsp *self, const GstCamFrame *frame)
{
  const gint age = age_of (self, 0);
  const gboolean is_first = self->proof.n_trials == 1;

  if (age < (is_first ? USUAL_DELAY : 0))
    return;

  if (gst_cam_vin_isp_proof_judge (&self->proof, self->image, frame)) {
    self->standing = PROVEN;
    /* Later than that, frames have been lost in between. */
    self->delay = age > MAX_DELAY ? USUAL_DELAY : (guint) age;
    GST_CAM_INFO (ISP, "%s follows its images, after %u frames",
        self->chip->name, self->delay);
    gst_structure_set (gst_cam_camera_next_readings (self->camera), "isp-delay",
        G_TYPE_UINT, self->delay, NULL);
    measure (self, &self->image->look, frame);
    self->n_looks = 0;
    load_state (self, NULL);
  } else if (is_first || age >= MAX_DELAY) {
    if (self->proof.n_trials < MAX_TRIALS)
      load_trial (self);
    else
      give_up (self);
  }
}

void
gst_cam_vin_isp_inspect (
    GstCamVinIsp *self, guint64 sequence, const GstCamFrame *frame)
{
  const GstCamVinIspLook *look = NULL;

  if (!self->is_streaming)
    return;

  time_frame (self, sequence, frame);
  if (self->standing == PROVEN)
    look = find_look (self);
  else if (self->standing == UNTRIED && self->n_looks)
    judge (self, frame);
  self->camera->withholds = !look;
  if (look)
    measure (self, look, frame);

  /* After a frame without a load, the driver gives hardly any statistics. */
  if (self->statistics && self->n_looks)
    load (self, self->image, NULL);
}

void
gst_cam_vin_isp_annotate (GstCamVinIsp *self, GstCamFrameMeta *meta)
{
  if (!self->stats)
    return;

  g_clear_pointer (&meta->stats, gst_cam_stats_unref);
  meta->stats = gst_cam_stats_ref (self->stats);
  meta->red_gain = self->look.red_gain;
  meta->blue_gain = self->look.blue_gain;
  meta->digital_gain = self->look.digital_gain;
  meta->limits.max_digital_gain = MAX_DIGITAL_GAIN;
}
