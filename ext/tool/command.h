/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A command of gst-cam. Adding one takes a file and a row in main.c. */

#pragma once

#include "ext/tool/output.h"

typedef struct
{
  const gchar *name;
  /* For --help: what follows the options, one line, and the details. */
  const gchar *arguments;
  const gchar *summary;
  const gchar *description;
  /* It has the options of cameraoptions.h. */
  gboolean takes_camera;
  /* May be NULL. --help and --json are there already. */
  const GOptionEntry *options;
  guint min_arguments;
  guint max_arguments;

  /* FALSE means that a fault was found, which @out has reported unless @error
   * is set. An error of G_OPTION_ERROR is a wrong call instead. */
  gboolean (*run) (ToolOutput *out, gchar **arguments, GError **error);
} ToolCommand;

/* Sets @error to a wrong call and returns FALSE. */
gboolean tool_fail_usage (GError **error, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);
