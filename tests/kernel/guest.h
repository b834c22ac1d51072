/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the suites that run under QEMU share. */

#pragma once

#include "tests/support/pipeline.h"
#include "tests/support/rows.h"

/* Runs modprobe on the guest's modules: "vivid n_devs=2", "-r vivid". Fails the
 * test outside the guest. */
void guest_modprobe (const gchar *arguments);

/* Loads vivid as a single-planar and a multi-planar webcam. */
void guest_load_webcams (void);

void guest_unload_vivid (void);

/* The numbers of vivid's two devices. */
extern const TestInt guest_devices[2];

/* Checks that a video/x-raw or video/x-bayer sample shows the eight bars of the
 * kernel's test pattern generator, each channel off or at @level (of 255). */
void guest_assert_bars (GstSample *sample, gdouble level);

/* The levels of the generator's first two patterns. */
#define GUEST_BARS_75 191
#define GUEST_BARS_100 255
