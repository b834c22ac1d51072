/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A command line of gst-cam, then the file that it reads as "second.json": a
 * register list, a `vi` text, a raw frame or a configuration file. */

#include <stdio.h>
#include <string.h>

#include "ext/tool/commands.h"
#include "tests/fuzz/fuzz.h"

#define MAX_LINE 512
#define MAX_OPTIONS 32

typedef union
{
  gint number;
  gint64 wide;
  gpointer pointer;
} Value;

static const ToolCommand *const commands[] = { &tool_calibrate_command,
  &tool_check_command, &tool_doctor_command, &tool_lut_command,
  &tool_overlay_command, &tool_regs_command, &tool_timing_command };

static gsize
size_of (const GOptionEntry *option)
{
  if (option->arg == G_OPTION_ARG_NONE || option->arg == G_OPTION_ARG_INT)
    return sizeof (gint);
  return option->arg == G_OPTION_ARG_DOUBLE || option->arg == G_OPTION_ARG_INT64
      ? sizeof (gint64)
      : sizeof (gpointer);
}

/* The commands keep their options in static variables. */
static void
restore (const GOptionEntry *option, const Value *value)
{
  if (option->arg == G_OPTION_ARG_STRING ||
      option->arg == G_OPTION_ARG_FILENAME)
    g_free (*(gchar **) option->arg_data);
  else if (option->arg == G_OPTION_ARG_STRING_ARRAY ||
      option->arg == G_OPTION_ARG_FILENAME_ARRAY)
    g_strfreev (*(GStrv *) option->arg_data);
  memcpy (option->arg_data, value, size_of (option));
}

/* Keeps `regs` and `doctor` away from devices, and all output in one file. */
static void
confine (const GOptionEntry *option, const gchar *input)
{
  const gboolean is_vi = g_str_equal (option->long_name, "vi");
  gchar **path = option->arg_data;

  if (g_str_equal (option->long_name, "bus")) {
    *(gint *) option->arg_data = -1;
  } else if (is_vi || g_str_equal (option->long_name, "report") ||
      (g_str_equal (option->long_name, "output") && *path)) {
    g_free (*path);
    *path = g_strdup (is_vi ? input : "output");
  }
}

static void
run (const ToolCommand *command, GStrv *words, const gchar *input)
{
  static const GOptionEntry none[] = { { 0 } };
  const GOptionEntry *options = command->options ? command->options : none;
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_autoptr (GError) error = NULL;
  ToolOutput out = { TRUE, json_object_new () };
  Value defaults[MAX_OPTIONS] = { { 0 } };

  for (guint i = 0; options[i].long_name; i++)
    memcpy (&defaults[i], options[i].arg_data, size_of (&options[i]));
  g_option_context_set_help_enabled (context, FALSE);
  g_option_context_add_main_entries (context, options, NULL);

  if (g_option_context_parse_strv (context, words, NULL) &&
      g_strv_length (*words) - 1 >= command->min_arguments &&
      g_strv_length (*words) - 1 <= command->max_arguments) {
    for (guint i = 0; options[i].long_name; i++)
      confine (&options[i], input);
    command->run (&out, *words + 1, &error);
  }

  for (guint i = 0; options[i].long_name; i++)
    restore (&options[i], &defaults[i]);
  json_object_unref (out.root);
}

gboolean
fuzz_read (
    const FuzzPart *first, const FuzzPart *second, G_GNUC_UNUSED GError **error)
{
  g_auto (GStrv) words = NULL;

  /* Without a slash, no argument leads out of the scratch folder. */
  if (first->size > MAX_LINE || strchr (first->text, '/'))
    return TRUE;
  words = g_strsplit (first->text, " ", -1);
  for (guint i = 0; i < G_N_ELEMENTS (commands); i++) {
    if (g_strcmp0 (words[0], commands[i]->name) == 0)
      run (commands[i], &words, second->path);
  }
  (void) remove ("output");
  return TRUE;
}
