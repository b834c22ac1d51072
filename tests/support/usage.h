/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the test's process holds, for tests that look for growth. */

#pragma once

#include <glib.h>

/* In bytes; 0 if the allocator does not tell. */
gsize test_heap_in_use (void);

guint test_count_descriptors (void);
