/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sensor/gstcamgainlut.h"

#include <gmodule.h>
#include <math.h>

#include "ext/io/gstcamfile.h"

#define ENTRIES_PER_DOUBLING 32.0

#define S100_SYMBOL "get_index_to_reg_callbacks"
#define X5_SYMBOL "get_gain_index_callbacks"

G_STATIC_ASSERT (GST_CAM_GAIN_LUT_SIZE <= GST_CAM_GAIN_MAX_STEPS);

typedef guint32 (*S100Gain) (guint8 index);

/* The X5 calls a code an index. */
typedef struct
{
  guint32 (*to_code) (gdouble gain);
  gdouble (*to_gain) (guint32 code);
} X5Gain;

typedef struct
{
  S100Gain analogue;
  S100Gain digital;
} S100Callbacks;

typedef struct
{
  X5Gain analogue;
  X5Gain digital;
} X5Callbacks;

typedef gconstpointer (*GetCallbacks) (void);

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

/* Skips what would make the table ambiguous or fall. */
static void
add_step (GstCamGainModel *model, guint32 code, gdouble gain)
{
  for (guint i = 0; i < model->n_steps; i++) {
    if (model->steps[i].code == code || model->steps[i].gain >= gain)
      return;
  }

  model->type = GST_CAM_GAIN_TABLE;
  model->min_code = model->n_steps ? MIN (model->min_code, code) : code;
  model->max_code = MAX (model->max_code, code);
  model->steps[model->n_steps++] = (GstCamGainStep){ gain, code };
}

void
gst_cam_gain_lut_to_model (const GstCamGainLut *lut, GstCamGainModel *model)
{
  *model = (GstCamGainModel){ .type = GST_CAM_GAIN_NONE };
  for (guint i = lut->first; i < lut->n_codes; i++)
    add_step (model, lut->codes[i], gst_cam_gain_lut_nominal_gain (i));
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

static void
read_s100 (S100Gain gain, GstCamGainLut *lut)
{
  guint32 table[GST_CAM_GAIN_LUT_SIZE] = { 0 };
  guint length = 0;

  /* A helper need not check its index, so none past the end is asked for. */
  while (gain && length < G_N_ELEMENTS (table)) {
    table[length] = gain ((guint8) length);
    if (table[length++] == GST_CAM_GAIN_LUT_END)
      break;
  }
  gst_cam_gain_lut_from_table (lut, GST_CAM_GAIN_LUT_V4L2, table, length, NULL);
}

/* The way back tells where a code really lies, and with that where a helper
 * that clamps has its limits. */
static void
read_x5 (const X5Gain *gain, GstCamGainLut *lut)
{
  GstCamGainModel model = { .type = GST_CAM_GAIN_NONE };

  for (guint i = 0; gain->to_code && gain->to_gain && i < GST_CAM_GAIN_LUT_SIZE;
       i++) {
    const guint32 code = gain->to_code (gst_cam_gain_lut_nominal_gain (i));
    gdouble actual;

    if (code == GST_CAM_GAIN_LUT_END)
      break;
    if (code == GST_CAM_GAIN_LUT_HOLE)
      continue;
    actual = gain->to_gain (code);
    if (isfinite (actual) && actual > 0)
      add_step (&model, code, actual);
  }
  gst_cam_gain_lut_from_model (lut, &model);
}

static gconstpointer
get_callbacks (GModule *module, const gchar *name)
{
  gpointer symbol = NULL;

  g_module_symbol (module, name, &symbol);
  return symbol ? ((GetCallbacks) symbol) () : NULL;
}

static gboolean
read_helper (GModule *module, GstCamGainLut *analogue, GstCamGainLut *digital)
{
  const S100Callbacks *s100 = get_callbacks (module, S100_SYMBOL);
  const X5Callbacks *x5 = s100 ? NULL : get_callbacks (module, X5_SYMBOL);

  if (s100) {
    read_s100 (s100->analogue, analogue);
    read_s100 (s100->digital, digital);
  } else if (x5) {
    read_x5 (&x5->analogue, analogue);
    read_x5 (&x5->digital, digital);
  }
  return s100 || x5;
}

gboolean
gst_cam_gain_lut_load_helper (const gchar *path, GstCamGainLut *analogue,
    GstCamGainLut *digital, GError **error)
{
  /* A bare name would be looked for among the system's libraries. */
  g_autofree gchar *absolute = g_canonicalize_filename (path, NULL);
  GModule *module;
  gboolean is_helper;

  if (!g_file_test (absolute, G_FILE_TEST_IS_REGULAR))
    return gst_cam_fail (
        error, GST_CAM_ERROR_CONFIG, "%s: there is no such file.", path);

  module = g_module_open (absolute, G_MODULE_BIND_LOCAL);
  if (!module)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s cannot be loaded (%s). A gain helper is a shared library for this "
        "processor.",
        path, g_module_error ());
  is_helper = read_helper (module, analogue, digital);
  g_module_close (module);

  if (!is_helper)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s is not an RDK gain helper: it gives no callbacks through "
        "%s (S100) or %s (X5).",
        path, S100_SYMBOL, X5_SYMBOL);
  if (analogue->n_codes == 0 && digital->n_codes == 0)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s: the gain helper has neither analogue nor digital gains.", path);
  return TRUE;
}
