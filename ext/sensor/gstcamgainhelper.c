/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sensor/gstcamgainhelper.h"

#include <gmodule.h>
#include <math.h>

#include "ext/io/gstcamfile.h"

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

/* Points to the analogue gain's callbacks, which the digital gain's follow. */
typedef gconstpointer (*GetCallbacks) (void);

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
  const S100Gain *s100 = get_callbacks (module, S100_SYMBOL);
  const X5Gain *x5 = s100 ? NULL : get_callbacks (module, X5_SYMBOL);

  if (s100) {
    read_s100 (s100[0], analogue);
    read_s100 (s100[1], digital);
  } else if (x5) {
    read_x5 (&x5[0], analogue);
    read_x5 (&x5[1], digital);
  }
  return s100 || x5;
}

gboolean
gst_cam_gain_lut_load_helper (const gchar *path, GstCamGainLut *analogue,
    GstCamGainLut *digital, GError **error)
{
  /* A bare name would be looked for among the system's libraries. */
  g_autofree gchar *file = g_strconcat (*path == '/' ? "" : "./", path, NULL);
  GModule *module;
  gboolean is_helper;

  if (!g_file_test (file, G_FILE_TEST_IS_REGULAR))
    return gst_cam_fail (
        error, GST_CAM_ERROR_CONFIG, "%s: there is no such file.", path);

  module = g_module_open (file, G_MODULE_BIND_LOCAL);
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
