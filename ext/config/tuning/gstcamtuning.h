/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What is known of a camera's picture: calibration, taste, and the settings for
 * exposure and white balance. docs/reference/tuning-files.md gives each
 * member's meaning under the key of the same name.
 *
 * A tuning is reference-counted, and constant once it has been handed on.
 * Errors are GST_CAM_ERROR_CONFIG. */

#pragma once

#include <gst/gst.h>

#include "gst/isp/gstcamispparams.h"

#define GST_CAM_TUNING_MAX_ROWS 260
#define GST_CAM_TUNING_MAX_ILLUMINANTS 32
#define GST_CAM_TUNING_MAX_SHADINGS 8
#define GST_CAM_TUNING_N_AWB_MODES (GST_CAM_AWB_MODE_CLOUDY + 1)
#define GST_CAM_TUNING_MAX_GRID 33
#define GST_CAM_TUNING_MAX_GAIN 64.0
#define GST_CAM_TUNING_MAX_MATRIX_ENTRY 16.0
#define GST_CAM_TUNING_MAX_STRENGTH 4.0
/* Where nothing tells the colour of the light. */
#define GST_CAM_TUNING_DAYLIGHT 5000.0

/* Rows of @width numbers, in the rising order of their first. */
typedef struct
{
  guint rows;
  guint width;
  gdouble cells[GST_CAM_TUNING_MAX_ROWS * 3];
} GstCamTuningTable;

typedef struct
{
  /* -1 if unknown. */
  gdouble level;
  /* 0: the input's. */
  gdouble bits;
} GstCamTuningLevel;

typedef struct
{
  gdouble temperature;
  /* With @rows 0, @columns gains lead from @center to half the diagonal. */
  guint columns;
  guint rows;
  gdouble center[2];
  gfloat gains[3][GST_CAM_TUNING_MAX_GRID * GST_CAM_TUNING_MAX_GRID];
} GstCamTuningShading;

typedef struct
{
  gdouble illuminance;
  gdouble exposure_us;
  gdouble gain;
  gdouble luma;
} GstCamTuningLux;

typedef struct
{
  GstCamTuningLevel black;
  GstCamTuningLevel white;
  GstCamTuningTable decompand;
  gdouble noise_shot;
  gdouble noise_read;
  gdouble noise_floor;
  gdouble array_size[2];
  guint n_shadings;
  GstCamTuningShading shadings[GST_CAM_TUNING_MAX_SHADINGS];
  /* Kelvin, nine entries. */
  GstCamTuningTable matrices;
  GstCamTuningTable curve;

  /* For the properties that are not set. */
  GstCamIspSettings settings;

  /* For a controller; 0 leaves a figure to it. A frame's guide starts as these
   * two, and takes its tables and what depends on the mode from the rest. */
  GstCamGuideAe ae;
  GstCamGuideAwb awb;
  /* With the columns that the guide has. */
  GstCamTuningTable ae_targets;
  GstCamTuningTable ae_steps;
  GstCamTuningTable illuminants;
  GstCamTuningTable priors;
  /* In lines and in the input's pixels. Time and fractions in @ae beat them. */
  gdouble exposure_lines[2];
  GstCamIspRect ae_window;
  GstCamIspRect awb_window;
  GstCamTuningLux lux;
} GstCamTuning;

/* A neutral one, for the caller to fill. */
GstCamTuning *gst_cam_tuning_new (void);
GstCamTuning *gst_cam_tuning_ref (GstCamTuning *self);
void gst_cam_tuning_unref (GstCamTuning *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamTuning, gst_cam_tuning_unref)

/* The shipped tuning of @sensor, under the file @path, under @params. Each may
 * be NULL, and so may @warnings, which receives newly allocated strings. */
GstCamTuning *gst_cam_tuning_load (const gchar *sensor, const gchar *path,
    const GstStructure *params, GPtrArray *warnings, GError **error);

/* The same, with @base in place of the shipped one unless it is NULL. */
GstCamTuning *gst_cam_tuning_load_over (const GstCamTuning *base,
    const gchar *sensor, const gchar *path, const GstStructure *params,
    GPtrArray *warnings, GError **error);

/* The same for a hardware ISP that has a format of its own. The reader of that
 * format also lays the vendor's keys over @native. */
GstCamTuning *gst_cam_tuning_load_native (const gchar *sensor,
    const gchar *path, const GstStructure *params, gpointer native,
    GPtrArray *warnings, GError **error);

/* Every key in our format, so that the file owes nothing to a shipped one. */
gchar *gst_cam_tuning_to_text (const GstCamTuning *self);

/* Atomic. Refuses a tuning that could not be read back. */
gboolean gst_cam_tuning_save (
    const GstCamTuning *self, const gchar *path, GError **error);

const gdouble *gst_cam_tuning_table_row (
    const GstCamTuningTable *table, guint row);

/* @row has the table's width. FALSE if the table is full. */
gboolean gst_cam_tuning_table_add (
    GstCamTuningTable *table, const gdouble *row);

/* The light on the illuminant curve that these gains balance best; daylight
 * without a curve. */
gdouble gst_cam_tuning_temperature (
    const GstCamTuning *self, gdouble red_gain, gdouble blue_gain);

/* Leaves @matrix alone if the tuning has none. */
void gst_cam_tuning_matrix (
    const GstCamTuning *self, gdouble temperature, gdouble matrix[9]);

/* The gains at a place given in fractions of the array, whose width is @aspect
 * times its height. */
void gst_cam_tuning_shading (const GstCamTuning *self, gdouble temperature,
    gdouble aspect, const gdouble place[2], gdouble gains[3]);

/* The light for a @level between black, 0, and white, 1. */
gdouble gst_cam_tuning_decompand (
    const GstCamTuningTable *points, gdouble level);

/* The @share of the array's width and height that a frame of @size shows.
 * Returns the array's aspect. @array and @view are the camera's word, in the
 * array's pixels, or 0. An unknown view is the widest that fits. */
gdouble gst_cam_tuning_find_view (const GstCamTuning *self,
    const gdouble *array, const gdouble view[2], const gdouble size[2],
    gdouble share[2]);

/* Replaces what a calibration gives, as far as @measured has it: black level,
 * array size, shading, matrices and illuminants with their gains. */
void gst_cam_tuning_lay_over (GstCamTuning *self, const GstCamTuning *measured);

/* @level in codes of @bits. Full scale stays full scale at any depth. */
gdouble gst_cam_tuning_level_codes (GstCamTuningLevel level, guint bits);
