/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Makes a sink ask for NV12 as an encoder does: with its own alignment, and
 * with a pool of DMABUFs. */

#pragma once

#include "tests/support/pipeline.h"

typedef struct
{
  /* What it asks for, and where. */
  guint stride_mask, padding_bottom;
  gboolean in_meta;
  /* What its buffers are like. */
  gint stride;
  gsize rows, missing;
} TestEncoder;

/* A descriptor of at least @size bytes, for the caller to close. */
typedef int (*TestNewFdFunc) (gsize size);

/* For the element called "sink", before playing. @encoder is borrowed. Without
 * @new_fd the buffers are plain files in memory, which only the simulator
 * imports. */
void test_encoder_attach (
    TestRun *run, const TestEncoder *encoder, TestNewFdFunc new_fd);

gboolean test_encoder_owns (GstSample *sample);
