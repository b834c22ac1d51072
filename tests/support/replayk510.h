/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads the traces of the K510's driver, as of SDK 1.9. */

#pragma once

#include "tests/support/replay.h"

extern const TestDialect test_k510_dialect;

/* Forgets what the last trace has set up. */
void test_k510_dialect_reset (void);
