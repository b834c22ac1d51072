/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* data/tuning.schema.json and docs/reference/tuning-files.md describe this
 * table. */

#include "ext/config/tuning/gstcamtuningkeys.h"

#define MAX_GAIN GST_CAM_TUNING_MAX_GAIN
#define MAX_KELVIN GST_CAM_TUNING_MAX_KELVIN
#define MAX_LUX 1e6
#define MAX_US 1e9
#define MAX_SENSOR_GAIN 1e4
#define MAX_PIXELS 65536

#define KEY(name, type, member) \
  .path = (name), .kind = GST_CAM_TUNING_KEY_##type, \
  .offset = G_STRUCT_OFFSET (GstCamTuning, member)
#define NUMBER(name, member, from, to, value) \
  KEY (name, NUMBER, member), .min = (from), .max = (to), .initial = (value)
#define WHOLE(name, member, to) KEY (name, WHOLE, member), .max = (to)
#define STRENGTH(name, member, value) \
  NUMBER (name, member, 0, GST_CAM_TUNING_MAX_STRENGTH, value)
#define CHOICE(name, member, names) KEY (name, CHOICE, member), .choices = names
#define VECTOR(name, member, length, to) \
  KEY (name, VECTOR, member), .count = (length), .max = (to)
#define RANGE(name, member, to) \
  KEY (name, RANGE, member), .count = 2, .max = (to)
#define TABLE(name, member, layout, rows, order) \
  KEY (name, TABLE, member), .columns = (layout), \
                             .count = GST_CAM_TUNING_MAX_##rows, \
                             .sorted_by = (order)
