/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the kernel says of its devices, read with none of the product's code. */

#pragma once

#include <glib.h>

typedef enum
{
  /* Those that a program can write. */
  STATE_CONTROLS = 1 << 0,
  /* Links, formats, rectangles, frame intervals and read-only controls. */
  STATE_GRAPH = 1 << 1,
  STATE_ALL = STATE_CONTROLS | STATE_GRAPH,
} StateParts;

/* One line for each setting: "imx219 0-0010: Vertical Flip = 1". */
gchar *state_read (StateParts parts);

/* Fails the test, with the differences, unless the state is still @before. */
void state_assert_same (const gchar *before, StateParts parts);

/* Whether a line of the state holds @text. */
gboolean state_has (const gchar *text);
