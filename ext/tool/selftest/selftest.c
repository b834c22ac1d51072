/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam selftest: the table of facts, and what the user is told of them. */

#include <errno.h>

#include "ext/io/gstcamlog.h"
#include "ext/platforms/gstcamdiscover.h"
#include "ext/tool/cameraoptions.h"
#include "ext/tool/commands.h"
#include "ext/tool/report.h"
#include "ext/tool/selftest/description.h"
#include "ext/tool/selftest/facts.h"

#define MAX_TRACE_LINES 30000

typedef enum
{
  NEEDS_RAW = 1 << 0,
  NEEDS_SENSOR = 1 << 1,
} Needs;

static const struct
{
  const gchar *name;
  gboolean (*measure) (Bench *bench, GstCamFinding *finding, GError **error);
  Needs needs;
} facts[] = {
  { "frame-rate", measure_rate, 0 },
  { "row-padding", measure_rows, NEEDS_RAW },
  { "alignment", measure_alignment, NEEDS_RAW | NEEDS_SENSOR },
  { "black-level", measure_black, NEEDS_RAW | NEEDS_SENSOR },
  { "bayer-order", measure_order, NEEDS_RAW },
  { "exposure-delay", measure_exposure_delay, NEEDS_SENSOR },
  { "gain-delay", measure_gain_delay, NEEDS_SENSOR },
  { "gain-law", measure_gain_law, NEEDS_RAW | NEEDS_SENSOR },
};

typedef struct
{
  ToolOutput *out;
  /* All that was said, for the report. */
  GString *text;
  gboolean differs;
} Sheet;

static gchar *folder_option;

static const GOptionEntry options[] = {
  { "output", 0, 0, G_OPTION_ARG_FILENAME, &folder_option,
      "Write the report and the description here, not to the cache", "FOLDER" },
  { 0 },
};

static void G_GNUC_PRINTF (2, 3) say (Sheet *self, const gchar *format, ...)
{
  const gsize start = self->text->len;
  va_list args;

  va_start (args, format);
  g_string_append_vprintf (self->text, format, args);
  va_end (args);
  tool_print (self->out, "%s", self->text->str + start);
}

/* Clears @finding. */
static void
enter (Sheet *self, const gchar *name, GstCamFinding *finding)
{
  static const gchar *const results[] = { "open", "ok", "differs" };
  JsonObject *json = tool_json_append (self->out->root, "facts");

  tool_json_set_text (json, "fact", name);
  tool_json_set_text (json, "result", results[finding->verdict]);
  tool_json_set_text (json, "assumed", finding->assumed);
  tool_json_set_text (json, "measured", finding->measured);
  tool_json_set_text (json, "note", finding->note);

  say (self, "%-9s%-16s%s\n", results[finding->verdict], name,
      finding->measured ? finding->measured : finding->note);
  if (finding->verdict == GST_CAM_FACT_DIFFERS)
    say (self, "%16s%-9s%s\n", "", "assumed", finding->assumed);
  if (finding->measured && finding->note)
    say (self, "%25s%s\n", "", finding->note);
  self->differs |= finding->verdict == GST_CAM_FACT_DIFFERS;
  g_free (finding->assumed);
  g_free (finding->measured);
  g_free (finding->note);
}

static gboolean
measure_all (Sheet *sheet, Bench *bench, GError **error)
{
  const GstCamFact *own = bench->parent.camera->ops->facts;

  for (guint i = 0; i < G_N_ELEMENTS (facts); i++) {
    GstCamFinding finding = { 0 };

    GST_CAM_INFO (CAPTURE, "selftest: %s", facts[i].name);
    if (!bench_reset (bench, error) ||
        !bench_start (bench, bench_usual_mode (bench), error))
      return FALSE;
    if (facts[i].needs & NEEDS_RAW && !bench_usual_mode (bench)->raw)
      finding_leave_open (&finding, "the camera gives no raw frames");
    else if (facts[i].needs & NEEDS_SENSOR &&
        bench->limits.max_exposure_us == 0)
      finding_leave_open (&finding, "the exposure is not ours to set");
    else if (!facts[i].measure (bench, &finding, error))
      return FALSE;
    enter (sheet, facts[i].name, &finding);
  }

  for (; own && own->name; own++) {
    GstCamFinding finding = { 0 };

    GST_CAM_INFO (CAPTURE, "selftest: %s", own->name);
    if (!bench_reset (bench, error) ||
        !own->measure (&bench->parent, &finding, error))
      return FALSE;
    enter (sheet, own->name, &finding);
  }
  return TRUE;
}

