/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Waiting for descriptors, on the real clock or the virtual one. */

#pragma once

#include "ext/sim/simboard.h"

/* poll() for the board's caller. It lets go of the board while it sleeps. */
int sim_poll_wait (
    SimHandle *handle, struct pollfd *fds, guint n_fds, int timeout_ms);

/* Makes every poll that sleeps look again. */
void sim_poll_wake_all (SimBoard *board);
