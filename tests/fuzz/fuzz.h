/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An input has two parts, with a line of "--" between them. Each is also a file
 * in a scratch folder, which is the working directory. */

#pragma once

#include <gst/gst.h>
#include <stdint.h>

typedef struct
{
  /* "first.json" or "second.json", whatever it holds. */
  const gchar *path;
  /* Followed by a NUL, and may hold others. */
  gchar *text;
  gsize size;
} FuzzPart;

/* What libFuzzer calls. */
int LLVMFuzzerTestOneInput (const uint8_t *data, size_t size);

/* Each target's own. FALSE needs an @error. */
gboolean fuzz_read (
    const FuzzPart *first, const FuzzPart *second, GError **error);

/* What a property would get for @text, or NULL. */
GstStructure *fuzz_structure (const gchar *text);
