/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcamisptable.h"

#include <string.h>

#define MAX_GAIN GST_CAM_TUNING_MAX_GAIN
#define MAX_MATRIX_ENTRY GST_CAM_TUNING_MAX_MATRIX_ENTRY

#define SOURCE(KIND, member) \
  GST_CAM_PROP_MEMBER (KIND, GstCamIspSources, member)
#define VALUE(KIND, member) GST_CAM_PROP_MEMBER (KIND, GstCamIspValues, member)
#define DOUBLE(member, ...) \
  VALUE (DOUBLE, member), GST_CAM_PROP_RANGE (__VA_ARGS__)
#define TUNED(member) .tuning_offset = G_STRUCT_OFFSET (GstCamTuning, member)
#define CONTROL(part, member) \
  .field = GST_CAM_CONTROL_##part, \
  .control_offset = G_STRUCT_OFFSET (GstCamControl, member)
#define STRENGTH(name, nick, what, member) \
  { { name, nick, \
        what " (0 = off, 1 = normal, -1 = from the tuning, else off)" }, \
    DOUBLE (member, -1, GST_CAM_TUNING_MAX_STRENGTH, -1) }, \
      TUNED (member), .initial_is_tuned = TRUE

static const GEnumValue demosaics[] = {
  { GST_CAM_DEMOSAIC_FAST, "Bilinear", "fast" },
  { GST_CAM_DEMOSAIC_GOOD, "Sharp, with little false colour", "good" },
  { GST_CAM_DEMOSAIC_BEST, "The most faithful, and the slowest", "best" },
  { 0 },
};

const GstCamIspProp gst_cam_isp_table[] = {
  { { { "isp-config", "ISP configuration",
          "A tuning file: ours, a K510 ISP file or a Raspberry Pi one" },
        SOURCE (STRING, config) },
      .is_source = TRUE },
  { { { "isp-params", "ISP parameters",
          "Overrides keys of the tuning file by name, such as "
          "\"p,blc_offset=240\"" },
        SOURCE (STRUCTURE, params) },
      .is_source = TRUE },
  { .prop = { { "black-level", "Black level",
                  "The input code for no light (-1 = from the tuning or the "
                  "sensor description, else 0)" },
        DOUBLE (black_level, -1, 65535, -1) } },
  { .prop = { { "white-level", "White level",
                  "The input code at which the sensor clips (-1 = from the "
                  "tuning or the sensor description, else full scale)" },
        DOUBLE (white_level, -1, 65535, -1) } },
  { { { "red-gain", "Red gain",
          "White balance: linear gain of red against green" },
        DOUBLE (red_gain, 0, MAX_GAIN, 1) },
      TUNED (red_gain), .needs_color = TRUE,
      CONTROL (WHITE_BALANCE, red_gain) },
  { { { "blue-gain", "Blue gain",
          "White balance: linear gain of blue against green" },
        DOUBLE (blue_gain, 0, MAX_GAIN, 1) },
      TUNED (blue_gain), .needs_color = TRUE,
      CONTROL (WHITE_BALANCE, blue_gain) },
  { { { "digital-gain", "Digital gain", "Linear gain of all colours" },
        DOUBLE (digital_gain, 0, MAX_GAIN, 1) },
      TUNED (digital_gain), CONTROL (DIGITAL_GAIN, digital_gain) },
  { { { "color-matrix", "Color matrix",
          "From the sensor's balanced RGB to linear sRGB: nine numbers, by "
          "rows (empty = from the tuning, else none)" },
        VALUE (NUMBERS, color_matrix.entries),
        GST_CAM_PROP_RANGE (-MAX_MATRIX_ENTRY, MAX_MATRIX_ENTRY, 0),
        .entry = { "entry", "Entry", "One entry of the matrix" } },
      .needs_color = TRUE },
  { { { "gamma", "Gamma",
          "The tone curve (0 = from the tuning, else sRGB; 1 = linear; 2.2 = "
          "that power)" },
        DOUBLE (gamma, 0, 10, 0) },
      TUNED (gamma), .initial_is_tuned = TRUE },
  { { { "brightness", "Brightness", "Added to luma" },
        DOUBLE (brightness, -1, 1, 0) },
      TUNED (brightness) },
  { { { "contrast", "Contrast", "Multiplies luma" },
        DOUBLE (contrast, 0, 2, 1) },
      TUNED (contrast) },
  { { { "saturation", "Saturation", "Multiplies chroma" },
        DOUBLE (saturation, 0, 2, 1) },
      TUNED (saturation), .needs_color = TRUE },
  { { { "hue", "Hue", "Turns chroma (1 = half a turn)" },
        DOUBLE (hue, -1, 1, 0) },
      TUNED (hue), .needs_color = TRUE },
  { { { "demosaic", "Demosaic",
          "How each pixel's missing colours are estimated" },
        VALUE (ENUM, demosaic), .initial = GST_CAM_DEMOSAIC_GOOD,
        .type_name = "GstCamDemosaic", .values = demosaics },
      TUNED (demosaic), .needs_color = TRUE },
  { STRENGTH ("defect-correction", "Defect correction", "Removes stuck pixels",
      defect_correction) },
  { STRENGTH ("lens-shading", "Lens shading",
      "Applies the tuning's shading gains", lens_shading) },
  { STRENGTH ("denoise", "Denoise", "Smooths noise within a frame", denoise) },
  { STRENGTH ("temporal-denoise", "Temporal denoise",
      "Averages still parts over frames", temporal_denoise) },
  { STRENGTH ("sharpness", "Sharpness", "Steepens edges", sharpness) },
  { STRENGTH ("tone-mapping", "Tone mapping", "Lifts shadows", tone_mapping) },
  { { { "n-threads", "Threads", "The most threads to use (0 = one per core)" },
        VALUE (UINT, n_threads), GST_CAM_PROP_RANGE (0, G_MAXINT, 0) },
      TUNED (n_threads) },
};

