/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include "ext/tool/toolcommand.h"
