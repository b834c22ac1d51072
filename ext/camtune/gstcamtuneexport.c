/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtuneexport.h"

#include <math.h>
#include <string.h>

#include "ext/camtune/gstcamtunechain.h"
#include "gst/camctrl/ae/gstcamae.h"

static void
take_range (GstElement *controller, const gchar *least, const gchar *most,
    gdouble limit, gdouble range[2])
{
  gdouble low, high;

  g_object_get (controller, least, &low, most, &high, NULL);
  if (low > 0)
    range[0] = MIN (low, limit);
  if (high > 0)
    range[1] = MIN (high, limit);
  else if (range[1] > 0)
    range[1] = MAX (range[1], range[0]);
  if (range[1] > 0)
    range[0] = MIN (range[0], range[1]);
}

static gboolean
take_target (GstElement *controller, GstCamTuningTable *target)
{
  gdouble stops;

  g_object_get (controller, "exposure-value", &stops, NULL);
  if (stops != 0 && !target->rows)
    gst_cam_tuning_table_add (
        target, (const gdouble[]){ 0, GST_CAM_AE_TARGET });
  for (guint i = 0; i < target->rows; i++) {
    gdouble *luma = &target->cells[i * target->width + 1];

    *luma = CLAMP (*luma * exp2 (stops), 0.001, 1);
  }
  return stops != 0;
}

static void
take_metering (GstElement *controller, GstCamTuning *tuning)
{
  GstCamGuideAe *ae = &tuning->ae;
  g_auto (GValue) region = G_VALUE_INIT;
  gint metering, constraint;

  g_object_get (controller, "ae-metering-mode", &metering, "ae-constraint-mode",
      &constraint, NULL);
  g_object_get_property (G_OBJECT (controller), "ae-region",
      g_value_init (&region, GST_TYPE_ARRAY));
  if (gst_value_array_get_size (&region) == G_N_ELEMENTS (ae->window)) {
    for (guint i = 0; i < G_N_ELEMENTS (ae->window); i++)
      ae->window[i] =
          g_value_get_double (gst_value_array_get_value (&region, i));
    ae->metering = GST_CAM_GUIDE_METERING_REGION;
  }
  if (metering)
    ae->metering = (GstCamGuideMetering) metering;
  /* A tuning's window would narrow a mode that the property applies to all. */
  if (metering && ae->metering != GST_CAM_GUIDE_METERING_REGION) {
    memset (ae->window, 0, sizeof ae->window);
    tuning->ae_window = (GstCamIspRect){ 0 };
  }
  if (constraint)
    ae->constraint = (GstCamGuideConstraint) constraint;
}

/* A controller in the new pipeline would replace the tuning's gains, so its
 * ranges are narrowed to them. The gains are those in force. */
static gboolean
take_balance (GstElement *controller, GstCamTuning *tuning)
{
  gboolean automatic;
  gdouble kelvin;
  gint mode;

  g_object_get (controller, "awb-enable", &automatic, "color-temperature",
      &kelvin, "awb-mode", &mode, NULL);
  if (mode == GST_CAM_AWB_MODE_GREY_WORLD)
    tuning->awb.grey_world = TRUE;
  if (automatic && kelvin <= 0)
    return FALSE;
  for (guint i = 0; i < 2; i++) {
    tuning->awb.red_range[i] = tuning->settings.red_gain;
    tuning->awb.blue_range[i] = tuning->settings.blue_gain;
  }
  return TRUE;
}

GstCamTuneExport *
gst_cam_tune_export_new (GPtrArray *chain, const GstCamTuneFacts *facts)
{
  g_autoptr (GstCamTuneExport) self = g_new0 (GstCamTuneExport, 1);
  GstElement *controller = gst_cam_tune_chain_controller (chain);
  GstCamTuning *tuning = self->tuning = gst_cam_tuning_new ();
  GstCamIspReport report;

  for (guint i = chain->len; !self->element && i-- > 0;) {
    const GstCamTuningSource *source =
        gst_cam_tune_chain_tuning (chain->pdata[i]);

    if (source && source->snapshot (source->data, tuning))
      self->element = chain->pdata[i];
  }
  if (!self->element)
    return NULL;
  self->controller = controller;
  self->self_balanced = facts->meta.self_balanced;
  self->software =
      gst_cam_tune_chain_report (self->element, &report) && report.software;
  if (controller) {
    self->moves_target = take_target (controller, &tuning->ae_targets);
    self->fixes_balance =
        !self->self_balanced && take_balance (controller, tuning);
    take_metering (controller, tuning);
    take_range (controller, "min-exposure-time", "max-exposure-time", 1e9,
        tuning->ae.exposure_us);
    take_range (controller, "min-gain", "max-gain", 1e4, tuning->ae.gain);
  }
  return g_steal_pointer (&self);
}

void
gst_cam_tune_export_free (GstCamTuneExport *self)
{
  gst_cam_tuning_unref (self->tuning);
  g_free (self);
}

gboolean
gst_cam_tune_export_holds (
    const GstCamTuneExport *self, GstElement *element, const gchar *property)
{
  /* Not the exposure times: only the properties can lower the frame rate. */
  static const gchar *const of_controller[] = { "exposure-value",
    "ae-metering-mode", "ae-constraint-mode", "ae-region", "min-gain",
    "max-gain", NULL };
  static const gchar *const of_isp[] = { "isp-config", "isp-params",
    "black-level", "white-level", "color-matrix", NULL };

  if (element == self->controller &&
      (g_strv_contains (of_controller, property) ||
          (self->fixes_balance &&
              (g_str_has_prefix (property, "awb-") ||
                  g_str_equal (property, "color-temperature")))))
    return TRUE;
  if (element != self->element ||
      (self->self_balanced &&
          (g_str_equal (property, "red-gain") ||
              g_str_equal (property, "blue-gain"))))
    return FALSE;
  for (const GstCamIspProp *row = gst_cam_isp_table; row->prop.text.name;
       row++) {
    if (g_str_equal (property, row->prop.text.name) &&
        gst_cam_isp_prop_is_setting (row))
      return TRUE;
  }
  return g_strv_contains (of_isp, property);
}

void
gst_cam_tune_export_add_notes (const GstCamTuneExport *self, JsonArray *notes)
{
  if (!self->software)
    json_array_add_string_element (notes,
        "It leaves out any of the vendor's own keys in isp-config and "
        "isp-params.");
  if (self->self_balanced)
    json_array_add_string_element (
        notes, "The camera's automatic white balance beats its gains.");
  if (self->fixes_balance)
    json_array_add_string_element (notes,
        "It fixes the white balance as it is now. Remove awb.red-range and "
        "awb.blue-range from the file to make it automatic again.");
  if (self->moves_target)
    json_array_add_string_element (
        notes, "exposure-value is part of its ae.target, and so will read 0.");
}