static gboolean
write_description (
    Sheet *sheet, const Bench *bench, const gchar *folder, GError **error)
{
  g_autofree gchar *quoted = g_shell_quote (folder);
  g_autofree gchar *path = NULL;
  g_autofree gchar *text = NULL;

  if (!bench->desc || json_object_get_size (bench->corrections) == 0)
    return TRUE;
  path = selftest_write_description (
      folder, bench->desc, bench->corrections, error);
  if (!path || !g_file_get_contents (path, &text, NULL, error))
    return FALSE;

  tool_json_set_text (sheet->out->root, "description", path);
  say (sheet,
      "\n%s corrects this. To use it, and to test again:\n"
      "  export "
      "GST_CAM_SENSOR_PATH=%s${GST_CAM_SENSOR_PATH:+:$GST_CAM_SENSOR_PATH}\n",
      path, quoted);
  g_string_append_printf (sheet->text, "\n%s", text);
  return TRUE;
}

static gboolean
test_camera (Sheet *sheet, const gchar *device, const GstCamOptions *choice,
    guint index, const gchar *folder, GError **error)
{
  const gchar *name;
  g_autoptr (GstCamSys) sys = gst_cam_sys_for_device (device, &name, error);
  GstCamCamera *camera =
      sys ? gst_cam_discover_open (sys, name, index, choice, error) : NULL;
  g_auto (Bench) bench = { 0 };
  gboolean done;

  if (!camera)
    return FALSE;
  bench_init (&bench, camera);
  say (sheet, "%s\n", camera->label);
  done = measure_all (sheet, &bench, error);
  for (guint i = 0; i < camera->warnings->len; i++) {
    const gchar *warning = camera->warnings->pdata[i];

    /* Each of the many streams repeats them. */
    if (!strstr (sheet->text->str, warning)) {
      tool_warn (sheet->out, "%s", warning);
      g_string_append_printf (sheet->text, "warning: %s\n", warning);
    }
  }
  return done && write_description (sheet, &bench, folder, error);
}

static gboolean
run (ToolOutput *out, gchar **arguments, GError **error)
{
  const gchar *device = arguments[0] ? arguments[0] : "";
  g_autofree gchar *cache = folder_option ? NULL : tool_cache_folder ();
  g_autofree gchar *folder = cache ? g_build_filename (cache, "selftest", NULL)
                                   : g_strdup (folder_option);
  g_autofree gchar *path = g_build_filename (folder, "selftest.txt", NULL);
  g_autofree gchar *given = tool_camera_options_describe ();
  g_autoptr (GString) text = g_string_new (NULL);
  Sheet sheet = { out, text, FALSE };
  GstCamOptions choice;
  gboolean done;
  guint index;

  if (!tool_camera_options_get (&choice, &index, error))
    return FALSE;
  if (g_mkdir_with_parents (folder, 0777) < 0)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "Cannot make the folder %s: %s.\n--output names another.", folder,
        g_strerror (errno));

  g_string_printf (text, "selftest %s (%s)\n\n", device, given);
  tool_log_open (GST_LEVEL_LOG, MAX_TRACE_LINES);
  done = test_camera (&sheet, device, &choice, index, folder, error);
  if (!done)
    g_string_append_printf (text, "\n%s\n", (*error)->message);
  g_ptr_array_unref (tool_log_close (text));
  return tool_write_report (out, path, text->str) && done && !sheet.differs;
}

const ToolCommand tool_selftest_command = {
  .name = "selftest",
  .arguments = "[DEVICE]",
  .summary = "Measure what is assumed about a camera, and correct it",
  .description = "Point the camera at a still, colourful scene in steady "
                 "light. DEVICE and "
                 "the\nfirst five options are as camsrc's properties. If no "
                 "frames come, run "
                 "doctor.\n",
  .takes_camera = TRUE,
  .options = options,
  .max_arguments = 1,
  .run = run,
};
