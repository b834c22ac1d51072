/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam doctor: its options, the order of its work, and the report. */

#include <errno.h>

#include "ext/platforms/gstcamdiscover.h"
#include "ext/tool/cameraoptions.h"
#include "ext/tool/commands.h"
#include "ext/tool/doctor/chain.h"
#include "ext/tool/report.h"

#define MAX_LOG_LINES 1000

static gchar *vi_path, *report_path;
static gboolean sweep_settle;

static const GOptionEntry options[] = {
  { "vi", 0, 0, G_OPTION_ARG_FILENAME, &vi_path,
      "Only explain this copy of Allwinner's `vi` text", "FILE" },
  { "sweep-settle", 0, 0, G_OPTION_ARG_NONE, &sweep_settle,
      "Try Allwinner's MIPI settle times and propose one", NULL },
  { "report", 0, 0, G_OPTION_ARG_FILENAME, &report_path,
      "Write the report here instead of to the cache folder", "FILE" },
  { 0 },
};

static gboolean
copy_field (GQuark field, const GValue *value, gpointer json)
{
  const gchar *key = g_quark_to_string (field);

  if (G_VALUE_HOLDS_STRING (value))
    tool_json_set_text (json, key, g_value_get_string (value));
  else
    json_object_set_int_member (json, key, g_value_get_int64 (value));
  return TRUE;
}

static void
ask_platforms (DoctorChart *chart, GstCamSys *sys, GstCamDiagnosis *diagnosis)
{
  const GstCamPlatform *platform;

  for (guint i = 0; (platform = gst_cam_platform_nth (i)); i++) {
    if (platform->diagnose)
      platform->diagnose (sys, diagnosis);
  }
  if (diagnosis->summary->len > 0)
    doctor_say (chart, "%s%s", sys ? "\n" : "", diagnosis->summary->str);
  for (guint i = 0; i < diagnosis->nodes->len; i++) {
    const GstStructure *node = diagnosis->nodes->pdata[i];

    gst_structure_foreach (node, copy_field,
        tool_json_append (chart->out->root, gst_structure_get_name (node)));
  }
}

static gboolean
examine_vi_file (DoctorChart *chart, GstCamDiagnosis *diagnosis, GError **error)
{
  const gchar *name;
  g_autoptr (GstCamSys) sys = gst_cam_sys_for_device ("", &name, error);

  if (!sys)
    return FALSE;
  diagnosis->status = gst_cam_sys_read_text (sys, vi_path);
  if (!diagnosis->status)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG, "Cannot read %s: %s.",
        vi_path, g_strerror (errno));
  ask_platforms (chart, NULL, diagnosis);
  if (diagnosis->nodes->len == 0)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s describes no node; expected a copy of /sys/kernel/debug/mpp/vi.",
        vi_path);
  return !diagnosis->fault ||
      doctor_fail (chart, DOCTOR_FRAMES, "%s", diagnosis->fault);
}

static void
close_log (DoctorChart *chart)
{
  g_autoptr (GPtrArray) lines = tool_log_close (chart->log);
  JsonArray *json = tool_json_array (chart->out->root, "log");

  for (guint i = 0; i < lines->len; i++)
    json_array_add_string_element (json, lines->pdata[i]);
}

static gboolean
examine_device (DoctorChart *chart, DoctorPatient *patient,
    GstCamDiagnosis *diagnosis, GError **error)
{
  const gchar *name;
  g_autoptr (GstCamSys) sys =
      gst_cam_sys_for_device (patient->device, &name, error);
  gboolean opened, fine;

  if (!sys)
    return FALSE;
  tool_log_open (GST_LEVEL_INFO, MAX_LOG_LINES);
  opened = doctor_chain_examine (chart, patient, sys, name);
  fine = opened && doctor_stream_examine (chart, patient);
  close_log (chart);
  ask_platforms (chart, sys, diagnosis);
  /* The status also covers old streams, so it only adds to a fault. */
  if (diagnosis->fault && chart->broken != DOCTOR_N_STEPS)
    doctor_say (chart, "%s\n", diagnosis->fault);
  if (diagnosis->status && chart->broken == DOCTOR_FRAMES && !sweep_settle)
    doctor_say (chart, "--sweep-settle tries other MIPI settle times.\n");
  if (!sweep_settle || !opened)
    return fine;

  if (patient->decoder || !diagnosis->has_settle_time)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "--sweep-settle needs a sunxi-vin driver with settle_time in sysfs.");
  return doctor_stream_sweep_settle (chart, patient, error) && fine;
}

static gboolean
write_report (DoctorChart *chart, const gchar *subject, const gchar *status,
    const GError *failure)
{
  g_autofree gchar *folder = report_path ? NULL : tool_cache_folder ();
  g_autofree gchar *path = folder
      ? g_build_filename (folder, "doctor.txt", NULL)
      : g_strdup (report_path);
  g_autofree gchar *given = tool_camera_options_describe ();
  g_autofree gchar *text = g_strdup_printf ("doctor %s (%s)\n\n%s%s\n%s\n%s",
      subject, given, chart->text->str, failure ? failure->message : "",
      status ? status : "", chart->log->str);

  return tool_write_report (chart->out, path, text) || !report_path;
}

static gboolean
run (ToolOutput *out, gchar **arguments, GError **error)
{
  const gchar *device = arguments[0] ? arguments[0] : "";
  g_autoptr (GString) text = g_string_new (NULL);
  g_autoptr (GString) log = g_string_new (NULL);
  DoctorChart chart = { out, text, log, DOCTOR_N_STEPS };
  g_autoptr (GString) summary = g_string_new (NULL);
  g_autoptr (GPtrArray) nodes =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_structure_free);
  GstCamDiagnosis diagnosis = { .summary = summary, .nodes = nodes };
  DoctorPatient patient = { .device = device };
  gboolean fine;

  if (!tool_camera_options_get (&patient.options, &patient.index, error))
    return FALSE;
  if (vi_path && (arguments[0] || sweep_settle))
    return tool_fail_usage (
        error, "--vi goes with neither a device nor --sweep-settle.");

  fine = vi_path ? examine_vi_file (&chart, &diagnosis, error)
                 : examine_device (&chart, &patient, &diagnosis, error);
  /* A file that was named by mistake must not end up in a bug report. */
  if (!vi_path || !*error)
    fine &= write_report (
        &chart, vi_path ? vi_path : device, diagnosis.status, *error);
  g_free (diagnosis.status);
  g_free (diagnosis.fault);
  return fine;
}

const ToolCommand tool_doctor_command = {
  .name = "doctor",
  .arguments = "[DEVICE]",
  .summary = "Find the first broken step between driver and picture",
  .description =
      "DEVICE and the first five options are as camsrc's properties. Only the "
      "I2C bus\nand addresses that they or the board file name are touched.\n",
  .takes_camera = TRUE,
  .options = options,
  .max_arguments = 1,
  .run = run,
};
