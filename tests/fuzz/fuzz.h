/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>
#include <stdint.h>

/* What libFuzzer calls. */
int LLVMFuzzerTestOneInput (const uint8_t *data, size_t size);

/* Each target's own: reads the file at @path. FALSE needs an @error. */
gboolean fuzz_read (const gchar *path, GError **error);
