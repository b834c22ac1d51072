/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtunemeasure.h"

#include <math.h>
#include <string.h>

#include "ext/calibrate/gstcamflat.h"
#include "ext/camtune/gstcamtunepicture.h"
#include "ext/io/gstcamfile.h"

#define MIN_SIZE 64
/* A mode that shows this share of each side shows the array. */
#define WHOLE_ARRAY 0.98
/* From a patch's centre, in distances between patches. */
#define REACH 0.2
#define SAMPLES 9

struct _GstCamTuneShot
{
  GstCamRawImage *image;
  GstCamIspReport report;
  GstCamTuning *tuning;
  GstCamRawLevels levels;
  /* Of the array, as gst_cam_tuning_find_view() gives them. */
  gdouble aspect;
  gdouble share[2];
};

static GstCamRawImage *
read_image (GstSample *raw)
{
  GstCaps *caps = gst_sample_get_caps (raw);
  const GstCamFormat *format = gst_cam_format_from_fourcc (g_value_get_uint (
      gst_structure_get_value (gst_sample_get_info (raw), "fourcc")));
  GstCamRawImage *image;
  GstCamLayout layout;
  GstMapInfo map;
  gint size[2];

  if (!format || !gst_cam_tune_picture_get_size (caps, size) ||
      MIN (size[0], size[1]) < MIN_SIZE ||
      !gst_buffer_map (gst_sample_get_buffer (raw), &map, GST_MAP_READ))
    return NULL;
  gst_cam_layout_init (&layout, format, (guint) size[0], (guint) size[1], 0);
  image = gst_cam_raw_image_new (&layout, map.data, map.size / layout.height);
  gst_buffer_unmap (gst_sample_get_buffer (raw), &map);
  return image;
}

GstCamTuneShot *
gst_cam_tune_shot_new (GstSample *raw, const GstCamIspReport *report,
    GstCamTuning *tuning, GError **error)
{
  GstCamRawImage *image = read_image (raw);
  GstCamTuneShot *self;

  if (!image) {
    gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "the raw frame is smaller than %dx%d, or has samples of more bits than "
        "its format.",
        MIN_SIZE, MIN_SIZE);
    return NULL;
  }
  self = g_new0 (GstCamTuneShot, 1);
  self->image = image;
  self->report = *report;
  self->tuning = gst_cam_tuning_ref (tuning);
  self->levels = (GstCamRawLevels){
    gst_cam_tuning_level_codes (tuning->black, image->format->bits),
    gst_cam_tuning_level_codes (report->state.white, image->format->bits),
    &tuning->decompand,
  };
  self->aspect = gst_cam_tuning_find_view (
      tuning, report->array, report->view, report->size, self->share);
  return self;
}

void
gst_cam_tune_shot_free (GstCamTuneShot *self)
{
  gst_cam_raw_image_free (self->image);
  gst_cam_tuning_unref (self->tuning);
  g_free (self);
}

gboolean
gst_cam_tune_shot_blend (GstCamTuneShot *self, const GstCamTuneShot *next,
    guint count, GError **error)
{
  GstCamRawImage *mean = self->image;
  const GstCamRawImage *image = next->image;

  if (image->format != mean->format || image->width != mean->width ||
      image->height != mean->height)
    return gst_cam_fail (
        error, GST_CAM_ERROR_FORMAT, "the sensor's mode has just changed.");
  /* Halves go to the even code, so that rounding adds no light. */
  for (gsize i = 0; i < (gsize) mean->width * mean->height; i++)
    mean->codes[i] = (guint16) lrint (
        (gdouble) (mean->codes[i] * count + image->codes[i]) / (count + 1));
  return TRUE;
}

gboolean
gst_cam_tune_shot_find_black (
    const GstCamTuneShot *self, GstCamTuningLevel *black, GError **error)
{
  gdouble level;

  if (!gst_cam_raw_image_find_black (self->image, &level, error))
    return FALSE;
  *black = (GstCamTuningLevel){ level, self->image->format->bits };
  return TRUE;
}

/* Fills the grid @to, whose size is set, with the middle @share of @from's
 * shading, mirrored as the camera mirrors. */
static void
resample (const GstCamTuneShot *self, const GstCamTuning *from,
    gdouble temperature, const gdouble share[2], GstCamTuningShading *to)
{
  for (guint node = 0; node < to->columns * to->rows; node++) {
    const guint column = node % to->columns, row = node / to->columns;
    gdouble place[] = { column / (to->columns - 1.0), row / (to->rows - 1.0) };
    gdouble gains[3];

    for (guint i = 0; i < 2; i++)
      place[i] = 0.5 +
          (place[i] - 0.5) * (self->report.camera_mirrored[i] ? -1 : 1) *
              share[i];
    gst_cam_tuning_shading (from, temperature, self->aspect, place, gains);
    for (guint c = 0; c < 3; c++)
      to->gains[c][node] = (gfloat) (round (gains[c] * 1000) / 1000);
  }
}

