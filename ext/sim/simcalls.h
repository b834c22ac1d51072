/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The system calls of a handle. */

#pragma once

#include "ext/sim/simboard.h"

/* Fills in all of @sys but its free function. */
void sim_calls_init (GstCamSys *sys);