#define MODE(name, mode) \
  RANGE ("awb.modes." name, awb.modes[GST_CAM_AWB_MODE_##mode], MAX_KELVIN)
#define TEMPERATURE "temperature", 1, GST_CAM_TUNING_MIN_KELVIN, MAX_KELVIN

const gchar *const gst_cam_tuning_colours[3] = { "red", "green", "blue" };

static const gchar *const demosaics[] = { "fast", "good", "best", NULL };
static const gchar *const meterings[] = { "default", "average", "center",
  "spot", "region", NULL };
static const gchar *const constraints[] = { "default", "normal", "highlight",
  "backlight", NULL };

static const GstCamTuningColumn points[] = { { NULL, 2, 0, 1 }, { 0 } };
static const GstCamTuningColumn matrices[] = {
  { TEMPERATURE },
  { "matrix", 9, -GST_CAM_TUNING_MAX_MATRIX_ENTRY,
      GST_CAM_TUNING_MAX_MATRIX_ENTRY },
  { 0 },
};
static const GstCamTuningColumn targets[] = {
  { "lux", 1, 0, MAX_LUX },
  { "luma", 1, 0.001, 1 },
  { 0 },
};
static const GstCamTuningColumn steps[] = {
  { "exposure-time", 1, 1, MAX_US },
  { "gain", 1, 1, MAX_SENSOR_GAIN },
  { 0 },
};
static const GstCamTuningColumn greys[] = {
  { TEMPERATURE },
  { "red", 1, 1 / MAX_GAIN, MAX_GAIN },
  { "blue", 1, 1 / MAX_GAIN, MAX_GAIN },
  { 0 },
};
static const GstCamTuningColumn priors[] = {
  { "lux", 1, 0, MAX_LUX },
  { TEMPERATURE },
  { "weight", 1, -1000, 1000 },
  { 0 },
};

const GstCamTuningKey gst_cam_tuning_keys[] = {
  { NUMBER ("black.level", black.level, -1, 65535, -1) },
  { WHOLE ("black.bits", black.bits, 16) },
  { NUMBER ("white.level", white.level, -1, 65535, -1) },
  { WHOLE ("white.bits", white.bits, 16) },
  { TABLE ("decompand", decompand, points, ROWS, 1) },
  /* A small sensor's: 5000 electrons at white, and 2.5 of read noise. */
  { NUMBER ("noise.shot", noise_shot, 0, 1, 2e-4) },
  { NUMBER ("noise.read", noise_read, 0, 1, 2.5e-7) },
  { NUMBER ("noise.floor", noise_floor, 0, 1, 0) },
  { VECTOR ("array-size", array_size, 2, MAX_PIXELS) },
  { KEY ("shading", SHADING, shadings), .count = GST_CAM_TUNING_MAX_SHADINGS },
  { TABLE ("color-matrix", matrices, matrices, ILLUMINANTS, 1),
      .shorthand = TRUE, .initial = GST_CAM_TUNING_DAYLIGHT },
  { TABLE ("curve", curve, points, ROWS, 1) },

  { NUMBER ("red-gain", red_gain, 0, MAX_GAIN, 1) },
  { NUMBER ("blue-gain", blue_gain, 0, MAX_GAIN, 1) },
  { NUMBER ("digital-gain", digital_gain, 0, MAX_GAIN, 1) },
  { NUMBER ("gamma", gamma, 0, 10, 0) },
  { NUMBER ("brightness", brightness, -1, 1, 0) },
  { NUMBER ("contrast", contrast, 0, 2, 1) },
  { NUMBER ("saturation", saturation, 0, 2, 1) },
  { NUMBER ("hue", hue, -1, 1, 0) },
  { CHOICE ("demosaic", demosaic, demosaics), .initial = 1 },
  { STRENGTH ("defect-correction", defect_correction, 0) },
  { STRENGTH ("lens-shading", lens_shading, 1) },
  { STRENGTH ("denoise", denoise, 0) },
  { STRENGTH ("temporal-denoise", temporal_denoise, 0) },
  { STRENGTH ("sharpness", sharpness, 0) },
  { STRENGTH ("tone-mapping", tone_mapping, 0) },
  { WHOLE ("n-threads", n_threads, G_MAXINT) },

  { TABLE ("ae.target", ae.target, targets, ILLUMINANTS, 1),
      .shorthand = TRUE },
  { NUMBER ("ae.tolerance", ae.tolerance, 0, 1, 0) },
  { RANGE ("ae.exposure-range", ae.exposure_us, MAX_US) },
  { RANGE ("ae.lines-range", ae.exposure_lines, 1e6) },
  { RANGE ("ae.gain-range", ae.gain, MAX_SENSOR_GAIN) },
  { TABLE ("ae.steps", ae.steps, steps, ILLUMINANTS, 2) },
  { CHOICE ("ae.metering-mode", ae.metering, meterings) },
  { CHOICE ("ae.constraint-mode", ae.constraint, constraints) },
  { VECTOR ("ae.region", ae.region, 4, 1) },
  { VECTOR ("ae.window", ae.window, 4, MAX_PIXELS) },

  { TABLE ("awb.illuminants", awb.curve, greys, ILLUMINANTS, 1) },
  { VECTOR ("awb.off-curve", awb.off_curve, 2, 1) },
  { TABLE ("awb.priors", awb.priors, priors, ROWS, 2) },
  { RANGE ("awb.red-range", awb.red_range, MAX_GAIN) },
  { RANGE ("awb.blue-range", awb.blue_range, MAX_GAIN) },
  { VECTOR ("awb.window", awb.window, 4, MAX_PIXELS) },
  { MODE ("auto", AUTO) },
  { MODE ("incandescent", INCANDESCENT) },
  { MODE ("tungsten", TUNGSTEN) },
  { MODE ("fluorescent", FLUORESCENT) },
  { MODE ("indoor", INDOOR) },
  { MODE ("daylight", DAYLIGHT) },
  { MODE ("cloudy", CLOUDY) },

  { NUMBER ("lux.illuminance", lux.illuminance, 0, MAX_LUX, 0) },
  { NUMBER ("lux.exposure-time", lux.exposure_us, 0, MAX_US, 0) },
  { NUMBER ("lux.gain", lux.gain, 0, MAX_SENSOR_GAIN, 0) },
  { NUMBER ("lux.luma", lux.luma, 0, 1, 0) },
  { 0 },
};

GstCamTuning *
gst_cam_tuning_new (void)
{
  GstCamTuning *self = g_atomic_rc_box_new0 (GstCamTuning);

  for (const GstCamTuningKey *key = gst_cam_tuning_keys; key->path; key++) {
    gpointer member = G_STRUCT_MEMBER_P (self, key->offset);

    if (key->kind == GST_CAM_TUNING_KEY_NUMBER)
      *(gdouble *) member = key->initial;
    else if (key->kind == GST_CAM_TUNING_KEY_CHOICE)
      *(guint *) member = (guint) key->initial;
    for (const GstCamTuningColumn *c = key->columns; c && c->count; c++)
      ((GstCamTuningTable *) member)->width += c->count;
  }
  return self;
}

const GstCamTuningKey *
gst_cam_tuning_key_at (glong offset)
{
  const GstCamTuningKey *key = gst_cam_tuning_keys;

  while (key->path && key->offset != offset)
    key++;
  g_assert (key->path);
  return key;
}
