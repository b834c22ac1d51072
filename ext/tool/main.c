/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam: picks the command, parses its options and gives the exit status. */

#include "config.h"

#include <gst/gst.h>
#include <locale.h>
#include <stdio.h>

#include "ext/io/gstcamlog.h"
#include "ext/tool/cameraoptions.h"
#include "ext/tool/commands.h"

enum
{
  STATUS_FINE,
  STATUS_FAULT,
  STATUS_WRONG_CALL,
};

static const ToolCommand *const commands[] = {
  &tool_list_command,
  &tool_doctor_command,
  &tool_selftest_command,
  &tool_check_command,
  &tool_regs_command,
  &tool_timing_command,
  &tool_lut_command,
  &tool_overlay_command,
  &tool_calibrate_command,
  &tool_import_command,
  NULL,
};

static void
print_usage (FILE *stream)
{
  fputs ("Usage: gst-cam COMMAND [OPTION...] [ARGUMENT...]\n\n", stream);
  for (guint i = 0; commands[i]; i++)
    fprintf (stream, "  %-11s%s\n", commands[i]->name, commands[i]->summary);
  fputs ("\nEach command has --help and --json. The exit status is 0 if all is "
         "fine,\n1 if a fault was found, and 2 after a wrong call.\n",
      stream);
}

/* Leaves the command's name and its arguments in @words. */
static gboolean
parse_options (
    const ToolCommand *command, ToolOutput *out, GStrv *words, GError **error)
{
  const GOptionEntry common[] = {
    { "json", 0, 0, G_OPTION_ARG_NONE, &out->as_json, "Print JSON", NULL },
    { 0 },
  };
  g_autoptr (GOptionContext) context =
      g_option_context_new (command->arguments);
  g_autofree gchar *name = g_strconcat ("gst-cam ", command->name, NULL);
  guint count;

  g_set_prgname (name);
  g_option_context_set_summary (context, command->summary);
  g_option_context_set_description (context, command->description);
  if (command->takes_camera)
    g_option_context_add_main_entries (context, tool_camera_options, NULL);
  if (command->options)
    g_option_context_add_main_entries (context, command->options, NULL);
  g_option_context_add_main_entries (context, common, NULL);
  if (!g_option_context_parse_strv (context, words, error))
    return FALSE;

  count = g_strv_length (*words) - 1;
  if (count < command->min_arguments)
    return tool_fail_usage (error, "Expected %s.", command->arguments);
  if (count > command->max_arguments)
    return tool_fail_usage (error, "\"%s\" is one argument too many.",
        (*words)[command->max_arguments + 1]);
  return TRUE;
}

#if GST_CAM_STATIC
GST_PLUGIN_STATIC_DECLARE (cam);
GST_PLUGIN_STATIC_DECLARE (camctrl);
#endif

static gboolean
start_gstreamer (GError **error)
{
  gboolean started;

  GST_CAM_LOG_REROUTE (started = gst_init_check (NULL, NULL, error));
  if (!started)
    return FALSE;
#if GST_CAM_STATIC
  GST_PLUGIN_STATIC_REGISTER (cam);
  GST_PLUGIN_STATIC_REGISTER (camctrl);
#endif
  return TRUE;
}

/* GLib does not take -DNAME or -IFOLDER, as a compiler's users write them. */
static GStrv
split_joined_options (gchar **argv)
{
  GPtrArray *words = g_ptr_array_new ();

  for (; *argv; argv++) {
    const gchar *word = *argv;

    if ((g_str_has_prefix (word, "-D") || g_str_has_prefix (word, "-I")) &&
        word[2]) {
      g_ptr_array_add (words, g_strndup (word, 2));
      word += 2;
    }
    g_ptr_array_add (words, g_strdup (word));
  }
  g_ptr_array_add (words, NULL);
  return (GStrv) g_ptr_array_free (words, FALSE);
}

static int
run (const ToolCommand *command, gchar **argv)
{
  ToolOutput out = { FALSE, json_object_new () };
  g_auto (GStrv) words = split_joined_options (argv);
  g_autoptr (GError) error = NULL;
  int status = STATUS_WRONG_CALL;

  if (parse_options (command, &out, &words, &error) && start_gstreamer (&error))
    status =
        command->run (&out, words + 1, &error) ? STATUS_FINE : STATUS_FAULT;

  if (error)
    tool_report_error (&out, error->message);
  if (error && error->domain == G_OPTION_ERROR) {
    fprintf (stderr, "See gst-cam %s --help.\n", command->name);
    status = STATUS_WRONG_CALL;
  }
  json_object_set_boolean_member (out.root, "ok", status == STATUS_FINE);
  tool_output_finish (&out);
  if (fflush (stdout) != 0 || ferror (stdout)) {
    fputs ("gst-cam: Cannot write to the standard output.\n", stderr);
    status = STATUS_FAULT;
  }
  return status;
}

int
main (int argc, char **argv)
{
  /* Numbers keep their decimal point, so that they can be pasted. */
  setlocale (LC_CTYPE, "");

  for (guint i = 0; argc > 1 && commands[i]; i++) {
    if (g_str_equal (argv[1], commands[i]->name))
      return run (commands[i], argv + 1);
  }

  if (argc == 2 && g_str_equal (argv[1], "--version")) {
    puts ("gst-cam " VERSION);
    return STATUS_FINE;
  }
  if (argc == 2 &&
      (g_str_equal (argv[1], "--help") || g_str_equal (argv[1], "-h"))) {
    print_usage (stdout);
    return STATUS_FINE;
  }
  if (argc > 1)
    fprintf (stderr, "gst-cam: There is no command \"%s\".\n", argv[1]);
  print_usage (stderr);
  return STATUS_WRONG_CALL;
}
