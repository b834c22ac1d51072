/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/tuning/gstcamisptable.h"

#include <string.h>

#include "ext/config/tuning/gstcamtuning.h"
#include "ext/io/gstcamformat.h"

#define MAX_GAIN GST_CAM_TUNING_MAX_GAIN
#define MAX_MATRIX_ENTRY GST_CAM_TUNING_MAX_MATRIX_ENTRY

#define VALUE(KIND, member) GST_CAM_PROP_MEMBER (KIND, GstCamIspValues, member)
#define NUMBER(member, ...) \
  VALUE (DOUBLE, settings.member), GST_CAM_PROP_RANGE (__VA_ARGS__)
#define LEVEL(member) VALUE (DOUBLE, member), GST_CAM_PROP_RANGE (-1, 65535, -1)
#define CONTROL(part, member) \
  .field = GST_CAM_CONTROL_##part, \
  .control_offset = G_STRUCT_OFFSET (GstCamControl, member)
#define STRENGTH(name, nick, what, member) \
  { { name, nick, \
        what " (0 = off, 1 = normal, -1 = from the tuning, else off)" }, \
    NUMBER (member, -1, GST_CAM_TUNING_MAX_STRENGTH, -1) }, \
      .has_auto = TRUE
#define CROP(side) \
  .prop = { { "crop-" #side, "Crop " #side, \
                "Pixels of the raw frame that the software ISP leaves out, " \
                "rounded up to an even number" }, \
    VALUE (UINT, crop.side), .max = GST_CAM_MAX_SIZE, \
    .effect = GST_CAM_EFFECT_RENEGOTIATE }

static const GEnumValue demosaics[] = {
  { GST_CAM_ISP_DEMOSAIC_FAST, "Bilinear", "fast" },
  { GST_CAM_ISP_DEMOSAIC_GOOD, "Sharp, with little false colour", "good" },
  { GST_CAM_ISP_DEMOSAIC_BEST, "The most faithful, and the slowest", "best" },
  { 0 },
};

const GEnumValue gst_cam_isp_qualities[] = {
  { GST_CAM_ISP_QUALITY_HIGH, "Every stage on every pixel", "high" },
  { GST_CAM_ISP_QUALITY_MEDIUM, "Colour for each 2x2 pixels, light filters",
      "medium" },
  { GST_CAM_ISP_QUALITY_LOW, "The same without filters", "low" },
  { GST_CAM_ISP_QUALITY_AUTO, "The best that the processor has time for",
      "auto" },
  { 0 },
};

