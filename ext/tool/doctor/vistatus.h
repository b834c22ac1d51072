/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads the `vi` status text of Allwinner's sunxi-vin driver. */

#pragma once

#include "ext/tool/doctor/findings.h"

/* Says how each node is doing, and returns how many there are. @fault is set to
 * the cause and remedy for the first one in trouble, if any. */
guint doctor_vi_explain (DoctorChart *chart, const gchar *text, gchar **fault);
