/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs gst-cam as a user would. */

#pragma once

#include <json-glib/json-glib.h>

typedef struct
{
  gint status;
  gchar *out;
  gchar *err;
  /* Of @out, if the line had --json. */
  JsonObject *json;
} TestTool;

/* The arguments are split as a shell does. Fails the test after a crash. */
TestTool *test_tool_run (const gchar *format, ...) G_GNUC_PRINTF (1, 2);

void test_tool_free (TestTool *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestTool, test_tool_free)
