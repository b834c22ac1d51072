/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns a register list into a sensor description with one mode. */

#pragma once

#include "ext/tool/files.h"

/* What a list does not tell. 0 and NULL leave a figure to the base. */
typedef struct
{
  gchar *size;
  gchar *order;
  gchar *stream_register;
  gint bits;
  gint lanes;
  gint line_length;
  gint frame_length;
  gdouble pixel_rate;
} ToolImport;

/* The text of a description that our reader accepts. It extends @base unless
 * that is NULL. @source is the list's file. */
gchar *tool_import_describe (const ToolImport *self,
    const GstCamSensorDesc *base, const GstCamRegisterBus *bus,
    const GArray *rows, const gchar *source, GError **error);

/* Warns where the line and frame length that @rows set are not the options' or
 * the description's. */
void tool_import_check_lengths (const ToolImport *self,
    const GstCamSensorDesc *base, const GArray *rows, ToolOutput *out);
