/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/tool.h"

#include <gst/check/gstcheck.h>
#include <sys/wait.h>

TestTool *
test_tool_run (const gchar *format, ...)
{
  TestTool *self = g_new0 (TestTool, 1);
  const gchar *emulator = g_getenv ("MESON_EXE_WRAPPER");
  g_autofree gchar *program = g_shell_quote (TOOL_PATH);
  g_autofree gchar *arguments = NULL;
  g_autofree gchar *line = NULL;
  va_list args;

  va_start (args, format);
  arguments = g_strdup_vprintf (format, args);
  va_end (args);
  line = g_strjoin (" ", emulator ? emulator : "", program, arguments, NULL);

  fail_unless (g_spawn_command_line_sync (
      line, &self->out, &self->err, &self->status, NULL));
  fail_if (!WIFEXITED (self->status) || strstr (self->err, "Sanitizer") ||
          strstr (self->err, "runtime error") || strstr (self->err, "CRITICAL"),
      "%s: %.2000s", arguments, self->err);
  self->status = WEXITSTATUS (self->status);

  if (strstr (arguments, "--json")) {
    g_autoptr (JsonNode) node = json_from_string (self->out, NULL);

    fail_unless (node, "%s: no JSON: %.2000s", arguments, self->out);
    self->json = json_node_dup_object (node);
  }
  return self;
}

void
test_tool_free (TestTool *self)
{
  g_clear_pointer (&self->json, json_object_unref);
  g_free (self->out);
  g_free (self->err);
  g_free (self);
}