const GstCamIspProp gst_cam_isp_table[] = {
  { .prop = { .text.name = "video-direction",
        VALUE (ENUM, direction),
        .overrides = TRUE,
        .effect = GST_CAM_EFFECT_RELIST } },
  { CROP (left) },
  { CROP (right) },
  { CROP (top) },
  { CROP (bottom) },
  { .prop = { { "zoom", "Zoom", "Magnifies the picture, at the same size" },
        VALUE (DOUBLE, settings.aim.zoom), GST_CAM_PROP_RANGE (1, 16, 1) } },
  { .prop = { { "pan", "Pan",
                  "Moves a zoomed picture's view: -1 = to the left edge, 1 = "
                  "to the right" },
        VALUE (DOUBLE, settings.aim.pan), GST_CAM_PROP_RANGE (-1, 1, 0) } },
  { .prop = { { "tilt", "Tilt",
                  "Moves a zoomed picture's view: -1 = to the bottom edge, 1 = "
                  "to the top" },
        VALUE (DOUBLE, settings.aim.tilt), GST_CAM_PROP_RANGE (-1, 1, 0) } },
  { .prop = { { "isp-quality", "ISP quality",
                  "How much work the software ISP spends; a stage that is set "
                  "stays as set" },
        VALUE (ENUM, settings.quality),
        GST_CAM_PROP_VALUES ("GstCamIspQuality", gst_cam_isp_qualities,
            GST_CAM_ISP_QUALITY_AUTO) } },
  { .prop = { { "isp-config", "ISP configuration",
                  "A tuning file: ours, a K510 ISP file or a Raspberry Pi "
                  "one" },
        VALUE (STRING, config) } },
  { .prop = { { "isp-params", "ISP parameters",
                  "Overrides keys of the tuning file by name, such as "
                  "\"p,blc_offset=240\"" },
        VALUE (STRUCTURE, params) } },
  { { { "black-level", "Black level",
          "The input code for no light (-1 = from the tuning or the "
          "sensor description, else 0)" },
        LEVEL (black_level) },
      .has_auto = TRUE },
  { { { "white-level", "White level",
          "The input code at which the sensor clips (-1 = from the "
          "tuning, else full scale)" },
        LEVEL (white_level) },
      .has_auto = TRUE },
  { { { "red-gain", "Red gain",
          "White balance: linear gain of red against green" },
        NUMBER (red_gain, 0, MAX_GAIN, 1) },
      .needs_color = TRUE, CONTROL (WHITE_BALANCE, red_gain) },
  { { { "blue-gain", "Blue gain",
          "White balance: linear gain of blue against green" },
        NUMBER (blue_gain, 0, MAX_GAIN, 1) },
      .needs_color = TRUE, CONTROL (WHITE_BALANCE, blue_gain) },
  { { { "digital-gain", "Digital gain", "Linear gain of all colours" },
        NUMBER (digital_gain, 0, MAX_GAIN, 1) },
      CONTROL (DIGITAL_GAIN, digital_gain) },
  { { { "color-matrix", "Colour matrix",
          "From the sensor's balanced RGB to linear sRGB: nine numbers, by "
          "rows (empty = from the tuning, else none)" },
        VALUE (NUMBERS, matrix),
        GST_CAM_PROP_RANGE (-MAX_MATRIX_ENTRY, MAX_MATRIX_ENTRY, 0),
        .entry = { "entry", "Entry", "One entry of the matrix" } },
      .needs_color = TRUE },
  { { { "gamma", "Gamma",
          "The tone curve (0 = from the tuning, else sRGB; 1 = linear; 2.2 = "
          "that power)" },
        NUMBER (gamma, 0, 10, 0) },
      .has_auto = TRUE },
  { .prop = { { "brightness", "Brightness", "Added to luma" },
        NUMBER (brightness, -1, 1, 0) } },
  { .prop = { { "contrast", "Contrast", "Multiplies luma" },
        NUMBER (contrast, 0, 2, 1) } },
  { { { "saturation", "Saturation", "Multiplies chroma" },
        NUMBER (saturation, 0, 2, 1) },
      .needs_color = TRUE },
  { { { "hue", "Hue", "Turns chroma (1 = half a turn)" },
        NUMBER (hue, -1, 1, 0) },
      .needs_color = TRUE },
  { { { "ir-subtraction", "IR subtraction",
          "How much of an RGB-IR sensor's infrared is taken off its colours" },
        NUMBER (ir_subtraction, 0, 2, 1) },
      .needs_color = TRUE },
  { { { "demosaic", "Demosaic",
          "How each pixel's missing colours are estimated" },
        VALUE (ENUM, settings.demosaic), .initial = GST_CAM_ISP_DEMOSAIC_GOOD,
        .type_name = "GstCamDemosaic", .values = demosaics },
      .needs_color = TRUE },
  { STRENGTH ("defect-correction", "Defect correction", "Removes stuck pixels",
      defect_correction) },
  { STRENGTH ("lens-shading", "Lens shading",
        "Applies the tuning's shading gains", lens_shading),
      .untuned = 1 },
  { STRENGTH ("denoise", "Denoise", "Smooths noise within a frame", denoise) },
  { STRENGTH ("temporal-denoise", "Temporal denoise",
      "Averages still parts over frames", temporal_denoise) },
  { STRENGTH ("sharpness", "Sharpness", "Steepens edges", sharpness) },
  { STRENGTH ("tone-mapping", "Tone mapping", "Lifts shadows", tone_mapping) },
  { .prop = { { "n-threads", "Threads",
                  "The most threads to use (0 = one per core)" },
        VALUE (UINT, settings.n_threads),
        GST_CAM_PROP_RANGE (0, G_MAXINT, 0) } },
  { .prop.text.name = NULL },
};

gboolean
gst_cam_isp_prop_is_setting (const GstCamIspProp *row)
{
  return row->prop.offset < G_STRUCT_OFFSET (GstCamIspSettings, aim);
}

void
gst_cam_isp_prop_copy (
    const GstCamIspProp *row, gpointer to, gconstpointer from)
{
  memcpy ((guint8 *) to + row->prop.offset,
      (const guint8 *) from + row->prop.offset, row->prop.size);
}

gboolean
gst_cam_isp_prop_differs (
    const GstCamIspProp *row, gconstpointer a, gconstpointer b)
{
  return memcmp ((const guint8 *) a + row->prop.offset,
             (const guint8 *) b + row->prop.offset, row->prop.size) != 0;
}
