/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A Bayer frame from a file, and the light in its parts. */

#pragma once

#include "ext/config/tuning/gstcamtuning.h"
#include "ext/io/gstcamformat.h"

typedef struct
{
  const GstCamFormat *format;
  guint width;
  guint height;
  guint16 *codes;
} ToolRaw;

/* What turns codes into linear light. */
typedef struct
{
  gdouble black;
  gdouble white;
  const GstCamTuningTable *decompand;
} ToolLevels;

typedef struct
{
  /* Black is 0 and white is 1. */
  gdouble rgb[3];
  /* The share of samples at white, in the colour that has the most. */
  gdouble clipped;
} ToolArea;

/* The sample in column @x of a @row of a raw frame. */
guint16 tool_raw_read_code (
    const GstCamFormat *format, const guint8 *row, gsize x);

/* The file must hold exactly one frame, whose rows may be padded to four bytes
 * as in GStreamer. Errors name it. */
ToolRaw *tool_raw_load (
    const gchar *path, const GstCamLayout *layout, GError **error);

void tool_raw_free (ToolRaw *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (ToolRaw, tool_raw_free)

/* @box is left, top, right and bottom. It is moved to whole Bayer cells inside
 * the frame, at least one. */
ToolArea tool_raw_measure (
    const ToolRaw *self, const ToolLevels *levels, const gdouble box[4]);

/* Of a dark frame, in its codes. */
gboolean tool_raw_find_black (
    const ToolRaw *self, gdouble *black, GError **error);
