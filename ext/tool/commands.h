/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/tool/command.h"

extern const ToolCommand tool_list_command;
extern const ToolCommand tool_doctor_command;
extern const ToolCommand tool_selftest_command;
extern const ToolCommand tool_check_command;
extern const ToolCommand tool_regs_command;
extern const ToolCommand tool_timing_command;
extern const ToolCommand tool_lut_command;
extern const ToolCommand tool_overlay_command;
extern const ToolCommand tool_calibrate_command;
extern const ToolCommand tool_import_command;
