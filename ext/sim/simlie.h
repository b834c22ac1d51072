/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The options `lie` and `lie-value`: any driver misreports one field. */

#pragma once

#include "ext/sim/simboard.h"

/* Falsifies the answer to an ioctl that has succeeded. */
void sim_lie_tell (const SimHandle *handle, guint32 request, void *arg);
