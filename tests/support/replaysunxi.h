/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The traces of Allwinner's drivers: `node CALL arguments = result answer`. */

#pragma once

#include "tests/support/replay.h"

extern const TestDialect test_sunxi_dialect;
