/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam doctor: its options, the order of its work, and the report. */

#include "config.h"

#include <errno.h>
#include <stdio.h>
#include <sys/utsname.h>

#include "ext/platforms/gstcamdiscover.h"
#include "ext/tool/commands.h"
#include "ext/tool/doctor/chain.h"
#include "ext/tool/doctor/logbook.h"

static gchar *config, *sensor, *vi_path, *report_path;
static gint camera, i2c_bus = -1, i2c_address;
static gboolean sweep_settle;

static const GOptionEntry options[] = {
  { "config", 0, 0, G_OPTION_ARG_FILENAME, &config, "The board file", "FILE" },
  { "camera", 0, 0, G_OPTION_ARG_INT, &camera,
      "Which camera, or which input of a TV decoder, from 0", "N" },
  { "sensor", 0, 0, G_OPTION_ARG_STRING, &sensor, "The sensor's name", "NAME" },
  { "i2c-bus", 0, 0, G_OPTION_ARG_INT, &i2c_bus,
      "Drive the sensor from user space on this bus", "N" },
  { "i2c-address", 0, 0, G_OPTION_ARG_INT, &i2c_address,
      "The sensor's 7-bit address", "ADDRESS" },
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

static gboolean
examine_device (DoctorChart *chart, const gchar *device,
    GstCamDiagnosis *diagnosis, GError **error)
{
  DoctorPatient patient = {
    .device = device,
    .index = (guint) camera,
    .options = { .config = config,
        .sensor = sensor,
        .has_i2c_bus = i2c_bus >= 0,
        .i2c_bus = (guint) MAX (i2c_bus, 0),
        .i2c_address = (guint) i2c_address },
  };
  const gchar *name;
  g_autoptr (GstCamSys) sys = gst_cam_sys_for_device (device, &name, error);
  gboolean opened, fine;

  if (!sys)
    return FALSE;
  doctor_logbook_open ();
  opened = doctor_chain_examine (chart, &patient, sys, name);
  fine = opened && doctor_stream_examine (chart, &patient);
  doctor_logbook_close (chart);
  ask_platforms (chart, sys, diagnosis);
  /* The status also covers old streams, so it only adds to a fault. */
  if (diagnosis->fault && chart->broken != DOCTOR_N_STEPS)
    doctor_say (chart, "%s\n", diagnosis->fault);
  if (diagnosis->status && chart->broken == DOCTOR_FRAMES && !sweep_settle)
    doctor_say (chart, "--sweep-settle tries other MIPI settle times.\n");
  if (!sweep_settle || !opened)
    return fine;

  if (patient.decoder || !diagnosis->has_settle_time)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "--sweep-settle needs a sunxi-vin driver with settle_time in sysfs.");
  return doctor_stream_sweep_settle (chart, &patient, error) && fine;
}

static gchar *
make_default_report_path (void)
{
  g_autofree gchar *folder =
      g_build_filename (g_get_user_cache_dir (), "gst-cam", NULL);

  g_mkdir_with_parents (folder, 0700);
  return g_build_filename (folder, "doctor.txt", NULL);
}

static gboolean
write_report (DoctorChart *chart, const gchar *subject, const gchar *status,
    const GError *failure)
{
  g_autofree gchar *path =
      report_path ? g_strdup (report_path) : make_default_report_path ();
  g_autofree gchar *gstreamer = gst_version_string ();
  struct utsname system = { 0 };
  FILE *file = fopen (path, "we");

  uname (&system);
  if (file) {
    int written = fprintf (file,
        "gst-cam " VERSION
        ", %s, %s %s on %s\ndoctor %s (camera %d, sensor %s, "
        "i2c-bus %d, i2c-address 0x%02x)\n\n%s%s\n%s\n%s",
        gstreamer, system.sysname, system.release, system.machine, subject,
        camera, sensor ? sensor : "unset", i2c_bus, (guint) i2c_address,
        chart->text->str, failure ? failure->message : "", status ? status : "",
        chart->log->str);

    if (fclose (file) == 0 && written > 0) {
      tool_json_set_text (chart->out->root, "report", path);
      tool_print (chart->out, "\nThe report is in %s.\n", path);
      return TRUE;
    }
  }
  tool_warn (chart->out, "Cannot write the report to %s: %s.", path,
      g_strerror (errno));
  return !report_path;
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
  gboolean fine;

  if (camera < 0 || i2c_bus < -1 || i2c_bus > G_MAXUINT16 || i2c_address < 0 ||
      i2c_address > G_MAXUINT8)
    return tool_fail_usage (
        error, "--camera, --i2c-bus or --i2c-address is out of range.");
  if (vi_path && (arguments[0] || sweep_settle))
    return tool_fail_usage (
        error, "--vi goes with neither a device nor --sweep-settle.");

  fine = vi_path ? examine_vi_file (&chart, &diagnosis, error)
                 : examine_device (&chart, device, &diagnosis, error);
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
  .options = options,
  .max_arguments = 1,
  .run = run,
};