G_STATIC_ASSERT (G_N_ELEMENTS (gst_cam_isp_table) == GST_CAM_ISP_N_PROPS);

void
gst_cam_isp_table_install (GObjectClass *klass, guint first_id)
{
  for (guint i = 0; i < GST_CAM_ISP_N_PROPS; i++)
    g_object_class_install_property (klass, first_id + i,
        gst_cam_prop_new_spec (&gst_cam_isp_table[i].prop, 0));
}

void
gst_cam_isp_table_get_defaults (GstCamIspValues *values)
{
  *values = (GstCamIspValues){ 0 };
  for (guint i = 0; i < GST_CAM_ISP_N_PROPS; i++) {
    const GstCamProp *prop = &gst_cam_isp_table[i].prop;

    if (prop->kind == GST_CAM_PROP_DOUBLE)
      G_STRUCT_MEMBER (gdouble, values, prop->offset) = prop->initial;
    else if (prop->kind == GST_CAM_PROP_UINT || prop->kind == GST_CAM_PROP_ENUM)
      G_STRUCT_MEMBER (guint, values, prop->offset) = (guint) prop->initial;
  }
}

static gconstpointer
member_of (const GstCamIspValues *values, const GstCamIspProp *row)
{
  return (const guint8 *) values + row->prop.offset;
}

static gboolean
asks_for_tuning (const GstCamIspProp *row, const GstCamIspValues *values)
{
  const gdouble *value = member_of (values, row);

  return row->initial_is_tuned && (*value < 0 || *value == row->prop.initial);
}

void
gst_cam_isp_table_read_tuning (const GstCamTuning *tuning, guint32 given,
    GstCamControlFields controlled, GstCamIspValues *values)
{
  for (guint i = 0; i < GST_CAM_ISP_N_PROPS; i++) {
    const GstCamIspProp *row = &gst_cam_isp_table[i];
    gconstpointer tuned = (const guint8 *) tuning + row->tuning_offset;
    gpointer member = G_STRUCT_MEMBER_P (values, row->prop.offset);

    if (!row->tuning_offset || controlled & row->field ||
        (given >> i & 1 && !asks_for_tuning (row, values)))
      continue;
    if (row->prop.kind == GST_CAM_PROP_UINT)
      *(guint *) member = (guint) * (const gdouble *) tuned;
    else
      memcpy (member, tuned, row->prop.size);
  }
}

void
gst_cam_isp_table_write_tuning (
    GstCamTuning *tuning, const GstCamIspValues *values)
{
  for (guint i = 0; i < GST_CAM_ISP_N_PROPS; i++) {
    const GstCamIspProp *row = &gst_cam_isp_table[i];
    gpointer tuned = G_STRUCT_MEMBER_P (tuning, row->tuning_offset);

    if (row->tuning_offset && row->prop.kind == GST_CAM_PROP_UINT)
      *(gdouble *) tuned = *(const guint *) member_of (values, row);
    else if (row->tuning_offset)
      memcpy (tuned, member_of (values, row), row->prop.size);
  }

  if (values->black_level >= 0)
    tuning->black = (GstCamTuningLevel){ values->black_level, 0 };
  if (values->white_level >= 0)
    tuning->white = (GstCamTuningLevel){ values->white_level, 0 };
  if (values->color_matrix.is_set) {
    tuning->matrices.rows = 1;
    tuning->matrices.cells[0] = GST_CAM_TUNING_DAYLIGHT;
    memcpy (tuning->matrices.cells + 1, values->color_matrix.entries,
        sizeof values->color_matrix.entries);
  }
}

gboolean
gst_cam_isp_prop_differs (const GstCamIspProp *row, const GstCamIspValues *a,
    const GstCamIspValues *b)
{
  /* A matrix of zeros is not the same as none. */
  if (row->prop.kind == GST_CAM_PROP_NUMBERS &&
      a->color_matrix.is_set != b->color_matrix.is_set)
    return TRUE;
  return !row->is_source &&
      memcmp (member_of (a, row), member_of (b, row), row->prop.size) != 0;
}
