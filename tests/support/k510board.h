/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the suites for the simulated K510 share. */

#pragma once

#include "tests/support/board.h"

#define BOARD "sim:k510,realtime=0"
#define SOURCE "camsrc name=src device=" BOARD
#define SMALL "video/x-raw,width=320,height=180"
/* Exposes the scene well. */
#define MANUAL " exposure-time=8000"

extern const gchar *const variants[4];

/* A well exposed grey. */
void assert_grey (GstSample *sample, gint x, gint y, gint width, gint height);

/* The whole view of a 16:9 mode, with its grey background up to the edges. */
void assert_picture (GstSample *sample, gint width, gint height);