static gboolean
check_levels (const GstCamTuneShot *self, GError **error)
{
  return self->levels.black < self->levels.white ||
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "black (%g) must be below white (%g).", self->levels.black,
          self->levels.white);
}

gboolean
gst_cam_tune_shot_find_shading (const GstCamTuneShot *self,
    GstCamTuning *measured, GstCamTuneFlat *flat, GError **error)
{
  g_autoptr (GstCamTuning) seen = gst_cam_tuning_new ();
  const GstCamIspReport *report = &self->report;
  gdouble share[2];

  if (!check_levels (self, error) ||
      !gst_cam_flat_calibrate (self->image, &self->levels, seen, error))
    return FALSE;
  flat->before = gst_cam_flat_unevenness (self->image, &self->levels, NULL);
  flat->after = gst_cam_flat_unevenness (self->image, &self->levels, seen);

  measured->n_shadings = 1;
  measured->settings.lens_shading = 1;
  measured->shadings[0] = seen->shadings[0];
  resample (self, seen, GST_CAM_TUNING_DAYLIGHT, (const gdouble[]){ 1, 1 },
      measured->shadings);

  /* The array is what the camera says, unless this mode shows less. */
  gst_cam_tuning_find_view (
      seen, report->array, report->view, report->size, share);
  flat->cropped = MIN (share[0], share[1]) < WHOLE_ARRAY;
  for (guint i = 0; i < 2; i++)
    measured->array_size[i] = flat->cropped ? round (report->view[i]) : 0;
  return TRUE;
}

gboolean
gst_cam_tune_shot_find_colours (const GstCamTuneShot *self,
    const GstCamIspRect *shown, GstCamChart *chart, GError **error)
{
  const GstCamIspRect *window = &self->report.window;
  g_autoptr (GstCamTuning) seen = gst_cam_tuning_new ();

  if (self->report.mono)
    return gst_cam_fail (
        error, GST_CAM_ERROR_CONFIG, "the camera is monochrome.");
  for (guint k = 0; k < 8; k++) {
    const guint i = k % 2;
    gdouble *corner = &chart->corners[k / 2][i];
    const gdouble at = shown->origin[i] + *corner * shown->size[i];

    *corner = window->origin[i] +
        (self->report.mirrored[i] ? 1 - at : at) * window->size[i];
  }

  seen->n_shadings = 1;
  seen->settings.lens_shading = self->tuning->settings.lens_shading;
  seen->shadings[0].temperature = chart->temperature;
  seen->shadings[0].columns = seen->shadings[0].rows = GST_CAM_TUNING_MAX_GRID;
  resample (
      self, self->tuning, chart->temperature, self->share, seen->shadings);
  return check_levels (self, error) &&
      gst_cam_chart_calibrate (chart, self->image, &self->levels, seen, error);
}

static gdouble
measure_patch (const GstCamChart *chart, guint patch, const guint8 *rgb,
    const gint size[2])
{
  const guint column = patch % 6, row = patch / 6;
  gdouble mean[3] = { 0 }, seen[3], wanted[3];

  for (guint k = 0; k < SAMPLES * SAMPLES; k++) {
    const guint across = k % SAMPLES, down = k / SAMPLES;
    gsize pixel[2];
    gdouble at[2];

    gst_cam_chart_project (chart,
        column + 0.5 + REACH * (2.0 * across / (SAMPLES - 1) - 1),
        row + 0.5 + REACH * (2.0 * down / (SAMPLES - 1) - 1), at);
    /* Corners in a line give NaN, which these two drop. */
    for (guint i = 0; i < 2; i++)
      pixel[i] = (gsize) fmin (fmax (at[i] * size[i], 0), size[i] - 1);
    for (guint c = 0; c < 3; c++)
      mean[c] += rgb[(pixel[1] * (gsize) size[0] + pixel[0]) * 3 + c] /
          (gdouble) (SAMPLES * SAMPLES);
  }
  gst_cam_srgb_to_lab (mean, seen);
  gst_cam_srgb_to_lab (gst_cam_chart_srgb[patch], wanted);
  return gst_cam_ciede2000 (wanted, seen);
}

gboolean
gst_cam_tune_measure_picture (
    GstSample *frame, const GstCamChart *chart, gdouble *mean, GError **error)
{
  g_autoptr (GBytes) rgb = gst_cam_tune_picture_to_rgb (frame, NULL, error);
  gint size[2];

  if (!rgb ||
      !gst_cam_tune_picture_get_size (gst_sample_get_caps (frame), size))
    return FALSE;
  *mean = 0;
  for (guint i = 0; i < GST_CAM_N_PATCHES; i++)
    *mean += measure_patch (chart, i, g_bytes_get_data (rgb, NULL), size) /
        GST_CAM_N_PATCHES;
  return TRUE;
}
