/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The boards. Each also has a row in simmodule.c. */

#pragma once

#include "ext/sim/simboard.h"

extern const SimBoardType sim_generic_board;
extern const SimBoardType sim_gmsl_board;
extern const SimBoardType sim_i2c_board;
extern const SimBoardType sim_k510_board;
extern const SimBoardType sim_mainline_board;
extern const SimBoardType sim_rdk_s100_board;
extern const SimBoardType sim_rdk_s600_board;
extern const SimBoardType sim_rdk_x5_board;
extern const SimBoardType sim_tvd_board;
extern const SimBoardType sim_vin_board;
