/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sensor/gstcamgainlut.h"

#include <math.h>

#include "ext/io/gstcamfile.h"

#define ENTRIES_PER_DOUBLING 32.0

gdouble
gst_cam_gain_lut_nominal_gain (guint index)
{
  return exp2 (index / ENTRIES_PER_DOUBLING);
}

static guint
nearest_index (const GstCamGainModel *model, guint32 code)
{
  const gdouble index = round (
      ENTRIES_PER_DOUBLING * log2 (gst_cam_gain_model_gain (model, code)));

  return (guint) CLAMP (index, 0, GST_CAM_GAIN_LUT_SIZE - 1);
}

/* The nearest step, unless that belongs to a later entry: the RDK goes down
 * from a gain that the sensor lacks. */
static guint32
code_at (const GstCamGainModel *model, guint index)
{
  static const GstCamGainModel none = { .type = GST_CAM_GAIN_NONE };
  const gdouble gain = gst_cam_gain_lut_nominal_gain (index);
  guint32 unused, code;

  if (gst_cam_gain_split (&none, model, gain, &unused, &code) >
      gain * exp2 (0.5 / ENTRIES_PER_DOUBLING))
    return gst_cam_gain_model_code (model, gain);
  return code;
}

void
gst_cam_gain_lut_from_model (GstCamGainLut *lut, const GstCamGainModel *model)
{
  *lut = (GstCamGainLut){ 0 };
  if (model->type == GST_CAM_GAIN_NONE)
    return;

  lut->first = nearest_index (model, gst_cam_gain_model_code (model, 0));
  lut->n_codes =
      nearest_index (model, gst_cam_gain_model_code (model, G_MAXDOUBLE)) + 1;
  for (guint i = 0; i < lut->n_codes; i++)
    lut->codes[i] = code_at (model, MAX (i, lut->first));
}

/* Between a code and its entry, in either direction. */
static gboolean
convert (GstCamGainLutForm form, guint index, guint32 *value, GError **error)
{
  if (form != GST_CAM_GAIN_LUT_HBN_SWAPPED)
    return TRUE;
  if (*value > G_MAXUINT16)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "Entry %u of the gain table is 0x%x; a table with swapped bytes takes "
        "16 bits.",
        index, *value);

  *value = GUINT16_SWAP_LE_BE (*value);
  return TRUE;
}

gboolean
gst_cam_gain_lut_from_table (GstCamGainLut *lut, GstCamGainLutForm form,
    const guint32 *table, gsize length, GError **error)
{
  *lut = (GstCamGainLut){ 0 };
  if (length > GST_CAM_GAIN_LUT_SIZE)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "The gain table has %" G_GSIZE_FORMAT " entries; %d are allowed.",
        length, GST_CAM_GAIN_LUT_SIZE);

  for (guint i = 0; i < length; i++) {
    guint32 code = table[i];

    if (form == GST_CAM_GAIN_LUT_V4L2 && code == GST_CAM_GAIN_LUT_END)
      break;
    if (code == GST_CAM_GAIN_LUT_HOLE)
      continue;
    if (!convert (form, i, &code, error))
      return FALSE;

    if (lut->n_codes == 0)
      lut->first = i;
    for (guint hole = lut->n_codes; hole < i; hole++)
      lut->codes[hole] = hole < lut->first ? code : lut->codes[hole - 1];
    lut->codes[i] = code;
    lut->n_codes = i + 1;
  }
  return TRUE;
}

guint
gst_cam_gain_lut_to_table (const GstCamGainLut *lut, GstCamGainLutForm form,
    guint32 table[GST_CAM_GAIN_LUT_SIZE], GError **error)
{
  const gboolean closed = form == GST_CAM_GAIN_LUT_V4L2;
  const guint count =
      closed ? MIN (lut->n_codes, GST_CAM_GAIN_LUT_SIZE - 1) : lut->n_codes;

  for (guint i = 0; i < count; i++) {
    table[i] = lut->codes[i];
    if (table[i] == GST_CAM_GAIN_LUT_HOLE ||
        (closed && table[i] == GST_CAM_GAIN_LUT_END)) {
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "Entry %u of the gain table needs the code 0x%x, which the RDK takes "
          "for a marker. Leave it out of the gain model's range.",
          i, table[i]);
      return 0;
    }
    if (!convert (form, i, &table[i], error))
      return 0;
  }

  for (guint i = count; i < GST_CAM_GAIN_LUT_SIZE; i++)
    table[i] = closed ? GST_CAM_GAIN_LUT_END : GST_CAM_GAIN_LUT_HOLE;
  return closed ? count + 1 : GST_CAM_GAIN_LUT_SIZE;
}
